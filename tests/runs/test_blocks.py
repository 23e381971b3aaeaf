"""A block of seeds ends just as its single runs do, and as theory says. Each statistical test raises a false alarm in
less than 1 of 1000 choices of seeds."""

import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from conftest import ROOT

from spatialpgg import Game, Refusal
from spatialpgg.analysis.fixation import fixation_table
from spatialpgg.games.formulas.lanes import engine as formula_engine
from spatialpgg.games.punishment.lanes import engine as punishment_engine
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.resuming import OutOfTime, Schedule, compute_into
from spatialpgg.runs.simulation import compute

slow = pytest.mark.slow

# The donation game, in which C also earns s whatever the others do.
PAYOFF = {"D": "b * C", "C": "b * C - c * (C + D) + s"}
PARAMETERS = {"b": 0, "c": 0, "s": 0}
GAME = Game(PAYOFF, PARAMETERS, "own")
DEATH_BIRTH = {"game": GAME, "rule": "death_birth", "size": 3}
BIRTH_DEATH = {"game": GAME, "rule": "birth_death", "lattice": nx.petersen_graph()}
PAPER = {"r": (4, 6, 9), "alpha": 0.5, "delta": 1, "noise": 4, "size": 4}
FIRST_SEED = 2**40
FOR_EVER = 10**9
ERRORS = 4  # by which a result may miss an exact value


def block_of(seeds, rounds=FOR_EVER, **keys):
    run = checked_run(**{"start": "one C", "size": None, **keys}, rounds=rounds, seed=FIRST_SEED, snapshots=())
    return replace(run, seeds_in_block=seeds)


def assert_ends_as_its_single_runs(block):
    listed = replace(block, values={**block.values, "seed": tuple(block.seeds)}, seeds_in_block=0)
    singles = block.game.endings(block.game.from_dataset(compute(listed), listed).extinct)
    played = compute(block)
    assert np.array_equal(played["extinct"].to_numpy().reshape(singles.died_at.shape), singles.died_at)
    assert np.array_equal(played["absorbed"].to_numpy().reshape(singles.absorbed.shape), singles.absorbed)
    assert len(np.unique(singles.died_at, axis=1)[0]) > 1, "all seeds end alike, which shows nothing"
    return played


def of_mutant(block):
    """Return the rows of the table in which C took over."""
    table = fixation_table(block.game, [compute(block)])
    assert not table["unfinished"].any()
    return table[table["survivors"] == "C"]


# The same bits


@pytest.mark.parametrize(
    "keys",
    [
        DEATH_BIRTH | {"b": (0, 5, 20), "c": 1, "noise": 20},
        DEATH_BIRTH | {"b": (0, 5, 20), "c": 1, "noise": 20, "start": "one D"},
        BIRTH_DEATH | {"s": (0, 1), "noise": 1},
        BIRTH_DEATH | {"s": 1, "noise": 1, "lattice": "complete n=6"},
        BIRTH_DEATH | {"s": (0, 1), "noise": 1, "lattice": "erdos_renyi n=8 degree=3"},
        pytest.param({"game": GAME, "size": 4, "s": 0.1, "noise": (0, 0.5)}, marks=slow),  # in two precisions
        pytest.param({"game": GAME, "size": 4, "s": 0.5, "update": "synchronous", "mutation": 0.01}, marks=slow),
        pytest.param({"game": Game(PAYOFF, PARAMETERS, "own", "0.5 + P_model - P_learner"), "size": 3}, marks=slow),
        pytest.param(PAPER, marks=slow),
        pytest.param(PAPER | {"punishment": "steady", "start": "one P"}, marks=slow),
        pytest.param(PAPER | {"r": 6, "reading": "once/unless_spread", "start": "one D"}, marks=slow),
        PAPER | {"r": 9, "size": 3, "engine": "reference"},
        {"game": ROOT / "examples/adaptive_reward.py", "size": 3, "noise": 9, "engine": "python"},
    ],
    ids=lambda keys: " ".join(value for value in keys.values() if isinstance(value, str)),
)
def test_each_seed_ends_as_its_single_run_does(keys):
    is_interpreted = "engine" in keys
    assert_ends_as_its_single_runs(block_of(12 if is_interpreted else 100, rounds=9, **keys))


@pytest.mark.parametrize(
    ("keys", "module", "name"),
    [
        (DEATH_BIRTH | {"b": (0, 5, 20), "c": 1, "noise": 20}, formula_engine, "GROUPS_PER_CALL"),
        pytest.param(PAPER, punishment_engine, "ATTEMPTS_PER_CALL", marks=slow),
    ],
)
def test_seeds_that_the_compiled_loop_gives_up_are_played_to_their_end(keys, module, name, monkeypatch):
    monkeypatch.setattr(module, name, 100)
    played = assert_ends_as_its_single_runs(block_of(100, rounds=15, **keys))
    assert {-1, 1, 10} <= set(played["absorbed"].to_numpy().flat)


