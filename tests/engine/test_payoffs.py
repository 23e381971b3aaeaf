"""The mean payoffs that a run records, against those that the references give player by player."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import carry_out
from matplotlib.figure import Figure
from pytest import approx

from spatialpgg import Refusal, means, plot, save, simulate
from spatialpgg.cli import main
from spatialpgg.games.formulas import earnings
from spatialpgg.games.formulas.reference import Population
from spatialpgg.games.punishment.reference import account
from spatialpgg.model.run import AVERAGED
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.simulation import compute
from spatialpgg.store.stored_run import recorded_run

PAPER = {"r": 3.7, "alpha": 0.4, "delta": 0.3, "size": 6, "engine": "reference"}
DILEMMA = {"parameters": {"b": 1.5}, "groups": "own", "payoff": {"D": "b * C", "C": "C"}}
DILEMMA_IN_PYTHON = """
strategies = ["D", "C"]
parameters = {"b": 1.5}
traits = {"asked": 0.0}

def payoff(world, site):
    world.asked[site] += world.random()
    cooperators = 0
    for neighbour in world.neighbours(site):
        cooperators += world.strategy[neighbour]
    return cooperators * (1.0 if world.strategy[site] else world.b)
"""


def mean_or_nan(payoffs):
    return payoffs.mean() if len(payoffs) else np.nan


@pytest.mark.parametrize(("punishment", "most_activity"), [("adaptive", 3), ("steady", 1)])
def test_the_paper_s_game_earns_what_its_equations_say(punishment, most_activity):
    start = np.random.default_rng(1).integers(-1, most_activity + 1, (6, 6))
    run = simulate(**PAPER, punishment=punishment, start=start, rounds=1, payoffs=True)
    cells = run["final_state"].to_numpy()
    prices = [PAPER["r"] / 5, -1, -PAPER["alpha"] * PAPER["delta"] / 4, -PAPER["delta"] / 4]
    payoffs = np.reshape([np.dot(account(cells, site), prices) for site in np.ndindex(cells.shape)], cells.shape)
    earners = {"": cells > -2, "_c": cells >= 0, "_d": cells < 0, "_plain": cells == 0, "_punishers": cells > 0}
    for ending, are_meant in earners.items():
        assert run[f"payoff{ending}"][-1].item() == approx(payoffs[are_meant].mean())


def hub_leaf_and_lone_site():
    graph = nx.wheel_graph(9)
    graph.add_edge(3, 9)
    graph.add_node(10)
    return graph


@pytest.mark.parametrize("most_in_table", [earnings.MOST_IN_TABLE, 0])
@pytest.mark.parametrize("game", ["reward", "volunteering", DILEMMA], ids=str)
@pytest.mark.parametrize(
    "where",
    [{"size": 4}, {"lattice": "kagome", "size": 3}, {"lattice": hub_leaf_and_lone_site()}, {"lattice": "complete n=5"}],
    ids=["square", "kagome", "graph", "ensemble"],
)
def test_a_game_of_formulas_earns_what_its_reference_says(where, game, most_in_table, monkeypatch):
    monkeypatch.setattr(earnings, "MOST_IN_TABLE", most_in_table)
    swept = {"b" if game is DILEMMA else "r": [1.3, 4]}
    runs = simulate(game=game, **where, **swept, rounds=1, engine="reference", payoffs=True)
    run = recorded_run(runs, None).on_graph_of(1)
    for lane, point in enumerate(run.points):
        recorded = runs.isel({**dict.fromkeys(swept, lane), "time": -1})
        cells = recorded["final_state"].to_numpy().ravel()
        population = Population(run.game.definition, run.groups, "fermi", point, cells)
        payoffs = np.array([population.payoff(site) for site in range(len(cells))])
        expected = {f"payoff_{name}": mean_or_nan(payoffs[cells == cell]) for name, cell in run.game.cells.items()}
        expected["payoff"] = payoffs.mean()
        assert {name: recorded[name].item() for name in expected} == approx(expected, abs=1e-5, nan_ok=True)


def test_each_seed_earns_on_its_own_graph():
    runs = simulate(
        game={"groups": "own", "payoff": {"D": "(C + D) ** 2", "C": "(C + D) ** 2"}},
        lattice="erdos_renyi n=12 degree=2",
        seed=[1, 2],
        rounds=0,
        engine="reference",
        payoffs=True,
    )
    expected = (runs["degree"].astype(float) ** 2).mean("site").to_numpy()
    assert expected[0] != expected[1]
    assert runs["payoff"].sel(time=0).to_numpy() == approx(expected)


@pytest.mark.parametrize("engine", ["python", pytest.param("compiled", marks=pytest.mark.slow)])
def test_rules_in_python_earn_what_their_formulas_would_and_are_not_disturbed(engine, tmp_path):
    (tmp_path / "dilemma.py").write_text(DILEMMA_IN_PYTHON)
    keys = {"game": tmp_path / "dilemma.py", "lattice": hub_leaf_and_lone_site(), "b": [1.1, 1.5], "rounds": 2}
    measured = simulate(**keys, engine=engine, payoffs=True)
    plain = simulate(**keys, engine=engine)
    xr.testing.assert_equal(measured[list(plain.data_vars)], plain)
    of_formulas = simulate(**keys | {"game": DILEMMA}, engine="reference", payoffs=True)
    names = ["payoff", "payoff_C", "payoff_D"]
    xr.testing.assert_allclose(measured[names], of_formulas[names])


def test_a_fault_in_measuring_names_its_line(tmp_path):
    (tmp_path / "faulty.py").write_text(DILEMMA_IN_PYTHON.replace("return cooperators *", "return 1 / (site - 2) *"))
    with pytest.raises(Refusal, match=r"faulty.py.*11.*in measuring the payoffs after round 0"):
        simulate(game=tmp_path / "faulty.py", size=3, rounds=0, engine="python", payoffs=True)


def test_rules_with_their_own_update_have_none():
    with pytest.raises(Refusal, match=r"payoffs: .* can keep theirs in a trait"):
        simulate(game="q_learning", size=3, payoffs=True)


@pytest.mark.parametrize("engine", ["reference", "lanes", pytest.param("events", marks=pytest.mark.slow)])
def test_measuring_changes_no_bit_of_a_run(engine):
    keys = PAPER | {"engine": engine, "r": [3, 4], "rounds": 8}
    plain = simulate(**keys)
    measured = simulate(**keys, payoffs=True)
    xr.testing.assert_equal(measured[list(plain.data_vars)], plain)
    assert "payoffs" not in plain.attrs["parameters"]
    of_all = 5 * (measured["r"] - 1) * measured["rho_c"] - measured["punishment_cost"] * (1 + 1 / PAPER["alpha"])
    assert measured["payoff"].to_numpy() == approx(of_all.to_numpy())


@pytest.mark.parametrize(
    ("keys", "shorter"),
    [
        (PAPER, 385),
        ({"game": DILEMMA, "size": 3, "rule": "best", "mutation": 0.2, "engine": "reference"}, 385),
        ({"game": DILEMMA, "size": 3, "rule": "best", "mutation": 0.2, "engine": "reference"}, 5),
    ],
)
def test_a_continued_run_has_the_payoffs_of_one_played_in_one_go(keys, shorter):
    run = checked_run(**keys, rounds=390, seed=1, start="random", snapshots=(), mean_of_all_rounds=True, payoffs=True)
    continued = compute(run, compute(replace(run, rounds=shorter)))
    assert continued.attrs["digest"] == compute(run).attrs["digest"]
    assert (AVERAGED + "payoff" in continued) == ("game" in keys)


def test_a_file_with_an_absent_strategy_replays_and_is_shown(tmp_path):
    run = simulate(game=DILEMMA, b=9, size=4, rounds=20, engine="reference", payoffs=True)
    assert np.isnan(run["payoff_C"][-1])
    save(run, tmp_path / "run.nc")
    assert main(["replay", str(tmp_path / "run.nc")]) == 0
    assert main(["show", str(tmp_path / "run.nc"), "--csv", str(tmp_path / "run.csv")]) == 0
    assert list(pd.read_csv(tmp_path / "run.csv")["payoff_D"]) == approx(run["payoff_D"].to_numpy())
    ax = plot.time_series(run["payoff_D"], ax=Figure().add_subplot())
    assert ax.get_ylabel() == "mean payoff of D"


def test_runs_without_them_say_how_to_get_them():
    run = simulate(game=DILEMMA, size=4, rounds=1, engine="reference")
    for function in (means, plot.time_series):
        with pytest.raises(Refusal, match="simulate them with payoffs=True"):
            function(run, "payoff_C - payoff_D")


def test_a_game_s_own_names_win():
    keys = {"size": 3, "rounds": 0, "engine": "reference"}
    run = simulate(game={"parameters": {"payoff_D": 2}, "payoff": {"D": "payoff_D", "C": 1}}, payoffs=True, **keys)
    assert [run["payoff_D"].item(), run["payoff_C"].item()] == approx([2, 5])
    run = simulate(game={"parameters": {"payoffs": 2}, "payoff": {"D": "payoffs", "C": 1}}, payoffs=3, **keys)
    assert run["payoffs"].item() == 3
    assert "payoff" not in run


def test_a_study_records_them_only_for_the_product_that_asks(tmp_path, monkeypatch):
    """In the public goods game the mean payoff is 5 (r - 1) times the share of cooperators, in every round."""
    monkeypatch.chdir(tmp_path)
    keys = {"kind": "curves", "r": [4, 6], "against": "r", "size": 4, "rounds": 6, "seeds": 3, "engine": "reference"}
    products = [
        {"name": "earned", "observable": "payoff", "average_from": 2} | keys,
        {"name": "expected", "observable": "5 * (r - 1) * C", "average_from": 2} | keys,
    ]
    study = tmp_path / "results/mine"
    carry_out({"name": "mine", "game": "public_goods", "products": products}, study)
    earned, expected = (pd.read_csv(study / f"{each['name']}.csv")[["mean", "error"]].to_numpy() for each in products)
    assert earned.all()
    assert earned == approx(expected)
    for name, has_them in {"earned": True, "expected": False}.items():
        assert {"payoff" in xr.load_dataset(path) for path in study.glob(f"runs/{name}/*/*.nc")} == {has_them}
    assert main(["verify", str(study)]) == 0
