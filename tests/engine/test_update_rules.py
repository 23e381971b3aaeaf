"""The update rules against their exact Markov chains, and the lanes engine against the reference under each.

The chains are written here from docs/games.md, in exact fractions where a tie matters, and use nothing of the package.
"""

import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np
import pytest
import xarray as xr
from scipy.stats import chi2

import spatialpgg
from spatialpgg import Game, Refusal
from spatialpgg.games.formulas.lanes import board
from spatialpgg.games.formulas.lanes.links import link_of
from spatialpgg.games.formulas.precision import needs_double
from spatialpgg.model.randomness import exp_of_minus
from spatialpgg.runs.request import checked_run

slow = pytest.mark.slow

PAW = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
HUBS = nx.barabasi_albert_graph(22, 2, seed=1)
STATES = list(itertools.product((0, 1), repeat=len(PAW)))
MUTATION = 0.2  # so that a run visits every state
ROUNDS = 3000
FALSE_ALARM = 1e-3  # of each chain
AT_ONCE = {"update": "synchronous"}

# Two cooperators beside it give D what one of each gives C: 2 × 0.15 and 0.1 + 0.2, which differ in binary.
PAYOFF = {"D": "0.15 * C", "C": "0.1 * C + 0.2 * D"}
BY_PAIR = [[Fraction(0), Fraction("0.15")], [Fraction("0.2"), Fraction("0.1")]]
FERMI = "1 / (1 + exp((P_learner - P_model) / noise))"
WITH_COST = "1 / (1 + exp((P_learner - P_model + tau) / noise))"
BY_DEGREE = "(P_model - P_learner) / (0.2 * max(k_learner, k_model))"
LONERS = {
    "D": "r * C / (C + D + 1) if C + D > 0 else 1",
    "C": "r * (C + 1) / (C + D + 1) - 1 if C + D > 0 else 1",
    "L": "1",
}
PUBLIC_GOODS = {"D": "r * C / G", "C": "r * (C + 1) / G - 1"}


def pair_game(imitation=None):
    return Game(PAYOFF, {"tau": 0.05}, "own", imitation)


# The chains. A rule gives for a state and a learner the chance that the learner then plays C.


def payoff(state, site):
    return sum(BY_PAIR[state[site]][state[other]] for other in PAW[site])


def shares(state, sites, noise):
    """In proportion to exp(P / K); without noise, evenly among the best."""
    payoffs = [payoff(state, site) for site in sites]
    weights = [math.exp(each / noise) if noise else each == max(payoffs) for each in payoffs]
    return {site: weight / sum(weights) for site, weight in zip(sites, weights, strict=True)}


def in_pairs(chance):
    def rule(state, learner):
        total = 0
        for model in PAW[learner]:
            lead = payoff(state, model) - payoff(state, learner)
            copies = min(1, max(0, chance(lead, PAW.degree[learner], PAW.degree[model])))
            total += copies * state[model] + (1 - copies) * state[learner]
        return total / PAW.degree[learner]

    return rule


def fermi(noise, tau=0):
    if not noise:
        return in_pairs(lambda lead, *_: (1 + np.sign(float(lead - tau))) / 2)
    return in_pairs(lambda lead, *_: 1 / (1 + math.exp((tau - lead) / noise)))


def death_birth(noise):
    return lambda state, learner: sum(
        share * state[site] for site, share in shares(state, list(PAW[learner]), noise).items()
    )


def best(state, learner):
    """Here no learner has more than one best neighbour of each strategy, so each is as likely to come first."""
    most = max(payoff(state, site) for site in PAW[learner])
    return state[learner] if payoff(state, learner) >= most else death_birth(0)(state, learner)


def mutated(chance):
    return (1 - MUTATION) * float(chance) + MUTATION / 2


