"""Studies on ensembles of graphs, whose numbers are swept."""

from pathlib import Path

import networkx
import pandas as pd
import pytest
import yaml
from conftest import carry_out
from matplotlib.text import Text

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.games.graph_columns import chart_conditions
from spatialpgg.games.reading import read_game
from spatialpgg.games.registry import game_of
from spatialpgg.plot import saving
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of

pytestmark = pytest.mark.workflow

QUICK = {"rounds": 2, "seeds": 2, "engine": "reference"}
FAMILIES = ["random_regular n=12 degree=[2, 4]", "barabasi_albert n=12 m=1:2"]
WITH_P = {"parameters": {"p": 1}, "payoff": {"D": "p * C", "C": "C"}}
PRODUCTS = [
    {"name": "degrees", "kind": "curves", "lattice": FAMILIES, "against": "degree", **QUICK},
    {"name": "map", "kind": "heatmap", "game": WITH_P, "p": [1, 2], **QUICK}
    | {"lattice": "watts_strogatz n=12 degree=2 p=0:1:2"},
    {"name": "check", "kind": "comparison"}
    | {"numbers": {"of": "map", "at": {"p": 2, "graph_p": 1}, "value": 0.5, "tolerance": 1, "source": "a guess"}},
]


def study_with(*products):
    return {"name": "mine", "game": "weak_dilemma", "products": list(products)}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The study's folder, and the words in each of its figures."""
    words, as_png = [], saving.as_png

    def noting(figure, metadata):
        words.append(" ".join(" ".join(text.get_text().split()) for text in figure.findobj(Text)))
        return as_png(figure, metadata)

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("sweeps"))
        patch.setattr(saving, "as_png", noting)
        carry_out(study_with(*PRODUCTS), Path("results/mine"))
        return Path("results/mine").absolute(), words


def test_a_table_has_a_column_for_each_number(built):
    folder, _ = built
    table = pd.read_csv(folder / "degrees.csv")
    assert table["lattice"].iloc[-1] == "barabasi_albert n=12 m=2"
    assert table[["n", "degree", "m"]].fillna(0).to_numpy().tolist() == [[12, 2, 0], [12, 4, 0], [12, 2, 1], [12, 4, 2]]
    assert "p" not in table
    assert spatialpgg.open_study(folder)["degrees"].sel(degree=4)["mean"].size == 2


def test_a_game_s_own_parameter_keeps_its_name(built):
    folder, _ = built
    table = pd.read_csv(folder / "map.csv").set_index(["graph_p", "p"])
    assert table.index.tolist() == [(0, 1), (0, 2), (1, 1), (1, 2)]
    assert pd.read_csv(folder / "check.csv")["measured"].item() == table.loc[(1, 2), "mean"]


def test_each_kind_of_graph_is_one_curve_against_the_degree(built):
    folder, words = built
    ax = spatialpgg.plot.chart(folder, "degrees")
    curves, labels = ax.get_legend_handles_labels()
    assert labels == ["random regular", "Barabási–Albert"]
    assert [list(curve[0].get_xdata()) for curve in curves] == [[2, 4], [2, 4]]
    assert "mean degree" in words[0] and "N = 12" in words[0]
    assert "Watts–Strogatz graphs (mean degree 2)" in words[1]


def test_another_networkx_changes_no_stored_result(built, monkeypatch):
    def no_graph(*arguments, **keywords):
        raise AssertionError("a graph was drawn again")

    for generator in ("random_regular_graph", "barabasi_albert_graph", "watts_strogatz_graph"):
        monkeypatch.setattr(networkx, generator, no_graph)
    folder, _ = built
    monkeypatch.chdir(folder.parents[1])
    before = (folder / "degrees.csv").read_text()
    carry_out(study_with(PRODUCTS[0]), Path("results/again"), "simulate", "curves_table")
    assert Path("results/again/degrees.csv").read_text() == before


