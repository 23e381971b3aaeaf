"""Each measurement, on cases whose answer is known."""

import numpy as np
import pytest
from scipy.stats import binomtest

from spatialpgg import simulate
from spatialpgg.analysis import front
from spatialpgg.analysis.curves import curves
from spatialpgg.analysis.frequencies import frequencies, wilson
from spatialpgg.games.punishment.game import STEADY
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.lines.column import Line
from spatialpgg.lines.threshold import fits as threshold_fits
from spatialpgg.lines.threshold.values import mixed_side, vanishing
from spatialpgg.model.run import sample_times


@pytest.mark.parametrize(("count", "trials"), [(0, 20), (13, 20), (20, 20), (1, 2)])
def test_the_interval_is_wilson_s(count, trials):
    assert wilson(count, trials) == pytest.approx(binomtest(count, trials).proportion_ci(method="wilson"))


def test_frequencies_count_every_seed_and_list_outcomes_that_did_not_occur():
    table = frequencies(GAME, [simulate([1, 30], 1, 0, 10, 200, range(5), start="slab")])
    assert table[["r", "survivors", "count"]].to_numpy().tolist() == [
        [1, "C", 0],
        [1, "D", 5],
        [30, "C", 5],
        [30, "D", 0],
    ]


def test_a_curve_is_the_mean_over_seeds_with_its_standard_error():
    runs = simulate([1, 4.2], 0.5, 0.3, 16, 30, range(4))
    in_time, against_r = (curves(GAME, [runs], ["rho_d"], against) for against in ("time", "r"))
    np.testing.assert_allclose(in_time["mean"], 1 - runs["rho_c"].mean("seed").to_numpy().ravel())
    np.testing.assert_allclose(in_time["error"], runs["rho_c"].std("seed", ddof=1).to_numpy().ravel() / 2, atol=1e-12)
    assert list(against_r["drifting"]) == [0, 4]
    assert list(against_r["mean"]) == pytest.approx([1, in_time["mean"].iloc[-1]])


@pytest.mark.parametrize(("start", "length"), [("slab", 200), ("diagonal", 200 * np.sqrt(2))])
def test_a_front_s_velocity_is_taken_before_the_fronts_meet(start, length):
    time = np.arange(5000)
    rho_c = np.minimum(1, 0.5 + 0.01 * time * length / 100**2)
    assert front.velocity(time, rho_c, 100, front.last_apart(rho_c), start) == pytest.approx(0.01)


def test_a_standstill_is_found_with_an_honest_error_or_not_at_all():
    """With 8 seeds one error covers 65% of cases; outside 50% to 80% of 200 by chance once in 100,000."""
    values, random = np.linspace(2, 3, 8), np.random.default_rng(2)
    velocities = (values - 2.4 + 0.3 * (values - 2.4) ** 2)[:, None]
    fits = [threshold_fits.standstill(values, velocities + random.normal(0, 0.05, 8)) for _ in range(200)]
    assert 0.5 < np.mean([abs(fit.best[0] - 2.4) < fit.seed_error[0] for fit in fits]) < 0.8
    assert np.isnan(threshold_fits.standstill(values, velocities + np.ones(8)).best).all()


@pytest.mark.parametrize(("side", "exponent"), [(1, 0.583), (-1, 1.0)])
def test_an_onset_gives_back_its_position_and_exponent(side, exponent):
    values = np.sort(4 + side * np.linspace(0.005, 0.05, 8))
    densities = np.repeat(2 * np.abs(values - 4)[:, None] ** exponent, 4, axis=1)
    assert threshold_fits.onset(values, densities, side).best == pytest.approx([4, exponent, 2], rel=1e-4)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("trouble", ["death", "drift"])
def test_an_onset_takes_no_value_from_the_first_that_has_not_settled(trouble, side):
    time, density = np.arange(401), np.full((3, 4, 401), 0.2)
    if trouble == "death":
        density[1, 0, -1] = 0
    else:
        density[1] = 0.2 * (1 + time) ** -0.45
    means = threshold_fits.settled_densities(time, density, side)[::side]
    assert np.isnan(means[:2]).all()
    assert means[2] == pytest.approx(0.2)


@pytest.mark.parametrize("side", [1, -1])
def test_the_critical_decay_lies_between_those_that_level_off_and_those_that_die(side):
    time, values = sample_times(20_000), np.linspace(3.9, 4.1, 9)
    bend = np.exp(side * (values - 4.01)[:, None, None] * time / 5000)
    excess = threshold_fits.excess_densities(time, (1 + time) ** -0.4505 * bend * np.ones((4, 1)), dimension=2)
    assert threshold_fits.critical_decay(values, excess, side).best[0] == pytest.approx(4.01, abs=0.002)
    assert np.isnan(threshold_fits.critical_decay(values, np.abs(excess), side).best[0])


def test_a_run_that_two_cases_share_counts_once():
    batches = [simulate(r, 0.5, 0.3, 8, 5, range(4)) for r in ([3.8, 4], [4, 4.2])]
    assert set(curves(GAME, batches, ["rho_c"], "r")["seeds"]) == set(frequencies(GAME, batches)["seeds"]) == {4}


@pytest.mark.parametrize(
    ("below", "above", "side", "minority"),
    [("D", "P+D", 1, "rho_c"), ("C+P+D", "P", -1, "rho_d"), ("C", "C+D", 1, "rho_d"), ("D", "P", 0, "rho_c")],
)
def test_an_onset_is_that_of_the_side_that_vanishes(below, above, side, minority):
    line = Line(below, above, 3, 0, 0, 0, ())
    assert (mixed_side(STEADY, line), vanishing(STEADY, line)) == (side, minority)
