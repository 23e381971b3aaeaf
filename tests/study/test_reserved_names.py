"""A parameter is refused only for a true clash, and any other name gives the numbers that a plain one gives."""

import inspect

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import carry_out

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.cli import main
from spatialpgg.model.game import Game
from spatialpgg.products import conditions, one_point
from spatialpgg.products.phase_diagram import product as phase_diagram
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.reading import as_typed, study_of

pytestmark = pytest.mark.workflow

# Names that pydantic, our classes, the attributes of files or other products use
FREED = [
    *("tolerance", "copy", "cls", "json", "keys", "settings", "game_values", "model_fields", "graph", "rules"),
    *("start_name", "source", "history", "digest", "claim", "distance", "execution_error", "rho_0"),
    "device",
]
SMALL = {"size": 4, "rounds": 6}
SCAN = {"axis": "b", "range": [0.2, 2.2], "stages": {"size": 4, "rounds": 24, "seeds": 4, "step": 1}}
PRODUCTS = {
    "curves": {"b": [0.5, 2], "against": "b", "seeds": 2, **SMALL},
    "heatmap": {"b": [0.5, 2], "noise": [0.1, 1], "seeds": 1, **SMALL},
    "outcomes": {"b": [0.5, 2], "seeds": 2, **SMALL},
    "snapshots": {"size": 4, "rows": {"snapshots": 2, "rounds": 6, "seeds": 2}},
    "animation": {"frames": 1, **SMALL},
    "phase_diagram": {"scan": SCAN, "stepped": "noise", "panels": {"noise": 0.1}},
    "thresholds": {"scan": SCAN, "line": "survival", "noise": 0.1},
    "diagnostics": {"of": "phase_diagram"},
    "comparison": {"numbers": {"of": "thresholds", "value": 1, "tolerance": 0.1, "source": "none"}},
}


def game_with(*names):
    """The first name is the cooperators' reward. The others do nothing, and have defaults that tell them apart."""
    defaults = {name: (index + 10) / 10 for index, name in enumerate(names)}
    return {"parameters": {"b": 1.5} | defaults, "payoff": {"D": "b * C", "C": f"{names[0]} * C"}}


def study_with(game, *kinds):
    return {"name": "mine", "game": game, "products": [{"name": kind, "kind": kind} | PRODUCTS[kind] for kind in kinds]}


def is_refused(name, kind):
    try:
        study_of(study_with(game_with(name), kind))
    except Refusal as refusal:
        assert "another name" in str(refusal)
        return True
    return False


def is_refused_in_any_game(name):
    try:
        spatialpgg.Game(**game_with(name))
    except Refusal as refusal:
        return "another name" in str(refusal)
    return False


