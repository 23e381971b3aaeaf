"""Whether a file is just as this package wrote it. Only such a file may be replaced or deleted."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.provenance.record import inputs_of
from spatialpgg.store.files import INDEX, read_record
from spatialpgg.store.sidecar import ACCOMPANIED, begins_as_a_record, read_listing

MOST_NAMED = 10  # files in one message


def check_replaceable(paths: Iterable[Path], folder: Path) -> None:
    """Refuse if any of these files, in the folder of a study or publication, holds something of a user's."""
    listed: dict[Path, str] = {}
    with suppress(Damaged):
        listed = inputs_of(folder / INDEX, read_listing(folder / INDEX))
    foreign = [str(path) for path in paths if os.path.lexists(path) and not _is_ours(path, listed)]
    if not foreign:
        return
    if len(foreign) > MOST_NAMED:
        foreign[MOST_NAMED:] = [f"and {len(foreign) - MOST_NAMED} more"]
    lines = "".join(f"\n  {name}" for name in foreign)
    raise Refusal(
        "these files would be overwritten, but spatialpgg did not write them, or they have been changed since. "
        f"Move them elsewhere, or delete them:{lines}"
    )


def _is_ours(path: Path, listed: dict[Path, str]) -> bool:
    if not path.is_file():
        return False
    if path.suffix == ".json":
        return begins_as_a_record(path)
    try:
        return read_record(path)["kind"] != "run"  # a user has saved that under the name of a table
    except Damaged:
        # The index knows a figure or table that has lost its record.
        return path.suffix in ACCOMPANIED and listed.get(path) == hashlib.sha256(path.read_bytes()).hexdigest()
