"""A mean over time must not depend on which rounds a run records."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import carry_out
from matplotlib.figure import Figure

from spatialpgg import plot, simulate
from spatialpgg.analysis.observable_means import means_in_time
from spatialpgg.analysis.outcomes import outcomes, with_known_share
from spatialpgg.analysis.stationarity import assess, assess_averages
from spatialpgg.cli import main
from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.games.registry import game_of
from spatialpgg.lines.contest.shares import outcomes_with_shares
from spatialpgg.model.run import sample_times
from spatialpgg.runs import checkpoint
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.resuming import Schedule, fetch
from spatialpgg.runs.simulation import compute, result_of
from spatialpgg.store.run_store import RunStore
from spatialpgg.study.reading import as_typed

# From round `onset` on, the trait counts the rounds of a period, and all players take the strategies in turn.
CLOCK = """
strategies = ["D", "C", "E"]
parameters = {"period": 3, "onset": 0}
traits = {"clock": 0}


def update(world, site):
    pass


def after_round(world):
    phase = world.round % int(world.period) if world.round >= world.onset else 0
    world.clock[:] = phase
    world.strategy[:] = phase % 3
"""
# Nowak and May's game. At these values of b the lattice freezes, has the period 6, and loses its cooperators at once.
BEST = {"game": "weak_dilemma", "rule": "best", "b": [1.2, 1.4, 3], "size": 12, "start": "random C=0.9", "seed": 3}


@pytest.fixture(scope="module")
def clock(tmp_path_factory):
    path = tmp_path_factory.mktemp("cycles") / "clock.py"
    path.write_text(CLOCK)
    return {"game": str(path), "size": 3, "engine": "python"}


def averages_of(every_round):
    """The recorded rounds, and the mean of the rounds that lead up to each."""
    time = sample_times(len(every_round) - 1)
    return time, np.array([part.mean(axis=0) for part in np.split(every_round, time[:-1] + 1)])


@pytest.mark.parametrize("period", [2, 3, 4, 6, 7, 9, 27, 100])
@pytest.mark.parametrize(("rounds", "onset"), [(299, 0), (386, 0), (1160, 0), (3000, 0), (3000, 1000), (10_000, 500)])
def test_an_exact_cycle_has_its_exact_mean(period, rounds, onset):
    every_round = np.arange(rounds + 1)
    found = assess_averages(*averages_of(0.1 * (every_round % period) * (every_round >= onset)))
    assert found.verdict == "stationary"
    assert found.mean == pytest.approx(0.1 * (period - 1) / 2, rel=1e-12)


@pytest.mark.parametrize("period", [3, 9, 100])
def test_noise_on_a_cycle_leaves_its_mean_and_a_trend_still_shows(period):
    every_round = np.arange(10_001)
    noisy = every_round % period / (period - 1) + np.random.default_rng(0).normal(0, 0.1, len(every_round))
    assert assess_averages(*averages_of(noisy)).mean == pytest.approx(0.5, abs=0.005)  # five standard errors
    assert assess_averages(*averages_of(noisy + every_round / 10_000)).verdict == "drifting"


@pytest.mark.parametrize("rounds", [386, 1000, 1160, 3000, 3480, 10_400])
def test_both_teeth_of_a_sawtooth_count_at_any_length(rounds):
    time = sample_times(rounds)
    assert assess(time, time % 2.0).mean == 0.5


def test_a_study_averages_a_trait_over_all_rounds(clock, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    product = {"name": "clock", "kind": "curves", "observable": ["clock", "C"], "period": [3, 9], "seeds": 1}
    products = [clock | product | {"against": "period", "rounds": 1200}]
    Path("study.yaml").write_text(yaml.safe_dump({"name": "cycles", "products": products}))
    carry_out(as_typed([Path("study.yaml")]), Path("results/cycles"), "simulate", "curves_table")
    table = pd.read_csv("results/cycles/clock.csv")
    assert table["mean"].tolist() == pytest.approx([1, 1 / 3, 4, 1 / 3])
    assert not table["drifting"].any()
    (run,) = Path("results/cycles/runs").rglob("*.nc")
    assert main(["replay", str(run), "--game", clock["game"]]) == 0


@pytest.mark.parametrize("rounds", [500, 501, 502])
def test_strategies_that_take_turns_all_belong_to_the_phase(clock, rounds):
    run = simulate(**clock, rounds=rounds, mean_of_all_rounds=True)
    row = with_known_share(game_of(run.attrs), outcomes_with_shares(run)).iloc[0]
    assert (row["phase"], row["verdict"]) == ("D+C+E", "stationary")
    assert row["rho_not_D"] == pytest.approx(2 / 3)
    assert row["share_E_late"] == pytest.approx(1 / 3, abs=0.01)
    assert min(row[f"share_{name}_last"] for name in "DCE") > 0


def test_a_course_in_time_shows_the_mean_of_a_cycle_and_not_one_phase(clock):
    run = simulate(**clock, onset=400, rounds=600, mean_of_all_rounds=True)
    assert means_in_time(game_of(run.attrs), [run], ["mean_clock"])["mean"].iloc[-1] == 1
    ax = plot.time_series(run, "clock", ax=Figure().add_subplot())
    assert ax.lines[0].get_ydata()[-1] == 1
    assert "means over" in ax.get_xlabel()


def test_no_mean_is_taken_from_samples_that_may_miss_a_cycle(clock):
    row = outcomes(simulate(**clock, rounds=600)).iloc[0]
    assert row["verdict"] == "unknown"
    assert row[["rho_not_D", "rho_not_D_late"]].isna().all()


def test_show_says_what_a_run_lacks_and_then_judges_it(clock, tmp_path, capsys):
    path = str(tmp_path / "run.nc")
    command = ["simulate", "--game", clock["game"], "--engine", "python", "--size", "3", "--out", path]
    assert main([*command, "--rounds", "600"]) == 0
    assert main(["show", path]) == 0
    assert "--mean-of-all-rounds" in capsys.readouterr().out

    assert main([*command, "--rounds", "300", "--mean-of-all-rounds", "--overwrite"]) == 0
    assert main([*command, "--rounds", "600", "--mean-of-all-rounds"]) == 0
    assert main(["show", path]) == 0
    assert "stationary" in capsys.readouterr().out


def test_the_averages_are_those_of_the_lattices_of_every_round():
    run = simulate(**BEST, rounds=500, snapshots=range(501), mean_of_all_rounds=True)
    cooperators = (run["strategy"] == run["species"].to_numpy().tolist().index("C")).mean(["y", "x"])
    averages = run["averaged_over_rounds_density"].sel(species="C")
    expected = averages_of(cooperators.to_numpy().T)[1]
    assert abs(averages.to_numpy().T - expected).max() < 1e-15
    assert abs(averages - run["density"].sel(species="C")).max() > 0.005  # the samples alone would mislead
    assert run["density"].equals(simulate(**BEST, rounds=500)["density"])


def test_stops_change_no_bit_of_the_averages(tmp_path):
    run = checked_run(**BEST, rounds=1200, snapshots=(), mean_of_all_rounds=True)
    whole = compute(run)
    for rounds in (100, 384, 385, 387, 1156):
        assert compute(run, compute(replace(run, rounds=rounds))).attrs["digest"] == whole.attrs["digest"]

    partial = PartialRun.blank(run)
    advance(replace(run, rounds=384), partial, 3)
    for _ in range(4):
        advance(run, partial, 3, pause=lambda: True)
        checkpoint.save(run, partial, tmp_path / "checkpoint")
        partial = checkpoint.load(run, tmp_path / "checkpoint").partial
    assert partial.reached.max() == 388
    advance(run, partial, 3)
    assert result_of(run, partial).attrs["digest"] == whole.attrs["digest"]


def test_cores_change_no_bit_of_the_averages(clock):
    settings = clock | {"period": [2, 7], "rounds": 500, "mean_of_all_rounds": True}
    assert simulate(**settings, cores=2).attrs["digest"] == simulate(**settings).attrs["digest"]


@pytest.mark.parametrize(
    ("changes", "is_the_same"),
    [({"rounds": 384}, True), ({"rounds": 385}, False), ({"rule": "fermi"}, True)],
)
def test_only_a_run_that_needs_averages_gets_a_new_name(changes, is_the_same):
    run = checked_run(**BEST | {"rounds": 3000, "snapshots": ()} | changes)
    assert (replace(run, mean_of_all_rounds=True).settings == run.settings) == is_the_same


def test_the_store_continues_only_a_run_that_has_counted_every_round(tmp_path):
    store = RunStore(tmp_path)
    for rounds in (300, 500):
        fetch(store, [checked_run(**BEST, rounds=rounds, snapshots=())], Schedule())
    assert store.shorter(checked_run(**BEST, rounds=600, snapshots=(), mean_of_all_rounds=True)).attrs["rounds"] == 300
