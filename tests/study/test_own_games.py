"""A game of one's own through the whole pipeline."""

import json
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from conftest import Checkout, carry_out
from matplotlib.figure import Figure

import spatialpgg
from spatialpgg import Refusal, plot
from spatialpgg.cli import main
from spatialpgg.study.config import checked_study
from spatialpgg.study.reading import as_typed, study_of

pytestmark = pytest.mark.workflow

SMALL = {"size": 6, "rounds": 8, "engine": "reference"}
GRID = {"name": "grid", "kind": "heatmap", "cost": [0, 0.1], "r": [3, 5, 7], "seeds": 2, **SMALL}


def own_study(folder):
    nx.write_edgelist(nx.karate_club_graph(), folder / "club.txt")
    np.save(folder / "start.npy", np.eye(5, dtype=int))
    rows = {"snapshots": [0, 3], "rounds": 3, "seeds": 1}
    picture = {"kind": "snapshots", "rows": rows, "engine": "reference", "start": "start.npy"}
    numbers = [{"of": "grid", "at": {"r": 3, "cost": 0, "observable": "rho_D"}, "source": "none", "tolerance": 0}]
    numbers = [numbers[0] | {"value": 9}, numbers[0] | {"value": 0.5, "tolerance": 0.5}]
    products = [
        GRID | {"game": "reward"},
        {"name": "club", "kind": "outcomes", "game": "reward", "lattice": "club.txt", "seeds": 2, **SMALL, "size": 34},
        picture | {"name": "inline", "game": {"payoff": {"name": "kind", "kind": 1}}, "lattice": "triangular"},
        picture | {"name": "paper", "r": 4, "alpha": 1, "delta": 1, "rows": rows | {"punishment": "steady"}},
        picture | {"name": "learning", "game": "q_learning", "trait": "q", "engine": "python"},
        {"name": "known", "kind": "comparison", "numbers": numbers},
    ]
    (folder / "own.yaml").write_text(yaml.safe_dump({"name": "own", "products": products}, sort_keys=False))
    return folder / "own.yaml"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        carry_out(as_typed([own_study(folder)]), Path("results/own"))
    return folder / "results/own"


def test_the_results_verify_and_hold_no_path(results):
    assert main(["verify", str(results)]) == 0
    assert str(results.parents[1]) not in (results / "digests.json").read_text() + (results / "study.yaml").read_text()


def test_a_heat_map_s_table_is_the_mean_of_its_runs(results):
    table = spatialpgg.open_study(results)["grid"].sel(observable="rho_R", r=5, cost=0.1)
    ends = [
        xr.load_dataset(path).density.sel(species="R", r=5, cost=0.1, time=8)
        for path in results.glob("runs/grid/*/*.nc")
    ]
    assert (table["mean"].item(), table["error"].item()) == pytest.approx((np.mean(ends), np.ptp(ends) / 2), abs=1e-6)
    ax = plot.chart(results, "grid", observable="R", ax=Figure().add_subplot())
    assert (ax.get_xlabel(), ax.collections[0].get_array().shape) == ("cost", (3, 2))


def test_a_comparison_decides_nothing_from_runs_that_have_not_settled(results):
    known = pd.read_csv(results / "known.csv")
    assert known["verdict"].tolist() == ["undecided", "undecided"]
    assert known["why"].str.contains("had not settled; raise rounds").all()


@pytest.mark.parametrize("product", ["grid", "club", "inline", "paper"])
def test_a_run_file_replays_by_itself(results, product, tmp_path):
    assert main(["replay", shutil.copy(next(results.glob(f"runs/{product}/*/*.nc")), tmp_path)]) == 0


def test_a_study_s_array_is_the_start(results):
    assert (xr.load_dataset(next(results.glob("runs/paper/*/*.nc"))).activity[0] == np.eye(5)).all()


def test_a_record_can_name_no_file(tmp_path):
    (tmp_path / "rules.py").write_text(f"open({str(tmp_path / 'mark')!r}, 'w')")
    with pytest.raises(Refusal, match="game"):
        checked_study({"name": "forged", "products": [GRID | {"game": str(tmp_path / "rules.py")}]})
    assert not (tmp_path / "mark").exists()


