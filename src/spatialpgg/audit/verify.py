"""Check every digest and link in a folder, and set aside what is damaged."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from spatialpgg.audit.input_copies import check_copies, is_data_of_rules
from spatialpgg.errors import Damaged, NoRecord, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, inputs_of, interpreting
from spatialpgg.store.atomic import DAMAGED, REPLACED, set_aside
from spatialpgg.store.files import INDEX, is_netcdf, read_record, unlinked
from spatialpgg.store.leftovers import leftovers
from spatialpgg.store.picture_metadata import embedded_in
from spatialpgg.store.sidecar import ACCOMPANIED, begins_as_a_record, sidecar_of

LISTS = ("index", "publication")  # kinds that name files without being made from them


@dataclass
class Findings:
    records: dict[Path, Record] = field(default_factory=dict)  # of the files that are whole
    faults: dict[Path, str] = field(default_factory=dict)
    unchecked: list[Path] = field(default_factory=list)  # tables and pictures that are not ours
    foreign: set[Path] = field(default_factory=set)  # faults that may be another program's files
    leftovers: list[Path] = field(default_factory=list)  # of an earlier form of a study; they are not checked
    vouched: set[Path] = field(default_factory=set)  # files that are just what another was made from
    copies: set[Path] = field(default_factory=set)  # of rules, data, graphs and starts, whole or not


def verify(target: Path) -> Findings:
    """Check a folder or one file, and all that they were made from."""
    if not target.exists():
        raise Refusal(f"{target} does not exist")
    target, found = unlinked(target), Findings()
    for path in _candidates(target) if target.is_dir() else [target]:
        _examine(path, found)
    if not found.records and not found.faults:
        raise Refusal(f"{target} holds no run, table or figure of spatialpgg")
    for index in [path for path in found.records if path.name == INDEX and target.is_dir()]:
        found.leftovers += leftovers(index.parent)
    for path in found.leftovers:
        found.records.pop(path, None)
    left_out: dict[Path, str] = {}
    for path, record in found.records.items():
        if record["kind"] == "publication":
            with interpreting(path):
                left_out |= inputs_of(path, {"inputs": record["parameters"]["left_out"]})
    followed: set[Path] = set()
    while waiting := sorted(found.records.keys() - followed):
        # Lists come last, when it is known what the other files say.
        for path in [each for each in waiting if found.records[each]["kind"] not in LISTS] or waiting:
            followed.add(path)
            record = found.records[path]
            if target.is_dir() and record["kind"] in ("figure", "table") and not (path.parent / INDEX).exists():
                found.faults[path.parent / INDEX] = "missing: the study is not complete"
            for source, digest in inputs_of(path, record).items():
                if source.exists() or left_out.get(source) != digest:
                    _follow(path, source, digest, found)
    for path, record in found.records.items():
        if record["kind"] in LISTS:
            with interpreting(path):
                copies = check_copies(path.parent, record)
            found.copies.update(copies)
            found.faults.update({copy: fault for copy, fault in copies.items() if fault})
    found.unchecked = [path for path in found.unchecked if path not in found.faults]
    return found


def _candidates(folder: Path) -> list[Path]:
    """A sidecar stands for its file, which may be gone. Hidden files are unfinished writes, or not ours."""
    paths, visited = set(), set()
    for parent, folders, names in os.walk(folder, onerror=_fail, followlinks=True):
        again = os.path.realpath(parent) in visited
        visited.add(os.path.realpath(parent))
        folders[:] = [] if again else sorted(name for name in folders if not name.startswith("."))
        for path in (Path(os.path.normpath(parent), name) for name in names if not again):
            if path.name.startswith(".") or path.suffix in (DAMAGED, REPLACED) or is_data_of_rules(path):
                continue
            if path.suffix == ".nc" or path.suffix in ACCOMPANIED or path.name == INDEX or is_netcdf(path):
                paths.add(path)
            elif path.suffix == ".json" and begins_as_a_record(path):
                paths.add(path.with_suffix("") if Path(path.stem).suffix in ACCOMPANIED else path)
    return sorted(paths)


def _fail(error: OSError) -> None:
    """A folder that cannot be listed must not pass for an empty one."""
    raise error


def _examine(path: Path, found: Findings) -> None:
    try:
        found.records[path] = read_record(path)
    except Damaged as damage:
        if path.suffix in ACCOMPANIED and not is_netcdf(path):
            ours = begins_as_a_record(sidecar_of(path)) or (is_file(path) and embedded_in(path.read_bytes()))
            if not ours:
                found.unchecked.append(path)
                return
        elif path.suffix != ".json" and (isinstance(damage, NoRecord) or not is_netcdf(path)):
            found.foreign.add(path)
        found.faults[path] = damage.fault


def _follow(path: Path, source: Path, digest: str, found: Findings) -> None:
    kind = found.records[path]["kind"]
    found.foreign.discard(source)
    if source not in found.records and source not in found.faults:
        try:
            found.records[source] = read_record(source)
        except Damaged as damage:
            found.faults[source] = damage.fault
    whole = found.records.get(source)
    if whole and whole["digest"] == digest:
        if kind not in LISTS:
            found.vouched.add(source)
        return
    name = os.path.relpath(source, path.parent)
    if (
        whole
        and kind == "index"
        and (source in found.vouched or str(whole.get("created", "")) > str(found.records[path].get("created")))
    ):
        found.faults.setdefault(path, f"out of date: it lists another {name}")
    elif kind in (*LISTS, "manifest"):
        found.faults.setdefault(source, f"changed: it is not the file that {path.name} lists")
    if kind not in LISTS and source.exists():
        found.faults.setdefault(path, f"made from {name}, which has since changed")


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
    return [set_aside(path, DAMAGED) for path in sorted(doomed) if os.path.lexists(path)]


def _in_stores(path: Path) -> list[Path]:
    """A study's run lies five levels below results/: NAME/runs/PRODUCT/PART/FILE."""
    stores = [results / "runs" for results in path.absolute().parents[4:5]]
    return [twin for store in stores for code in store.glob("*") if (twin := code / path.name).exists()]
