"""A small, committed copy of a study."""

import filecmp
import logging
import shutil
from collections.abc import Callable, Collection
from pathlib import Path

from spatialpgg.audit.verify import Findings
from spatialpgg.errors import Refusal
from spatialpgg.games.attachments import FOLDER
from spatialpgg.inputs.paths import destination
from spatialpgg.provenance.code_digest import code_digest
from spatialpgg.provenance.origin import commit_and_modified, config_is_modified
from spatialpgg.provenance.record import Record, new_record
from spatialpgg.store.files import INDEX, PAGE
from spatialpgg.store.input_copies import changed_copies
from spatialpgg.store.ownership import check_replaceable
from spatialpgg.store.sidecar import read_listing, read_sidecar, sidecar_of, write_listing, write_with_sidecar

PUBLISHED = (".png", ".csv", ".md", ".gif", ".yaml")  # but not the folder data/
MOST_BYTES = 5 * 10**6
LARGE = 2 * 10**5  # bytes

log = logging.getLogger(__name__)


def publish(
    study: Path,
    target: Path,
    found: Findings,
    is_current: Callable[[Record], bool],
    page: Callable[[Record, Collection[str]], bytes],
) -> list[Path]:
    """`found` is what verifying the study gave, and `is_current` tells whether this code would make a file so.

    `page` makes the page of a study's index that links only to the given files.
    """
    if commit_and_modified()[1] != "no" or config_is_modified():
        raise Refusal("the code or config has uncommitted changes, or is not in a git checkout; commit it first")
    if found.faults:
        raise Refusal(f"{study} does not verify, so it is not published: run spatialpgg verify on it")
    for path, record in found.records.items():
        if not is_current(record):
            raise Refusal(f"{path} was made by other code than is committed; run the workflow again")
    index = read_listing(study / INDEX)
    shown = {name: index["inputs"][name] for name in _chosen(study, index)}
    files = [path for name in shown for path in (study / name, sidecar_of(study / name))]
    copies = _chosen_copies(study, index, files)

    outdated = _earlier_publication(target)
    written = [target / path.name for path in (*files, study / PAGE, sidecar_of(study / PAGE))]
    check_replaceable(sorted({*outdated, *written}), target)
    outdated += _earlier_copies(target, study, copies)
    destination(target / INDEX, overwrite=True).parent.mkdir(parents=True, exist_ok=True)
    for path in outdated:
        path.unlink(missing_ok=True)
    for path in files:
        shutil.copyfile(path, target / path.name)
    for name in copies:
        (target / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(study / name, target / name)
    record = new_record("page", "publish", code_digest(__name__), {"name": index["parameters"]["name"]})
    write_with_sidecar(page(index, shown), record, target / PAGE)
    shown[PAGE] = read_sidecar(target / PAGE)["digest"]
    left_out = {name: digest for name, digest in index["inputs"].items() if name not in shown}
    parameters = index["parameters"] | {"left_out": left_out}
    listing = new_record("publication", "publish", code_digest(__name__), parameters, shown)
    write_listing(listing | {"copies": copies}, target / INDEX)
    return [target / name for name in (*shown, *copies)]


def _chosen(study: Path, index: Record) -> list[str]:
    """A PDF counts only if it has more pages than its PNG. If there is too much, the largest tables are left out."""
    names = [name for name in index["inputs"] if "/" not in name]
    booklets = [name for name in names if name.endswith(".pdf") and b"/Count 1 " not in (study / name).read_bytes()]
    names = [name for name in names if name.endswith(PUBLISHED) or name in booklets]
    sizes = {name: sum(path.stat().st_size for path in (study / name, sidecar_of(study / name))) for name in names}
    spare = sorted((name for name in names if name.endswith(".csv") and sizes[name] > LARGE), key=sizes.__getitem__)
    while sum(sizes.values()) + (study / INDEX).stat().st_size > MOST_BYTES:
        if not spare:
            raise Refusal(f"the pictures and tables of {study} take more than {MOST_BYTES // 10**6} MB")
        del sizes[spare.pop()]
    return list(sizes)


def _chosen_copies(study: Path, index: Record, files: list[Path]) -> dict[str, str]:
    """Return the copies that study.yaml needs, with their digests. The largest are left out if there is no room."""
    room = MOST_BYTES - sum(path.stat().st_size for path in (*files, study / INDEX))
    sizes = {name: (study / name).stat().st_size for name in index.get("copies", {})}
    chosen = {}
    for name in sorted(sizes, key=sizes.__getitem__):
        room -= sizes[name]
        if room >= 0:
            chosen[name] = index["copies"][name]
        else:
            log.warning("%s is too large to be published; hand it on yourself, since study.yaml needs it", study / name)
    return chosen


def _earlier_copies(target: Path, study: Path, wanted: Collection[str]) -> list[Path]:
    """Return the copies that an earlier publication wrote. Refuse if any other file is in the way of a new one."""
    earlier = read_listing(target / INDEX) if (target / INDEX).exists() else {}
    listed = {target / FOLDER / Path(name).name for name in earlier.get("copies", {})}
    unchanged = listed - changed_copies(target, earlier).keys()
    for name in wanted:
        path = target / name
        if path.exists() and path not in unchanged and not filecmp.cmp(path, study / name, shallow=False):
            raise Refusal(f"{path} would be overwritten, but it is not as it was published; move it elsewhere")
    return sorted(unchanged)


def _earlier_publication(target: Path) -> list[Path]:
    """Only what an earlier publication lists is ever removed."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return []
    if not (target / INDEX).is_file() or (record := read_listing(target / INDEX))["kind"] != "publication":
        raise Refusal(f"{target} holds something other than a publication; name another folder")
    files = [target / Path(name).name for name in record["inputs"]]
    return [*files, *map(sidecar_of, files)]
