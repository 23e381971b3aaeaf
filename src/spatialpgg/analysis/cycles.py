"""The series from which means are taken where players can move in step, and so in cycles. See docs/methods.md."""

import numpy as np
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.model.run import AVERAGED, SAMPLES_PER_STRIDE

LEAST_RECURRING = 0.05  # share of the sites. Rare mutants come and go too, and are no part of a phase.


def moves_in_step(run: xr.Dataset) -> bool:
    return game_of(run.attrs).moves_in_step(run.attrs)


def has_averages(run: xr.Dataset) -> bool:
    return any(str(name).startswith(AVERAGED) for name in run.data_vars)


def may_hide_a_cycle(run: xr.Dataset) -> bool:
    """Whether it has left out rounds that may differ from all the recorded ones."""
    return moves_in_step(run) and run.attrs["rounds"] > SAMPLES_PER_STRIDE and not has_averages(run)


def averaged(run: xr.Dataset) -> xr.Dataset:
    """The run with series in which each value stands for all rounds since the one before, or is NaN if none can."""
    names = game_of(run.attrs).series_held
    if has_averages(run):
        return run.assign({name: run[AVERAGED + name] for name in names if AVERAGED + name in run})
    if may_hide_a_cycle(run):
        return run.assign({name: run[name].where(run["time"] <= SAMPLES_PER_STRIDE) for name in names})
    return run


def without_lapses(time: np.ndarray, samples: np.ndarray, averages: np.ndarray) -> np.ndarray:
    """A strategy's share at the samples. If it keeps coming back, its late mean stands in wherever it is absent."""
    absent = samples == 0
    returns = np.count_nonzero(absent[:-1] & (averages[1:] > 0))
    late_mean = averages[time >= 0.9 * time[-1]].mean()
    if returns >= 2 and late_mean > LEAST_RECURRING:
        return np.where(absent, late_mean, samples)
    return samples
