"""Writing so that a file under its final name is always whole, and making room without deleting."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# The suffixes of files that are set aside
DAMAGED = ".damaged"
REPLACED = ".replaced"


@contextmanager
def replacing(path: Path, keep_existing: bool = False) -> Iterator[Path]:
    """Yield a temporary name beside `path`, and rename it once all went well. Any number of writers may race."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        yield partial
        with partial.open("rb") as written:
            os.fsync(written.fileno())
        if not (keep_existing and path.exists()):
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def set_aside(path: Path, suffix: str) -> Path:
    """Rename a file by adding a suffix, and a number if that name is taken. Return its new path."""
    aside = path.with_name(f"{path.name}{suffix}")
    number = 0
    while os.path.lexists(aside):
        number += 1
        aside = path.with_name(f"{path.name}.{number}{suffix}")
    return path.rename(aside)
