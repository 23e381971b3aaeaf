"""Check every digest and link in a folder, and set aside what is damaged."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from spatialpgg.audit.check_inputs import check_copies, is_data_of_rules
from spatialpgg.errors import Damaged, NoRecord, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, inputs_of, interpreting
from spatialpgg.store.atomic import DAMAGED, REPLACED, set_aside
from spatialpgg.store.files import INDEX, follow_links, is_netcdf, read_record
from spatialpgg.store.leftovers import leftovers
from spatialpgg.store.picture_metadata import embedded_record
from spatialpgg.store.sidecar import WITH_SIDECAR, begins_as_a_record, sidecar_of

INDEXES = ("index", "publication")  # the kinds that name files without being made from them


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
    target = follow_links(target)
    is_folder = target.is_dir()
    paths = _files_to_check(target) if is_folder else [target]

    found = Findings()
    for path in paths:
        _check_file(path, found)
    if not found.records and not found.faults:
        raise Refusal(f"{target} holds no run, table or figure of spatialpgg")
    if is_folder:
        _set_leftovers_apart(found)
    _check_links(found, needs_index=is_folder)
    _check_copies_of_inputs(found)
    found.unchecked = [path for path in found.unchecked if path not in found.faults]
    return found


# Each file by itself


def _files_to_check(folder: Path) -> list[Path]:
    """Return the files that may be ours. A sidecar stands for its file, which may be gone."""
    paths = set()
    for path in _visible_files(folder):
        if path.suffix in (DAMAGED, REPLACED) or is_data_of_rules(path):
            continue
        if path.suffix in (".nc", *WITH_SIDECAR) or path.name == INDEX or is_netcdf(path):
            paths.add(path)
        elif path.suffix == ".json" and begins_as_a_record(path):
            is_sidecar = Path(path.stem).suffix in WITH_SIDECAR
            paths.add(path.with_suffix("") if is_sidecar else path)
    return sorted(paths)


def _visible_files(folder: Path) -> Iterator[Path]:
    """Yield the files below a folder, through each symbolic link once. Hidden ones are unfinished, or not ours."""
    visited = set()
    for parent, subfolders, names in os.walk(folder, onerror=_raise, followlinks=True):
        real_parent = os.path.realpath(parent)
        if real_parent in visited:
            subfolders.clear()
            continue
        visited.add(real_parent)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for name in names:
            if not name.startswith("."):
                yield Path(os.path.normpath(parent), name)


def _raise(error: OSError) -> None:
    """A folder that cannot be listed must not pass for an empty one."""
    raise error


def _check_file(path: Path, found: Findings) -> None:
    try:
        found.records[path] = read_record(path)
    except Damaged as damage:
        _note_damage(path, damage, found)


def _note_damage(path: Path, damage: Damaged, found: Findings) -> None:
    """Note a fault, unless the file is plainly a user's own table or picture."""
    if path.suffix in WITH_SIDECAR and not is_netcdf(path):
        if _is_our_table_or_picture(path):
            found.faults[path] = damage.fault
        else:
            found.unchecked.append(path)
        return
    found.faults[path] = damage.fault
    if path.suffix != ".json" and (isinstance(damage, NoRecord) or not is_netcdf(path)):
        found.foreign.add(path)


def _is_our_table_or_picture(path: Path) -> bool:
    if begins_as_a_record(sidecar_of(path)):
        return True
    return is_file(path) and embedded_record(path.read_bytes()) is not None


def _set_leftovers_apart(found: Findings) -> None:
    for path in found.records:
        if path.name == INDEX:
            found.leftovers += leftovers(path.parent)
    for path in found.leftovers:
        found.records.pop(path, None)


# The links from each file to those that it was made from


def _check_links(found: Findings, needs_index: bool) -> None:
    """Follow the inputs of every whole file, also out of the folder."""
    unpublished = _unpublished_digests(found)
    followed: set[Path] = set()
    while paths := _next_to_follow(found, followed):
        for path in paths:
            followed.add(path)
            record = found.records[path]
            index = path.parent / INDEX
            if needs_index and record["kind"] in ("figure", "table") and not index.exists():
                found.faults[index] = "missing: the study is not complete"
            for source, digest in inputs_of(path, record).items():
                if source.exists() or unpublished.get(source) != digest:
                    _check_link(path, source, digest, found)


