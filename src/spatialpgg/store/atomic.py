"""Writing so that a file under its final name is always whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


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
