"""Each measurement, on cases whose answer is known."""

import numpy as np
import pytest
from scipy.stats import binomtest

from spatialpgg import simulate
from spatialpgg.analysis import front
from spatialpgg.analysis.observable_means import final_means, means_in_time
from spatialpgg.analysis.wilson import wilson
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.products.outcomes.table import frequencies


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
    in_time = means_in_time(GAME, [runs], ["rho_d"])
    against_r = final_means(GAME, [runs], ["rho_d"])
    np.testing.assert_allclose(in_time["mean"], 1 - runs["rho_c"].mean("seed").to_numpy().ravel())
    np.testing.assert_allclose(in_time["error"], runs["rho_c"].std("seed", ddof=1).to_numpy().ravel() / 2, atol=1e-12)
    assert list(against_r["drifting"]) == [0, 4]
    assert list(against_r["mean"]) == pytest.approx([1, in_time["mean"].iloc[-1]])


@pytest.mark.parametrize(("start", "length"), [("slab", 200), ("diagonal", 200 * np.sqrt(2))])
def test_a_front_s_velocity_is_taken_before_the_fronts_meet(start, length):
    time = np.arange(5000)
    rho_c = np.minimum(1, 0.5 + 0.01 * time * length / 100**2)
    assert front.velocity(time, rho_c, 100, front.last_apart(rho_c), start) == pytest.approx(0.01)


def test_a_run_that_two_cases_share_counts_once():
    batches = [simulate(r, 0.5, 0.3, 8, 5, range(4)) for r in ([3.8, 4], [4, 4.2])]
    assert set(final_means(GAME, batches, ["rho_c"])["seeds"]) == set(frequencies(GAME, batches)["seeds"]) == {4}


@pytest.mark.parametrize(("start", "sign"), [("droplet C=0.3", 1), ("droplet D=0.3", -1)])
def test_a_droplet_s_velocity_is_that_of_its_radius(start, sign):
    time = np.arange(101)
    inside = np.pi * (30 + 0.02 * time) ** 2 / 100**2
    assert front.velocity(time, inside if sign > 0 else 1 - inside, 100, 100, start) == pytest.approx(0.02 * sign)
