"""The part of its record that a PNG or PDF holds itself, so that a copy still names what made it."""

import json
import re

from spatialpgg.provenance.record import Record, canonical

REPEATABLE = ("format_version", "kind", "source", "parameters", "inputs", "stage", "code_digest")  # no time or commit
MARK = "spatialpgg lineage "
PDF_ESCAPE = re.compile(rb"\\([\\()])")  # within a string, a backslash stands before a bracket or another backslash


def as_metadata(record: Record) -> dict[str, str]:
    """Return a record under a key that both formats know. The text is ASCII, so both store it as it is."""
    repeatable = {key: record[key] for key in REPEATABLE}
    return {"Subject": MARK + canonical(repeatable)}


def embedded_record(content: bytes) -> Record | None:
    """Return the record in the bytes of a picture, or None if they hold none."""
    if content.startswith(b"%PDF"):
        content = PDF_ESCAPE.sub(rb"\1", content)
    _, mark, rest = content.partition(MARK.encode())
    if not mark:
        return None
    try:
        record, _ = json.JSONDecoder().raw_decode(rest.decode("latin-1"))
    except (ValueError, RecursionError):
        return None
    if isinstance(record, dict) and set(record) == set(REPEATABLE):
        return record
    return None
