"""The record that every stored file carries: what made it, from what, and two digests. See docs/files.md."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from spatialpgg import __version__
from spatialpgg.errors import Damaged, NoRecord, Refusal
from spatialpgg.provenance.origin import commit_and_modified, library_versions

FORMAT_VERSION = 1
TEXTS = ("kind", "source", "stage", "code_digest", "commit", "modified", "digest")

Record = dict[str, Any]


def new_record(
    kind: str, stage: str, code: str, parameters: Mapping[str, Any], inputs: Mapping[str, str] | None = None
) -> Record:
    """All but the time and the digests. `stage` is the fixed id of what made the file, and `code` its code's digest."""
    commit, modified = commit_and_modified()
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "source": f"spatialpgg {__version__}",
        "parameters": dict(parameters),
        "inputs": dict(inputs or {}),
        "stage": stage,
        "code_digest": code,
        "commit": commit,
        "modified": modified,
        "libraries": library_versions(),
    }


def relative_to(path: Path, inputs: Mapping[Path, str]) -> dict[str, str]:
    """Name inputs, with their digests, as seen from the file at `path`. A folder can then be moved whole."""
    return {Path(os.path.relpath(source, path.parent)).as_posix(): digest for source, digest in inputs.items()}


def inputs_of(path: Path, record: Record) -> dict[Path, str]:
    return {Path(os.path.normpath(path.parent / name)): digest for name, digest in record["inputs"].items()}


def check_version(path: Path, record: Mapping[str, Any]) -> None:
    version = record.get("format_version")
    if version is None:
        raise NoRecord(path, "has no record of spatialpgg")
    if str(version) != str(FORMAT_VERSION):
        raise NoRecord(
            path, f"has format version {version}, and this release reads {FORMAT_VERSION}: changed, or newer"
        )


def check_form(path: Path, record: Record) -> None:
    """Digests that match do not show that a record makes sense: anyone can recompute them."""
    forms = dict.fromkeys(TEXTS, str) | {"parameters": dict, "inputs": dict}
    odd = [key for key, form in forms.items() if not isinstance(record.get(key), form)]
    if not odd and not all(isinstance(digest, str) and "\0" not in name for name, digest in record["inputs"].items()):
        odd = ["inputs"]
    if odd:
        raise Damaged(path, f"changed: its record has no proper {odd[0]}")


@contextmanager
def interpreting(path: Path) -> Iterator[None]:
    """Around code that takes a file's content to be as this package writes it."""
    try:
        yield
    except Refusal:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        why = f"{type(error).__name__}: {error}"
        raise Refusal(f"{path}, or a file behind it, does not hold what spatialpgg writes ({why})") from error


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def digest_of(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()
