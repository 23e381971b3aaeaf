"""Has a time series settled, after which burn-in, and at what mean? See "Stationarity" in docs/methods.md."""

from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.special import stdtrit

FALSE_ALARMS = 0.01  # the share of stationary series in which the test finds a trend
FEWEST_INDEPENDENT = 20  # samples; with fewer, the correlation time comes out too short, and a random walk may pass
MOST_DRIFT = 0.15  # of a mean over seeds, from the second quarter to the second half; at a continuous line it is 0.37
ROUNDING = 1e-12  # of the largest value; values of a series that differ by less are the same


class Stationarity(NamedTuple):
    """A drifting or unknown series has no mean, no error and no burn-in: they are NaN."""

    verdict: Literal["absorbed", "stationary", "drifting", "unknown"]
    burn_in: float = np.nan  # rounds
    mean: float = np.nan
    error: float = np.nan  # one standard error
    correlation_time: float = np.nan  # integrated, in rounds
    repeats: bool = False  # exactly, so that the mean is over whole periods


# One series


def assess(time: np.ndarray, values: np.ndarray, absorbed_at: int | None = None) -> Stationarity:
    """Test a series for stationarity. `absorbed_at` is the round after which it can no longer change, if any."""
    if absorbed_at is not None:
        return Stationarity("absorbed", burn_in=absorbed_at, mean=values[-1], error=0.0)
    if len(time) < 2 * FEWEST_INDEPENDENT:
        return Stationarity("drifting")
    is_even = evenly_spaced(time)
    return _assess_evenly_spaced(time[is_even], values[is_even])


def assess_averages(time: np.ndarray, averages: np.ndarray) -> Stationarity:
    """Test a series that may have a period. Each value is the mean of all rounds since the one before, or NaN."""
    if np.isnan(averages).any():
        return Stationarity("unknown")
    if len(time) < 2 * FEWEST_INDEPENDENT:
        return Stationarity("drifting")
    block_ends, blocks = _equal_blocks(time, averages)
    first = _first_of_whole_periods(blocks)
    if first is None:
        return _assess_evenly_spaced(block_ends, blocks)
    return _mean_with_error(block_ends[first:], blocks[first:])._replace(repeats=True)


def evenly_spaced(time: np.ndarray) -> np.ndarray:
    """Return which samples lie at the widest regular spacing. The step to the last round may be any, and is ignored."""
    stride = np.diff(time[:-1]).max(initial=1)
    is_even = (time - time[0]) % stride == 0
    last_step = np.diff(time[is_even][-2:]).sum()  # 0 if there is one sample
    is_even[-1] &= last_step <= stride
    return is_even


# Several seeds. These take numbers, arrays or columns of a table.


def half_settled(settled: Any, seeds: Any) -> Any:
    """Whether enough seeds have settled for their mean to stand for all."""
    return 2 * settled >= seeds


def drifts(early: Any, late: Any) -> Any:
    """Whether a density still moves, by the means over seeds of what `quarter_and_half` returns."""
    return np.abs(early - late) > MOST_DRIFT * late


