"""The literal model against the paper's equations, and each rule on a case that can be worked by hand."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from spatialpgg.games.punishment import reference
from spatialpgg.games.punishment.parameters import DECAYS, DEFECTOR, WITNESSES, Point, PunishmentRules
from spatialpgg.model.randomness import draw_attempt, logit

# The number of groups that a site shares with the one in the middle.
SHARED = np.array([[0, 0, 1, 0, 0], [0, 2, 2, 2, 0], [1, 2, 5, 2, 1], [0, 2, 2, 2, 0], [0, 0, 1, 0, 0]])
STEPS = ((1, 0), (-1, 0), (0, 1), (0, -1))
POINT = Point(r=3.7, alpha=0.6, delta=1.3)


def payoff(lattice, player, point):
    shares, contributions, costs, fines = reference.account(lattice, player)
    return shares * point.r / 5 - contributions - (costs * point.alpha + fines) * point.delta / 4


def paper_payoff(lattice, player, point):
    """Equations 1 and 2 in double precision, with none of the package's code."""

    def members(centre):
        return [centre, *(tuple(np.add(centre, step) % len(lattice)) for step in STEPS)]

    total = 0.0
    for centre in members(player):
        players = np.array([lattice[member] for member in members(centre)])
        cooperators = players[players >= 0]
        total += point.r * len(cooperators) / 5
        if lattice[player] >= 0:
            total -= 1 + (5 - len(cooperators)) * lattice[player] * point.alpha * point.delta / 4
        else:
            total -= cooperators.sum() * point.delta / 4
    return total


@pytest.mark.parametrize("size", [3, 4, 7])
def test_payoffs_follow_equations_1_and_2(size):
    lattice = np.random.default_rng(size).integers(-3, 6, (size, size)).clip(DEFECTOR)
    for player in np.ndindex(size, size):
        assert payoff(lattice, player, POINT) == pytest.approx(paper_payoff(lattice, player, POINT))


def test_payoffs_follow_the_closed_form():
    lattice = np.random.default_rng(1).integers(-3, 6, (9, 9)).clip(DEFECTOR)
    r, alpha, delta, _ = POINT
    for i, j in np.ndindex(9, 9):
        window = np.roll(lattice, (2 - i, 2 - j), (0, 1))[:5, :5]
        cooperators, activity = (SHARED * (window >= 0)).sum(), (SHARED * window.clip(0)).sum()
        if lattice[i, j] == DEFECTOR:
            expected = r * cooperators / 5 - activity * delta / 4
        else:
            expected = r * cooperators / 5 - 5 - (25 - cooperators) * lattice[i, j] * alpha * delta / 4
        assert payoff(lattice, (i, j), POINT) == pytest.approx(expected)


