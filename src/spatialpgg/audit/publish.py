"""A small, committed copy of a study: how it is made, and how a fresh run is compared with it."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from spatialpgg.audit.verify import verify
from spatialpgg.fingerprint import code_digest
from spatialpgg.refusal import Refusal
from spatialpgg.store.files import INDEX
from spatialpgg.store.origin import commit_and_modified, config_is_modified
from spatialpgg.store.record import Record, new_record
from spatialpgg.store.sidecar import read_listing, sidecar_of, write_listing

STAGE = "spatialpgg.audit.publish"
PUBLISHED = (".png", ".csv")
MOST_BYTES = 5 * 10**6
TOLERANCE = 1e-4  # on fitted numbers. Equal runs leave only rounding, and the smallest errors are 30 times this.


def publish(study: Path, target: Path) -> list[Path]:
    if commit_and_modified()[1] != "no" or config_is_modified():
        raise Refusal("the code or config has uncommitted changes, or is not in a git checkout; commit it first")
    found = verify(study)
    if found.faults:
        raise Refusal(f"{study} does not verify, so it is not published: run spatialpgg verify on it")
    for path, record in found.records.items():
        if record["code_digest"] != code_digest(record["stage"]):
            raise Refusal(f"{path} was made by other code than is committed; run the workflow again")
    index = read_listing(study / INDEX)
    shown = {name: digest for name, digest in index["inputs"].items() if Path(name).suffix in PUBLISHED}
    files = [path for name in shown for path in (study / name, sidecar_of(study / name))]
    if sum(path.stat().st_size for path in (*files, study / INDEX)) > MOST_BYTES:
        raise Refusal(f"the pictures and tables of {study} take more than {MOST_BYTES // 10**6} MB")

    outdated = _earlier_publication(target)
    target.mkdir(parents=True, exist_ok=True)
    for path in outdated:
        path.unlink(missing_ok=True)
    for path in files:
        shutil.copyfile(path, target / path.name)
    left_out = {name: digest for name, digest in index["inputs"].items() if name not in shown}
    write_listing(new_record("publication", STAGE, index["parameters"] | {"left_out": left_out}, shown), target / INDEX)
    return [target / name for name in shown]


def _earlier_publication(target: Path) -> list[Path]:
    """Only what an earlier publication lists is ever removed."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return []
    if not (target / INDEX).is_file() or (record := read_listing(target / INDEX))["kind"] != "publication":
        raise Refusal(f"{target} holds something other than a publication; name another folder")
    files = [target / Path(name).name for name in record["inputs"]]
    return [*files, *map(sidecar_of, files)]


def compare(study: Path, published: Path, tolerance: float = TOLERANCE) -> tuple[str, list[str]]:
    """Return what was compared, and the differences. Pictures are not compared: they vary with the libraries."""
    ours, theirs = (_listed(read_listing(folder / INDEX)) for folder in (study, published))
    names = sorted(ours | theirs)
    runs = [name for name in names if name.startswith("runs/") and name.endswith(".nc")]
    tables = [name for name in names if name.endswith(".csv")]
    differences = []
    for name in runs + tables:
        if name not in ours or name not in theirs:
            differences.append(f"{name}: only in {study if name in ours else published}")
        elif name in tables:
            differences += [f"{name}: {text}" for text in _table_differences(study / name, published / name, tolerance)]
        elif ours[name] != theirs[name]:
            differences.append(f"{name}: another digest")
    return f"{len(runs)} run files by digest, and {', '.join(tables) or 'no table'} within {tolerance:g}", differences


def _listed(index: Record) -> dict[str, str]:
    return index["inputs"] | index["parameters"].get("left_out", {})


def _table_differences(path: Path, published: Path, tolerance: float) -> list[str]:
    ours, theirs = pd.read_csv(path), pd.read_csv(published)
    if ours.shape != theirs.shape or list(ours) != list(theirs):
        return [
            f"{len(ours)} rows of {', '.join(ours.columns)}, against {len(theirs)} rows of {', '.join(theirs.columns)}"
        ]
    differences = []
    for name in ours:
        numbers = all(pd.api.types.is_numeric_dtype(table[name]) for table in (ours, theirs))
        same = np.isclose(ours[name], theirs[name], 0, tolerance, True) if numbers else ours[name] == theirs[name]
        for row in np.flatnonzero(~same):
            differences.append(f"line {row + 2}: {name} is {ours[name][row]}, against {theirs[name][row]}")
    return differences
