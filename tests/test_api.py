import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import spatialpgg
from spatialpgg import Refusal, simulate
from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.games.punishment.parameters import READINGS
from spatialpgg.games.registry import new_run
from spatialpgg.model.run import sample_times
from spatialpgg.runs import memory
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.simulation import compute, result_of

SMALL = {"r": 3.8, "alpha": 0.5, "delta": 0.3, "size": 12, "rounds": 20, "seed": 1}


def a_run(**changes):
    return new_run(**SMALL | changes)


def digest(**changes):
    return simulate(**SMALL | changes).attrs["digest"]


def test_the_series_and_the_snapshots_tell_one_story():
    run = simulate(**SMALL | {"rounds": 401}, snapshots=[401, 0, 7, 385])
    assert run["rho_c"].dims == ("time",)
    assert run["strategy"].dims == run["activity"].dims == ("snapshot", "y", "x")
    assert list(run["snapshot"]) == [0, 7, 385, 401]
    for round_ in (0, 7, 401):
        then, lattice = run.sel(time=round_), run.sel(snapshot=round_)
        assert then["rho_c"] == lattice["strategy"].mean()
        assert then["rho_punishers"] == (lattice["activity"] > 0).mean()
        assert then["mean_activity"] == lattice["activity"].mean()
    np.testing.assert_array_equal(run["final_state"], lattice["activity"].where(lattice["strategy"], -1))


def test_the_observables_of_a_lone_punisher():
    start = np.full((8, 8), -1)
    start[2, 5] = 3
    run = simulate(3, 0.5, 2, rounds=0, start=start).isel(time=0)
    # It meets four defectors in each of five groups, and each costs π α Δ / 4.
    assert run["punishment_cost"] == 5 * 4 * 3 * 0.5 * 2 / 4 / 64
    assert (run["rho_bonds"], run["columns_c"], run["columns_d"]) == (4 / 128, 0, 7 / 8)


def test_each_sequence_adds_a_dimension_and_the_batch_changes_no_run():
    batch = simulate(
        **SMALL | {"r": np.linspace(3, 5, 17), "delta": (0, 1), "seed": range(2)}, noise=[0.3], snapshots=5
    )
    assert batch["strategy"].dims == ("r", "delta", "noise", "seed", "snapshot", "y", "x")
    for r, delta, seed in [(3, 0, 0), (4, 1, 0), (5, 1, 1)]:
        alone = simulate(**SMALL | {"r": r, "delta": delta, "seed": seed}, noise=0.3, snapshots=5, engine="reference")
        xr.testing.assert_equal(batch.sel(r=r, delta=delta, seed=seed, noise=0.3), alone)


def test_an_absorbed_run_covers_all_of_time_in_few_samples():
    run = simulate(**SMALL | {"r": 1, "rounds": 10**7}, snapshots=[10**6])
    died = run["extinct_plain_cooperators"].item()
    assert (run["time"][-1], run["extinct_defectors"]) == (10**7, -1)
    assert run.sizes["time"] < 3000
    assert (
        run["rho_c"].sel(time=died - 1) > 0 == run["rho_c"].sel(time=slice(died, None)).max() == run["strategy"].max()
    )


@given(st.integers(0, 10**7), st.integers(0, 10**7))
def test_the_samples_of_a_longer_run_extend_those_of_a_shorter_one(rounds, more):
    shorter = sample_times(rounds)[:-1]
    np.testing.assert_array_equal(sample_times(rounds + more)[: len(shorter)], shorter)


@settings(max_examples=15)
@given(st.integers(0, 400), st.integers(0, 20), st.sampled_from(READINGS), st.sampled_from(["adaptive", "steady"]))
def test_a_continued_run_is_the_run_in_one_go(rounds, more, reading, punishment):
    snapshots, choices = tuple(sorted({0, rounds + more})), {"punishment": punishment, "reading": reading}
    run = a_run(r=(3.9, 4.4), rounds=rounds + more, seed=(1, 2), start="slab", snapshots=snapshots, **choices)
    shorter = compute(replace(run, rounds=rounds, snapshots=tuple(each for each in snapshots if each <= rounds)))
    xr.testing.assert_identical(compute(run, shorter), compute(run))


@pytest.mark.parametrize("engine", ["lanes", "reference", "events"])
def test_pauses_and_narrow_batches_change_no_bit(engine):
    run = a_run(r=(3.9, 4.1, 4.4), size=10, rounds=31, seed=(1, 2), snapshots=(0, 17), engine=engine)
    progress, generator, pauses = PartialRun.blank(run), np.random.default_rng(0), 0
    while not advance(run, progress, int(generator.choice([1, 4])), pause=lambda: generator.random() < 0.5):
        pauses += 1
    assert pauses > 10
    xr.testing.assert_identical(result_of(run, progress), compute(run))


def test_activity_beyond_a_byte_is_stored_whole():
    start = np.where(np.arange(8) < 4, 40_000, -1) * np.ones((8, 1), int)
    run = simulate(4, 0, 0, rounds=2, start=start, snapshots=[0, 2])
    assert run["activity"].sel(snapshot=0).max() == 40_000
    assert run["final_state"].max() == run["activity"].sel(snapshot=2).max() >= 39_999


