"""Whether a file is just as this package wrote it. Only such a file may be replaced or deleted."""

import os
from collections.abc import Iterable
from pathlib import Path

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.provenance.record import digest_of_bytes, inputs_of
from spatialpgg.store.files import INDEX, read_record
from spatialpgg.store.sidecar import WITH_SIDECAR, begins_as_a_record, read_listing

MOST_NAMED = 10  # files in one message


def check_replaceable(paths: Iterable[Path], folder: Path) -> None:
    """Refuse if any of these files, in the folder of a study or publication, holds something of a user's."""
    listed = _listed_digests(folder)
    foreign = [path for path in paths if os.path.lexists(path) and not _is_ours(path, listed)]
    if not foreign:
        return
    lines = [f"\n  {path}" for path in foreign[:MOST_NAMED]]
    if len(foreign) > MOST_NAMED:
        lines.append(f"\n  and {len(foreign) - MOST_NAMED} more")
    raise Refusal(
        "these files would be overwritten, but spatialpgg did not write them, or they have been changed since. "
        f"Move them elsewhere, or delete them:{''.join(lines)}"
    )


def _listed_digests(folder: Path) -> dict[Path, str]:
    try:
        index = read_listing(folder / INDEX)
    except Damaged:
        return {}
    return inputs_of(folder / INDEX, index)


def _is_ours(path: Path, listed: dict[Path, str]) -> bool:
    if not path.is_file():
        return False
    if path.suffix == ".json":
        return begins_as_a_record(path)
    try:
        record = read_record(path)
    except Damaged:
        # The index knows a figure or table that has lost its record.
        return path.suffix in WITH_SIDECAR and listed.get(path) == digest_of_bytes(path.read_bytes())
    return record["kind"] != "run"  # a user has saved that under the name of a table
