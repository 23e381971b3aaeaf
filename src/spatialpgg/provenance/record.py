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
SOURCE = f"spatialpgg {__version__}"
REQUIRED_TYPES = {
    "kind": str,
    "source": str,
    "stage": str,
    "code_digest": str,
    "commit": str,
    "modified": str,
    "digest": str,
    "parameters": dict,
    "inputs": dict,
}

Record = dict[str, Any]  # JSON values, as a file of any release holds them


def new_record(
    kind: str, stage: str, code: str, parameters: Mapping[str, Any], inputs: Mapping[str, str] | None = None
) -> Record:
    """Return a record without the time and the digests, which are added when its file is written.

    `stage` is the fixed id of what made the file, and `code` the digest of its code.
    """
    commit, modified = commit_and_modified()
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "source": SOURCE,
        "parameters": dict(parameters),
        "inputs": dict(inputs or {}),
        "stage": stage,
        "code_digest": code,
        "commit": commit,
        "modified": modified,
        "libraries": library_versions(),
    }


def is_of_this_commit(record: Record) -> bool:
    """Whether the release and the commit that are running now made this record."""
    commit, _ = commit_and_modified()
    return record["source"] == SOURCE and record["commit"] == commit


def relative_to(path: Path, inputs: Mapping[Path, str]) -> dict[str, str]:
    """Name inputs, with their digests, as seen from the file at `path`. A folder can then be moved whole."""
    return {Path(os.path.relpath(source, path.parent)).as_posix(): digest for source, digest in inputs.items()}


def inputs_of(path: Path, record: Record) -> dict[Path, str]:
    """Return the files that the one at `path` was made from, with the digests that they had then."""
    return {Path(os.path.normpath(path.parent / name)): digest for name, digest in record["inputs"].items()}


def check_version(path: Path, record: Mapping[str, Any]) -> None:
    """Raise NoRecord unless this is a record in the format that this release reads."""
    version = record.get("format_version")
    if version is None:
        raise NoRecord(path, "has no record of spatialpgg")
    if str(version) != str(FORMAT_VERSION):
        fault = f"has format version {version}, and this release reads {FORMAT_VERSION}: changed, or newer"
        raise NoRecord(path, fault)


def check_form(path: Path, record: Record) -> None:
    """Raise Damaged if a key is missing or has the wrong type. Digests cannot show that: anyone can recompute them."""
    for key, required in REQUIRED_TYPES.items():
        if not isinstance(record.get(key), required):
            raise Damaged(path, f"changed: its record has no proper {key}")
    for name, digest in record["inputs"].items():
        if "\0" in name or not isinstance(digest, str):
            raise Damaged(path, "changed: its record has no proper inputs")


@contextmanager
def interpreting(path: Path) -> Iterator[None]:
    """Turn errors into a Refusal, around code that takes a file's content to be as this package writes it."""
    try:
        yield
    except Refusal:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        why = f"{type(error).__name__}: {error}"
        raise Refusal(f"{path}, or a file behind it, does not hold what spatialpgg writes ({why})") from error


def now() -> str:
    """Return the time as a record holds it. Such texts sort as the times do."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def canonical(value: Any) -> str:
    """Return the one spelling of JSON values."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def digest_of(value: Any) -> str:
    """Digest JSON values."""
    return digest_of_bytes(canonical(value).encode())


def digest_of_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def text_has_digest(content: bytes, digest: str) -> bool:
    """Whether a text file has this digest, also if git has checked it out with Windows line ends."""
    return digest in (digest_of_bytes(content), digest_of_bytes(content.replace(b"\r\n", b"\n")))
