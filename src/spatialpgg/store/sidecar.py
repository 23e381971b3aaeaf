"""Records as JSON. A sidecar lies beside a table or figure, as NAME.json. A listing stands alone, and names files."""

import json
from pathlib import Path

from spatialpgg.errors import Damaged, NoRecord
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import (
    Record,
    check_form,
    check_version,
    digest_of,
    digest_of_bytes,
    now,
    text_has_digest,
)
from spatialpgg.store.atomic import replacing

TEXT_SUFFIXES = (".csv", ".md", ".html", ".yaml")
WITH_SIDECAR = (*TEXT_SUFFIXES, ".png", ".pdf", ".gif")


def sidecar_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def write_with_sidecar(content: bytes, record: Record, path: Path) -> None:
    """Write a table or figure, and its record.

    The record comes first. A file that a killed job left without one could not be told from a user's own.
    """
    with replacing(path) as partial:
        partial.write_bytes(content)
        _write_record(record | {"digest": digest_of_bytes(content)}, sidecar_of(path))


def read_sidecar(path: Path) -> Record:
    """Return the record of a table or figure, checked against its bytes."""
    sidecar = sidecar_of(path)
    if not is_file(path):
        raise Damaged(path, "missing")
    if not is_file(sidecar):
        raise NoRecord(path, f"its record, {sidecar.name}, is missing")
    try:
        record = read_listing(sidecar)
    except Damaged as damage:
        raise Damaged(path, f"its record, {sidecar.name}: {damage.fault}") from None
    if not _has_digest(path, record["digest"]):
        raise Damaged(path, "changed or truncated: its bytes do not match its digest")
    return record


def write_listing(record: Record, path: Path) -> None:
    """Write a manifest or an index. Its content is its parameters and the files that it lists."""
    digest = digest_of([record["parameters"], record["inputs"]])
    _write_record(record | {"digest": digest}, path)


def read_listing(path: Path) -> Record:
    """Return the checked record in a JSON file. The files that it names are not opened."""
    if not is_file(path):
        raise Damaged(path, "missing")
    try:
        content = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise Damaged(path, "truncated, or otherwise not readable as JSON") from None
    record = content if isinstance(content, dict) else {}
    check_version(path, record)
    if record.get("record_digest") != _record_digest(record):
        raise Damaged(path, "changed: it does not match its record digest")
    check_form(path, record)
    return record


def begins_as_a_record(path: Path) -> bool:
    """Whether a JSON file is one of ours, whole or not."""
    if not is_file(path):
        return False
    with path.open("rb") as file:
        return b'"source": "spatialpgg ' in file.read(200)


def _has_digest(path: Path, digest: str) -> bool:
    content = path.read_bytes()
    if path.suffix in TEXT_SUFFIXES:
        return text_has_digest(content, digest)
    return digest_of_bytes(content) == digest


def _write_record(record: Record, path: Path) -> None:
    record = record | {"created": now()}
    record["record_digest"] = _record_digest(record)
    text = json.dumps(record, indent=1, ensure_ascii=False)
    with replacing(path) as partial:
        partial.write_text(f"{text}\n", encoding="utf-8")


def _record_digest(record: Record) -> str:
    return digest_of({key: value for key, value in record.items() if key != "record_digest"})