def one_after_another(changes):
    """`changes` yields for a state each site with its chance to be replaced, and the chance that it then plays C."""
    attempt = np.zeros((len(STATES), len(STATES)))
    for row, state in enumerate(STATES):
        for site, chance, of_c in changes(state):
            for strategy, share in enumerate((1 - mutated(of_c), mutated(of_c))):
                attempt[row, STATES.index((*state[:site], strategy, *state[site + 1 :]))] += chance * share
    return np.linalg.matrix_power(attempt, len(PAW))


def sequential(rule):
    return one_after_another(lambda state: ((site, 1 / len(PAW), rule(state, site)) for site in PAW))


def birth_death(noise):
    def changes(state):
        for parent, share in shares(state, list(PAW), noise).items():
            for site in PAW[parent]:
                yield site, share / PAW.degree[parent], state[parent]

    return one_after_another(changes)


def synchronous(rule):
    of_c = np.array([[mutated(rule(state, site)) for site in range(len(PAW))] for state in STATES])[:, None]
    return np.where(np.array(STATES), of_c, 1 - of_c).prod(axis=-1)


SANTOS = in_pairs(lambda lead, *degrees: lead / (Fraction("0.2") * max(degrees)))
CHAINS = {
    "imitation": ({"game": pair_game(WITH_COST), "noise": 0.1}, sequential(fermi(0.1, 0.05))),
    "beyond 0 and 1": (
        {"game": pair_game("0.6 - 9 * (P_model - P_learner) - k_learner / 4")},
        sequential(in_pairs(lambda lead, degree, _: 0.6 - 9 * lead - degree / 4)),
    ),
    "a comparison": (
        {"game": pair_game("P_model >= P_learner")},
        sequential(in_pairs(lambda lead, *_: lead >= 0)),
    ),
    "birth_death": ({"rule": "birth_death", "noise": 0.1}, birth_death(0.1)),
    "fermi without noise": ({"noise": 0}, sequential(fermi(0))),
    "a cost without noise": ({"game": pair_game(WITH_COST), "noise": 0}, sequential(fermi(0, Fraction("0.05")))),
    "death_birth without noise": ({"rule": "death_birth", "noise": 0}, sequential(death_birth(0))),
    "birth_death without noise": ({"rule": "birth_death", "noise": 0}, birth_death(0)),
    "fermi at once": ({"noise": 0.1, **AT_ONCE}, synchronous(fermi(0.1))),
    "death_birth at once": ({"rule": "death_birth", "noise": 0.1, **AT_ONCE}, synchronous(death_birth(0.1))),
    "Santos and Pacheco": ({"game": pair_game(BY_DEGREE), **AT_ONCE}, synchronous(SANTOS)),
    "best one after another": ({"rule": "best", "update": "sequential"}, sequential(best)),
}


@cache
def steps_of(case):
    """Count how often a run goes from each state to each other in a round."""
    keys = {"game": pair_game(), "lattice": PAW, "mutation": MUTATION, "engine": "reference"} | CHAINS[case][0]
    run = checked_run(**keys, size=None, rounds=ROUNDS, seed=1, start="random", snapshots=())
    engine = run.engine_spec.build(run, run.points, 1, run.game.initial_state(run, 1, 1))
    visited = []
    for round_ in range(ROUNDS):
        engine.advance(round_)
        visited.append(STATES.index(tuple(engine.state().lattices[0])))
    counts = np.zeros((len(STATES), len(STATES)))
    for step, count in Counter(itertools.pairwise(visited)).items():
        counts[step] = count
    return counts


def fits(counts, chain):
    """Pearson's test. The rare steps from a state are pooled with each other, and if still rare with the likeliest."""
    statistic, freedom = 0, 0
    for seen, chances in zip(counts, chain, strict=True):
        expected = seen.sum() * chances
        pool = np.where(expected < 5, -1, np.arange(len(expected)))
        if expected[pool < 0].sum() < 5:
            pool[pool < 0] = expected.argmax()
        for each in np.unique(pool) if seen.any() else ():
            statistic += (seen - expected)[pool == each].sum() ** 2 / expected[pool == each].sum()
        freedom += len(np.unique(pool)) - 1
    return chi2.sf(statistic, freedom) > FALSE_ALARM


