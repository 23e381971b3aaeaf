"""Payoffs that are equal as typed are a tie, and those that differ as typed are none."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import xarray as xr
from scipy.stats import chisquare

import spatialpgg
from spatialpgg import Game
from spatialpgg.games.formulas.precision import needs_double
from spatialpgg.games.formulas.reference import Draw, PrecisePopulation
from spatialpgg.games.reading import read_game, read_lattice
from spatialpgg.model.attempts import attempts_of
from spatialpgg.model.lattices import lattice_groups

HUBS = nx.barabasi_albert_graph(30, 2, seed=1)
slow = pytest.mark.slow


def final_state(**keys):
    return spatialpgg.simulate(**{"size": 10, "rounds": 6, "engine": "reference"} | keys).final_state.to_numpy()


@pytest.mark.parametrize("scale", ["1", "0.001", "3.7", "1e-9"])
@pytest.mark.parametrize(("rule", "noise"), [("best", None), ("fermi", 1e-25), ("death_birth", 1e-25)])
def test_decimal_payoffs_play_as_whole_ones(rule, noise, scale):
    """One cooperator and three defectors give C 1 + 3 × 0.3, and D 1.9. Ten times those are exact in binary."""
    keys = {"game": "two_player", "rule": rule, "noise": noise}
    typed = {
        name: float(Fraction(value) * Fraction(scale)) for name, value in {"R": "1", "T": "1.9", "S": "0.3"}.items()
    }
    assert (final_state(**keys, **typed) == final_state(**keys, R=10, T=19, S=3)).all()


@pytest.mark.parametrize(("near", "far"), [(1.900000001, 1.91), (1.899999999, 1.89)])
def test_a_difference_in_the_tenth_digit_is_no_tie(near, far):
    keys = {"game": "two_player", "rule": "best", "S": 0.3, "size": 24, "rounds": 3}
    assert (final_state(**keys, T=near) == final_state(**keys, T=far)).all()
    assert (final_state(**keys, T=near) != final_state(**keys, T=1.9)).any()


def test_terms_that_cancel_tie_with_zero():
    game = Game({"D": "0", "C": "0.1 * (C + D) + 0.2 - 0.6"})
    assert (final_state(game=game, rule="best") == final_state(game=game, rule="best", rounds=0)).all()
    assert (final_state(game=game, rule="proportional") == final_state(game=game, rule="best", rounds=0)).all()


@pytest.mark.parametrize("test", ["0.3 * C == 0.9", "not 0.3 * C - 0.9", "C == 3 and 0.1 + 0.2 == 0.3"])
def test_rounding_does_not_tip_a_formula_s_own_comparison(test):
    whole = Game({"D": "0.2", "C": "2 if C == 3 else 0"})
    decimal = Game({"D": "0.2", "C": f"2 if {test} else 0"})
    assert (final_state(game=decimal) == final_state(game=whole)).all()


@pytest.mark.parametrize("noise", [1e-8, 1e-30])
def test_death_birth_chooses_evenly_among_equal_neighbours(noise):
    """Each case has a false-alarm rate of 0.1%."""
    game = Game({"A": 0, "B": "0.1 * A + 0.2", "C": "0.3", "E": "1.3 - A", "F": "0.2999"}, groups="own")
    assert needs_double(game, "death_birth", 0, [(noise, 0)]).all()
    star = read_lattice(nx.star_graph(4)).groups
    population = PrecisePopulation(game, star, "death_birth", (noise, 0), np.arange(5))
    (_, *words), logistic_noise = attempts_of(1, 1, 900)
    draws = [Draw((1, 1, n), *each) for n, each in enumerate(zip(*words, logistic_noise, strict=True))]
    counts = np.bincount([population.next_strategy(0, draw) for draw in draws], minlength=5)
    assert counts[0] == counts[4] == 0
    assert chisquare(counts[1:4]).pvalue > 0.001


def test_32_bits_serve_wherever_their_rounding_decides_nothing():
    square = lattice_groups("square", 3).size
    assert needs_double(read_game("reward"), "fermi", square, [(0.3, 0.02, 4, 0.001, 0)]).tolist() == [False]
    assert needs_double(read_game("weak_dilemma"), "best", 9, [(1.9, 0.5, 0), (1.5, 0.5, 0)]).tolist() == [False] * 2
    two_player = [(0, 1, 0.3, 1.9, 0.5, 0), (0, 10, 3, 19, 0.5, 0)]
    assert needs_double(read_game("two_player"), "best", square, two_player).tolist() == [True, False]
    threshold = Game({"D": "C / G >= 0.6", "C": "C >= least"}, {"least": 2})
    assert needs_double(threshold, "fermi", 0, [(2, 0.5, 0)]).tolist() == [False]


@pytest.mark.parametrize(
    "keys",
    [
        {"game": "two_player", "rule": "best", "S": 0.3, "T": [1.9, 1.95], "size": 8},
        pytest.param({"game": "reward", "noise": [1e-9, 0.5, 1e-20], "r": [3.125, 5], "size": 6}, marks=slow),
        pytest.param({"game": "volunteering", "rule": "death_birth", "noise": 1e-8, "lattice": HUBS}, marks=slow),
        pytest.param({"game": "public_goods", "rule": "best", "mutation": [0.1, 0.2], "lattice": HUBS}, marks=slow),
        pytest.param(
            {"game": Game({"D": "1e5 + C / 7", "C": "1e5 + (0.3 * C == 0.9)"}), "rule": "proportional", "size": 6},
            marks=slow,
        ),
    ],
)
def test_lanes_equal_the_reference(keys):
    keys = keys | {"rounds": 6, "snapshots": 0}
    fast = spatialpgg.simulate(**keys)
    xr.testing.assert_equal(fast, spatialpgg.simulate(**keys, engine="reference"))
    assert not fast.final_state.equals(fast.strategy.isel(snapshot=0, drop=True))
