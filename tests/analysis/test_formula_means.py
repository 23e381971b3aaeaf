"""Formulas as observables, means from a given round, and variances over time."""

import numpy as np
import pytest
import xarray as xr
from conftest import carry_out
from matplotlib.figure import Figure
from pytest import approx

from spatialpgg import Refusal, means, plot, simulate
from spatialpgg.analysis.observable_means import final_means, means_in_time
from spatialpgg.games.observable_formulas import spelled_observable
from spatialpgg.games.registry import game_of
from spatialpgg.model.run import AVERAGED, sample_times
from spatialpgg.study.reading import study_of

SIZE = 4
SEEDS = 3


def planted(cooperators, rounds=60, **keys):
    """A run for each seed, in which `cooperators(time, seed)` is the share of C. The loners hold a tenth."""
    runs = simulate(game="volunteering", size=SIZE, rounds=0, seed=range(SEEDS), engine="reference", **keys)
    time = sample_times(rounds)
    runs = runs.isel(time=[0] * len(time)).assign_coords(time=time).assign_attrs(rounds=rounds)
    share = xr.zeros_like(runs["bonds"]) + cooperators(runs["time"], runs["seed"])
    runs["density"] = xr.concat([0.9 - share, share, 0 * share + 0.1], "species").transpose(..., "species")
    runs["columns"] = 0 * runs["density"]
    return runs


def measured(runs, typed, average_from=None):
    game = game_of(runs.attrs)
    return final_means(game, [runs], [spelled_observable(game, typed)], average_from).iloc[0]


def noise(time, seed):
    return xr.DataArray(np.random.default_rng(1).normal(0, 0.01, (len(seed), len(time))), dims=("seed", "time"))


def test_a_formula_is_worked_out_in_each_seed_before_the_mean_and_its_error():
    """C and D scatter from seed to seed, and their sum does not."""
    runs = planted(lambda time, seed: 0.2 + 0.1 * seed + 0 * time, r=2.5)
    game = game_of(runs.attrs)
    in_time = means_in_time(game, [runs], ["C + D"])
    assert list(in_time["mean"]) == approx([0.9] * 61)
    assert list(in_time["error"]) == approx([0] * 61)
    of_seeds = 2.5 / np.array([0.2, 0.3, 0.4])
    for average_from in (None, 10):
        found = measured(runs, "r / C", average_from)
        assert [found["mean"], found["error"]] == approx([of_seeds.mean(), of_seeds.std(ddof=1) / np.sqrt(SEEDS)])


@pytest.mark.parametrize("first", [0, 17, 60])
def test_a_run_gives_its_mean_from_that_round_to_its_last(first):
    found = measured(planted(lambda time, seed: 0.1 + time / 100 + 0 * seed), "C", first)
    assert [found["mean"], found["drifting"]] == approx([0.1 + (first + 60) / 200, 0])


def test_a_recorded_round_counts_for_those_that_are_left_out_before_it():
    """Of the 901 rounds, the first 85 are all recorded, and of the others a third."""
    runs = planted(lambda time, seed: 0.5 * (time > 384) + 0 * seed, rounds=1200)
    assert measured(runs, "C", 300)["mean"] == approx(0.5 * 816 / 901)


def test_the_fluctuation_is_the_variance_over_time_times_the_sites():
    runs = planted(lambda time, seed: 0.4 + noise(time, seed), lattice="honeycomb")
    share = runs["density"].sel(species="C", time=slice(20, None)).to_numpy()
    of_seeds = 2 * SIZE**2 * share.var(axis=1)
    for typed in ("N * var(C)", "fluctuation(C)", "N * (mean(C ** 2) - mean(C) ** 2)"):
        found = measured(runs, typed, 20)
        assert [found["mean"], found["error"]] == approx([of_seeds.mean(), of_seeds.std(ddof=1) / np.sqrt(SEEDS)])


def test_without_a_first_round_the_variance_leaves_out_the_transient():
    """Its relative error is 5% in 900 samples, so the bound is four errors: a false alarm in 15,000."""
    runs = planted(lambda time, seed: 0.4 + 0.4 * np.exp(-time / 5) + noise(time, seed), rounds=380)
    assert measured(runs, "var(C)")["mean"] == approx(0.01**2, rel=0.2)


