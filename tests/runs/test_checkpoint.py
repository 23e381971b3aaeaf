"""A run that is cut up by checkpoints has the bits of one that is not, and no other checkpoint is ever used."""

import itertools
import logging
import time
from dataclasses import replace

import numpy as np
import pytest

from spatialpgg.cli import main
from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.games.punishment.parameters import DECAYS
from spatialpgg.games.registry import new_run
from spatialpgg.runs import checkpoint, resuming
from spatialpgg.runs.resuming import OutOfTime, Schedule, compute_into, fetch
from spatialpgg.runs.simulation import compute
from spatialpgg.store import netcdf
from spatialpgg.store.run_store import RunStore

RUN = new_run(r=(3.6, 4.2), alpha=0.5, delta=0.4, size=12, rounds=15, seed=(1, 2), snapshots=(0, 7, 15))
NO_TIME = Schedule(deadline=0)  # a job then plays one round of one batch
COMMAND = ["simulate", "--r", "3.8", "--alpha", "0.5", "--delta", "0.4", "--size", "12"]


def changed(run, **changes):
    kept = {name: getattr(run, name) for name in ("size", "rounds", "start", "snapshots", "engine")}
    return new_run(**{**run.values, **run.choices, **kept, **changes})


def digest(run):
    return compute(run).attrs["digest"]


def save_partway(run, path):
    progress, looks = PartialRun.blank(run), itertools.count()
    assert not advance(run, progress, 32, lambda: next(looks) > 5)
    checkpoint.save(run, progress, path)


@pytest.mark.parametrize(
    "changes",
    [
        *(
            {"engine": name, "punishment": kind}
            for name in ("lanes", "reference", "events")
            for kind in ("adaptive", "steady")
        ),
        *({"engine": "reference", "reading": f"once/{decay}"} for decay in DECAYS[1:]),
        {"engine": "reference", "start": np.arange(144, dtype=np.int32).reshape(12, 12) % 3 * 150 - 1},
    ],
    ids=lambda changes: " ".join(value if isinstance(value, str) else "wide" for value in changes.values()),
)
def test_a_run_resumed_after_every_round_is_the_uninterrupted_one(changes, tmp_path):
    run, stops = changed(RUN, **changes), 0
    while not (tmp_path / "run.nc").exists():
        try:
            compute_into(tmp_path / "run.nc", run, lambda: None, NO_TIME)
        except OutOfTime:
            stops += 1
    assert stops >= run.rounds * len(run.seeds)
    assert netcdf.read(tmp_path / "run.nc").attrs["digest"] == digest(run)
    assert [path.name for path in tmp_path.iterdir()] == ["run.nc"]


def test_the_clock_brings_checkpoints(tmp_path, monkeypatch):
    reached, ticks = [], itertools.count()
    monkeypatch.setattr(resuming, "time", type("Clock", (), {"monotonic": lambda: next(ticks)}))
    monkeypatch.setattr(resuming, "WORK_PER_SAVE", 0)
    monkeypatch.setattr(checkpoint, "save", lambda run, progress, path: reached.append(progress.reached.sum()))
    assert compute_into(tmp_path / "run.nc", RUN, lambda: None, Schedule(10)).attrs["digest"] == digest(RUN)
    assert len(reached) > 2 and reached == sorted(set(reached))


def test_every_flipped_or_cut_checkpoint_is_refused(tmp_path, caplog):
    path = tmp_path / "run.nc.checkpoint"
    save_partway(RUN, path)
    assert checkpoint.load(RUN, path).partial.reached.max() > 0
    whole = path.read_bytes()
    for place in [0, len(whole) - 1, *np.random.default_rng(1).integers(len(whole), size=40)]:
        for content in (whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :], whole + b"\0"):
            path.write_bytes(content)
            caplog.clear()
            assert checkpoint.load(RUN, path) is None
            assert "is damaged, and is not used" in caplog.text


@pytest.mark.parametrize(
    ("changes", "patched", "why"),
    [
        ({"delta": 0.5}, {}, "other parameters"),
        ({"engine": "events"}, {}, "other parameters"),
        ({"start": np.tri(12, dtype=np.int8).T - 1}, {}, "another start"),
        ({}, {"dynamics_of": lambda run: "0" * 64}, "other simulation code"),
        ({}, {"FORMAT_VERSION": 0}, "another format version"),
    ],
)
def test_a_foreign_checkpoint_is_set_aside(changes, patched, why, tmp_path, monkeypatch, caplog):
    run = replace(RUN, start=np.tri(12, dtype=np.int8) - 1)
    with monkeypatch.context() as patch:
        for name, value in patched.items():
            patch.setattr(checkpoint, name, value)
        save_partway(changed(run, **changes), tmp_path / "run.nc.checkpoint")
    assert compute_into(tmp_path / "run.nc", run, lambda: None, Schedule()).attrs["digest"] == digest(run)
    assert f"{why}, and is not used" in caplog.text
    assert (tmp_path / "run.nc.checkpoint.unused").exists()


def test_resuming_removes_only_abandoned_writes(tmp_path, monkeypatch):
    left, other = tmp_path / f".{'a' * 16}.partial", tmp_path / ".thesis.partial"
    for age, kept in ((0, True), (2 * resuming.ABANDONED_AFTER, False)):
        left.touch()
        other.touch()
        save_partway(RUN, tmp_path / "run.nc.checkpoint")
        clock = {"monotonic": time.monotonic, "time": lambda age=age: time.time() + age}
        monkeypatch.setattr(resuming, "time", type("Clock", (), clock))
        compute_into(tmp_path / "run.nc", RUN, lambda: None, Schedule())
        assert left.exists() == kept and other.exists()


def test_the_store_resumes_the_continuation_of_a_shorter_run(tmp_path, caplog):
    caplog.set_level(logging.INFO, "spatialpgg")
    longer = replace(RUN, rounds=30)
    fetch(RunStore(tmp_path), [RUN], Schedule())
    with pytest.raises(OutOfTime):
        fetch(RunStore(tmp_path), [longer], NO_TIME)
    assert fetch(RunStore(tmp_path), [longer], Schedule())[0].attrs["digest"] == digest(longer)
    assert "from round 15" in caplog.text and "resuming" in caplog.text
    assert not list(tmp_path.rglob("*.checkpoint"))


@pytest.mark.parametrize("engine", ["lanes", "reference", "events"])
def test_the_command_continues_a_file_with_fewer_rounds(engine, tmp_path, caplog):
    def simulate(name, *more):
        return main([*COMMAND, "--engine", engine, "--out", str(tmp_path / name), *more])

    assert simulate("run.nc", "--rounds", "401", "--snapshots", "5") == 0
    assert simulate("run.nc", "--rounds", "500", "--snapshots", "5", "450") == 0
    assert "from round 401" in caplog.text
    assert simulate("clean.nc", "--rounds", "500", "--snapshots", "5", "450") == 0
    for other in (["--rounds", "450"], ["--rounds", "600", "--seed", "2"], ["--rounds", "600", "--snapshots", "9"]):
        assert simulate("run.nc", "--snapshots", "5", "450", *other) == 2
    assert netcdf.read(tmp_path / "run.nc").attrs["digest"] == netcdf.read(tmp_path / "clean.nc").attrs["digest"]