def quarter_and_half(time: np.ndarray, density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the means over the second quarter and over the second half of the rounds. Time is the last dimension."""
    return _mean_between(time, density, 0.25, 0.5), _mean_between(time, density, 0.5, 1)


def _mean_between(time: np.ndarray, density: np.ndarray, begin: float, end: float) -> np.ndarray:
    """Return the mean between two shares of the run's length. A sample counts for the rounds since the one before."""
    first_round = begin * time[-1]
    last_round = end * time[-1]
    rounds = np.diff(time.clip(first_round, last_round), prepend=first_round)
    if not rounds.any():
        return np.full(density.shape[:-1], np.nan)
    return density @ rounds / rounds.sum()


# The steps of the test


def _assess_evenly_spaced(time: np.ndarray, values: np.ndarray) -> Stationarity:
    first = _burn_in(values)
    first += (len(values) - first) % 2  # as many odd rounds as even ones, for a series may be a sawtooth
    settled = values[first:]
    if len(settled) < FEWEST_INDEPENDENT * _inefficiency(settled) or _has_trend(settled):
        return Stationarity("drifting")
    return _mean_with_error(time[first:], settled)


def _mean_with_error(time: np.ndarray, settled: np.ndarray) -> Stationarity:
    inefficiency = _inefficiency(settled)
    stride = time[1] - time[0]
    return Stationarity(
        "stationary",
        burn_in=time[0],
        mean=settled.mean(),
        error=np.sqrt(settled.var(ddof=1) * inefficiency / len(settled)),
        correlation_time=stride * inefficiency / 2,
    )


def _equal_blocks(time: np.ndarray, averages: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the evenly spaced times, and at each the mean of all rounds since the one before."""
    block_ends = time[evenly_spaced(time)]
    block_of_sample = np.searchsorted(block_ends, time)
    rounds_of_sample = np.diff(time, prepend=-1)
    rounds_of_block = np.bincount(block_of_sample, rounds_of_sample)
    weights = rounds_of_sample / rounds_of_block[block_of_sample]
    means = np.bincount(block_of_sample, weights * averages)
    return block_ends, means[: len(block_ends)]  # without the rounds after the last whole block


def _first_of_whole_periods(values: np.ndarray) -> int | None:
    """Return the first sample from which whole periods lead to the end, if two or more do so from the first half."""
    half = len(values) // 2
    tolerance = ROUNDING * np.abs(values[half:]).max()
    for period in range(1, half + 1):
        differs = np.abs(values[period:] - values[:-period]) > tolerance
        onset = np.flatnonzero(differs).max(initial=-1) + 1
        if onset <= half and onset + 2 * period <= len(values):
            part_of_a_period = (len(values) - onset) % period
            return int(onset + part_of_a_period)
    return None


def _burn_in(values: np.ndarray) -> int:
    """Return how many samples to drop, and at most half.

    White's rule (MSER) drops as many as make the naive error of the rest smallest. That cut falls where the transient
    is as large as the noise, so half as many again are dropped.
    """
    backwards = values[::-1] - values[-1]
    kept = np.arange(1, len(values) + 1)
    variance = np.cumsum(backwards**2) / kept - (np.cumsum(backwards) / kept) ** 2
    squared_error = (variance / kept)[::-1]  # by the number of samples that are dropped
    half = len(values) // 2
    best_cut = int(np.argmin(squared_error[: half + 1]))
    return min(half, 3 * best_cut // 2)


def _inefficiency(values: np.ndarray) -> float:
    """Return the samples per independent sample, which is twice the integrated autocorrelation time, and at least 1."""
    count = len(values)
    spectrum = np.fft.rfft(values - values.mean(), 2 * count)
    covariance = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)  # by lag
    if covariance[0] <= 0:
        return 1.0
    # The sum stops at the first pair of lags that is not positive (Geyer 1992).
    pairs = covariance[: count - count % 2].reshape(-1, 2).sum(axis=1) / covariance[0]
    positive_pairs = int(np.argmax(np.append(pairs, 0) <= 0))
    summed = 2 * pairs[:positive_pairs].sum() - 1
    # Taking out the sample's own mean lowers every term, which this factor restores (Wolff 2004).
    correction = 1 + (4 * positive_pairs - 1) / count
    return max(1.0, summed * correction)


def _has_trend(values: np.ndarray) -> bool:
    """Student's test of a straight line's slope, with the correlation of the residuals allowed for."""
    from_middle = np.arange(len(values)) - (len(values) - 1) / 2
    spread = (from_middle**2).sum()
    deviations = values - values.mean()
    slope = (from_middle * deviations).sum() / spread
    residuals = deviations - slope * from_middle
    inefficiency = _inefficiency(residuals)
    slope_error = np.sqrt(residuals.var(ddof=2) * inefficiency / spread)
    degrees_of_freedom = max(1.0, len(values) / inefficiency / 2 - 2)
    critical_t = stdtrit(degrees_of_freedom, 1 - FALSE_ALARMS / 2)
    return bool(abs(slope) > slope_error * critical_t)