def test_a_run_that_drifts_gives_the_variance_of_its_second_half_and_is_counted():
    found = measured(planted(lambda time, seed: 0.1 + time / 100 + 0 * seed), "var(C)")
    assert [found["mean"], found["drifting"]] == approx([np.var(np.arange(30, 61) / 100), SEEDS])


def test_an_absorbed_run_has_no_fluctuation():
    runs = simulate(game="public_goods", r=0.1, size=SIZE, rounds=30, seed=range(2), engine="reference")
    assert list(measured(runs, "N * var(C)")[["mean", "drifting"]]) == [0, 0]


def test_a_seed_without_a_value_is_left_out_and_a_row_without_any_says_why():
    runs = planted(lambda time, seed: 0.25 * (seed > 0) + 0 * time)
    assert list(measured(runs, "1 / C", 0)[["mean", "seeds"]]) == [4, SEEDS - 1]
    found = measured(runs, "1 / (C - C)")
    assert [found["seeds"], found["drifting"]] == [0, 0]
    assert found["why"].startswith("1 / (C - C) has no value in any run")


def in_step(period):
    """The share of C is 0.6 in every `period`th round, and else 0."""
    every_round = 0.6 * (np.arange(1201) % period == 0)
    runs = planted(lambda time, seed: 0.6 * (time % period == 0) + 0 * seed, rounds=1200, rule="best")
    time = runs["time"].to_numpy()
    means = np.add.reduceat(every_round, [0, *time[:-1] + 1]) / np.diff(time, prepend=-1)
    averages = planted(lambda _, seed: xr.DataArray(means, dims="time") + 0 * seed, rounds=1200, rule="best")
    return runs.assign({AVERAGED + name: averages[name] for name in ("density", "columns", "bonds")})


def test_where_players_move_in_step_a_variance_is_of_single_rounds_and_not_of_their_averages():
    assert measured(in_step(2), "var(C)", 601)["mean"] == approx(0.3**2, rel=0.01)


def test_a_cycle_that_the_recorded_rounds_miss_gives_a_sum_and_no_variance():
    assert measured(in_step(3), "2 * C + L", 601)["mean"] == approx(0.5)
    found = measured(in_step(3), "var(C)", 601)
    assert np.isnan(found["mean"])
    assert "miss part of a cycle" in found["why"]


def test_a_formula_is_drawn_against_time():
    runs = planted(lambda time, seed: 0.1 + time / 100 + 0 * seed, r=[2, 3])
    ax = plot.time_series(runs.sel(seed=0), "r*C", ax=Figure().add_subplot())
    assert [line.get_ydata()[-1] for line in ax.lines] == approx([1.4, 2.1])
    assert ax.get_ylabel() == "r · C"
    with pytest.raises(Refusal, match="one number for a whole run"):
        plot.time_series(runs, "var(C)")


def test_both_teeth_of_the_sawtooth_count_alike():
    """From round 1190 on, the rounds 1197 and 1200 are recorded: they stand for 5 odd rounds and 6 even ones."""
    runs = simulate(3, 0.5, 0.5, size=SIZE, rounds=0, engine="reference")
    time = sample_times(1200)
    runs = runs.isel(time=[0] * len(time)).assign_coords(time=time).assign_attrs(rounds=1200)
    runs["mean_activity"] = 1.0 * (runs["time"] % 2)
    assert means(runs, "mean_activity", average_from=1190)["mean"].item() == approx(5 / 11)
    with pytest.raises(Refusal, match="needs an odd and an even one"):
        means(runs, "mean_activity", average_from=1199)


def test_means_gives_a_row_for_each_point_and_observable():
    runs = simulate(game="volunteering", r=[2, 4], size=SIZE, rounds=4, seed=range(SEEDS), engine="reference")
    table = means(runs, ("L", "C+D"), average_from=2).set_index(["observable", "r"])
    of_seeds = runs["density"].sel(species="L", time=slice(2, None)).mean("time")
    assert list(table.loc["rho_L", "mean"]) == approx(of_seeds.mean("seed").to_numpy())
    assert list(table.loc["C + D", "error"]) == approx(of_seeds.std("seed", ddof=1).to_numpy() / np.sqrt(SEEDS))
    assert len(means(runs.sel(r=2, seed=0))) == 3