@pytest.mark.parametrize(
    ("top", "product", "message"),
    [
        ({"reading": "once/every_round"}, GRID, "^reading: belongs to the paper's game"),
        ({"game": None, "lattice": "moore"}, {"name": "c", "kind": "claims"}, "lattice: only a game of your own"),
        ({}, {"name": "c", "kind": "costs"}, "kind: costs is about the paper's game"),
        ({}, GRID | {"punishment": "steady"}, "punishment: belongs to the paper's game"),
        ({}, GRID | {"r": 3}, "two parameters"),
        (
            {"lattice": "graph-9-0123456789abcdef"},
            {"name": "t", "kind": "thresholds", "line": "survival", "method": "decay"},
            "method: decay .* a graph has none; use onset",
        ),
        ({"rule": "best"}, GRID | {"noise": 0.1}, "noise: the rule best has none"),
        ({"mutation": 0.01}, {"name": "d", "kind": "phase_diagram", "panels": {"cost": [0]}}, "mutation: .* no phases"),
        (
            {"game": {"payoff": {"D": "1 / C", "C": 0}}},
            {"name": "c", "kind": "curves", **SMALL},
            "payoff.D: 1 / C is not",
        ),
        ({"game": {"payoff": {"D": "C^2", "C": 0}}}, GRID, "^game.payoff.D: \\^"),
    ],
)
def test_a_bad_study_is_refused_by_name(top, product, message):
    config = {key: value for key, value in ({"name": "bad", "game": "reward"} | top).items() if value}
    with pytest.raises(Refusal, match=message):
        study_of(config | {"products": [product]})


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["copy", "reward", "my game.yaml"]) == 0
    words = ["simulate", "--game", "my game.yaml", "--lattice", "honeycomb", "--size", "4", "--engine", "reference"]
    words += ["--set", "cost=0:0.2:3", "r=4", "--mutation", "0.01", "--snapshots", "2", "--out", "run.nc"]
    assert main([*words, "--rounds", "3"]) == main([*words, "--rounds", "6"]) == 0
    same = {"lattice": "honeycomb", "cost": [0, 0.1, 0.2], "r": 4, "mutation": 0.01, "snapshots": 2}
    runs = spatialpgg.simulate(game="reward", **same, size=4, rounds=6, engine="reference")
    assert xr.load_dataset("run.nc").digest == runs.digest
    (tmp_path / "my game.yaml").unlink()
    assert main(["replay", "run.nc", "--set", "cost=0.1"]) == 0
    assert main(["show", "run.nc", "--set", "cost=0.1", "--plot", "run.png", "--csv", "run.csv"]) == 0
    assert pd.read_csv("run.csv")["rho_R"].tolist() == pytest.approx(runs.density.sel(cost=0.1, species="R").to_numpy())
    assert main(["estimate", str(own_study(tmp_path))]) == 0
    assert "all of own" in capsys.readouterr().out
    of_one_run = plot.time_series(runs.sel(cost=0), ax=Figure().add_subplot()).lines
    assert [line.get_label() for line in of_one_run] == ["D", "C", "R"]
    shares = runs.density.sel(cost=0).transpose("species", "time")
    np.testing.assert_allclose([line.get_ydata() for line in of_one_run], shares)
    of_one_strategy = plot.time_series(runs.density.sel(species="C"), ax=Figure().add_subplot()).lines
    assert [line.get_label() for line in of_one_strategy] == ["cost = 0", "cost = 0.1", "cost = 0.2"]
    np.testing.assert_allclose([line.get_ydata() for line in of_one_strategy], runs.density.sel(species="C"))
    assert plot.time_series(runs, "R", ax=Figure().add_subplot()).get_ylabel() == "share of R"
    assert plot.lattice(runs.sel(cost=0), 2, ax=Figure().add_subplot()).get_xlabel() == "round 2"


def test_a_trait_colours_a_lattice():
    run = spatialpgg.simulate(game="q_learning", size=5, rounds=4, snapshots=2, engine="python")
    pixels = plot.lattice(run, 2, trait="earned", ax=Figure().add_subplot()).images[0].get_array()
    assert len(np.unique(pixels.reshape(-1, 4), axis=0)) == len(np.unique(run.earned)) > 2


@pytest.mark.slow
def test_the_workflow_runs_a_study_and_then_its_copy_without_the_first_files(tmp_path):
    checkout = Checkout(tmp_path / "checkout")
    (tmp_path / "mine").mkdir()
    checkout.python("-m", "spatialpgg", "workflow", own_study(tmp_path / "mine"), "--cores", 2)
    shutil.rmtree(tmp_path / "mine")
    study = checkout.folder / "results/own"
    before = json.loads((study / "digests.json").read_text())["digest"]
    assert "Nothing to be done" in checkout.python("-m", "spatialpgg", "workflow", study / "study.yaml", "-c", 2).stderr
    assert json.loads((study / "digests.json").read_text())["digest"] == before
    checkout.python("-m", "spatialpgg", "workflow", study / "study.yaml", "--report", "report.html")
    assert "The game is" in (checkout.folder / "report.html").read_text()


@pytest.mark.slow
def test_two_strategies_have_the_lines_of_the_paper_s_game_without_punishment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scan = {"range": [2, 8], "stages": [{"size": 24, "rounds": 600, "seeds": 1, "step": 0.2}]}
    scan["stages"].append({"size": 48, "rounds": 2000, "seeds": 4, "step": 0.04})
    diagram = {"name": "lines", "kind": "phase_diagram", "scan": scan, "panels": {"noise": [0.5]}}
    line = {"name": "line", "kind": "thresholds", "scan": scan, "line": "survival"}
    game = {"parameters": {"r": 1}, "payoff": {"C": "r * (C + 1) / G - 1", "D": "r * C / G"}}
    paper = diagram | {"name": "paper", "panels": {"alpha": 0, "delta": [0]}}
    carry_out({"name": "two", "products": [diagram | {"game": game}, line | {"game": game}, paper]}, Path("two"))
    ours, theirs = pd.read_csv("two/boundaries.csv"), pd.read_csv("two/paper.csv")
    assert ours["above"].tolist() == theirs["above"].tolist() == ["C+D", "C"]
    assert (abs(ours["r"] - theirs["r"]) < 3 * np.hypot(ours["r_error"], theirs["r_error"])).all()
    assert pd.read_csv("two/line.csv")["position"].item() == pytest.approx(theirs["r"][0], abs=0.1)
