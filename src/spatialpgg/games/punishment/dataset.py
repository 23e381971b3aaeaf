"""A finished run of the paper's game as an xarray Dataset, and back. docs/files.md describes the variables."""

import numpy as np
import xarray as xr

from spatialpgg.engine.datasets import (
    blank_after,
    coordinates_of,
    described,
    from_variable,
    shared_samples,
    to_variable,
)
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.games.punishment.census import KINDS
from spatialpgg.games.punishment.parameters import DEFECTOR
from spatialpgg.model.run import Run

LATTICE = ("y", "x")
CELL = "-1 for a defector, else the punishing activity"
MARKS = {  # with their dimensions and meanings
    "spread": ((), "1 if a defector spread since the last decay"),
    "raised": (LATTICE, "1 if raised since the last decay"),
}


def to_dataset(run: Run, partial: PartialRun) -> xr.Dataset:
    variables = {}
    for index, (name, meaning) in enumerate(run.game.stored.items()):
        variables[name] = to_variable(run, partial.series[:, :, index], ("time",), meaning)
    for index, kind in enumerate(KINDS):
        meaning = f"round in which the {kind.replace('_', ' ')} died out, or -1"
        variables[f"extinct_{kind}"] = to_variable(run, partial.extinct[:, :, index], (), meaning)
    if run.snapshots:
        variables |= _snapshot_variables(run, partial.snapshots)

    final = partial.lattices.astype(_narrowest(partial.lattices, np.int8), copy=False)
    variables["final_state"] = to_variable(run, final, LATTICE, f"after the last round: {CELL}")
    for name, flags in partial.marks.items():
        dims, meaning = MARKS[name]
        variables[f"final_{name}"] = to_variable(run, flags.view(np.int8), dims, meaning)
    if isinstance(run.start, np.ndarray):
        variables["initial_state"] = xr.Variable(LATTICE, run.start, described(f"the start: {CELL}"))
    return xr.Dataset(variables, coordinates_of(run, "round: L x L attempts"))


def _snapshot_variables(run: Run, cells: np.ndarray) -> dict[str, xr.Variable]:
    dims = ("snapshot", *LATTICE)
    strategy = (cells != DEFECTOR).view(np.int8)
    activity = np.maximum(cells, 0, dtype=_narrowest(cells, np.int16))
    return {
        "strategy": to_variable(run, strategy, dims, "1 for a cooperator of any kind, 0 for a defector"),
        "activity": to_variable(run, activity, dims, "punishing activity; 0 for a defector"),
    }


def from_dataset(shorter: xr.Dataset, run: Run) -> PartialRun:
    def read(name: str) -> np.ndarray:
        return from_variable(run, shorter[name])

    partial = blank_after(shorter, run)
    shared = shared_samples(shorter, run)
    for index, name in enumerate(run.game.stored):
        partial.series[:, :, index, :shared] = read(name)[..., :shared]
    for index, kind in enumerate(KINDS):
        partial.extinct[:, :, index] = read(f"extinct_{kind}")
    if "snapshot" in shorter.dims:
        activity = read("activity")
        partial.snapshots = partial.snapshots.astype(_narrowest(activity, np.int8), copy=False)
        partial.snapshots[:, :, : shorter.sizes["snapshot"]] = np.where(read("strategy"), activity, DEFECTOR)
    partial.lattices = read("final_state").copy()
    for name, flags in partial.marks.items():
        flags[:] = read(f"final_{name}")
    return partial


def _narrowest(array: np.ndarray, usual: type[np.signedinteger]) -> type[np.signedinteger]:
    """Choose the type from the values alone, so that the digest does not depend on how the run was cut up."""
    return usual if array.max() <= np.iinfo(usual).max else np.int32
