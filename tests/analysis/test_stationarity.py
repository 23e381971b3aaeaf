"""Synthetic series with known answers."""

import numpy as np
import pytest
from scipy.signal import lfilter

from spatialpgg.analysis.stationarity import assess
from spatialpgg.model.run import sample_times

TRIALS = 400


def autoregressive(generator, count, memory):
    """Unit variance, and an integrated autocorrelation time of (1 + memory) / (1 - memory) / 2."""
    noise = generator.normal(size=count + 2000) * np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], noise)[2000:]


def judged(series, count=1000):
    generator, time = np.random.default_rng(0), np.arange(count)
    return [assess(time, series(generator, time)) for _ in range(TRIALS)]


def share(results, verdict):
    return np.mean([result.verdict == verdict for result in results])


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_the_error_of_a_correlated_series_covers_its_true_mean(memory):
    """One error covers 68%. The bounds are 3.7 standard deviations of 400 trials: a false alarm in 5000."""
    results = judged(lambda generator, time: 3 + autoregressive(generator, len(time), memory), 2000)
    settled = [result for result in results if result.verdict == "stationary"]
    assert len(settled) > 0.95 * TRIALS
    assert 0.595 < np.mean([abs(result.mean - 3) < result.error for result in settled]) < 0.77
    times = [result.correlation_time for result in settled]
    assert np.median(times) == pytest.approx((1 + memory) / (1 - memory) / 2, rel=0.15)


def test_the_burn_in_removes_a_transient():
    results = judged(lambda generator, time: 20 * np.exp(-time / 40) + autoregressive(generator, len(time), 0.5))
    settled = [result for result in results if result.verdict == "stationary"]
    assert len(settled) > 0.95 * TRIALS
    # The transient sinks into the noise at round 40 ln 20 = 120. Left in, it would shift the mean by 0.8.
    assert 100 < np.median([result.burn_in for result in settled]) < 300
    assert abs(np.mean([result.mean for result in settled])) < 0.04


@pytest.mark.parametrize(
    ("series", "least"),
    [
        (lambda generator, time: time / 250 + autoregressive(generator, len(time), 0.5), 0.98),
        (lambda generator, time: 20 * np.exp(-time / 600) + generator.normal(size=len(time)), 0.99),
        (lambda generator, time: 3.0 * (time > 800) + generator.normal(size=len(time)), 0.99),
        (lambda generator, time: np.cumsum(generator.normal(size=len(time))), 0.85),
    ],
    ids=["trend", "slow relaxation", "late step", "random walk"],
)
def test_a_drifting_series_gets_no_mean(series, least):
    results = judged(series)
    assert share(results, "drifting") >= least
    assert all(np.isnan([result.mean, result.error]).all() for result in results if result.verdict == "drifting")


def test_an_absorbed_series_has_its_final_value_exactly():
    time = np.arange(100)
    assert assess(time, np.maximum(0, 0.5 - time / 80), absorbed_at=40)[:4] == ("absorbed", 40, 0.0, 0.0)


def test_a_short_series_is_not_called_stationary():
    assert assess(np.arange(10), np.full(10, 0.5)).verdict == "drifting"


@pytest.mark.parametrize("rounds", [100, 101, 1000, 5000, 100_003])
def test_the_mean_of_a_sawtooth_covers_both_parities(rounds):
    time = sample_times(rounds)
    result = assess(time, (time % 2).astype(float))
    assert (result.verdict, result.mean) == ("stationary", 0.5)
