"""Files that a study's folder still holds from a product, column or target that the study no longer has."""

from contextlib import suppress
from pathlib import Path

from spatialpgg.errors import Damaged
from spatialpgg.provenance.record import inputs_of
from spatialpgg.store.files import INDEX, read_record
from spatialpgg.store.sidecar import ACCOMPANIED, read_listing, sidecar_of

PLACES = ("*", "data/*", "stationarity/*/*", "runs/*/*/*")  # where the workflow writes


def leftovers(folder: Path) -> list[Path]:
    """Only whole files of the workflow's own count. One that is newer than the index belongs to unfinished work."""
    index, found = read_listing(folder / INDEX), []
    listed = inputs_of(folder / INDEX, index)
    for path in (path for place in PLACES for path in folder.glob(place) if path not in listed and path.is_file()):
        if index["kind"] == "index" and (path.suffix in (".nc", *ACCOMPANIED) or path.name == "manifest.json"):
            with suppress(Damaged):
                record = read_record(path)
                is_users = record["kind"] == "run" and not path.is_relative_to(folder / "runs")
                found += [] if is_users or record["created"] > index["created"] else [path]
    return sorted(found)


def in_short(paths: list[Path], most: int = 6) -> str:
    """Figures and tables first, since they tell which product it was."""
    shown = sorted(paths, key=lambda path: len(path.parts))[:most]
    return ", ".join(map(str, shown)) + (f", and {len(paths) - most} more" if len(paths) > most else "")


def clear(paths: list[Path]) -> list[Path]:
    """Delete leftovers, and return those that stay: a run that no store holds, or a user's copy of a table."""
    spared = [path for path in paths if _must_stay(path)]
    for path in set(paths) - set(spared):
        path.unlink()
        if path.suffix in ACCOMPANIED:
            sidecar_of(path).unlink(missing_ok=True)
    for folder in (folder for path in paths for folder in path.parents[:2]):
        with suppress(OSError):  # it holds other files
            folder.rmdir()
    return spared


def _must_stay(path: Path) -> bool:
    from spatialpgg.store.run_store import store_beside  # it loads the engines, which naming leftovers does not need

    kind = read_record(path)["kind"]
    if kind == "run":  # at STUDY/runs/PRODUCT/PART/FILE
        store = store_beside(path.absolute().parents[3])
        return store is None or not store.keep(path)
    # The workflow writes each table as CSV too, under the same name.
    return kind in ("measurement", "boundaries") and not sidecar_of(path.with_suffix(".csv")).exists()