@pytest.mark.parametrize(
    ("start", "punishment", "shares"),
    [
        ("random", "adaptive", [1 / 2, 1 / 2, 0]),
        ("random", "steady", [1 / 3, 1 / 3, 1 / 3]),
        ("slab", "steady", [1 / 2, 1 / 4, 1 / 4]),
        ("diagonal", "adaptive", [1 / 2, 1 / 2, 0]),
        ("rough", "steady", [1 / 2, 0, 1 / 2]),
        ("layers", "adaptive", [1 / 3, 2 / 3, 0]),
        ("layers", "steady", [1 / 3, 1 / 3, 1 / 3]),
    ],
)
def test_each_start_has_its_shares_of_defectors_cooperators_and_punishers(start, punishment, shares):
    """The widest scatter, that of the rough start, is 0.009; so a false alarm in 1000."""
    lattice = simulate(3, 1, 1, 240, 0, start=start, punishment=punishment)["final_state"].to_numpy()
    assert [(lattice == value).mean() for value in (-1, 0, 1)] == pytest.approx(shares, abs=0.03)


def test_slabs_lie_where_the_manual_says():
    slab, diagonal = (simulate(3, 1, 1, 5, 0, start=start)["final_state"] for start in ("slab", "diagonal"))
    assert slab.isel(y=3).to_numpy().tolist() == diagonal.isel(y=0).to_numpy().tolist() == [0, 0, 0, -1, -1]
    assert diagonal.isel(y=1).to_numpy().tolist() == [0, 0, -1, -1, 0]


def test_a_given_start_is_left_alone_and_taken_in_any_form():
    start = simulate(**SMALL)["final_state"]
    before = start.copy(deep=True)
    forms = [start, start.T, start.to_numpy().astype(float), start.to_numpy().tolist(), np.asfortranarray(start)]
    assert len({digest(start=form, size=None) for form in forms}) == 1
    xr.testing.assert_identical(start, before)


@pytest.mark.parametrize(
    "typed",
    [
        {"r": "3.8"},
        {"r": np.float64(3.8)},
        {"size": 12.0},
        {"rounds": "2e1"},
        {"rounds": "2_0"},
        {"seed": np.int8(1)},
        {"punishment": " Adaptive"},
        {"snapshots": None},
        {"alpha": np.array(0.5)},
    ],
    ids=str,
)
def test_a_value_as_people_type_it_gives_the_same_run(typed):
    assert digest(**typed) == digest()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("r", value) for value in (-1, float("nan"), "3,8", "much", [], [3, 3], [[3, 4]], None, True)],
        *[("size", value) for value in (2, -5, 12.5, None, 10**6)],
        *[("rounds", value) for value in (-1, 1.5, "1e999", float("inf"))],
        *[("seed", value) for value in (-1, 2**64, 0.5)],
        *[("start", value) for value in ("Slap", np.zeros((12, 3)), np.zeros((5, 5)), np.full((12, 12), -2), None)],
        *[("start", value) for value in (np.full((12, 12), 0.5), np.full((12, 12), np.nan), np.ones((12, 12), bool))],
        *[("r", table) for table in (pd.DataFrame([3.5, 3.9]), np.ones((2, 1)), bytearray(b"35"))],
        ("r", np.ma.masked_array([3.5, 3.9], [False, True])),
        ("start", np.ma.masked_equal(np.eye(12), 1)),
        *[(key, {"from": 0, "to": "1.000", "step": 1}) for key in ("snapshots", "seed")],
        ("noise", -1),
        ("delta", float("inf")),
        ("snapshots", [21]),
        ("punishment", "none"),
        ("engine", "gpu"),
        ("reading", "once"),
    ],
)
def test_a_bad_value_is_refused_by_name(key, value):
    with pytest.raises(Refusal, match=rf"^{key}\b"):
        simulate(**SMALL | {key: value})


def test_values_that_do_not_fit_together_are_refused():
    with pytest.raises(Refusal, match=r"^start: with steady punishment a site holds at most 1"):
        simulate(**SMALL, punishment="steady", start=np.full((12, 12), 2))
    with pytest.raises(Refusal, match=r"^reading: .* per_group/second_round"):
        simulate(**SMALL, engine="events", reading="per_group/second_round")


def test_a_snapshot_s_strategy_is_not_mistaken_for_a_start():
    run = simulate(**SMALL, snapshots=20).sel(snapshot=20)
    with pytest.raises(Refusal, match=r"^start: strategy has 0 for a defector"):
        simulate(**SMALL, start=run.strategy)
    assert digest(start=run.activity.where(run.strategy, -1).data) == digest(start=run.final_state)


def test_batches_narrow_to_fit_the_memory_and_then_are_refused(monkeypatch):
    run, widths = a_run(r=tuple(np.linspace(3, 4, 32)), size=7000, rounds=5), []
    for gigabytes in (64, 6, 4, 2.5):
        monkeypatch.setattr(memory, "free_bytes", lambda free=gigabytes * 10**9: free)
        widths.append(memory.batch_width(BatchShape.of(run)))
    assert widths[0] >= 32 > widths[1] > widths[2] > widths[3] == 1
    monkeypatch.setattr(memory, "free_bytes", lambda: 10**9)
    with pytest.raises(Refusal, match=r"^size: this needs .* GB"):
        compute(run)


def test_reading_a_study_imports_nothing_heavy():
    code = "import json, sys, spatialpgg.workflow.outdated, spatialpgg.cli; print(json.dumps(list(sys.modules)))"
    loaded = json.loads(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)
    assert not {"numba", "xarray", "matplotlib"} & set(loaded)
    assert "simulate" in dir(spatialpgg)
