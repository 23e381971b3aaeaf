"""Faults that strike `spatialpgg simulate`. After each, the same command ends with the digest of a clean run."""

import os
import resource
import signal
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from spatialpgg import simulate
from spatialpgg.cli import main
from spatialpgg.store import netcdf

pytestmark = pytest.mark.workflow

RUN = {"r": 3.8, "alpha": 0.5, "delta": 0.4, "size": 24, "rounds": 300, "snapshots": 40}
EVERY_ROUND = ("--checkpoint-seconds", "1e-9")
NEVER_TAKES = 600  # seconds; only so that a hang is a failure
# Where a kill can strike: a function, and how often it is called at least in what is left of the run.
PLAYING, SAVING, RENAMING = ("pause", 30), ("write_array_header_1_0", 50), ("replace", 8)
WRITING = ("_RequestPickler.reducer_override", 15)


@cache
def clean(engine="lanes"):
    return simulate(**RUN, engine=engine).attrs["digest"]


def command(out, *more):
    return ["simulate", *(f"--{name}={value}" for name, value in RUN.items()), f"--out={out}", *more]


def python(*arguments, **options):
    call = [sys.executable, *map(str, arguments)]
    return subprocess.run(call, capture_output=True, text=True, timeout=NEVER_TAKES, **options)


def signalled(function, call, signals, arguments, **options):
    return python(Path(__file__).with_name("signalled.py"), function, call, signals, *arguments, **options)


def finish(out, *more):
    assert main(command(out, *more)) == 0
    assert main(["verify", str(out.parent)]) == 0
    return netcdf.read(out).attrs["digest"]


@pytest.mark.parametrize(
    ("engine", "signals", "status"),
    [("lanes", "SIGINT", 130), ("events", "SIGTERM,SIGTERM", 143), ("reference", "SIGTERM", 143)],
)
def test_a_signal_saves_the_run(engine, signals, status, tmp_path, caplog):
    out, wanted = tmp_path / "run.nc", clean(engine)
    stopped = signalled("pause", 51, signals, command(out, "--engine", engine))
    assert stopped.returncode == status
    assert "stopping at round 50 of 300" in stopped.stderr and "Traceback" not in stopped.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["run.nc.checkpoint"]
    assert finish(out, "--engine", engine) == wanted
    assert "from its checkpoint, at round 50 of 300" in caplog.text
    assert [path.name for path in tmp_path.iterdir()] == ["run.nc"]


def test_a_signal_lets_the_result_be_written(tmp_path):
    function, _ = WRITING
    assert signalled(function, 3, "SIGTERM", command(tmp_path / "run.nc")).returncode == 143
    assert netcdf.read(tmp_path / "run.nc").attrs["digest"] == clean()


def test_ctrl_c_does_not_wait_for_the_compiler(tmp_path):
    cold = os.environ | {"SPATIALPGG_CACHE": str(tmp_path / "cache")}
    assert signalled("compile_extra", 1, "SIGINT,HANG", command(tmp_path / "run.nc"), env=cold).returncode == 130
    assert not (tmp_path / "run.nc").exists()


def test_ctrl_c_ends_a_command_that_has_nothing_to_save(tmp_path):
    finish(tmp_path / "run.nc")
    stopped = signalled("advance", 5, "SIGINT", ["replay", tmp_path / "run.nc", "--no-progress"])
    assert (stopped.returncode, stopped.stderr) == (130, "")


@pytest.mark.parametrize(
    ("engine", "places"),
    [
        ("lanes", [SAVING, PLAYING, WRITING]),
        *(
            pytest.param(engine, [PLAYING, SAVING, RENAMING, PLAYING] * 4 + [WRITING] * 4, marks=pytest.mark.slow)
            for engine in ("lanes", "events")
        ),
    ],
    ids=["3 kills", "20 kills of lanes", "20 kills of events"],
)
def test_sigkill_at_seeded_moments(engine, places, tmp_path, caplog):
    out, moments = tmp_path / "run.nc", np.random.default_rng(2012)
    for function, calls in places:
        arguments = command(out, "--engine", engine, *EVERY_ROUND)
        killed = signalled(function, moments.integers(2, calls), "SIGKILL", arguments)
        assert killed.returncode == -signal.SIGKILL
        assert "not used" not in killed.stderr and not out.exists()
    assert list(tmp_path.glob(".*.partial")), "no kill struck during a write"
    assert finish(out, "--engine", engine) == clean(engine)
    assert "from its checkpoint, at round 299 of 300" in caplog.text


def test_a_full_disk_leaves_no_result_and_keeps_the_checkpoint(tmp_path, caplog):
    """A limit on the size of files makes writes fail partway, as a full disk does, and needs no root."""

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    out, wanted = tmp_path / "run.nc", clean()
    signalled("pause", 51, "SIGTERM", command(out))
    saved = (tmp_path / "run.nc.checkpoint").read_bytes()
    failed = python("-B", "-m", "spatialpgg", *command(out, *EVERY_ROUND), preexec_fn=little_room)
    assert failed.returncode == 2
    assert "could not be written, and any earlier one is kept" in failed.stderr and "is the disk full?" in failed.stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"run.nc.checkpoint": saved}
    assert finish(out) == wanted
    assert "at round 50 of 300" in caplog.text


def test_a_truncated_file_is_not_taken_for_the_run(tmp_path):
    out = tmp_path / "run.nc"
    finish(out)
    os.truncate(out, out.stat().st_size // 2)
    assert main(command(out)) == main(command(out, "--rounds=400")) == 2
    assert finish(out, "--overwrite") == clean()


@pytest.mark.slow
def test_two_jobs_compile_into_one_cache_and_share_one_checkpoint(tmp_path):
    cold = os.environ | {"SPATIALPGG_CACHE": str(tmp_path / "cache")}
    call = [sys.executable, "-m", "spatialpgg", *command(tmp_path / "both.nc", "--overwrite", *EVERY_ROUND)]
    jobs = [subprocess.Popen(call, env=cold) for _ in range(2)]
    assert [job.wait() for job in jobs] == [0, 0]
    compiled = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert python("-m", "spatialpgg", *command(tmp_path / "third.nc"), env=cold).returncode == 0
    assert compiled and compiled == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert {netcdf.read(tmp_path / name).attrs["digest"] for name in ("both.nc", "third.nc")} == {clean()}
