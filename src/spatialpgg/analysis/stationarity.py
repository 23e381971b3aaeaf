"""Has a time series settled, after which burn-in, and at what mean? See docs/methods.md."""

from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.special import stdtrit

Verdict = Literal["absorbed", "stationary", "drifting"]

FALSE_ALARMS = 0.01  # the share of stationary series in which the test finds a trend
FEWEST_INDEPENDENT = 20  # samples; with fewer, the correlation time comes out too short, and a random walk may pass
MOST_DRIFT = 0.15  # of a mean over seeds, from the second quarter to the second half; at a continuous line it is 0.37


class Stationarity(NamedTuple):
    """A drifting series has no mean, no error and no burn-in: they are NaN."""

    verdict: Verdict
    burn_in: float = np.nan  # rounds
    mean: float = np.nan
    error: float = np.nan  # one standard error
    correlation_time: float = np.nan  # integrated, in rounds


def assess(time: np.ndarray, values: np.ndarray, absorbed_at: int | None = None) -> Stationarity:
    """`absorbed_at` is the round after which the value can no longer change, if there is one."""
    if absorbed_at is not None:
        return Stationarity("absorbed", absorbed_at, values[-1], 0.0)
    if len(time) < 2 * FEWEST_INDEPENDENT:
        return Stationarity("drifting")
    stride = np.diff(time).max()
    even = (time - time[0]) % stride == 0
    time, values = time[even], values[even]
    first = _burn_in(values)
    first += (len(values) - first) % 2  # as many odd rounds as even ones, for a series may be a sawtooth
    settled = values[first:]
    inefficiency = _inefficiency(settled)
    if len(settled) < FEWEST_INDEPENDENT * inefficiency or _has_trend(settled):
        return Stationarity("drifting")
    error = np.sqrt(settled.var(ddof=1) * inefficiency / len(settled))
    return Stationarity("stationary", time[first], settled.mean(), error, stride * inefficiency / 2)


def half_settled(settled: Any, seeds: Any) -> Any:
    """Whether enough seeds have settled for their mean to stand for all."""
    return 2 * settled >= seeds


def drifts(early: Any, late: Any) -> Any:
    """Of the means over seeds of `quarter_and_half`."""
    return np.abs(early - late) > MOST_DRIFT * late


def quarter_and_half(time: np.ndarray, density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The means over the second quarter and over the second half of the rounds, which are the last dimension."""

    def mean(begin: float, end: float) -> np.ndarray:
        rounds = np.diff(time.clip(begin * time[-1], end * time[-1]), prepend=begin * time[-1])
        return density @ rounds / rounds.sum() if rounds.any() else np.full(density.shape[:-1], np.nan)

    return mean(0.25, 0.5), mean(0.5, 1)


def _burn_in(values: np.ndarray) -> int:
    """White's rule (MSER): drop as much as makes the naive error of the rest smallest, and at most half.

    That cut falls where the transient is as large as the noise, so half as much again is dropped.
    """
    backwards = values[::-1] - values[-1]
    count = np.arange(1, len(values) + 1)
    variance = np.cumsum(backwards**2) / count - (np.cumsum(backwards) / count) ** 2
    half = len(values) // 2
    return min(half, 3 * int(np.argmin((variance / count)[::-1][: half + 1])) // 2)


def _inefficiency(values: np.ndarray) -> float:
    """Samples per independent sample, twice the integrated autocorrelation time; at least 1.

    The sum stops at the first pair of lags that is not positive (Geyer 1992). Taking out the sample's own mean lowers
    every term, which the last factor restores (Wolff 2004).
    """
    count = len(values)
    spectrum = np.fft.rfft(values - values.mean(), 2 * count)
    covariance = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[: count - count % 2]
    if covariance[0] <= 0:
        return 1.0
    pairs = covariance.reshape(-1, 2).sum(axis=1) / covariance[0]
    kept = int(np.argmax(np.append(pairs, 0) <= 0))
    return max(1.0, (2 * pairs[:kept].sum() - 1) * (1 + (4 * kept - 1) / count))


def _has_trend(values: np.ndarray) -> bool:
    """Student's test of a straight line's slope, with the correlation of the residuals allowed for."""
    place = np.arange(len(values)) - (len(values) - 1) / 2
    deviations = values - values.mean()
    slope = (place * deviations).sum() / (place**2).sum()
    residuals = deviations - slope * place
    inefficiency = _inefficiency(residuals)
    error = np.sqrt(residuals.var(ddof=2) * inefficiency / (place**2).sum())
    freedom = max(1.0, len(values) / inefficiency / 2 - 2)
    return bool(abs(slope) > error * stdtrit(freedom, 1 - FALSE_ALARMS / 2))
