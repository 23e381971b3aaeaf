"""Names that a user may give: those with two spellings, those that libraries use, and those of stored games."""

from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
from conftest import carry_out
from matplotlib.figure import Figure

import spatialpgg
from spatialpgg import Game, Refusal, plot
from spatialpgg.cli import main
from spatialpgg.games import registry
from spatialpgg.games.formulas import definition as formula_game
from spatialpgg.games.formulas import parsing as formulas
from spatialpgg.games.own import names
from spatialpgg.games.rules import definition as python_game
from spatialpgg.inputs import values
from spatialpgg.products.heatmap.product import HeatMap
from spatialpgg.study.reading import study_of

MICRO, MU = "\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}"
ELL = "\N{SCRIPT SMALL L}"  # Python reads it as l
GAME = {
    "parameters": {MICRO: 1, "drop": 0, "fixed": 0, "indexers": 0},
    "payoff": {"D": f"{MICRO} * {ELL} - drop", ELL: f"{ELL} + fixed + indexers"},
}
RULES = f"""
strategies = ["D", "C"]
parameters = {{"age_limit": 1}}
traits = {{"age": 0, "{MICRO}": 0.5}}

def payoff(world, site):
    return world.{MICRO}[site]

def after_round(world):
    world.age[0] = int(world.age_limit)
"""
SMALL = {"size": 4, "rounds": 3, "engine": "reference"}
GRID = {"name": "grid", "kind": "heatmap", MICRO: [1, 2], "drop": [0, 0.5, 1], "indexers": [0, 1], "seeds": 1, **SMALL}


def axes():
    return Figure().add_subplot()


def checked(product):
    (product,) = study_of({"name": "mine", "game": GAME, "products": [{"name": "one"} | product]}).products
    return product


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    at = {MICRO: 2, "drop": 0.5, "indexers": 1, "observable": f"rho_{ELL}"}
    number = {"of": "grid", "at": at, "value": 0.5, "tolerance": 0.1, "source": "none"}
    products = [GRID | {"observable": ELL}, {"name": "known", "kind": "comparison", "numbers": number}]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        carry_out({"name": "mine", "game": GAME, "products": products}, Path("results/mine"))
    return folder / "results/mine"


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "rules.py").write_text(RULES, encoding="utf-8")
    return tmp_path / "rules.py"


def test_a_letter_is_found_in_either_spelling_by_every_key():
    assert checked({"kind": "curves", "against": MICRO, MICRO: [1, 2], **SMALL}).against == MU
    assert checked({"kind": "outcomes", "against": MICRO, MU: [1, 2], **SMALL}).against == MU
    assert (checked(GRID).across, checked(GRID).up) == (MU, "drop")
    assert checked(GRID | {"up": MICRO}).across == "drop"
    assert checked(GRID | {"across": MICRO}).up == "drop"
    scan = {"axis": MICRO, "range": [1, 2]}
    diagram = {"kind": "phase_diagram", "scan": scan, "panels": {"fixed": [0, 1]}}
    assert (checked(diagram).scan.axis, checked(diagram).stepped) == (MU, "fixed")
    diagram = {"kind": "phase_diagram", "scan": scan | {"axis": "drop"}, "panels": {MICRO: [1, 2]}}
    assert checked(diagram).stepped == checked(diagram | {"stepped": MICRO}).stepped == MU


def test_both_spellings_at_once_are_refused():
    with pytest.raises(Refusal, match="given twice"):
        checked(GRID | {MU: [3, 4]})
    with pytest.raises(Refusal, match="given twice"):
        spatialpgg.simulate(game=GAME, **{MICRO: 1, MU: 2}, **SMALL)


def test_an_accent_may_be_a_character_of_its_own():
    apart = "e\N{COMBINING ACUTE ACCENT}"
    assert Game({"D": apart, "C": 0}, {apart: 1}) == Game({"D": "é", "C": 0}, {"é": 1})


def test_a_start_names_a_strategy_in_either_spelling():
    for start in (f"random {ELL}=1", [[ELL] * 4] * 4):
        assert spatialpgg.simulate(game=GAME, start=start, **SMALL).density.sel(species="l", time=0) == 1


def test_results_are_picked_by_any_name(results):
    grid = spatialpgg.open_study(results)["grid"]
    for table in (grid, grid.to_dataset(), grid["mean"]):
        one = table.sel(drop=0.5, indexers=1, **{MICRO: 2}, observable=f"rho_{ELL}")
        assert [one[name].item() for name in ("drop", "indexers", MU)] == [0.5, 1, 2]
    assert set(grid.sel(drop=0.6, method="nearest")["drop"].to_numpy().ravel()) == {0.5}
    assert "drop" not in grid.sel({"drop": 0.5}, drop=True).coords
    assert pd.read_csv(results / "known.csv")["measured"].item() == one.item()
    ax = plot.chart(results, "grid", ax=axes(), indexers=0, observable=ELL, **{MICRO: [1, 2]})
    assert ax.collections[0].get_array().shape == (3, 2)


