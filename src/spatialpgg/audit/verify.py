"""Check every digest and link in a folder, and set aside what is damaged."""

import os
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from spatialpgg.refusal import Refusal
from spatialpgg.store.files import INDEX, is_netcdf, read_record
from spatialpgg.store.lineage import embedded_in
from spatialpgg.store.record import Damaged, NoRecord, Record, inputs_of
from spatialpgg.store.sidecar import ACCOMPANIED, sidecar_of

SET_ASIDE = ".damaged"
LISTS = ("index", "publication")  # kinds that name files without being made from them


@dataclass
class Findings:
    records: dict[Path, Record] = field(default_factory=dict)  # of the files that are whole
    faults: dict[Path, str] = field(default_factory=dict)
    unchecked: list[Path] = field(default_factory=list)  # tables and pictures that are not ours
    foreign: set[Path] = field(default_factory=set)  # faults that may be another program's files


def verify(folder: Path) -> Findings:
    if not folder.is_dir():
        raise Refusal(f"{folder} is not a folder")
    found = Findings()
    for path in _candidates(folder):
        _examine(path, found)
    if not found.records and not found.faults:
        raise Refusal(f"{folder} holds no run, table or figure of spatialpgg")
    left_out = {
        Path(os.path.normpath(path.parent / name)): digest
        for path, record in found.records.items()
        if record["kind"] == "publication"
        for name, digest in record["parameters"]["left_out"].items()
    }
    for path, record in list(found.records.items()):
        if record["kind"] in ("figure", "table") and not (path.parent / INDEX).exists():
            found.faults[path.parent / INDEX] = "missing: the study is not complete"
        for source, digest in inputs_of(path, record).items():
            if source.exists() or left_out.get(source) != digest:
                _follow(path, record["kind"], source, digest, found)
    found.unchecked = [path for path in found.unchecked if path not in found.faults]
    return found


def _candidates(folder: Path) -> list[Path]:
    """A sidecar stands for its file, which may be gone. Hidden files are unfinished writes, or not ours."""
    paths = set()
    for path in folder.rglob("*"):
        hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if hidden or path.suffix == SET_ASIDE or not (path.is_file() or (path.is_symlink() and not path.exists())):
            continue
        if path.suffix == ".json" and Path(path.stem).suffix in ACCOMPANIED:
            path = path.with_suffix("")
        if path.suffix in (".nc", ".json", *ACCOMPANIED) or (path.is_file() and is_netcdf(path)):
            paths.add(Path(os.path.normpath(path)))
    return sorted(paths)


def _examine(path: Path, found: Findings) -> None:
    try:
        found.records[path] = read_record(path)
    except NoRecord as damage:
        if path.suffix == ".json" and path.name != INDEX:
            return
        if path.suffix in ACCOMPANIED and not embedded_in(path.read_bytes()):
            found.unchecked.append(path)
        else:
            found.faults[path] = damage.fault
            found.foreign |= set() if path.name == INDEX else {path}
    except Damaged as damage:
        found.faults[path] = damage.fault
        found.foreign |= {path} if path.suffix == ".json" and path.name != INDEX else set()


def _follow(path: Path, kind: str, source: Path, digest: str, found: Findings) -> None:
    found.foreign.discard(source)
    if source not in found.records and source not in found.faults:
        try:
            found.records[source] = read_record(source)
        except Damaged as damage:
            found.faults[source] = damage.fault
    if source in found.records and found.records[source]["digest"] == digest:
        return
    if kind in (*LISTS, "manifest"):
        found.faults.setdefault(source, f"changed: it is not the file that {path.name} lists")
    if kind not in LISTS and source.exists():
        found.faults.setdefault(path, f"made from {os.path.relpath(source, path.parent)}, which has since changed")


def repair(found: Findings) -> list[Path]:
    """Rename each faulty file, and what must go for the workflow to make it again. Nothing is deleted."""
    faulty = set(found.faults) - found.foreign
    doomed = set(faulty)
    for path, record in found.records.items():
        if record["kind"] == "manifest" and faulty & set(inputs_of(path, record)):
            doomed.add(path)
    for path in faulty:
        if path.suffix in ACCOMPANIED:
            doomed.add(sidecar_of(path))
        elif path.exists():  # the run store may hold the same file under another name
            doomed.update(twin for twin in _in_stores(path) if twin.samefile(path))
    return [_set_aside(path) for path in sorted(doomed) if os.path.lexists(path)]


def _in_stores(path: Path) -> list[Path]:
    """A study's run lies five levels below results/: NAME/runs/PRODUCT/PART/FILE."""
    stores = [results / "runs" for results in path.absolute().parents[4:5]]
    return [twin for store in stores for code in store.glob("*") if (twin := code / path.name).exists()]


def _set_aside(path: Path) -> Path:
    names = (path.with_name(f"{path.name}{f'.{number}' if number else ''}{SET_ASIDE}") for number in count())
    return path.rename(next(name for name in names if not os.path.lexists(name)))
