"""A small, committed copy of a study."""

import filecmp
import logging
import shutil
from collections.abc import Callable, Collection, Iterable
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
LARGE_FILE_BYTES = 2 * 10**5  # such a table or PDF may be left out

log = logging.getLogger(__name__)


def publish(study: Path, target: Path, page: Callable[[Path, Record, Collection[str]], bytes]) -> list[Path]:
    """Copy a study's pictures, tables and inputs to `target`, with a page and an index. Return the files.

    Call `check_publishable` first. `page` takes a study's folder and index, and links only to the given files.
    """
    index = read_listing(study / INDEX)
    candidates = [name for name in index["inputs"] if _is_for_publication(study, name)]
    page_bytes = len(page(study, index, candidates))
    room = MOST_BYTES - _total_bytes([study / INDEX]) - page_bytes
    digests = {name: index["inputs"][name] for name in _choose_results(study, candidates, room)}
    files = _with_sidecars(study, digests)
    copies = _choose_copies(study, index, room - _total_bytes(files))

    _make_room(target, study, [*digests, PAGE], copies)
    for path in files:
        shutil.copyfile(path, target / path.name)
    for name in copies:
        (target / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(study / name, target / name)

    page_record = new_record("page", "publish", code_digest(__name__), {"name": index["parameters"]["name"]})
    write_with_sidecar(page(study, index, digests), page_record, target / PAGE)
    digests[PAGE] = read_sidecar(target / PAGE)["digest"]
    _write_index(target, index, digests, copies)
    return [target / name for name in (*digests, *copies)]


def check_publishable(study: Path, found: Findings, is_current: Callable[[Record], bool]) -> None:
    """`found` is what verifying the study gave, and `is_current` tells whether this code would make a file so."""
    _, modified = commit_and_modified()
    if modified != "no" or config_is_modified():
        raise Refusal("the code or config has uncommitted changes, or is not in a git checkout; commit it first")
    if found.faults:
        raise Refusal(f"{study} does not verify, so it is not published: run spatialpgg verify on it")
    for path, record in found.records.items():
        if not is_current(record):
            raise Refusal(f"{path} was made by other code than is committed; run the workflow again")


def _choose_results(study: Path, names: list[str], room: int) -> list[str]:
    """Return the names of the results that fit into `room` bytes. The largest tables and PDFs are left out first."""
    sizes = {name: _total_bytes(_with_sidecars(study, [name])) for name in names}
    dispensable = [name for name in names if name.endswith((".csv", ".pdf")) and sizes[name] > LARGE_FILE_BYTES]
    dispensable.sort(key=lambda name: sizes[name])
    while sum(sizes.values()) > room:
        if not dispensable:
            raise Refusal(f"the pictures and tables of {study} take more than {MOST_BYTES // 10**6} MB")
        del sizes[dispensable.pop()]
    return list(sizes)


def _is_for_publication(study: Path, name: str) -> bool:
    """Only files at the top of the folder are. A PDF counts only if it has more pages than its PNG shows."""
    if "/" in name:
        return False
    if name.endswith(".pdf"):
        has_one_page = b"/Count 1 " in (study / name).read_bytes()
        return not has_one_page
    return name.endswith(PUBLISHED)


def _choose_copies(study: Path, index: Record, room: int) -> dict[str, str]:
    """Return the copies that study.yaml needs, with their digests. The largest are left out if there is no room."""
    sizes = {name: _total_bytes([study / name]) for name in index.get("copies", {})}
    chosen = {}
    for name in sorted(sizes, key=lambda name: sizes[name]):
        room -= sizes[name]
        if room >= 0:
            chosen[name] = index["copies"][name]
        else:
            log.warning("%s is too large to be published; hand it on yourself, since study.yaml needs it", study / name)
    return chosen


def _make_room(target: Path, study: Path, names: Collection[str], copies: Collection[str]) -> None:
    """Remove an earlier publication, or create the folder. Nothing is removed if a user's file is in the way."""
    earlier_results = _earlier_results(target)
    check_replaceable(sorted({*earlier_results, *_with_sidecars(target, names)}), target)
    earlier_copies = _earlier_copies(target)
    for name in copies:
        path = target / name
        if path.exists() and path not in earlier_copies and not filecmp.cmp(path, study / name, shallow=False):
            raise Refusal(f"{path} would be overwritten, but it is not as it was published; move it elsewhere")

    destination(target / INDEX, overwrite=True).parent.mkdir(parents=True, exist_ok=True)
    for path in [*earlier_results, *earlier_copies]:
        path.unlink(missing_ok=True)


def _earlier_results(target: Path) -> list[Path]:
    """Return the files that an earlier publication lists. Refuse a folder that holds anything but a publication."""
    is_empty = target.is_dir() and not any(target.iterdir())
    if is_empty or not target.exists():
        return []
    earlier = read_listing(target / INDEX) if (target / INDEX).is_file() else {}
    if earlier.get("kind") != "publication":
        raise Refusal(f"{target} holds something other than a publication; name another folder")
    return _with_sidecars(target, [Path(name).name for name in earlier["inputs"]])


def _earlier_copies(target: Path) -> list[Path]:
    """Return the copies of inputs that are just as an earlier publication wrote them."""
    earlier = read_listing(target / INDEX) if (target / INDEX).exists() else {}
    listed = {target / FOLDER / Path(name).name for name in earlier.get("copies", {})}
    return sorted(listed - changed_copies(target, earlier).keys())


def _write_index(target: Path, index: Record, published: dict[str, str], copies: dict[str, str]) -> None:
    """Write the publication's index. It keeps the digests of what is left out, so that a study can be compared."""
    left_out = {name: digest for name, digest in index["inputs"].items() if name not in published}
    parameters = index["parameters"] | {"left_out": left_out}
    record = new_record("publication", "publish", code_digest(__name__), parameters, published)
    write_listing(record | {"copies": copies}, target / INDEX)


def _with_sidecars(folder: Path, names: Iterable[str]) -> list[Path]:
    paths = []
    for name in names:
        paths.append(folder / name)
        paths.append(sidecar_of(folder / name))
    return paths


def _total_bytes(paths: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in paths)
