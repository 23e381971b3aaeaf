"""A finished run of the paper's game as an xarray Dataset, and back. docs/files.md describes the variables."""

import numpy as np
import xarray as xr

from spatialpgg.engine.paper_game import rules_of
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.engine.variables import begun_from, coordinates_of, over_runs, reader
from spatialpgg.games.punishment.census import KINDS
from spatialpgg.games.punishment.parameters import DEFECTOR, UNLESS_SPREAD
from spatialpgg.model.run import Run

LATTICE = ("y", "x")
CELL = "-1 for a defector, else the punishing activity"


def dataset_of(run: Run, partial: PartialRun) -> xr.Dataset:
    each_run, coordinates = over_runs(run), coordinates_of(run, "round: L x L attempts")
    variables = {
        name: each_run(partial.series[:, :, index], ("time",), meaning)
        for index, (name, meaning) in enumerate(run.game.stored.items())
    }
    for index, kind in enumerate(KINDS):
        meaning = f"round in which the {kind.replace('_', ' ')} died out, or -1"
        variables[f"extinct_{kind}"] = each_run(partial.extinct[:, :, index], (), meaning)
    if run.snapshots:
        strategy, dims = (partial.snapshots != DEFECTOR).view(np.int8), ("snapshot", *LATTICE)
        variables["strategy"] = each_run(strategy, dims, "1 for a cooperator of any kind, 0 for a defector")
        activity = np.maximum(partial.snapshots, 0, dtype=_narrowest(partial.snapshots, np.int16))
        variables["activity"] = each_run(activity, dims, "punishing activity; 0 for a defector")
    final = partial.lattices.astype(_narrowest(partial.lattices, np.int8), copy=False)
    variables["final_state"] = each_run(final, LATTICE, f"after the last round: {CELL}")
    if rules_of(run).decay == UNLESS_SPREAD:
        variables["final_spread"] = each_run(
            partial.spread.view(np.int8), (), "1 if a defector spread since the last decay"
        )
    if partial.raised.size:
        variables["final_raised"] = each_run(partial.raised.view(np.int8), LATTICE, "1 if raised since the last decay")
    if isinstance(run.start, np.ndarray):
        variables["initial_state"] = xr.Variable(LATTICE, run.start, {"long_name": f"the start: {CELL}", "units": "1"})
    return xr.Dataset(variables, coordinates)


def partial_run_of(shorter: xr.Dataset, run: Run) -> PartialRun:
    """Take up a finished run that differs from `run` only in having fewer rounds, and no snapshots after them."""
    (partial, shared), read = begun_from(shorter, run), reader(shorter, run)
    for index, name in enumerate(run.game.stored):
        partial.series[:, :, index, :shared] = read(name)[..., :shared]
    for index, kind in enumerate(KINDS):
        partial.extinct[:, :, index] = read(f"extinct_{kind}")
    if "snapshot" in shorter.dims:
        partial.snapshots = partial.snapshots.astype(_narrowest(read("activity"), np.int8), copy=False)
        partial.snapshots[:, :, : shorter.sizes["snapshot"]] = np.where(read("strategy"), read("activity"), DEFECTOR)
    partial.lattices = read("final_state").copy()
    for name in ("spread", "raised"):
        if f"final_{name}" in shorter:
            getattr(partial, name)[:] = read(f"final_{name}")
    return partial


def _narrowest(array: np.ndarray, usual: type[np.signedinteger]) -> type[np.signedinteger]:
    """The type follows from the values alone, so the digest does not depend on how the run was cut up."""
    return usual if array.max() <= np.iinfo(usual).max else np.int32
