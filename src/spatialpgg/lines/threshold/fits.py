"""The fits that place a line: a front's standstill, the onset of a density, and a critical decay.

Each takes the scanned values, and what was measured over (value, seed). `side` is 1 if the minority lives above the
line, and else -1. See "Closer thresholds" in docs/methods.md.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from spatialpgg.lines.straight_line import fit_straight_line

FEWEST_VALUES = 4  # behind a fit of three parameters
MOST_VALUES = 8  # behind a parabola, which would not follow the velocity further


class Estimate(NamedTuple):
    """What a fit gives, or the error of that. What is not known is NaN; only an onset has the last two."""

    position: float = np.nan
    exponent: float = np.nan
    amplitude: float = np.nan

    def minus(self, other: "Estimate") -> "Estimate":
        return Estimate(*np.subtract(self, other))


UNKNOWN = Estimate()


class Fit(NamedTuple):
    best: Estimate
    seed_error: Estimate
    window_shift: Estimate  # the best fit, less that without the third of the values farthest from the line


Estimator = Callable[[np.ndarray, np.ndarray], Estimate]  # takes values, and the mean over seeds at each


def standstill(values: np.ndarray, velocities: np.ndarray) -> Fit:
    """Return where a parabola through the mean velocities crosses zero, if it does so once among the nearest values."""
    speeds = np.abs(np.ma.masked_invalid(velocities).mean(axis=1)).filled(np.inf)
    slowest = values[speeds.argmin()]
    nearest = np.sort(np.argsort(np.abs(values - slowest), kind="stable")[:MOST_VALUES])
    low = values[nearest[0]]
    high = values[nearest[-1]]

    def root_of_parabola(x: np.ndarray, velocity: np.ndarray) -> Estimate:
        parabola = np.polynomial.Polynomial.fit(x, velocity, 2)
        # A curvature that is only rounding would put the other root so far out that this one drowns in its error.
        roots = parabola.trim(1e-9 * np.abs(velocity).max()).roots()
        inside: list[Any] = [root.real for root in roots if root.imag == 0 and low <= root.real <= high]
        return Estimate(position=inside[0]) if len(inside) == 1 else UNKNOWN

    return _with_errors(root_of_parabola, values[nearest], velocities[nearest])


def onset(values: np.ndarray, densities: np.ndarray, side: int) -> Fit:
    """Fit amplitude × |value - position|^exponent to the settled densities."""
    return _with_errors(lambda x, density: _power_law(x, density, side), values, densities)


def _power_law(x: np.ndarray, density: np.ndarray, side: int) -> Estimate:
    """Search for the gap between the line and the nearest value. At a given gap, the logarithms fit a line."""
    nearest = (side * x).min()
    beyond_nearest = side * x - nearest

    def linear_fit(log_gap: float) -> tuple[np.ndarray, float]:
        """Return the exponent and the logarithm of the amplitude, and the misfit."""
        log_distance = np.log(beyond_nearest + np.exp(log_gap))
        # Absolute errors are nearly alike across the values, so that of a logarithm goes as 1 / density.
        coefficients, misfit, *_ = np.polyfit(log_distance, np.log(density), 1, w=density, full=True)
        return coefficients, misfit[0]

    def misfit_at(log_gap: float) -> float:
        _, misfit = linear_fit(log_gap)
        return misfit

    bounds = np.log(np.ptp(x) * np.array([1e-3, 3]))
    best_log_gap = minimize_scalar(misfit_at, bounds=bounds, options={"xatol": 1e-8}).x
    if np.abs(bounds - best_log_gap).min() < 1e-3:  # there is no minimum between them
        return UNKNOWN
    (exponent, log_amplitude), _ = linear_fit(best_log_gap)
    return Estimate(side * (nearest - np.exp(best_log_gap)), exponent, np.exp(log_amplitude))


def critical_decay(values: np.ndarray, excess: np.ndarray, side: int) -> Fit:
    """Return where the excess density first turns negative, on the way out of the mixed phase.

    Far beyond the line, it dies away to zero again.
    """
    return _with_errors(lambda x, mean_excess: _first_zero(x, mean_excess, side), values, excess)


def _first_zero(x: np.ndarray, excess: np.ndarray, side: int) -> Estimate:
    outwards = np.argsort(-side * x)
    first_negative = int(np.argmax(excess[outwards] <= 0))
    if first_negative == 0:  # it begins negative, or never turns so
        return UNKNOWN
    around_zero = outwards[[first_negative, first_negative - 1]]
    return Estimate(position=np.interp(0, excess[around_zero], x[around_zero]))


def infinite_size(sizes: np.ndarray, positions: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """Return where a straight line in 1/L ends, and its error. Without two sizes, both are NaN."""
    is_known = np.isfinite(positions) & (errors > 0)
    inverse_sizes = 1 / sizes[is_known]
    if len(set(inverse_sizes)) < 2:
        return np.nan, np.nan
    fit = fit_straight_line(inverse_sizes, positions[is_known], errors[is_known])
    return float(fit.intercept), float(fit.intercept_error)


def _with_errors(estimator: Estimator, values: np.ndarray, measured: np.ndarray) -> Fit:
    """Make a fit, and make it again on less data: without each seed in turn, and without the farthest values."""
    is_measured = np.isfinite(measured).any(axis=1)
    values = values[is_measured]
    measured = measured[is_measured]
    best = _estimate(estimator, values, measured)
    if np.isnan(best.position):
        return Fit(UNKNOWN, UNKNOWN, UNKNOWN)

    # The values of one seed share their random numbers, so the jackknife leaves out whole seeds.
    seeds = measured.shape[1]
    without_one = [_estimate(estimator, values, np.delete(measured, seed, axis=1)) for seed in range(seeds)]
    seed_error = Estimate(*np.sqrt((seeds - 1) * np.array(without_one).var(axis=0)))

    two_thirds = max(FEWEST_VALUES, len(values) - len(values) // 3)
    nearest = np.argsort(np.abs(values - best.position), kind="stable")[:two_thirds]
    window_shift = best.minus(_estimate(estimator, values[nearest], measured[nearest]))
    return Fit(best, _or_half_the_range(seed_error, values), _or_half_the_range(window_shift, values))


def _estimate(estimator: Estimator, values: np.ndarray, measured: np.ndarray) -> Estimate:
    is_measured = np.isfinite(measured).any(axis=1)
    if is_measured.sum() < FEWEST_VALUES:
        return UNKNOWN
    return estimator(values[is_measured], np.nanmean(measured[is_measured], axis=1))


def _or_half_the_range(error: Estimate, values: np.ndarray) -> Estimate:
    """A fit that fails on less data says no more than that the line is near."""
    if np.isnan(error.position):
        return error._replace(position=np.ptp(values) / 2)
    return error
