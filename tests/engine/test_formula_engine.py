"""The lanes engine equals the literal reference for games of formulas, and that does what the manual says."""

import networkx as nx
import numpy as np
import pytest
import xarray as xr
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from random_games import games
from scipy.stats import chisquare, ttest_ind

import spatialpgg
from spatialpgg import Game, Refusal
from spatialpgg.games.formulas import payoffs
from spatialpgg.games.formulas.lanes import engine
from spatialpgg.games.formulas.reference import Draw, Population
from spatialpgg.games.own.updating import RULES
from spatialpgg.games.reading import read_game, read_lattice
from spatialpgg.model.attempts import attempts_of
from spatialpgg.model.lattices import LATTICES

HUBS = nx.barabasi_albert_graph(40, 2, seed=1)
CURVED = Game(
    {"D": "a ** C / (1 + P)", "C": "exp(-D / G) if C > 1 else (D + 1) ** -0.5", "P": "0.2 * C ** 2 / G"}, {"a": 1}
)


def assert_equal_to_reference(lattice="square", **keys):
    keys = {"lattice": lattice, "rounds": 8, "snapshots": 2, "seed": 3} | keys
    if isinstance(lattice, str):
        keys.setdefault("size", 4 if lattice == "cubic" else 6)
    fast = spatialpgg.simulate(**keys)
    xr.testing.assert_equal(fast, spatialpgg.simulate(**keys, engine="reference"))
    return fast


@pytest.mark.parametrize(
    "keys",
    [
        {"game": "reward", "r": np.linspace(2, 6, 19), "rounds": 30},
        {"game": "reward"},
        {"game": CURVED, "lattice": HUBS, "rule": "proportional", "a": [0.5, -1, 2], "mutation": [0, 0.1]},
        {"game": "volunteering", "lattice": "kagome", "rule": "death_birth"},
        {"game": "weak_dilemma", "lattice": "moore", "rule": "best", "b": [1, 1.5], "mutation": 0.05},
    ],
    ids=["sweep", "one run", "graph", "death_birth", "best"],
)
def test_lanes_equal_the_reference(keys):
    runs = assert_equal_to_reference(**keys)
    assert not runs.final_state.equals(runs.strategy.isel(snapshot=0, drop=True))