def make_tables(config, folder):
    """Play on the reference engine, with seeds that do not depend on the parameters' names."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr(Game, "default_engine", "reference")
        for module in (conditions, one_point, phase_diagram):
            patch.setattr(module, "first_seed_at", lambda seed, fixed: seed)
        carry_out(config, folder / "results/mine", "simulate", *(f"{kind}_table" for kind in KINDS))
    return folder / "results/mine"


def tables_in(study, product):
    """Return the NetCDF tables of a product, with those of how its runs ended."""
    own = "boundaries" if product == "phase_diagram" else product
    paths = [*sorted(study.glob(f"{own}*.nc")), *sorted(study.glob(f"stationarity/{product}/*.nc"))]
    return [xr.load_dataset(path) for path in paths]


PLAYING = ["curves", "heatmap", "outcomes", "snapshots", "phase_diagram", "thresholds"]
PLAIN = [f"p{index}" for index in range(len(FREED))]


@pytest.fixture(scope="module")
def plain_study(tmp_path_factory):
    return make_tables(study_with(game_with(*PLAIN), *PLAYING), tmp_path_factory.mktemp("plain"))


@pytest.fixture(scope="module")
def freed_study(tmp_path_factory):
    return make_tables(study_with(game_with(*FREED), *PLAYING), tmp_path_factory.mktemp("freed"))


@pytest.mark.parametrize("kind", PLAYING)
def test_freed_names_give_the_tables_that_plain_ones_give(plain_study, freed_study, kind):
    pairs = list(zip(tables_in(plain_study, kind), tables_in(freed_study, kind), strict=True))
    assert pairs
    for plain, freed in pairs:
        expected = plain.rename(dict(zip(PLAIN, FREED, strict=True))).drop_vars("file", errors="ignore")
        assert min(expected.sizes.values()) > 0
        xr.testing.assert_equal(freed.drop_vars("file", errors="ignore"), expected)


@pytest.mark.parametrize("kind", PLAYING)
def test_no_parameter_can_be_named_as_a_column_of_a_product_s_tables(plain_study, kind):
    columns = {name for table in tables_in(plain_study, kind) for name in (*table.variables, *table.dims)}
    assert {name for name in columns - {"b", *PLAIN} if not is_refused(name, kind)} == set()


def test_nor_as_a_column_of_the_data_behind_a_diagram_s_figures(tmp_path, monkeypatch):
    """A diagram keeps its parameters in its panels, so they may be named as its keys."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Game, "default_engine", "reference")
    study = tmp_path / "results/mine"
    carry_out(study_with(game_with("kind", "inset"), "phase_diagram"), study)
    tables = list(study.glob("data/*.csv"))
    assert len(tables) == 2
    columns = {name for path in tables for name in pd.read_csv(path).columns}
    assert {name for name in columns if not is_refused(name, "phase_diagram")} == {"b", "kind", "inset"}
    assert main(["verify", str(study)]) == 0


def test_a_freed_name_is_varied_and_picked_like_a_plain_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["plain", "share", "tolerance", "value"]
    curves = {"kind": "curves", "engine": "reference", "seeds": 3, **SMALL}
    products = [{"name": name, "game": game_with(name), name: [1, 3], "against": name} | curves for name in names]
    carry_out({"name": "mine", "products": products}, tmp_path / "results/mine")
    study = spatialpgg.open_study(tmp_path / "results/mine")
    plain, *freed = ([study[name].sel(**{name: value})["mean"].item() for value in (1, 3)] for name in names)
    assert plain[0] < plain[1]
    assert freed == [plain] * 3
    assert main(["verify", str(tmp_path / "results/mine")]) == 0


def test_freed_names_give_the_run_that_plain_ones_give(tmp_path):
    runs = []
    for names in (["share", *FREED], ["plain", *PLAIN]):
        values = {names[0]: [1, 3]} | dict.fromkeys(names[1:], 7)
        runs.append(spatialpgg.simulate(game=game_with(*names), engine="reference", **values, **SMALL))
    freed, plain = runs
    assert np.array_equal(freed["density"], plain["density"])
    assert not np.array_equal(*freed["density"])
    assert [freed[name].item() for name in FREED] == [7] * len(FREED)
    spatialpgg.save(freed, tmp_path / "run.nc")
    assert main(["replay", str(tmp_path / "run.nc")]) == 0


def test_no_parameter_can_be_named_as_a_keyword_a_variable_or_a_column_of_a_run():
    left_to_a_game = {"r", "alpha", "delta", "update", "payoffs", "device", "parameters"}
    keywords = set(inspect.signature(spatialpgg.simulate).parameters) - left_to_a_game
    used = set(keywords)
    for lattice in ("cubic", "kagome"):
        run = spatialpgg.simulate(game=game_with("a"), lattice=lattice, size=3, rounds=2, engine="reference")
        start = run["final_state"].to_numpy()
        run = spatialpgg.simulate(
            game=game_with("a"), lattice=lattice, start=start, rounds=2, snapshots=1, engine="reference"
        )
        used |= {*run.variables, *run.dims, *outcomes(run).columns}
    assert {name for name in used if not is_refused_in_any_game(name)} == {"a", "b"}


