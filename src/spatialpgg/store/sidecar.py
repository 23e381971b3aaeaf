"""Records as JSON: beside a table or figure, as NAME.json, or alone, as a list of other files."""

import hashlib
import json
from pathlib import Path

from spatialpgg.errors import Damaged, NoRecord
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, check_form, check_version, digest_of, now
from spatialpgg.store.atomic import replacing

ACCOMPANIED = (".csv", ".png", ".pdf", ".md", ".gif", ".html", ".yaml")
TEXTS = (".csv", ".md", ".html", ".yaml")


def sidecar_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def write_with_sidecar(content: bytes, record: Record, path: Path) -> None:
    """The record comes first. A file that a killed job left without one could not be told from a user's own."""
    with replacing(path) as partial:
        partial.write_bytes(content)
        _write(record | {"digest": hashlib.sha256(content).hexdigest()}, sidecar_of(path))


def begins_as_a_record(path: Path) -> bool:
    """Whether a JSON file is one of ours, whole or not."""
    if not is_file(path):
        return False
    with path.open("rb") as file:
        return b'"source": "spatialpgg ' in file.read(200)


def read_sidecar(path: Path) -> Record:
    """The record of a table or figure, checked against its bytes."""
    if not is_file(path):
        raise Damaged(path, "missing")
    if not is_file(sidecar_of(path)):
        raise NoRecord(path, f"its record, {sidecar_of(path).name}, is missing")
    try:
        record = read_listing(sidecar_of(path))
    except Damaged as damage:
        raise Damaged(path, f"its record, {sidecar_of(path).name}: {damage.fault}") from None
    content = path.read_bytes()
    # git may check out a table with Windows line ends.
    forms = [content, content.replace(b"\r\n", b"\n")] if path.suffix in TEXTS else [content]
    if record["digest"] not in [hashlib.sha256(form).hexdigest() for form in forms]:
        raise Damaged(path, "changed or truncated: its bytes do not match its digest")
    return record


def write_listing(record: Record, path: Path) -> None:
    _write(record | {"digest": digest_of([record["parameters"], record["inputs"]])}, path)


def read_listing(path: Path) -> Record:
    if not is_file(path):
        raise Damaged(path, "missing")
    try:
        record = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise Damaged(path, "truncated, or otherwise not readable as JSON") from None
    check_version(path, record if isinstance(record, dict) else {})
    if record.get("record_digest") != _record_digest(record):
        raise Damaged(path, "changed: it does not match its record digest")
    check_form(path, record)
    return record


def _write(record: Record, path: Path) -> None:
    record = record | {"created": now()}
    record["record_digest"] = _record_digest(record)
    with replacing(path) as partial:
        partial.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def _record_digest(record: Record) -> str:
    return digest_of({key: value for key, value in record.items() if key != "record_digest"})
