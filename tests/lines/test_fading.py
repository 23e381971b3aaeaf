"""Lines at which a minority fades: on made-up runs whose true line is known, and in a small study."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import answered, carry_out

import spatialpgg
from spatialpgg.cli import main
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.lines.fading.interval import interval_of
from spatialpgg.lines.fading.looks import follow_minorities
from spatialpgg.lines.fading.minority import fading_at
from spatialpgg.lines.line import Line
from spatialpgg.lines.scan_plan import ScanPlan, Stage
from spatialpgg.products.thresholds.figure import thresholds_chart
from spatialpgg.runs.simulation import compute
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of

ENDS = (1.0, 6.0)


def scan_line(below, above, position):
    return Line(below, above, position, seed_error=0.005, grid_error=0.003, time_shift=0.0, brackets=())


class World:
    """C lives above `true`. A lattice of side 64 loses it by chance up to about `lost` above that."""

    def __init__(self, true, lost, number=0):
        self.true, self.lost, self.number = true, lost, number

    def play(self, batches):
        runs = [(batch, r, seed) for batch in batches for r in batch.values for seed in range(batch.stage.seeds)]
        return pd.DataFrame([self.run(*run) for run in runs])

    def run(self, batch, r, seed):
        rng = np.random.default_rng([self.number, seed, batch.stage.size, round(r * 1e6)])
        lost = self.lost * (64 / batch.stage.size) ** 1.36 * rng.lognormal(0, 0.3)
        early = 0.4 * max(r - self.true, 0) ** 0.58 * rng.normal(1, 0.02)
        late = early * rng.normal(1, 0.02) if r > self.true + lost else 0.0
        row = {"r": r, "seed": seed, "start": batch.start, "size": batch.stage.size, "rounds": batch.stage.rounds}
        for moment, share in {"early": early, "late": late, "last": late}.items():
            row |= {f"share_C_{moment}": share, f"share_D_{moment}": 1 - share}
        return row

    def followed(self, size=64, scanned_at=None):
        """The interval, and the looks behind it, after a scan that took the loss by chance for the line."""
        fading = fading_at([scan_line("D", "C+D", scanned_at or self.true + self.lost)], 0, ENDS)
        plan = ScanPlan("r", ENDS, [Stage(size, 6800, 4, 0.01)], 0.02, 0)
        looks = answered(follow_minorities(ADAPTIVE, "square", plan, [fading]), self.play)
        if not looks:
            return None, looks
        runs = [self.play([look]).assign(stage=-number) for number, look in enumerate(looks, start=1)]
        return interval_of(fading, pd.concat(runs), "r"), looks


@pytest.mark.parametrize("lost", [0.01, 0.1, 0.4])
def test_two_errors_cover_a_line_that_a_small_lattice_misplaces(lost):
    """If they cover 95%, more than 4 misses in 20 come once in 400 times."""
    misses, errors = [], []
    for number, true in enumerate(np.random.default_rng(0).uniform(2, 4, 20)):
        interval, _ = World(true, lost, number).followed()
        misses.append(abs(interval.middle - true) > 2 * interval.error)
        errors.append(interval.error)
    assert sum(misses) <= 4
    assert np.median(errors) < 0.015 * np.ptp(ENDS)


def test_only_a_line_that_chance_cuts_short_gets_a_larger_lattice():
    assert {look.stage.size for look in World(3, lost=0.01).followed()[1]} == {64}
    assert max(look.stage.size for look in World(3, lost=0.4).followed()[1]) > 64


def test_a_steep_onset_is_not_placed_far_below_its_line():
    """Its share flattens as the lattice fills, so a straight line through the shares would end far away."""

    class Steep(World):
        def run(self, batch, r, seed):
            row = super().run(batch, r, seed)
            for moment in ("early", "late", "last"):
                share = 1 - np.exp(-15 * row[f"share_C_{moment}"])
                row |= {f"share_C_{moment}": share, f"share_D_{moment}": 1 - share}
            return row

    interval, _ = Steep(3, lost=0.005).followed()
    assert abs(interval.middle - 3) < 2 * interval.error < 0.04


def test_a_minority_that_only_settles_slowly_gets_no_larger_lattice():
    class Slow(World):
        def run(self, batch, r, seed):
            row = super().run(batch, r, seed)
            if r < 3.4:  # it falls, but is lost in no seed
                row |= {"share_C_early": 0.5, "share_C_late": 0.2, "share_C_last": 0.2, "share_D_last": 0.8}
            return row

    interval, looks = Slow(3, lost=0).followed(scanned_at=3.4)
    assert interval.error > 0.05
    assert {look.stage.size for look in looks} == {64}


def test_a_line_beyond_the_first_look_is_found():
    """As in a narrow range, where the minority has lingered in the scan far beyond its line."""
    world = World(3.6, lost=0.01)
    interval, _ = world.followed(scanned_at=3)
    assert abs(interval.middle - 3.6) < 2 * interval.error < 0.2


@pytest.mark.parametrize("number", range(12))
def test_the_looks_come_to_an_end_whatever_the_runs_show(number):
    class Erratic(World):
        def run(self, batch, r, seed):
            rng = np.random.default_rng([number, batch.stage.size, round(r * 1e6)])
            early = rng.uniform(0.01, 0.5)
            late = early * rng.choice([0.4, 0.7, 1], p=[0.2, 0.8 - number / 20, number / 20])
            shares = {"share_C_early": early, "share_C_late": late, "share_C_last": late, "share_D_last": 1 - late}
            return super().run(batch, r, seed) | shares

    fading = fading_at([scan_line("D", "C+D", 3)], 0, ENDS)
    steps = follow_minorities(ADAPTIVE, "square", ScanPlan("r", ENDS, [Stage(48, 1100, 4, 0.02)], 0.05, 2200), [fading])
    asked = []

    def play(batches):
        assert not set(batches) & set(asked) and len(asked) < 8
        asked.extend(batches)
        return Erratic(3, 0.01).play(batches)

    assert answered(steps, play)


def test_no_run_leaves_the_scanned_range():
    interval, looks = World(1.03, lost=0.01).followed()
    assert min(value for look in looks for value in look.values) >= 1
    assert abs(interval.middle - 1.03) < 2 * interval.error


def test_a_tiny_lattice_gets_no_look():
    assert World(3, lost=0.01).followed(size=16)[1] == []


def test_a_mixture_that_never_settles_leaves_a_wide_error():
    fading = fading_at([scan_line("D", "C+D", 3)], 0, ENDS)
    plan = ScanPlan("r", ENDS, [Stage(64, 6800, 4, 0.01)], 0.02, 0)
    first_look = next(follow_minorities(ADAPTIVE, "square", plan, [fading]))
    interval = interval_of(fading, World(true=6, lost=0).play(first_look).assign(stage=-1), "r")
    assert interval.outer < 3 < fading.safe_value <= interval.alive


def test_a_minority_is_what_only_one_of_two_nested_phases_holds():
    lines = [scan_line("D", "D+P", 2), scan_line("D+P", "D+C", 2.1), scan_line("D+C", "C", 4)]
    begins, exchange, ends = (fading_at(lines, index, ENDS) for index in range(3))
    assert exchange is None
    assert (begins.minority, begins.safe_value) == ({"P"}, 2.07)  # within its thin phase
    assert (ends.minority, ends.safe_value) == ({"D"}, 3.6)


def study(**keys):
    stages = [{"size": 24, "rounds": 200, "seeds": 4, "step": 0.17}]
    scan = {"range": [1, 6], "stages": stages, "error": 0.2}
    diagram = {"name": "map", "kind": "phase_diagram", "scan": scan, "panels": {"alpha": 0.5, "delta": [0.2]}}
    line = {"name": "line", "kind": "thresholds", "scan": scan, "alpha": 0.5, "delta": 0.2, "line": "survival"}
    return {"name": "fading", "products": [diagram | keys, line]}


@pytest.mark.parametrize("punishment", ["adaptive", "steady"])
def test_a_settled_start_is_the_end_of_a_run_at_its_own_value(punishment, tmp_path):
    (job,) = Plan(study_of(study(punishment=punishment))).simulations["map"].values()
    run = job.setup(tmp_path).run({"r": (3.0, 3.5)}, 7, size=12, rounds=9, start="settled 6 r=4.2 random D=0.1")
    played = compute(replace(run, snapshots=(9,)))

    keywords = {"alpha": 0.5, "delta": 0.2, "punishment": punishment, "size": 12, "seed": 7, "progress": False}
    settled = spatialpgg.simulate(r=4.2, rounds=6, start="random D=0.1", **keywords)["final_state"].to_numpy()
    by_hand = spatialpgg.simulate(r=[3.0, 3.5], rounds=9, start=settled, **keywords)
    assert len(np.unique(settled)) > 1
    assert np.array_equal(played["final_state"], by_hand["final_state"])


@pytest.mark.workflow
def test_a_study_places_its_lines_by_runs_that_replay(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    carry_out(study(), Path("fading"))
    lines = spatialpgg.open_study("fading")["boundaries"].to_dataset()
    assert lines["above"].to_numpy().tolist() == ["C+D", "C"]
    assert (lines["interval_spread"] > 0).all() and (lines["grid_error"] == 0).all()

    threshold = pd.read_csv("fading/line.csv", dtype={"why": str}).fillna({"why": ""})
    assert threshold["position"].item() == pytest.approx(lines["r"][0].item(), abs=1e-5)
    assert threshold["error"].item() == pytest.approx(lines["r_error"][0].item(), abs=1e-5)

    (manifest,) = Path("fading/runs/line").glob("*/manifest.json")
    *_, last_files = json.loads(manifest.read_text())["parameters"]["files_by_stage"]
    placing = xr.load_dataset(manifest.parent / last_files[-1])
    points = pd.read_csv("fading/line_points.csv")
    assert set(points["size"]) == {placing.attrs["size"]}
    assert set(points["value"].round(5)) <= set(placing["r"].to_numpy().round(5))
    assert points["mean"].iloc[0] < points["mean"].iloc[-1]
    chart = thresholds_chart(ADAPTIVE, threshold, points, "r", "scan")
    (caption,) = [legend.get_title().get_text() for legend in chart.legends]
    assert "Adaptive punishment" in caption and "front" not in caption

    (manifest,) = Path("fading/runs/map").glob("*/manifest.json")
    last_look = json.loads(manifest.read_text())["parameters"]["close_look"][-1]
    assert main(["replay", str(manifest.parent / last_look)]) == 0
    assert main(["trace", "fading/map.png"]) == 0
    assert "Extra runs, from the start settled 25 r=" in capsys.readouterr().out