def test_a_trait_is_drawn_by_either_spelling_and_not_averaged_over_a_parameter(rules, tmp_path):
    runs = spatialpgg.simulate(game=rules, age_limit=[1, 5], size=4, rounds=2, engine="python")
    with pytest.raises(Refusal, match=r"several runs; pick one, as in run.sel\(age_limit=1"):
        plot.lattice(runs, trait="age", ax=axes())
    assert plot.time_series(runs, MICRO, ax=axes()).get_ylabel() == f"mean {MU}"
    assert plot.lattice(runs.sel(age_limit=1), trait=MICRO, ax=axes()).get_xlabel() == "round 2"
    spatialpgg.save(runs, tmp_path / "run.nc")
    assert main(["show", str(tmp_path / "run.nc"), "--trait", MICRO, "--plot", str(tmp_path / "run.png")]) == 0


def test_the_advice_for_picking_a_run_is_one_that_xarray_follows():
    with pytest.raises(Refusal, match=r"run.sel\({'drop': 0.0}\)"):
        plot.lattice(spatialpgg.simulate(game=GAME, drop=[0, 1], **SMALL), ax=axes())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("traits = {'state': 0}", "state: is part of final_state"),
        ("traits = {'q': [0, 0], 'q_0': 0}", "q_0: is a dimension of the trait q"),
        ("traits = {'q': 0, 'final_q': 0}", "final_q: is a variable of run files"),
        ("traits = {'mutation': 0}", "mutation: is a parameter of the update"),
        ("parameters = {'GROUP_SIZE': 1}", "GROUP_SIZE: is a part of every world"),
        ("parameters = {'cores': 1}", "cores: is a keyword of simulate"),
        ("parameters = {'degree': 1}", "degree: is a variable of run files"),
        ("parameters = {'mean_age': 1}", "mean_age: is an observable of this game"),
        ("parameters = {'phase': 1}", "phase: is a column of the table of how each run ended"),
        ("parameters = {'b': 1, 'b_error': 1}", "b_error: is what a table calls the error of b"),
        ("strategies = ['D', 'C', 'not_D']", "not_D: is part of the observable rho_not_D"),
        ("strategies = ['D', 'C', 'C_error']", "C_error: is part of the column rho_C_error"),
        ("strategies = ['D', 'bonds']", "bonds: is an observable"),
        ("strategies = ['D', 'mean_age']", "mean_age: is the observable for the trait age"),
    ],
)
def test_a_name_that_would_hide_something_is_refused(rules, line, message):
    rules.write_text(RULES + line, encoding="utf-8")
    with pytest.raises(Refusal, match=message):
        spatialpgg.simulate(game=rules, size=4, rounds=1, engine="python")


def become_stricter(monkeypatch):
    monkeypatch.setattr(names, "RUN_VARIABLES", (*names.RUN_VARIABLES, "drop", "age", "age_limit"))
    monkeypatch.setattr(HeatMap, "COLUMNS", (*HeatMap.COLUMNS, "fixed"))
    monkeypatch.setattr(values, "Defaults", None)
    limits = [(names, "MOST_LETTERS"), (names, "MOST_PARAMETERS"), (formulas, "MOST_CHARACTERS")]
    limits += [(formulas, "MOST_PARTS"), (formula_game, "MOST_POWERS"), (python_game, "MOST_WORDS")]
    for module, limit in limits:
        monkeypatch.setattr(module, limit, 0)
    registry.load_definition.cache_clear()
    registry.load_game.cache_clear()


def test_a_later_release_s_names_and_limits_lock_nobody_out_of_a_study(results, monkeypatch):
    become_stricter(monkeypatch)
    run = str(next(results.glob("runs/grid/*/*.nc")))
    assert spatialpgg.open_study(results)["grid"].sizes["row"] == 12
    assert main(["verify", str(results)]) == 0
    assert main(["trace", str(results / "grid.png"), "--set", f"{MICRO}=2"]) == 0
    assert main(["show", run, "--set", "drop=1"]) == 0
    assert main(["replay", run, "--set", f"{MICRO}=2", "drop=1"]) == 0
    for game in (GAME, xr.load_dataset(run).attrs["game"]):
        with pytest.raises(Refusal, match="at most 0"):
            study_of({"name": "new", "game": game, "products": [GRID]})


def test_nor_out_of_a_run_of_rules_in_python(rules, tmp_path, monkeypatch):
    spatialpgg.save(spatialpgg.simulate(game=rules, size=4, rounds=2, engine="python"), run := tmp_path / "run.nc")
    become_stricter(monkeypatch)
    assert main(["show", str(run)]) == 0
    assert main(["replay", str(run), "--game", str(rules)]) == 0
    with pytest.raises(Refusal, match="at most 0"):
        spatialpgg.simulate(game=rules, size=4, engine="python")
