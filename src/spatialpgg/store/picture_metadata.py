"""The part of its record that a PNG or PDF holds itself, so that a copy still names what made it."""

import json
import re

from spatialpgg.provenance.record import Record, canonical

REPEATABLE = ("format_version", "kind", "source", "parameters", "inputs", "stage", "code_digest")  # no time or commit
MARK = "spatialpgg lineage "


def as_metadata(record: Record) -> dict[str, str]:
    """Under a key that both formats know. The text is ASCII, so both store it as it is."""
    return {"Subject": MARK + canonical({key: record[key] for key in REPEATABLE})}


def embedded_in(content: bytes) -> Record | None:
    if content.startswith(b"%PDF"):
        content = re.sub(rb"\\([\\()])", rb"\1", content)  # how a PDF escapes a string
    start = content.find(MARK.encode())
    if start < 0:
        return None
    try:
        record = json.JSONDecoder().raw_decode(content[start + len(MARK) :].decode("latin-1"))[0]
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and set(record) == set(REPEATABLE) else None