def test_the_study_as_it_was_run_has_the_same_jobs(built):
    folder, _ = built
    written = yaml.safe_load((folder / "study.yaml").read_text())
    assert Plan(study_of(written)).jobs(["figures"]) == Plan(study_of(study_with(*PRODUCTS))).jobs(["figures"])


@pytest.mark.parametrize(
    ("lattices", "axis", "expected"),
    [
        (["random_regular n=8 degree=2", "barabasi_albert n=8 m=2"], "b", ["random_regular 2", "barabasi_albert 4"]),
        (["random_regular n=8 degree=4", "square"], "b", ["random_regular degree=4", "square"]),
        (["barabasi_albert n=8 m=1", "barabasi_albert n=8 m=2"], "b", ["barabasi_albert 1", "barabasi_albert 2"]),
        (["complete n=8", "complete n=9"], "size", ["complete", "complete"]),
    ],
)
def test_a_chart_tells_ensembles_apart_by_a_column_where_all_have_it(lattices, axis, expected):
    game = game_of({"game": read_game("weak_dilemma").text})
    found = chart_conditions(game, lattices, [axis])
    assert [" ".join(map(str, conditions.values())) for conditions in found.values()] == expected


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("barabasi_albert", {"lattice": ["barabasi_albert"]}),
        ({"lattice": "barabasi_albert"}, {"lattice": ["barabasi_albert"]}),
        ({"degree": 4}, {"degree": [4]}),
        ("barabasi_albert n=12 m=2", {"lattice": ["barabasi_albert"], "degree": [4]}),
    ],
)
def test_a_series_picks_a_kind_of_graph_a_number_or_one_ensemble(typed, meant):
    figure = {"series": {"of": typed, "colour": "red"}}
    study = study_of(study_with({"name": "mine", "kind": "curves", "lattice": FAMILIES, "figure": figure, **QUICK}))
    assert study.products[0].settings()["figure"]["series"][0]["of"] == meant


@pytest.mark.parametrize("kind", ["snapshots", "animation", "phase_diagram"])
def test_a_kind_that_takes_one_lattice_says_so(kind):
    with pytest.raises(Refusal, match=f"lattice: {kind} takes one"):
        study_of(study_with({"name": "bad", "kind": kind, "lattice": FAMILIES[0]}))


def test_thresholds_scan_each_ensemble_at_its_size():
    product = {"name": "line", "kind": "thresholds", "lattice": FAMILIES, "line": "survival"}
    study = study_of(study_with(product | {"scan": {"axis": "b", "range": [1, 2]}}))
    assert len(study.products[0].simulations(1)) == 4
    assert {stage.size for stage in study.products[0].scan.stages} == {12}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"lattice": "random_regular n=9 degree=2:4"}, r"products\[0\].lattice: random_regular n=9 degree=3: .* even"),
        ({"lattice": FAMILIES, "against": "m"}, "against: m .* random_regular n=12 degree=2 has none"),
        ({"size": 5, "against": "degree"}, "against: degree .* square has none"),
        ({"size": 5, "against": "p", "game": {"parameters": {"P": 1}, "payoff": {"D": "P", "C": 0}}}, "you mean P"),
        ({"lattice": "random_regular n=12 degree=2", "degree": [2, 4]}, "degree: belongs in the lattice"),
        ({"lattice": "random_regular n=12 degree={from: 2, to: 4}"}, "a range is written as 2:8:step=2"),
        ({"lattice": {"complete": {"n": 12}}}, "an ensemble such as"),
        ({"lattice": FAMILIES, "size": 5}, "size: a graph has its own"),
        ({"lattice": "random_regular n=12", "degree": [2, 4]}, "degree is missing; write it as"),
        ({"lattice": "random_regular n=12 degree=1", "game": {"payoff": {"D": "1 / (G - 2)", "C": 0}}}, "not finite"),
    ],
)
def test_a_bad_sweep_is_refused_when_the_study_is_read(keys, message):
    with pytest.raises(Refusal, match=message):
        study_of(study_with({"name": "bad", "kind": "curves", **QUICK, **keys}))