def _unpublished_digests(found: Findings) -> dict[Path, str]:
    """Return the files that publications have left out on purpose."""
    digests: dict[Path, str] = {}
    for path, record in found.records.items():
        if record["kind"] == "publication":
            with interpreting(path):
                digests |= inputs_of(path, {"inputs": record["parameters"]["left_out"]})
    return digests


def _next_to_follow(found: Findings, followed: set[Path]) -> list[Path]:
    """Return files whose inputs are yet to be checked. Indexes come last, when it is known what the others say."""
    waiting = sorted(found.records.keys() - followed)
    results = [path for path in waiting if found.records[path]["kind"] not in INDEXES]
    return results or waiting


def _check_link(path: Path, source: Path, digest: str, found: Findings) -> None:
    """Check that a source still has the digest that the file at `path` records for it."""
    found.foreign.discard(source)
    if source not in found.records and source not in found.faults:
        try:
            found.records[source] = read_record(source)
        except Damaged as damage:
            found.faults[source] = damage.fault

    is_index = found.records[path]["kind"] in INDEXES
    is_unchanged = source in found.records and found.records[source]["digest"] == digest
    if not is_unchanged:
        _blame_for_broken_link(path, source, found)
    elif not is_index:
        found.vouched.add(source)


def _blame_for_broken_link(path: Path, source: Path, found: Findings) -> None:
    """Note a fault in the file, in its source, or in both. A file keeps the first fault that was found in it."""
    kind = found.records[path]["kind"]
    name = os.path.relpath(source, path.parent)
    if kind == "index" and _is_sounder_than_index(source, path, found):
        found.faults.setdefault(path, f"out of date: it lists another {name}")
    elif kind in INDEXES or kind == "manifest":
        found.faults.setdefault(source, f"changed: it is not the file that {path.name} lists")
    if kind not in INDEXES and source.exists():
        found.faults.setdefault(path, f"made from {name}, which has since changed")


def _is_sounder_than_index(source: Path, index: Path, found: Findings) -> bool:
    """Whether a file is whole, and is either newer than the index or just what another file was made from."""
    if source not in found.records:
        return False
    is_newer = str(found.records[source].get("created", "")) > str(found.records[index].get("created"))
    return is_newer or source in found.vouched


def _check_copies_of_inputs(found: Findings) -> None:
    for path, record in found.records.items():
        if record["kind"] not in INDEXES:
            continue
        with interpreting(path):
            faults = check_copies(path.parent, record)
        for copy, fault in faults.items():
            found.copies.add(copy)
            if fault:
                found.faults[copy] = fault


# Repair


def repair(found: Findings) -> list[Path]:
    """Rename each faulty file, and what must go for the workflow to make it again. Nothing is deleted."""
    faulty = found.faults.keys() - found.foreign
    to_set_aside = set(faulty)
    for path, record in found.records.items():
        if record["kind"] == "manifest" and not faulty.isdisjoint(inputs_of(path, record)):
            to_set_aside.add(path)
    for path in faulty:
        if path.suffix in WITH_SIDECAR:
            to_set_aside.add(sidecar_of(path))
        elif path.exists():
            to_set_aside.update(_hard_links_in_store(path))

    new_paths = []
    for path in sorted(to_set_aside):
        if os.path.lexists(path):
            new_paths.append(set_aside(path, DAMAGED))
    return new_paths


def _hard_links_in_store(path: Path) -> list[Path]:
    """Return the names under which the run store holds this very file of a study."""
    parents = path.absolute().parents
    if len(parents) < 5:
        return []
    store = parents[4] / "runs"  # a study's run is results/NAME/runs/PRODUCT/PART/FILE
    namesakes = [folder / path.name for folder in store.glob("*")]
    return [namesake for namesake in namesakes if namesake.exists() and namesake.samefile(path)]
