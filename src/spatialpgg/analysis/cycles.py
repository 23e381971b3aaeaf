"""The series from which means are taken where players can move in step. See "Cycles" in docs/methods.md.

A long run records only some of its rounds, and those may all meet the same phase of a cycle. So such a run can also
keep averages: at each recorded round, the mean of all rounds since the one before.
"""

import numpy as np
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.model.run import AVERAGED, SAMPLES_PER_STRIDE

# A strategy that is absent at times still belongs to the phase if it has come back so often, and holds more than this
# share of the sites in the last tenth of the run. Rare mutants come and go too, and are no part of a phase.
FEWEST_RETURNS = 2
LEAST_RECURRING = 0.05
MOST_MISFIT = 6  # standard errors, by which the samples of a series without a cycle may miss its averages
FEWEST_MISFITS = 10  # behind such an error
ROUNDING = 1e-9  # of a series' largest value


def moves_in_step(run: xr.Dataset) -> bool:
    return game_of(run.attrs).moves_in_step(run.attrs)


def has_averages(run: xr.Dataset) -> bool:
    return any(str(name).startswith(AVERAGED) for name in run.data_vars)


def may_hide_a_cycle(run: xr.Dataset) -> bool:
    """Whether it has left out rounds that may differ from all the recorded ones."""
    return moves_in_step(run) and run.attrs["rounds"] > SAMPLES_PER_STRIDE and not has_averages(run)


def averaged(run: xr.Dataset) -> xr.Dataset:
    """Return the run with series in which each value stands for all rounds since the one before.

    A value is NaN if the run has nothing that can stand for those rounds.
    """
    names = game_of(run.attrs).series_held
    if has_averages(run):
        return run.assign({name: run[AVERAGED + name] for name in names if AVERAGED + name in run})
    if may_hide_a_cycle(run):
        has_every_round = run["time"] <= SAMPLES_PER_STRIDE
        return run.assign({name: run[name].where(has_every_round) for name in names if name in run})
    return run


def samples_miss_a_cycle(run: xr.Dataset, observable: str, first_round: float) -> bool:
    """Whether, from that round on, its averages lie steadily off the straight lines between its samples."""
    if not has_averages(run):
        return False
    game = game_of(run.attrs)
    time = run["time"].to_numpy()
    samples = game.series(run, observable)
    gaps = np.diff(time)
    means_of_lines = samples[1:] - np.diff(samples) * (gaps - 1) / (2 * gaps)
    misfits = game.series(averaged(run), observable)[1:] - means_of_lines
    misfits = misfits[(time[1:] >= first_round) & (gaps > 1) & ~np.isnan(misfits)]
    if len(misfits) < FEWEST_MISFITS:
        return False
    error = misfits.std(ddof=1) / np.sqrt(len(misfits))
    return bool(abs(misfits.mean()) > MOST_MISFIT * error + ROUNDING * np.nanmax(np.abs(samples)))


def without_lapses(time: np.ndarray, samples: np.ndarray, averages: np.ndarray) -> np.ndarray:
    """Return a strategy's sampled share. If it keeps coming back, its late mean stands in wherever it is absent."""
    is_absent = samples == 0
    returns = np.count_nonzero(is_absent[:-1] & (averages[1:] > 0))
    late_mean = averages[time >= 0.9 * time[-1]].mean()
    if returns >= FEWEST_RETURNS and late_mean > LEAST_RECURRING:
        return np.where(is_absent, late_mean, samples)
    return samples
