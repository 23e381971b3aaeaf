"""From the further runs near a line to its position: what each method measures in them, and which fit takes that."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from spatialpgg.analysis.cycles import averaged
from spatialpgg.analysis.front import last_apart, velocity
from spatialpgg.analysis.stationarity import drifts, quarter_and_half
from spatialpgg.lines.jobs import LINES_OF_SIDES, ThresholdJob
from spatialpgg.lines.line import Line
from spatialpgg.lines.percolation import EXPONENTS
from spatialpgg.lines.threshold.fits import UNKNOWN, Estimate, Fit, critical_decay, onset, standstill
from spatialpgg.lines.threshold.wanted_line import followed_share, mixed_side, vanishing_observable
from spatialpgg.model.lattices import dimension_of

DIVISORS = (4, 2, 1)  # the runs are judged after a quarter, a half and all of their rounds


class Placement(NamedTuple):
    """The fit to the first part of the runs."""

    divisor: int  # the part is their rounds over this
    fit: Fit
    time_shift: Estimate  # the best fit, less that after half as many rounds
    values: np.ndarray
    observable: str  # the name of what the method measures
    measured: np.ndarray  # over (value, seed)
    last_shares: np.ndarray  # at the end of this part, over (value, seed)


def place_line(job: ThresholdJob, line: Line, runs: Sequence[xr.Dataset]) -> list[Placement]:
    """Return a fit for each run length, the shortest first. Each of the `runs` has one seed, and all the values."""
    values = runs[0][job.scan.axis].to_numpy()
    all_time = runs[0]["time"].to_numpy()
    all_shares = _followed_shares(job, line, runs)
    side = mixed_side(job.game, line, job.line)

    placements = []
    estimate_before = UNKNOWN
    for divisor in DIVISORS:
        is_in_part = all_time <= all_time[-1] / divisor
        time = all_time[is_in_part]
        shares = all_shares[..., is_in_part]
        if job.method == "front":
            observable = "front_velocity"
            measured = _front_velocities(job, time, shares)
            fit = standstill(values, measured)
        elif job.method == "onset":
            observable = vanishing_observable(job.game, line, job.line)
            measured = settled_densities(time, shares, side)
            fit = onset(values, measured, side)
        else:
            observable = "excess_density"
            measured = excess_densities(time, shares, dimension_of(job.lattice))
            fit = critical_decay(values, measured, side)
        time_shift = fit.best.minus(estimate_before)
        placements.append(Placement(divisor, fit, time_shift, values, observable, measured, shares[..., -1]))
        estimate_before = fit.best
    return placements


def _followed_shares(job: ThresholdJob, line: Line, runs: Sequence[xr.Dataset]) -> np.ndarray:
    """Return the share that the method follows, over (value, seed, time)."""
    game = job.game
    if job.method == "front":  # a velocity comes from two moments, and the others from means over time
        series = [_territory(job, run) for run in runs]
    else:
        series = [game.series(averaged(run), vanishing_observable(game, line, job.line)) for run in runs]
    return np.stack(series, axis=1)


def _territory(job: ThresholdJob, run: xr.Dataset) -> np.ndarray:
    """Return the share of the lattice that lies on one side of the fronts, over (value, time).

    A strategy that lives in a mixed phase holds only part of that side. In a contest each side begins with a half.
    """
    share = job.game.series(run, followed_share(job.game, job.line))
    if job.line in LINES_OF_SIDES or not run.attrs["start"].startswith("contest"):
        return share
    density_within = 2 * share[:, :1]
    return share / np.where(density_within > 0, density_within, np.nan)


def _front_velocities(job: ThresholdJob, time: np.ndarray, shares: np.ndarray) -> np.ndarray:
    dimension = dimension_of(job.lattice)
    velocities = np.empty(shares.shape[:2])
    for run in np.ndindex(velocities.shape):
        velocities[run] = velocity(time, shares[run], job.size, last_apart(shares[run]), job.start, dimension)
    return velocities


def settled_densities(time: np.ndarray, density: np.ndarray, side: int) -> np.ndarray:
    """Return the means over the second half of the rounds, from a density over (value, seed, time).

    Near the line no single run is long enough for a test of stationarity, so the drift is judged over all seeds. From
    the first value on the way to the line at which it is too large, or a run has died out, the result is NaN.
    """
    early, late = quarter_and_half(time, density)
    has_died_out = (density[..., -1] == 0).any(axis=1)
    is_unsettled = drifts(early.mean(axis=1), late.mean(axis=1)) | has_died_out
    towards_line = slice(None, None, -side)
    is_too_near = np.logical_or.accumulate(is_unsettled[towards_line])[towards_line]
    return np.where(is_too_near[:, None], np.nan, late)


def excess_densities(time: np.ndarray, density: np.ndarray, dimension: int) -> np.ndarray:
    """Return the mean over the second half, less what a critical decay would leave of that over the second quarter."""
    early, late = quarter_and_half(time, density)
    return late - 2 ** -EXPONENTS[dimension].decay * early
