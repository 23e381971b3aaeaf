"""`update` and `imitation` from the command line and in a study. A run that names no unusual update keeps its name."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from conftest import carry_out

import spatialpgg
from spatialpgg import Game, Refusal
from spatialpgg.cli import main
from spatialpgg.study.reading import as_typed, study_of

pytestmark = pytest.mark.workflow

SMALL = {"size": 5, "rounds": 4, "engine": "reference"}
CURVES = {"name": "shares", "kind": "curves", "against": "r", "r": [3, 5], "seeds": 2, **SMALL}
WITH_IMITATION = {
    "parameters": {"r": 4},
    "payoff": {"D": "r * C / G", "C": "r * (C + 1) / G - 1"},
    "imitation": "1 / (1 + exp((P_learner - P_model + 0.1) / noise))",
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    both = ["sequential", "synchronous"]
    rows = {"snapshots": [0, 3], "rounds": 3, "seeds": 1}
    scan = {"range": [2, 8], "stages": [{"step": 3, "size": 6, "rounds": 6, "seeds": 4}]}
    number = {"of": "both", "at": {"rule": "best", "update": "sequential", "r": 3}, "source": "none", "tolerance": 0}
    products = [
        CURVES | {"name": "both", "rule": ["fermi", "best"], "update": both},
        CURVES | {"name": "usual", "update": "sequential", "cases": [{}, {"rule": "best", "update": "synchronous"}]},
        CURVES | {"name": "formula", "game": WITH_IMITATION, "noise": [0, 0.1]},
        {"name": "pictures", "kind": "snapshots", "rows": rows, "size": 5, "engine": "reference"},
        {"name": "line", "kind": "thresholds", "line": "survival", "scan": scan},
        {"name": "known", "kind": "comparison", "numbers": number | {"value": 0.5}},
    ]
    study = {"name": "updates", "game": "public_goods", "update": "synchronous", "products": products}
    folder = tmp_path_factory.mktemp("updates")
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    carry_out(as_typed([folder / "study.yaml"]), folder / "results/updates")
    return folder / "results/updates"


def test_a_table_tells_the_updates_apart_and_has_the_column_only_if_one_is_unusual(results):
    both = spatialpgg.open_study(results)["both"]["mean"]
    assert both.size == 8
    assert not np.array_equal(*(both.sel(rule="fermi", update=each) for each in ("sequential", "synchronous")))
    usual = pd.read_csv(results / "usual.csv")
    assert "update" not in usual
    assert np.allclose(usual.query("rule == 'best'")["mean"], both.sel(rule="best", update="synchronous"))


def test_the_update_at_the_top_of_a_study_holds_for_its_products(results):
    for name in ("formula", "line"):
        assert set(pd.read_csv(results / f"{name}.csv")["update"]) == {"synchronous"}
    assert main(["verify", str(results)]) == 0


@pytest.mark.parametrize(("rule", "usual"), [("fermi", "sequential"), ("best", "synchronous")])
def test_naming_the_usual_update_changes_no_run_and_no_job(rule, usual):
    def made_with(**keys):
        run = spatialpgg.simulate(game="public_goods", rule=rule, **SMALL, **keys)
        study = study_of({"name": "a", "game": "public_goods", "rule": rule, **keys, "products": [CURVES]})
        jobs = {name: job.as_json() for name, job in study.products[0].simulations(1).items()}
        return run.attrs["digest"], run.attrs["parameters"], jobs

    assert made_with(update=usual) == made_with()
    assert "update" not in str(made_with())


def test_the_command_plays_it_and_its_file_is_continued_shown_and_replayed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("game.yaml").write_text(yaml.safe_dump(WITH_IMITATION, sort_keys=False))
    command = "simulate --game game.yaml --update synchronous --noise 0 --size 5 --engine reference --out run.nc"
    for rounds in (2, 4):
        assert main(f"{command} --rounds {rounds}".split()) == 0
    expected = spatialpgg.simulate(game=Game(**WITH_IMITATION), update="synchronous", noise=0, **SMALL)
    assert xr.load_dataset("run.nc").attrs["digest"] == expected.attrs["digest"]
    assert main(["replay", "run.nc"]) == main(["show", "run.nc"]) == 0
    assert "update synchronous" in capsys.readouterr().out


def test_a_parameter_named_update_stays_a_parameter():
    def played(name):
        game = {"parameters": {name: 1}, "payoff": {"D": 1, "C": name}}
        return spatialpgg.simulate(game=game, **{name: [0, 2]}, **SMALL)

    assert np.array_equal(played("update").density, played("plain").density)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"r": 4, "alpha": 0, "delta": 0}, "update: only a game of your own has a choice of it"),
        ({"game": "q_learning"}, "update: belongs to the update that this game replaces"),
    ],
)
def test_a_game_without_a_rule_refuses_an_update(keys, message):
    with pytest.raises(Refusal, match=message):
        spatialpgg.simulate(**keys, update="synchronous", size=5)