def test_the_shortcut_decides_no_near_tie():
    """All earn the same but for rounding, and the noise is smaller than that."""
    same = Game({"D": "0.1 * (C + D + R) + a", "C": "a + 0.4", "R": "0.1 * C + 0.1 * D + 0.1 * R + a"}, {"a": 1})
    assert_equal_to_reference(game=same, a=np.linspace(0.1, 9, 17), noise=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("lattice", [*LATTICES, HUBS, nx.star_graph(12)], ids=[*LATTICES, "hubs", "star"])
def test_lanes_equal_the_reference_on_every_structure(lattice):
    assert_equal_to_reference(
        lattice, game="peer_punishment", r=[3, 4, 6], size=3 if isinstance(lattice, str) else None
    )


@pytest.mark.slow
@settings(max_examples=20, phases=[Phase.generate])
@given(games(), st.sampled_from([*LATTICES, HUBS]), st.sampled_from(RULES), st.sampled_from([1, 3, 20]), st.booleans())
def test_lanes_equal_the_reference_in_games_drawn_at_random(game, lattice, rule, lanes, mutates):
    assert_equal_to_reference(
        lattice, game=game, rule=rule, a=np.linspace(0.3, 2, lanes), mutation=0.05 * mutates, rounds=4
    )


def test_dropping_absorbed_lanes_and_sharing_among_cores_change_no_bit(monkeypatch):
    keys = {"game": "reward", "r": np.linspace(1, 4.4, 17), "size": 12, "rounds": 150}
    whole = spatialpgg.simulate(**keys)
    assert 8 < (whole.absorbed >= 0).sum() < 17
    monkeypatch.setattr(engine, "WORTH_REPACKING", 0)
    monkeypatch.setattr(engine, "FORMULA_WIDTHS", (1, 32))
    assert spatialpgg.simulate(**keys, cores=2).digest == whole.digest


@pytest.mark.parametrize(
    ("keys", "digest"),
    [
        ({"game": "reward", "size": 8, "r": 4}, "393f95d91f76750a"),
        ({"game": CURVED, "lattice": HUBS, "rule": "proportional", "mutation": 0.1}, "400a22f5e949b6f5"),
        (
            {"game": "volunteering", "lattice": "kagome", "size": 4, "rule": "death_birth", "start": "patches"},
            "37999648a1f2909e",
        ),
        (
            {"game": "weak_dilemma", "lattice": "cubic", "size": 4, "rule": "best", "start": "droplet D=0.1"},
            "e4751958741c3595",
        ),
    ],
)
def test_a_run_keeps_its_bits(keys, digest):
    """If one of these changes, so must VERSION in games/own/game.py."""
    assert spatialpgg.simulate(**keys, rounds=6, engine="reference").digest[:16] == digest


@pytest.mark.parametrize("rule", ["fermi", "proportional", "death_birth"])
def test_a_rule_has_the_manual_s_chances(rule):
    """The hub of a star learns from three leaves. Each case has a false-alarm rate of 0.1%."""
    game, noise = Game({"A": 0, "B": 1, "C": "2 * A", "E": -1}, groups="own"), 0.8
    population = Population(game, read_lattice(nx.star_graph(3)).groups, rule, (noise, 0), np.arange(4))
    lead = np.array([1, 2, -1])
    chances = {
        "fermi": 1 / (1 + np.exp(-lead / noise)) / 3,
        "proportional": lead.clip(0) / (2 - -1) / 3,  # a leaf earns at most 2, and the hub at least -1
        "death_birth": np.exp(lead / noise) / np.exp(lead / noise).sum(),
    }[rule]
    (_, *words), logistic_noise = attempts_of(1, 1, 4000)
    draws = (Draw((1, 1, n), *each) for n, each in enumerate(zip(*words, logistic_noise, strict=True)))
    counts = np.bincount([population.next_strategy(0, draw) for draw in draws], minlength=4)
    expected = 4000 * np.array([1 - chances.sum(), *chances])
    assert not counts[expected < 1e-6].any()
    assert chisquare(counts[expected > 1e-6], expected[expected > 1e-6]).pvalue > 0.001


def test_under_best_a_lone_defector_becomes_a_square():
    start = np.ones((7, 7), int)
    start[3, 3] = 0
    run = spatialpgg.simulate(
        game="weak_dilemma", b=1.9, lattice="moore", rule="best", start=start, rounds=1, engine="reference"
    )
    assert np.argwhere(run.final_state.to_numpy() == 0).tolist() == [[y, x] for y in (2, 3, 4) for x in (2, 3, 4)]


def test_with_mutation_nothing_is_absorbed():
    run = spatialpgg.simulate(game="reward", size=12, rounds=30, start="random D", mutation=[0, 1], engine="reference")
    assert run.absorbed.to_numpy().tolist() == [0, -1]
    assert run.density.sel(mutation=1, time=slice(10, 30)).mean("time").to_numpy() == pytest.approx(
        [1 / 3] * 3, abs=0.05
    )


@pytest.mark.slow
def test_a_payoff_that_escapes_the_check_beforehand_stops_the_run(monkeypatch):
    monkeypatch.setattr(payoffs, "MOST_GROUPS", 4)
    start, game = [0] * 14 + [1] * 17, Game({"D": "1 / (C - 17)", "C": "0"})
    with pytest.raises(Refusal, match="by round 1, a payoff"):
        spatialpgg.simulate(game=game, lattice=nx.star_graph(30), start=start, rounds=1)


@pytest.mark.slow
def test_the_steady_model_as_formulas_has_the_distribution_of_the_paper_s_engine():
    """Six comparisons, each with a false-alarm rate of 0.1%. A fine that is 5% off fails them."""
    shared = {"r": 3.5, "size": 32, "rounds": 100, "seed": range(300)}
    steady = spatialpgg.simulate(alpha=0.5, delta=0.6, punishment="steady", **shared).sel(time=[3, 20, 100])
    theirs = np.stack([1 - steady.rho_c, steady.rho_punishers], axis=-1)

    def chance(fine):
        runs = spatialpgg.simulate(game=read_game("peer_punishment"), fine=fine, cost=0.3, **shared)
        return ttest_ind(runs.density.sel(time=[3, 20, 100], species=["D", "P"]), theirs).pvalue.min()

    assert chance(0.6) > 0.001 > chance(0.63)