@pytest.mark.parametrize(
    ("name", "kinds", "clash", "elsewhere"),
    [
        ("share", ["outcomes"], "a column of the tables of outcomes", "curves"),
        ("scale", ["curves"], "a key of curves", "heatmap"),
        ("mean", ["heatmap"], "a column of the tables of heatmap", "outcomes"),
        ("graph_files", ["snapshots"], "an entry in the records of a study", "phase_diagram"),
        ("ax", ["curves"], "a keyword of the functions in spatialpgg.plot", "animation"),
        ("winner", ["phase_diagram"], "a column of the tables of phase_diagram", "curves"),
        ("share_C_late", ["thresholds"], "a column of the tables of thresholds", "outcomes"),
        ("grid", ["phase_diagram"], "the quantity whose error .* hold as grid_error", "heatmap"),
        ("side", ["phase_diagram", "diagnostics"], "a column of the tables of diagnostics", "phase_diagram"),
        ("drifting", ["thresholds", "comparison"], "a column of the tables of comparison", "thresholds"),
    ],
)
def test_a_name_that_one_kind_needs_is_refused_only_with_that_kind(name, kinds, clash, elsewhere):
    *others, kind = kinds
    message = rf"^products\[{len(others)}\]\.game: the parameter {name} is {clash}, so the product {kind} cannot"
    with pytest.raises(Refusal, match=message):
        study_of(study_with(game_with(name), *kinds))
    assert not is_refused(name, elsewhere)


def test_a_comma_that_may_be_a_decimal_mark_is_refused_for_any_parameter(tmp_path):
    (tmp_path / "study.yaml").write_text("products: {scan: {range: [1,6]}, x_axis: {limits: [0,5]}, size: [8,16]}")
    assert as_typed([tmp_path / "study.yaml"])["products"]["scan"]["range"] == ["1", "6"]
    for name in ("share", "range", "limits"):
        (tmp_path / "study.yaml").write_text(f"products: {{{name}: [0,5]}}")
        with pytest.raises(Refusal, match=f"{name}: 0,5 may be one number or several"):
            as_typed([tmp_path / "study.yaml"])


@pytest.mark.parametrize("kind", ["phase_diagram", "thresholds"])
def test_every_scan_refuses_the_columns_behind_the_order_of_a_line(kind):
    assert is_refused("variance", kind)
    assert not is_refused("variance", "curves")


def test_a_parameter_may_be_named_graph_on_a_graph(tmp_path):
    (tmp_path / "ring.csv").write_text("".join(f"{site},{site % 8 + 1}\n" for site in range(1, 9)))
    keys = {"lattice": tmp_path / "ring.csv", "rounds": 3, "engine": "reference"}
    named, plain = (spatialpgg.simulate(game=game_with(name), **keys) for name in ("graph", "p"))
    xr.testing.assert_equal(named.rename(graph="p"), plain)


def test_a_study_with_a_parameter_table_is_compared_with_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    curves = {"name": "means", "kind": "curves", "table": [1, 2], "against": "table", "engine": "reference"}
    study = tmp_path / "results/mine"
    carry_out({"name": "mine", "game": game_with("table"), "products": [curves | SMALL | {"seeds": 2}]}, study)
    assert main(["verify", str(study), "--against", str(study)]) == 0


def test_show_gives_no_two_columns_one_heading(tmp_path, capsys):
    spatialpgg.save(spatialpgg.simulate(game=game_with("error"), engine="reference", **SMALL), tmp_path / "run.nc")
    assert main(["show", str(tmp_path / "run.nc")]) == 0
    (heading,) = (line.split() for line in capsys.readouterr().out.splitlines() if "survivors" in line)
    assert heading.count("error") == 1
    assert "rho_C_error" in heading