@pytest.mark.parametrize("case", CHAINS)
def test_a_run_follows_its_exact_chain_and_no_other(case):
    assert [name for name, (_, chain) in CHAINS.items() if fits(steps_of(case), chain)] == [case]


# The lanes engine


def assert_lanes_equal_the_reference(**keys):
    keys = {"rounds": 8, "snapshots": 1, "seed": 3} | keys
    if isinstance(keys.get("lattice", ""), str):
        keys.setdefault("size", 6)
    fast = spatialpgg.simulate(**keys)
    xr.testing.assert_equal(fast, spatialpgg.simulate(**keys, engine="reference"))
    assert not fast.final_state.equals(fast.strategy.isel(snapshot=0, drop=True))


def public_goods(imitation):
    return Game(PUBLIC_GOODS, {"r": 4, "tau": 0.1}, imitation=imitation)


WEIGHTS = "exp(P_model / noise) / (exp(P_model / noise) + exp(P_learner / noise + tau))"
METROPOLIS = "min(1, exp((P_model - P_learner - tau) / noise))"
LINEAR = "max(0, 0.5 + (P_model - P_learner) / (k_model * noise))"


@pytest.mark.parametrize(
    "keys",
    [
        pytest.param({"game": public_goods(WITH_COST), "r": [3, 4, 5], "noise": [0.01, 0.5]}, id="logistic"),
        pytest.param(
            {"game": Game(LONERS, {"r": 3, "tau": 0.1}, "own", WITH_COST), "r": [2, 4], "noise": [1e-9, 0.1]},
            id="loners in both precisions",
            marks=slow,
        ),
        pytest.param({"game": public_goods(WEIGHTS), "r": [4, 5], "noise": 0.1}, id="exp beyond 32 bits", marks=slow),
        pytest.param({"game": public_goods(METROPOLIS)}, id="exponential", marks=slow),
        pytest.param({"game": public_goods(LINEAR)}, id="linear", marks=slow),
        pytest.param(
            {
                "game": "reward",
                "rule": "birth_death",
                "lattice": HUBS,
                "noise": [0, 2],
                "mutation": 0.1,
                "rounds": 3,
            },
            id="birth_death",
        ),
        pytest.param(
            {"game": pair_game(), "rule": "birth_death", "size": 5, "noise": 0.1, "rounds": 4},
            id="birth_death in own groups",
            marks=slow,
        ),
        pytest.param(
            {"game": pair_game(BY_DEGREE), "lattice": HUBS, "mutation": 0.05, **AT_ONCE}, id="Santos and Pacheco"
        ),
        pytest.param(
            {"game": pair_game(WITH_COST), "noise": 0, "tau": [0, 0.05], **AT_ONCE},
            id="imitation without noise",
            marks=slow,
        ),
        pytest.param({"game": pair_game(), "noise": [0, 0.1], **AT_ONCE}, id="fermi at once", marks=slow),
        pytest.param({"game": pair_game(), "rule": "death_birth", "noise": 0, **AT_ONCE}, id="death_birth", marks=slow),
        pytest.param({"game": pair_game(), "rule": "best", "update": "sequential"}, id="best in turn", marks=slow),
    ],
)
def test_lanes_equal_the_reference(keys):
    assert_lanes_equal_the_reference(**keys)


@pytest.mark.parametrize(
    ("imitation", "link"),
    [
        (WITH_COST, board.LOGISTIC),
        ("1 / (exp(-tau * (P_model - P_learner)) + 1)", board.LOGISTIC),
        (METROPOLIS, board.EXPONENTIAL),
        (LINEAR, board.LINEAR),
        ("exp(P_model - P_learner)", board.NO_LINK),
        ("1 / (1 + exp(P_model * P_learner))", board.NO_LINK),
        (WEIGHTS, board.NO_LINK),
    ],
)
def test_the_usual_shapes_of_imitation_are_decided_quickly(imitation, link):
    assert link_of(public_goods(imitation).chance, np.array([[4, 0.1, 0.5, 0]]), 5, np.zeros(1)).kind == link