@pytest.mark.parametrize("engine", ["lanes", "reference"])
def test_a_block_that_is_stopped_again_and_again_has_the_same_bits(engine, tmp_path, monkeypatch):
    block = block_of(9, rounds=6, engine=engine, b=(0, 5, 20), noise=20, **DEATH_BIRTH)
    whole = compute(block).attrs["digest"]
    monkeypatch.setattr(formula_engine, "GROUPS_PER_CALL", 25)
    for stops in itertools.count():
        try:
            resumed = compute_into(tmp_path / "block.nc", block, lambda: None, Schedule(deadline=0))
            break
        except OutOfTime:
            assert stops < 9 * 3 * 7, "it gets no further"
    assert stops > block.seeds_in_block  # so some were within a run
    assert resumed.attrs["digest"] == whole


def test_threads_change_no_bit():
    block = block_of(1001, b=(0, 5, 20), noise=20, **DEATH_BIRTH)
    assert compute(block, cores=2).attrs["digest"] == compute(block).attrs["digest"]


@slow
def test_a_chance_that_is_not_finite_stops_a_block_as_it_stops_a_run():
    game = Game(PAYOFF, PARAMETERS, "own", "0.5 / P_model")
    with pytest.raises(Refusal, match="not finite"):
        compute(block_of(100, game=game, size=3, s=1))


# Exact results


@pytest.mark.parametrize("lattice", [nx.petersen_graph(), nx.cycle_graph(10), "complete n=10"], ids=str)
def test_under_birth_death_a_regular_graph_has_the_chance_of_the_moran_process(lattice):
    rows = of_mutant(block_of(8000, s=(-0.2, 0, 0.2), noise=1, **BIRTH_DEATH | {"lattice": lattice}))
    ratios = np.exp([-0.2, 0.2])
    worse, better = (1 - 1 / ratios) / (1 - ratios**-10.0)
    assert (np.abs(rows["share"] - [worse, 1 / 10, better]) < ERRORS * rows["error"]).all()


@pytest.mark.parametrize("rule", ["death_birth", pytest.param("fermi", marks=slow)])
def test_a_neutral_mutant_takes_over_with_the_chance_1_over_n(rule):
    rows = of_mutant(block_of(50_000, game=GAME, rule=rule, size=5, noise=(1, 2)))
    assert (np.abs(rows["share"] - 1 / 25) < ERRORS * rows["error"]).all()


def death_birth_chain(graph, b, c, noise):
    """Return the chances of one attempt, from state to state. Bit n of a state is set if site n plays C."""
    sites = len(graph)
    chain = np.zeros((2**sites, 2**sites))
    for state in range(2**sites):
        plays_c = [state >> site & 1 for site in range(sites)]
        payoffs = [sum(b * plays_c[other] - c * plays_c[site] for other in graph[site]) for site in range(sites)]
        for site in range(sites):
            fitness = {rival: math.exp(payoffs[rival] / noise) for rival in graph[site]}
            of_c = sum(fitness[rival] for rival in fitness if plays_c[rival]) / sum(fitness.values())
            chain[state, state | 1 << site] += of_c / sites
            chain[state, state & ~(1 << site)] += (1 - of_c) / sites
    return chain


def exact_fixation(graph, b, c, noise):
    """Return the chance that one C takes over, and the mean number of attempts that it then needs, over N."""
    attempt = death_birth_chain(graph, b, c, noise)
    among_mixed = np.eye(len(attempt) - 2) - attempt[1:-1, 1:-1]
    chances = np.linalg.solve(among_mixed, attempt[1:-1, -1])
    weighted_times = np.linalg.solve(among_mixed, chances) / len(graph)
    single = [2**site - 1 for site in graph]
    return chances[single].mean(), weighted_times[single].sum() / chances[single].sum()


def test_the_chance_and_the_time_are_those_of_the_exact_chain():
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3, periodic=True))
    rows = of_mutant(block_of(50_000, b=(1, 4), c=0.5, noise=8, **DEATH_BIRTH))
    chances, times = np.transpose([exact_fixation(torus, b, 0.5, 8) for b in (1, 4)])
    assert (np.abs(rows["share"] - chances) < ERRORS * rows["error"]).all()
    assert (np.abs(rows["time"] - times) < ERRORS * rows["time_error"]).all()
    assert rows["time_error"].max() < 0.1  # so half a round would show


def test_under_a_synchronous_update_the_time_is_in_whole_rounds():
    block = block_of(20, rounds=30, s=5, noise=1, update="synchronous", engine="reference", **DEATH_BIRTH)
    played = compute(block)
    last_rounds = played["absorbed"].to_numpy()[played["extinct"].sel(species="D") >= 0]
    assert of_mutant(block)["time"].item() == pytest.approx(last_rounds.mean())


@pytest.mark.parametrize("graph", [nx.cycle_graph(7), nx.cubical_graph()], ids=str)
def test_the_exact_chain_has_the_critical_ratio_of_the_manual(graph):
    """That is (N - 2) / (N / k - 2) at weak selection, and so k on a large graph."""
    sites, degree = len(graph), graph.degree[0]
    critical = (sites - 2) / (sites / degree - 2)
    below, above = (exact_fixation(graph, factor * critical, 1, noise=1e5)[0] for factor in (0.99, 1.01))
    assert below < 1 / sites < above


@slow
def test_under_death_birth_a_cooperator_beats_1_over_n_if_b_over_c_is_above_k():
    rows = of_mutant(block_of(100_000, game=GAME, rule="death_birth", size=10, b=(3, 5.5), c=1, noise=100))
    below, above = (rows["share"] - 1 / 100) / rows["error"]
    assert below < -ERRORS
    assert above > ERRORS
