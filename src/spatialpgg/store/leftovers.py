"""Files that a study's folder still holds from a product, column or target that the study no longer has."""

from contextlib import suppress
from pathlib import Path

from spatialpgg.errors import Damaged
from spatialpgg.provenance.record import Record, inputs_of
from spatialpgg.store.files import INDEX, read_record
from spatialpgg.store.sidecar import WITH_SIDECAR, read_listing, sidecar_of

PLACES = ("*", "data/*", "stationarity/*/*", "runs/*/*/*")  # where the workflow writes


def leftovers(folder: Path) -> list[Path]:
    """Return the files of the workflow's own that the study's index no longer lists."""
    index = read_listing(folder / INDEX)
    if index["kind"] != "index":  # a publication
        return []
    listed = inputs_of(folder / INDEX, index)
    found = []
    for place in PLACES:
        for path in folder.glob(place):
            if path not in listed and _is_leftover(path, folder, index):
                found.append(path)
    return sorted(found)


def _is_leftover(path: Path, folder: Path, index: Record) -> bool:
    """Only whole files count. One that is newer than the index belongs to unfinished work."""
    may_be_ours = path.suffix in (".nc", *WITH_SIDECAR) or path.name == "manifest.json"
    if not (may_be_ours and path.is_file()):
        return False
    try:
        record = read_record(path)
    except Damaged:
        return False
    is_saved_by_user = record["kind"] == "run" and not path.is_relative_to(folder / "runs")
    return not is_saved_by_user and record["created"] <= index["created"]


def in_short(paths: list[Path], most: int = 6) -> str:
    """Name a few of these files, and count the rest. Figures and tables come first, since they tell the product."""
    by_depth = sorted(paths, key=lambda path: len(path.parts))
    names = [str(path) for path in by_depth[:most]]
    if len(paths) > most:
        names.append(f"and {len(paths) - most} more")
    return ", ".join(names)


def clear(paths: list[Path]) -> list[Path]:
    """Delete leftovers, and return those that stay: a run that no store holds, or a user's copy of a table."""
    spared = [path for path in paths if _must_stay(path)]
    for path in set(paths) - set(spared):
        path.unlink()
        if path.suffix in WITH_SIDECAR:
            sidecar_of(path).unlink(missing_ok=True)
    for path in paths:
        for folder in path.parents[:2]:
            with suppress(OSError):  # it holds other files
                folder.rmdir()
    return spared


def _must_stay(path: Path) -> bool:
    """Whether deleting a file would lose something. A run is first offered to the store."""
    from spatialpgg.store.run_store import store_beside  # it loads the engines, which naming leftovers does not need

    kind = read_record(path)["kind"]
    if kind == "run":
        study = path.absolute().parents[3]  # STUDY/runs/PRODUCT/PART/FILE
        store = store_beside(study)
        return store is None or not store.keep(path)
    if kind in ("measurement", "boundaries"):
        # The workflow writes each table as CSV too, under the same name.
        return not sidecar_of(path.with_suffix(".csv")).exists()
    return False