def test_the_quick_decision_leaves_a_close_call_to_the_formula():
    """At this noise, the rounding of the estimated payoffs would tip many attempts between equal ones."""
    keys = {"game": public_goods(WITH_COST), "r": [5 / 3, 2.5, 5], "tau": 0, "noise": [0.003, 0.004]}
    assert_lanes_equal_the_reference(**keys, size=12, rounds=4)


def test_the_fermi_rule_as_a_formula_plays_the_run_of_the_rule_fermi():
    keys = {"r": 4, "size": 8, "rounds": 10, "engine": "reference"}
    as_formula = spatialpgg.simulate(game=public_goods(FERMI), **keys)
    assert np.array_equal(as_formula.density, spatialpgg.simulate(game="public_goods", **keys).density)


def test_imitation_is_played_in_32_bits_only_if_their_rounding_is_not_felt():
    def is_precise(imitation, noise=0.1):
        return needs_double(public_goods(imitation), "imitation", 5, [(4, 0.1, noise, 0)]).item()

    assert not any(map(is_precise, (WITH_COST, WEIGHTS, METROPOLIS, LINEAR, BY_DEGREE, "0.3")))
    assert all(map(is_precise, ("P_model > P_learner", "1e9 * (P_model - P_learner)", "P_model / P_learner")))
    assert is_precise(WITH_COST, noise=1e-6)


def test_the_fitness_of_birth_death_is_exponential():
    for x in (0, 1e-9, 0.34, 0.35, 1, 77.7, 699):
        assert exp_of_minus(float(x)) == pytest.approx(math.exp(-x), rel=2e-11, abs=0)
    assert exp_of_minus(0.0) == 1
    assert exp_of_minus(math.inf) == 0


# Rules in Python

IN_PYTHON = """
strategies = ["D", "C"]
traits = {"origin": 0, "memory": [0.0, 0.0]}

def start(world):
    for site in range(world.sites):
        world.origin[site] = site

def payoff(world, site):
    total = 0.0
    for other in world.neighbours(site):
        if world.strategy[site] == 0:
            total += 0.15 * world.strategy[other]
        else:
            total += 0.1 if world.strategy[other] == 1 else 0.2
    return total

def imitate(world, learner, model):
    world.strategy[learner] = world.strategy[model]
    world.origin[learner] = world.origin[model]
    world.memory[learner, 1] = 0.5 * model
"""


@pytest.fixture
def in_python(tmp_path):
    (tmp_path / "pairs.py").write_text(IN_PYTHON)
    return tmp_path / "pairs.py"


@pytest.mark.parametrize(
    ("rule", "engine"), [("fermi", "python"), ("death_birth", "python"), pytest.param("fermi", "compiled", marks=slow)]
)
def test_rules_in_python_play_the_run_of_their_formulas_at_once_and_without_noise(in_python, rule, engine):
    keys = {"rule": rule, "noise": [0, 0.1], "mutation": 0.05, "size": 5, "rounds": 6, **AT_ONCE}
    of_formulas = spatialpgg.simulate(game=pair_game(), engine="reference", **keys)
    assert np.array_equal(spatialpgg.simulate(game=in_python, engine=engine, **keys).density, of_formulas.density)


def test_at_once_a_trait_is_copied_as_it_was_in_the_round_before(in_python):
    run = spatialpgg.simulate(game=in_python, lattice=nx.path_graph(60), rounds=1, engine="python", **AT_ONCE)
    assert set(run.final_origin.to_numpy() - np.arange(60)) == {-1, 0, 1}