@pytest.mark.parametrize(
    ("select", "message"),
    [
        (lambda runs: runs["density"], "should be what simulate returned"),
        (lambda runs: runs.sel(time=slice(10, None)), "give average_from"),
        (lambda runs: runs.sel(species="C"), "all their species"),
        (lambda runs: runs.sel(seed=[]), "holds none"),
        (lambda runs: runs.assign_attrs(rule="best"), "mean_of_all_rounds=True"),
    ],
)
def test_means_refuses_runs_that_would_mislead(select, message):
    with pytest.raises(Refusal, match=message):
        means(select(planted(lambda time, seed: 0.5 + 0 * time * seed, rounds=400)))


def curves(game="volunteering", **keys):
    product = {"name": "means", "kind": "curves", "size": SIZE, "rounds": 5000, "against": "noise"} | keys
    return study_of({"name": "mine", "game": game, "products": [product]}).products[0]


def test_an_entry_has_one_spelling():
    product = curves(observable=["c", "C+D", " (L) ", "-C*1.0", "BONDS"])
    assert product.observable == ["rho_C", "C + D", "rho_L", "(-C * 1)", "bonds"]
    assert curves(observable=product.observable).observable == product.observable


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"observable": "C + X"}, "X at character 5 of `C \\+ X` is unknown"),
        ({"observable": "bond"}, "did you mean bonds"),
        ({"observable": "C, D"}, "a list has brackets"),
        ({"observable": ["min(C", "D)"]}, "put a formula with a comma in quotes"),
        ({"observable": "2 * r"}, "uses no observable"),
        ({"observable": "var(C, D)"}, "needs one argument"),
        ({"observable": "__import__('os')"}, "is not allowed"),
        ({"observable": ["C + D", "C+D"]}, "holds C \\+ D twice"),
        ({"observable": "var(C)", "against": "time"}, "no course in time; set against"),
        ({"average_from": 10, "against": "time"}, "average_from: a curve against time"),
        ({"average_from": 5001}, "average_from: round 5001 comes after the last round, 5000"),
        ({"average_from": 50, "cases": [{"rounds": 40}]}, r"cases\[0\].average_from: round 50"),
        ({"average_from": 4900, "observable": "var(C)"}, "records only 5 of the rounds"),
    ],
)
def test_what_cannot_be_measured_is_refused_with_its_cause(keys, message):
    with pytest.raises(Refusal, match=message):
        curves(**keys)


def test_a_comparison_picks_a_row_by_any_spelling(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    keys = {"size": SIZE, "rounds": 2, "seeds": 2, "against": "r", "average_from": 0, "engine": "reference"}
    measuring = {"name": "means", "kind": "curves", "observable": ["L", "C + D"]} | keys
    number = {"of": "means", "value": 0, "tolerance": 0, "source": "none"}
    numbers = [number | {"at": {"observable": typed}} for typed in ("L", "C+D")]
    products = [measuring, {"name": "known", "kind": "comparison", "numbers": numbers}]
    stages = ("simulate", "curves_table", "comparison_table")
    carry_out({"name": "mine", "game": "volunteering", "products": products}, tmp_path / "results/mine", *stages)
    of_loners, of_others = xr.load_dataset(tmp_path / "results/mine/known.nc")["measured"].to_numpy()
    assert 0 < of_loners < of_others
    assert of_loners + of_others == approx(1)


def test_a_game_s_own_names_win():
    game = {"parameters": {"average_from": 2, "var": 3}, "payoff": {"D": "var * N", "N": "average_from * N"}}
    product = curves(game, average_from=[0.5, 7000], observable=["N", "var * var(N)"])
    assert product.average_from is None
    assert product.game_values["average_from"] == [0.5, 7000]
    assert product.observable == ["rho_N", "var * var(N)"]
