"""The Run that a run file holds, and single runs of its batch."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Refusal
from spatialpgg.games import new_run
from spatialpgg.model.run import GIVEN, Run


def recorded_run(dataset: xr.Dataset) -> Run:
    settings = json.loads(dataset.attrs["parameters"])
    return run_with(settings | ({"start": dataset["initial_state"].to_numpy()} if settings["start"] == GIVEN else {}))


def run_with(settings: Mapping[str, Any]) -> Run:
    """The limits on input do not apply: what one release has stored, every later one must open."""
    return new_run(**{name: tuple(value) if isinstance(value, list) else value for name, value in settings.items()})


def picks_of(run: Run, lane: int | None, where: Mapping[str, float]) -> dict[str, int]:
    """The place along each dimension that a lane's number or some values name."""
    shape = list(map(len, run.dimensions.values()))
    picks = {}
    if lane is not None:
        if where or not 0 <= lane < np.prod(shape):
            raise Refusal(f"lane: should be from 0 to {int(np.prod(shape)) - 1}, and not be combined with values")
        picks = dict(zip(run.dimensions, map(int, np.unravel_index(lane, shape)), strict=True))
    for name, value in where.items():
        held = np.atleast_1d(run.values[name])
        nearest = int(np.abs(held - value).argmin())
        if not abs(held[nearest] - value) <= 1e-9:
            raise Refusal(f"{name}: the file holds no run at {value}; the nearest is {held[nearest]}")
        if name in run.dimensions:
            picks[name] = nearest
    return picks
