"""The fits that place a threshold, and the values for them, on cases whose answer is known."""

import numpy as np
import pytest

from spatialpgg.games.punishment.game import STEADY
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.lines.line import Line
from spatialpgg.lines.threshold.fits import critical_decay, infinite_size, onset, standstill
from spatialpgg.lines.threshold.placing import excess_densities, settled_densities
from spatialpgg.lines.threshold.values import start_near, values_near
from spatialpgg.lines.threshold.wanted_line import mixed_side, vanishing_observable
from spatialpgg.model.run import sample_times


@pytest.mark.parametrize("slope", [1e-4, 0.02, 0.3, -7])
@pytest.mark.parametrize("line", [3.3, 3.43, 3.61])
def test_exactly_linear_velocities_stand_still_at_their_root(slope, line):
    values = np.linspace(3.2, 3.7, 6).round(1)
    assert standstill(values, np.tile(slope * (values - line), (4, 1)).T).best.position == pytest.approx(line)


def test_a_standstill_is_found_with_an_honest_error_or_not_at_all():
    """With 8 seeds one error covers 65% of cases; outside 50% to 80% of 200 by chance once in 100,000."""
    values, random = np.linspace(2, 3, 8), np.random.default_rng(2)
    velocities = (values - 2.4 + 0.3 * (values - 2.4) ** 2)[:, None]
    fits = [standstill(values, velocities + random.normal(0, 0.05, 8)) for _ in range(200)]
    assert 0.5 < np.mean([abs(fit.best.position - 2.4) < fit.seed_error.position for fit in fits]) < 0.8
    assert np.isnan(standstill(values, velocities + np.ones(8)).best).all()


@pytest.mark.parametrize(("side", "exponent"), [(1, 0.583), (-1, 1.0)])
def test_an_onset_gives_back_its_position_and_exponent(side, exponent):
    values = np.sort(4 + side * np.linspace(0.005, 0.05, 8))
    densities = np.repeat(2 * np.abs(values - 4)[:, None] ** exponent, 4, axis=1)
    assert onset(values, densities, side).best == pytest.approx([4, exponent, 2], rel=1e-4)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("trouble", ["death", "drift"])
def test_an_onset_takes_no_value_from_the_first_that_has_not_settled(trouble, side):
    time, density = np.arange(401), np.full((3, 4, 401), 0.2)
    if trouble == "death":
        density[1, 0, -1] = 0
    else:
        density[1] = 0.2 * (1 + time) ** -0.45
    means = settled_densities(time, density, side)[::side]
    assert np.isnan(means[:2]).all()
    assert means[2] == pytest.approx(0.2)


@pytest.mark.parametrize("side", [1, -1])
def test_the_critical_decay_lies_between_those_that_level_off_and_those_that_die(side):
    time, values = sample_times(20_000), np.linspace(3.9, 4.1, 9)
    bend = np.exp(side * (values - 4.01)[:, None, None] * time / 5000)
    excess = excess_densities(time, (1 + time) ** -0.4505 * bend * np.ones((4, 1)), dimension=2)
    assert critical_decay(values, excess, side).best.position == pytest.approx(4.01, abs=0.002)
    assert np.isnan(critical_decay(values, np.abs(excess), side).best.position)


@pytest.mark.parametrize(
    ("below", "above", "side", "minority"),
    [("D", "P+D", 1, "rho_c"), ("C+P+D", "P", -1, "rho_d"), ("C", "C+D", 1, "rho_d"), ("D", "P", 0, "rho_c")],
)
def test_an_onset_is_that_of_the_side_that_vanishes(below, above, side, minority):
    line = Line(below, above, 3, 0, 0, 0, ())
    assert mixed_side(STEADY, line, "survival") == side
    assert vanishing_observable(STEADY, line, "survival") == minority


@pytest.mark.parametrize(
    ("below", "above", "strategy", "side", "minority"),
    [
        ("C+D", "C+P+D", "P", 1, "rho_punishers"),
        ("C+P+D", "P+D", "C", -1, "rho_plain"),
        ("P", "C+P+D", "D", 1, "rho_d"),
        ("C+D", "P+D", "P", 0, "rho_punishers"),
    ],
)
def test_at_its_own_line_a_strategy_fades_if_no_other_takes_its_place(below, above, strategy, side, minority):
    line = Line(below, above, 3, 0, 0, 0, ())
    assert mixed_side(STEADY, line, strategy) == side
    assert vanishing_observable(STEADY, line, strategy) == minority


@pytest.mark.parametrize(
    ("phases", "winners", "start", "played"),
    [
        (("C+D", "C+P+D"), ("C+D", "C+P+D"), "random", "random"),
        (("D", "P+D"), ("D", "P+D"), "random", "patches P D"),
        (("C+D", "P+D"), ("C+D", "P+D"), "slab", "contest C+D P+D 100"),
        (("D", "P"), ("D", "P"), "slab", "contest D P 0"),
        (("D", "C+P"), ("D", "C"), "slab", "contest C+P D 100"),
    ],
)
def test_the_runs_near_a_strategy_s_line_start_with_the_phases_that_meet(phases, winners, start, played):
    line = Line(*phases, 3, 0, 0, 0, (), winners=winners)
    assert start_near(STEADY, line, "P", start, rounds=400) == played


@pytest.mark.parametrize(
    ("reach", "error", "room", "farthest"),
    [(None, 0.01, 2, 3.3), (None, 0.1, 2, 3.4), (None, 0.01, 0.2, 3.1), (0.5, 0.3, 0.2, 3.5)],
)
def test_a_reach_that_is_left_out_follows_the_scan(reach, error, room, farthest):
    line = Line("D", "C+D", 3, error, 0, 0, (), room=room)
    assert values_near(DEFAULT_GAME, "r", line, "survival", "onset", reach, 8)[-1] == farthest


def test_a_position_is_extrapolated_in_the_inverse_size():
    sizes = np.array([32.0, 64, 128])
    assert infinite_size(sizes, 3 + 2 / sizes, np.full(3, 0.01))[0] == pytest.approx(3)
    assert infinite_size(sizes[1:], np.array([3.0, 3]), np.array([0.03, 0.02])) == pytest.approx((3, 0.05))
    assert np.isnan(infinite_size(sizes, np.array([3, np.nan, np.nan]), np.ones(3))).all()
    errors = [infinite_size(sizes, np.array([3, 3 + off, 3]), np.full(3, 0.01))[1] for off in (0, 0.1)]
    assert errors[1] > 5 * errors[0]  # sizes that lie on no line
