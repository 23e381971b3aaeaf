"""The record that every stored file carries: what made it, from what, and two digests. See docs/files.md."""

import hashlib
import json
import os
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from spatialpgg import __version__
from spatialpgg.errors import NoRecord
from spatialpgg.package.origin import commit_and_modified, library_versions

FORMAT_VERSION = 1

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


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def digest_of(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()