@pytest.mark.parametrize("engine", ["python", pytest.param("compiled", marks=slow)])
def test_at_once_an_attempt_may_change_only_its_learner(in_python, engine):
    in_python.write_text(IN_PYTHON + "    world.memory[model, 0] += 1\n")
    with pytest.raises(Refusal, match=r"round 1: .* under update: synchronous an attempt may change only its learner"):
        spatialpgg.simulate(game=in_python, size=4, rounds=2, engine=engine, **AT_ONCE)


# What a formula of imitation may be


@pytest.mark.parametrize("engine", ["reference", pytest.param("lanes", marks=slow)])
def test_a_chance_that_is_not_finite_stops_the_run_only_where_it_is_needed(engine):
    keys = {"game": Game({"D": 1, "C": "a"}, {"a": 1}, "own", "1 / (P_model - P_learner)"), "size": 4, "engine": engine}
    assert spatialpgg.simulate(**keys, a=2, rounds=30).density.sel(species="C", time=30) == 1
    with pytest.raises(Refusal, match="imitation: the chance was not finite in round 1;"):
        spatialpgg.simulate(**keys, a=1, rounds=30)


def test_with_a_chance_of_0_nothing_is_absorbed_and_with_1_a_strategy_drifts_to_that():
    game = Game({"D": 0, "C": 0}, {"p": 0}, imitation="p")
    runs = spatialpgg.simulate(game=game, p=[-1, 0, 1, 2], size=3, rounds=60, engine="reference")
    assert (runs.absorbed >= 0).to_numpy().tolist() == [False, False, True, True]
    assert (runs.density.sel(p=[-1, 0]) == runs.density.sel(p=0, time=0)).all()
    assert np.array_equal(runs.density.sel(p=1), runs.density.sel(p=2))


def test_a_game_is_spelled_with_its_imitation_and_else_without_the_word():
    assert "imitation" not in pair_game().text
    assert pair_game("P_model>P_learner") == pair_game("P_model > P_learner") != pair_game()
    assert eval(repr(pair_game(WITH_COST))) == pair_game(WITH_COST)


@pytest.mark.parametrize(
    ("game", "keys", "message"),
    [
        ({"imitation": "P_modell - P_learner"}, {}, "imitation: P_modell .* did you mean P_model"),
        ({"imitation": "C / G"}, {}, "imitation: C .* the names are P_learner, P_model, k_learner, k_model, r, noise"),
        ({"imitation": True}, {}, "imitation: should be a formula"),
        ({"imitation": "1", "parameters": {"r": 1, "k_model": 2}}, {}, "k_model has a meaning of its own"),
        ({"imitation": "P_model / (r - 4)"}, {}, "imitation: the chance is not finite at r = 4"),
        ({"imitation": "1"}, {"noise": 0.1}, "noise: the game's imitation does not use it"),
        ({"imitation": "1"}, {"rule": "fermi"}, "rule: the game has its own formula for imitation; leave it out"),
        ({"imitation": WEIGHTS.replace(" + tau", "")}, {"noise": 0}, "the chance is not finite at r = 4, noise = 0"),
        ({}, {"rule": "birth_death", **AT_ONCE}, "update: under birth_death one birth follows another"),
        ({}, {"update": "parallel"}, "update: should be 'sequential' or 'synchronous'.*did you mean synchronous"),
        ({}, {"update": "asynchronous"}, "update: should be .*did you mean sequential"),
        ({}, {"noise": -0.1}, "noise: should be greater than or equal to 0"),
        ({"update": "synchronous"}, {}, "update: is no key of a game; give it beside the game"),
    ],
)
def test_what_cannot_be_played_is_refused_with_its_cause(game, keys, message):
    with pytest.raises(Refusal, match=message):
        spatialpgg.simulate(game={"payoff": PUBLIC_GOODS, "parameters": {"r": 4}} | game, size=4, **keys)