@pytest.mark.parametrize("noise", [0.1, 0.5, 3.0])
@pytest.mark.parametrize("difference", [(0, 0, 0, 0), (6, 5, 0, 0), (-7, -5, 0, 2), (1, 0, 3, 0), (-2, 0, -4, 0)])
def test_imitation_has_the_fermi_probability(difference, noise):
    """Evenly spaced words stand for the generator, so the only error is their spacing."""
    point, count = POINT._replace(noise=noise), 4096
    logistic_noise = np.array(
        [logit(np.uint64(word)) for word in range(2**31 // count, 2**32, 2**32 // count)], np.float32
    )
    decisions = reference.imitates.py_func(*np.float32(difference), point.prices(), logistic_noise)
    shares, contributions, costs, fines = difference
    lead = shares * point.r / 5 - contributions - (costs * point.alpha + fines) * point.delta / 4
    assert decisions.mean() == pytest.approx(1 / (1 + np.exp(lead / noise)), abs=1 / count)


@pytest.mark.parametrize("typed", [("4", "0.5", "0.4"), ("3.7", "0.6", "0.8"), ("3.5322580645", "1", "0.1")])
def test_without_noise_the_higher_payoff_wins_and_a_tie_is_left_to_chance(typed):
    r, alpha, delta = map(Fraction, typed)
    counts = np.array(list(itertools.product(range(-20, 21, 5), (-5, 0, 5), range(-12, 13), range(-60, 61, 2))))
    shares, contributions, costs, fines = counts.astype(object).T
    lead = shares * r / 5 - contributions - (costs * alpha + fines) * delta / 4
    assert (lead == 0).sum() > 1

    prices = Point(*map(float, typed), noise=0).prices()
    for luck in np.float32([1e-6, 22]):
        assert np.array_equal(reference.imitates.py_func(*np.float32(counts.T), prices, luck), lead <= 0)
        assert np.array_equal(reference.imitates.py_func(*np.float32(counts.T), prices, -luck), lead < 0)


@pytest.mark.parametrize(
    ("witnesses", "gains"),
    [
        ("once", SHARED > 0),
        ("per_group", SHARED),
        ("neighbours", np.pad([[0, 1, 0], [1, 0, 1], [0, 1, 0]], 1)),
    ],
)
@pytest.mark.parametrize("shift", [0, 4], ids=["inside", "across the edges"])
def test_who_raises_activity_after_a_defeat(witnesses, gains, shift):
    before = np.full((7, 7), 2)
    before[3, 3] = before[3, 4] = before[1, 3] = DEFECTOR
    expected = np.roll(np.where(before == DEFECTOR, DEFECTOR, before + np.pad(gains, 1)), shift, (0, 1))
    lattice, raised = np.roll(before, shift, (0, 1)), np.zeros((7, 7), bool)
    reference.raise_witnesses(lattice, raised, ((3 + shift) % 7,) * 2, WITNESSES.index(witnesses))
    np.testing.assert_array_equal(lattice, expected)
    np.testing.assert_array_equal(raised, expected > 2)


@pytest.mark.parametrize(
    ("reading", "round_", "has_spread", "expected"),
    [
        ("second_round", 1, True, [-1, 0, 1, 4]),
        ("second_round", 2, True, [-1, 0, 0, 3]),
        ("every_round", 1, True, [-1, 0, 0, 3]),
        ("every_round", 2, True, [-1, 0, 0, 3]),
        ("unless_raised", 1, True, [-1, 0, 1, 4]),
        ("unless_raised", 2, True, [-1, 0, 0, 4]),
        ("unless_spread", 1, False, [-1, 0, 1, 4]),
        ("unless_spread", 2, True, [-1, 0, 1, 4]),
        ("unless_spread", 2, False, [-1, 0, 0, 3]),
    ],
)
def test_when_activity_decays(reading, round_, has_spread, expected):
    lattice, raised, spread = np.array([[-1, 0], [1, 4]]), np.array([[0, 0], [0, 1]], bool), np.array([has_spread])
    reference.decay(lattice, raised, spread, round_, DECAYS.index(reading))
    assert lattice.ravel().tolist() == expected
    keeps_marks = round_ == 1 and reading != "every_round"
    assert (raised.any(), spread[0]) == (keeps_marks, keeps_marks and has_spread)


@pytest.mark.parametrize("punishment", ["adaptive", "steady"])
def test_rounds_follow_the_text_of_the_paper(punishment):
    """Replay the drawn attempts with the paper's probabilities, and count that each rule had its turn."""
    size, seed, adaptive = 7, 5, punishment == "adaptive"
    lattice = np.random.default_rng(2).integers(-1, 3 if adaptive else 2, (size, size))
    expected, point, cases = lattice.copy(), Point(3.5, 0.5, 0.2, noise=2.0), set()
    marks = np.zeros((size, size), bool), np.zeros(1, bool)
    for round_ in range(1, 7):
        for attempt in range(size * size):
            row, column, direction, logistic_noise = draw_attempt(seed, round_, attempt, size)
            x, y = (row, column), tuple(np.add((row, column), STEPS[direction]) % size)
            lead = paper_payoff(expected, y, point) - paper_payoff(expected, x, point)
            if 1 / (1 + np.exp(logistic_noise)) >= 1 / (1 + np.exp(lead / point.noise)):
                continue
            was = expected[y]
            cases.add((np.sign(expected[x]), np.sign(was)))
            expected[y] = min(expected[x], 0) if adaptive and was == DEFECTOR else expected[x]
            if adaptive and was != DEFECTOR and expected[y] == DEFECTOR:
                near = np.roll(np.pad(SHARED > 0, (0, size - 5)), np.subtract(y, 2), (0, 1))
                expected += near & (expected != DEFECTOR)
        if adaptive and round_ % 2 == 0:
            expected -= expected > 0
        reference.play_round(lattice, *marks, point.prices(), PunishmentRules.of(punishment), seed, round_)
        np.testing.assert_array_equal(lattice, expected)
    assert cases >= set(itertools.permutations((-1, 0, 1), 2))


def test_a_round_draws_with_replacement():
    """The attempts per site are Poisson with mean 1. False alarms: 1e-6."""
    size = 100
    sites = [row * size + column for row, column, _, _ in (draw_attempt(3, 1, n, size) for n in range(size**2))]
    missed = size**2 - len(set(sites))
    assert stats.binomtest(missed, size**2, np.exp(-1)).pvalue > 1e-6
