"""Three ways to place a line more closely than a scan does, from curves over (value, seed). See docs/methods.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from spatialpgg.analysis.stationarity import drifts, quarter_and_half
from spatialpgg.lines.percolation import EXPONENTS
from spatialpgg.lines.straight_line import straight_line

FEWEST_VALUES = 4  # behind a fit of three parameters
MOST_VALUES = 8  # behind a parabola, which would not follow the velocity further
NOTHING = np.array([np.nan, np.nan, np.nan])


class Fit(NamedTuple):
    """Each is (position, exponent, amplitude); only an onset has the last two."""

    best: np.ndarray
    seed_error: np.ndarray
    window_shift: np.ndarray  # the best fit, less that without the third of the values farthest from the line


def settled_densities(time: np.ndarray, density: np.ndarray, side: int) -> np.ndarray:
    """The means over the second half, from (value, seed, time). `side` is as in `onset`.

    Near the line no single run is long enough for a test of stationarity, so the drift is judged over all seeds. From
    the first value on the way to the line at which it is too large, or a run has died out, the result is NaN.
    """
    early, late = quarter_and_half(time, density)
    unsettled = drifts(early.mean(axis=1), late.mean(axis=1)) | (density[..., -1] == 0).any(1)
    beyond = np.logical_or.accumulate(unsettled[::-side])[::-side]
    return np.where(beyond[:, None], np.nan, late)


def excess_densities(time: np.ndarray, density: np.ndarray, dimension: int) -> np.ndarray:
    """The mean over the second half, less what the critical decay would leave of the mean over the second quarter."""
    early, late = quarter_and_half(time, density)
    return late - 2 ** -EXPONENTS[dimension].decay * early


def standstill(values: np.ndarray, velocities: np.ndarray) -> Fit:
    """Where a parabola through the mean velocities crosses zero, if it does so once among the nearest values."""
    speeds = np.abs(np.ma.masked_invalid(velocities).mean(axis=1)).filled(np.inf)
    nearest = np.sort(np.argsort(np.abs(values - values[speeds.argmin()]), kind="stable")[:MOST_VALUES])
    values, velocities = values[nearest], velocities[nearest]

    def root(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        # A curvature that is only rounding would put the other root so far out that this one drowns in its error.
        roots = np.polynomial.Polynomial.fit(x, y, 2).trim(1e-9 * np.abs(y).max()).roots()
        inside = [each.real for each in roots if each.imag == 0 and values[0] <= each.real <= values[-1]]
        return np.array([inside[0], np.nan, np.nan]) if len(inside) == 1 else NOTHING

    return _with_errors(root, values, velocities)


def onset(values: np.ndarray, densities: np.ndarray, side: int) -> Fit:
    """Fit amplitude × |value - position|^exponent. `side` is 1 if the minority lives above the line, else -1."""

    def power_law(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        beyond = side * x - (side * x).min()

        def fitted(log_gap: float) -> tuple:
            # Absolute errors are nearly alike across the values, so that of a logarithm goes as 1 / y.
            return np.polyfit(np.log(beyond + np.exp(log_gap)), np.log(y), 1, w=y, full=True)

        bounds = np.log(np.ptp(x) * np.array([1e-3, 3]))
        log_gap = minimize_scalar(lambda each: fitted(each)[1][0], bounds=bounds, options={"xatol": 1e-8}).x
        if np.abs(bounds - log_gap).min() < 1e-3:
            return NOTHING
        exponent, log_amplitude = fitted(log_gap)[0]
        return np.array([side * ((side * x).min() - np.exp(log_gap)), exponent, np.exp(log_amplitude)])

    return _with_errors(power_law, values, densities)


def critical_decay(values: np.ndarray, excess: np.ndarray, side: int) -> Fit:
    """Where the excess first turns negative, on the way out of the mixed phase. Far beyond, it dies away again."""

    def root(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        x, y = (each[np.argsort(-side * x)] for each in (x, y))
        if not (first := int(np.argmax(y <= 0))):
            return NOTHING
        return np.array([np.interp(0, y[[first, first - 1]], x[[first, first - 1]]), np.nan, np.nan])

    return _with_errors(root, values, excess)


def infinite_size(sizes: np.ndarray, positions: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """Where a straight line in 1/L ends, and its error, which grows with the misfit. NaN without two sizes."""
    kept = np.isfinite(positions) & (errors > 0)
    x, y, error = 1 / sizes[kept], positions[kept], errors[kept]
    if len(set(x)) < 2:
        return np.nan, np.nan
    line = straight_line(x, y, error)
    return float(line.intercept), float(line.intercept_error)


def _with_errors(fit: Callable[[np.ndarray, np.ndarray], np.ndarray], values: np.ndarray, data: np.ndarray) -> Fit:
    """The values of one seed share their random numbers, so the jackknife leaves out whole seeds."""

    def of(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        kept = np.isfinite(y).any(axis=1)
        return fit(x[kept], np.nanmean(y[kept], axis=1)) if kept.sum() >= FEWEST_VALUES else NOTHING

    kept, seeds = np.isfinite(data).any(axis=1), data.shape[1]
    x, y = values[kept], data[kept]
    best = of(x, y)
    if np.isnan(best[0]):
        return Fit(NOTHING, NOTHING, NOTHING)
    without = np.array([of(x, np.delete(y, seed, axis=1)) for seed in range(seeds)])
    near = np.argsort(np.abs(x - best[0]), kind="stable")[: max(FEWEST_VALUES, len(x) - len(x) // 3)]
    seed_error, window_shift = np.sqrt((seeds - 1) * without.var(axis=0)), best - of(x[near], y[near])
    for part in (seed_error, window_shift):  # a fit that fails on less data says no more than that the line is near
        part[0] = np.ptp(x) / 2 if np.isnan(part[0]) else part[0]
    return Fit(best, seed_error, window_shift)
