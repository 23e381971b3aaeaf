"""What the datasets of all games share: a dimension for each list of values, and the coordinates."""

from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import SEED_MEANING, Run, sample_times


def described(meaning: str) -> dict[str, str]:
    """Return the attributes of a variable without a unit."""
    return {"long_name": meaning, "units": "1"}


def coordinates_of(run: Run, round_meaning: str) -> dict[str, xr.Variable]:
    meanings = run.game.conditions | {"seed": SEED_MEANING}
    values = {**run.values, **run.dimensions}  # a block's values have only its first seed
    coordinates = {name: _coordinate(name, value, meanings[name]) for name, value in values.items()}
    coordinates["time"] = _coordinate("time", sample_times(run.rounds), round_meaning)
    if run.snapshots:
        coordinates["snapshot"] = _coordinate("snapshot", run.snapshots, "round of the snapshot")
    return coordinates


def _coordinate(name: str, values: Any, meaning: str) -> xr.Variable:
    array = np.asarray(values)
    dims = (name,) if array.ndim else ()
    return xr.Variable(dims, array, described(meaning))


def to_variable(run: Run, array: np.ndarray, dims: tuple[str, ...], meaning: str) -> xr.Variable:
    """Make a variable of an array over (point, seed, *dims). It has a dimension for each of the run's lists."""
    lengths = tuple(len(values) for values in run.dimensions.values())
    return xr.Variable((*run.dimensions, *dims), array.reshape(lengths + array.shape[2:]), described(meaning))


def from_variable(run: Run, variable: xr.DataArray) -> np.ndarray:
    """Undo `to_variable`."""
    array = variable.to_numpy()
    further = array.shape[len(run.dimensions) :]
    return array.reshape(len(run.points), len(run.seeds), *further)


def blank_after(shorter: xr.Dataset, run: Run) -> PartialRun:
    """Return a blank run that stands at the last round of a shorter one."""
    partial = PartialRun.blank(run)
    partial.reached[:] = shorter["time"][-1].item()
    return partial


def shared_samples(shorter: xr.Dataset, run: Run) -> int:
    """Count the samples that both have. The last round of the shorter run may be none of them."""
    return int(np.isin(shorter["time"], sample_times(run.rounds)).sum())
