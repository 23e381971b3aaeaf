"""What the datasets of all games share: a dimension for each list of values, and the coordinates."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import SEED_MEANING, Run, sample_times


def coordinate(name: str, values: Any, meaning: str) -> xr.Variable:
    array = np.asarray(values)
    return xr.Variable((name,) * array.ndim, array, {"long_name": meaning, "units": "1"})


def coordinates_of(run: Run, round_meaning: str) -> dict[str, xr.Variable]:
    meanings = run.game.conditions | {"seed": SEED_MEANING}
    coordinates = {name: coordinate(name, value, meanings[name]) for name, value in run.values.items()}
    coordinates["time"] = coordinate("time", sample_times(run.rounds), round_meaning)
    if run.snapshots:
        coordinates["snapshot"] = coordinate("snapshot", run.snapshots, "round of the snapshot")
    return coordinates


def over_runs(run: Run) -> Callable[[np.ndarray, tuple[str, ...], str], xr.Variable]:
    """What makes a variable of an array over (point, seed, ...), from its further dimensions and its meaning."""
    shape = tuple(map(len, run.dimensions.values()))

    def each_run(array: np.ndarray, dims: tuple[str, ...], meaning: str) -> xr.Variable:
        attributes = {"long_name": meaning, "units": "1"}
        return xr.Variable((*run.dimensions, *dims), array.reshape(shape + array.shape[2:]), attributes)

    return each_run


def reader(dataset: xr.Dataset, run: Run) -> Callable[[str], np.ndarray]:
    """The way back."""

    def read(name: str) -> np.ndarray:
        array = dataset[name].to_numpy()
        return array.reshape(len(run.points), len(run.seeds), *array.shape[len(run.dimensions) :])

    return read


def begun_from(shorter: xr.Dataset, run: Run) -> tuple[PartialRun, int]:
    """A blank run at the last round of a shorter one, and the samples that both have. That round may be none."""
    partial = PartialRun.blank(run)
    partial.reached[:] = shorter["time"][-1].item()
    return partial, int(np.isin(shorter["time"], sample_times(run.rounds)).sum())
