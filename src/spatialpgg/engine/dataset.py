"""A finished run as an xarray Dataset, and back. docs/files.md describes the variables."""

from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.engine.partial_run import PartialRun, rules_of
from spatialpgg.model.observables import KINDS
from spatialpgg.model.parameters import DEFECTOR, UNLESS_SPREAD
from spatialpgg.model.run import SEED_MEANING, Run, sample_times

LATTICE = ("y", "x")
CELL = "-1 for a defector, else the punishing activity"


def dataset_of(run: Run, partial: PartialRun) -> xr.Dataset:
    shape = tuple(map(len, run.dimensions.values()))

    def each_run(array: np.ndarray, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        attributes = {"long_name": meaning, "units": "1"}
        return xr.Variable((*run.dimensions, *dims), array.reshape(shape + array.shape[2:]), attributes)

    meanings = run.game.conditions | {"seed": SEED_MEANING}
    coordinates = {name: _coordinate(name, value, meanings[name]) for name, value in run.values.items()}
    coordinates["time"] = _coordinate("time", sample_times(run.rounds), "round: L x L attempts")
    variables = {
        name: each_run(partial.series[:, :, index], ("time",), meaning)
        for index, (name, meaning) in enumerate(run.game.stored.items())
    }
    for index, kind in enumerate(KINDS):
        meaning = f"round in which the {kind.replace('_', ' ')} died out, or -1"
        variables[f"extinct_{kind}"] = each_run(partial.extinct[:, :, index], (), meaning)
    if run.snapshots:
        coordinates["snapshot"] = _coordinate("snapshot", run.snapshots, "round of the snapshot")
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
    partial = PartialRun.blank(run)

    def read(name: str) -> np.ndarray:
        array = shorter[name].to_numpy()
        return array.reshape(partial.reached.shape + array.shape[len(run.dimensions) :])

    partial.reached[:] = shorter["time"][-1].item()
    shared = np.isin(shorter["time"], sample_times(run.rounds)).sum()  # its last round may be no regular sample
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


def _coordinate(name: str, values: Any, meaning: str) -> xr.Variable:
    array = np.asarray(values)
    return xr.Variable((name,) * array.ndim, array, {"long_name": meaning, "units": "1"})


def _narrowest(array: np.ndarray, usual: type[np.signedinteger]) -> type[np.signedinteger]:
    """The type follows from the values alone, so the digest does not depend on how the run was cut up."""
    return usual if array.max() <= np.iinfo(usual).max else np.int32
