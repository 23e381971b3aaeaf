"""Writing so that a file under its final name is always whole."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from spatialpgg.errors import Refusal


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


def check_destination(path: Path, overwrite: bool) -> None:
    """Refuse now what would fail, or destroy a result, after the work is done."""
    if path.is_dir():
        raise Refusal(f"{path} is a folder; name a file")
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is not an ordinary file")
    if path.exists() and not overwrite:
        raise Refusal(f"{path} exists; choose another name, or ask to overwrite it")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise Refusal(f"{path} cannot be written: {folder} is not a folder that you may write to")
