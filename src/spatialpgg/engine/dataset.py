"""A finished run as an xarray Dataset, and back. docs/files.md describes the variables."""

from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.engine.progress import Progress
from spatialpgg.model.observables import KINDS, OBSERVABLES, sample_times
from spatialpgg.model.parameters import AXES, DEFECTOR, MEANINGS, UNLESS_SPREAD, Run

LATTICE = ("y", "x")
CELL = "-1 for a defector, else the punishing activity"


def dataset_of(run: Run, progress: Progress) -> xr.Dataset:
    shape = tuple(len(getattr(run, name)) for name in run.dimensions)

    def each_run(array: np.ndarray, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        attributes = {"long_name": meaning, "units": "1"}
        return xr.Variable(run.dimensions + dims, array.reshape(shape + array.shape[2:]), attributes)

    coordinates = {name: _coordinate(name, getattr(run, name), MEANINGS[name]) for name in (*AXES, "seed")}
    coordinates["time"] = _coordinate("time", sample_times(run.rounds), "round: L x L attempts")
    variables = {
        name: each_run(progress.series[:, :, index], ("time",), meaning)
        for index, (name, meaning) in enumerate(OBSERVABLES.items())
    }
    for index, kind in enumerate(KINDS):
        meaning = f"round in which the {kind.replace('_', ' ')} died out, or -1"
        variables[f"extinct_{kind}"] = each_run(progress.extinct[:, :, index], (), meaning)
    if run.snapshots:
        coordinates["snapshot"] = _coordinate("snapshot", run.snapshots, "round of the snapshot")
        strategy, dims = (progress.snapshots != DEFECTOR).view(np.int8), ("snapshot", *LATTICE)
        variables["strategy"] = each_run(strategy, dims, "1 for a cooperator of any kind, 0 for a defector")
        activity = np.maximum(progress.snapshots, 0, dtype=_narrowest(progress.snapshots, np.int16))
        variables["activity"] = each_run(activity, dims, "punishing activity; 0 for a defector")
    final = progress.lattices.astype(_narrowest(progress.lattices, np.int8), copy=False)
    variables["final_state"] = each_run(final, LATTICE, f"after the last round: {CELL}")
    if run.rules.decay == UNLESS_SPREAD:
        variables["final_spread"] = each_run(
            progress.spread.view(np.int8), (), "1 if a defector spread since the last decay"
        )
    if progress.raised.size:
        variables["final_raised"] = each_run(progress.raised.view(np.int8), LATTICE, "1 if raised since the last decay")
    if isinstance(run.start, np.ndarray):
        variables["initial_state"] = xr.Variable(LATTICE, run.start, {"long_name": f"the start: {CELL}", "units": "1"})
    return xr.Dataset(variables, coordinates)


def progress_from(shorter: xr.Dataset, run: Run) -> Progress:
    """Take up a finished run that differs from `run` only in having fewer rounds, and no snapshots after them."""
    progress = Progress.blank(run)

    def read(name: str) -> np.ndarray:
        array = shorter[name].to_numpy()
        return array.reshape(progress.reached.shape + array.shape[len(run.dimensions) :])

    progress.reached[:] = shorter["time"][-1].item()
    shared = np.isin(shorter["time"], sample_times(run.rounds)).sum()  # its last round may be no regular sample
    for index, name in enumerate(OBSERVABLES):
        progress.series[:, :, index, :shared] = read(name)[..., :shared]
    for index, kind in enumerate(KINDS):
        progress.extinct[:, :, index] = read(f"extinct_{kind}")
    if "snapshot" in shorter.dims:
        progress.snapshots = progress.snapshots.astype(_narrowest(read("activity"), np.int8), copy=False)
        progress.snapshots[:, :, : shorter.sizes["snapshot"]] = np.where(read("strategy"), read("activity"), DEFECTOR)
    progress.lattices = read("final_state").copy()
    for name in ("spread", "raised"):
        if f"final_{name}" in shorter:
            getattr(progress, name)[:] = read(f"final_{name}")
    return progress


def _coordinate(name: str, values: Any, meaning: str) -> xr.Variable:
    array = np.asarray(values)
    return xr.Variable((name,) * array.ndim, array, {"long_name": meaning, "units": "1"})


def _narrowest(array: np.ndarray, usual: type[np.signedinteger]) -> type[np.signedinteger]:
    """The type follows from the values alone, so the digest does not depend on how the run was cut up."""
    return usual if array.max() <= np.iinfo(usual).max else np.int32
