"""Several cores, and the display of progress. Neither may change a result."""

import os
import pty
import re
import subprocess
import sys
import termios

import numpy as np
import pytest
import xarray as xr
import yaml
from conftest import tiny_study
from gated import wait_until

from spatialpgg import simulate
from spatialpgg.games.registry import new_run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import progress, threads
from spatialpgg.workflow.progress import JobForecast

SWEEP = {"r": np.linspace(2, 6, 11), "alpha": 0.5, "delta": 1, "size": 16, "rounds": 60, "snapshots": [0, 31]}


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"seed": [1, 2, 3]},
        {"engine": "events"},
        {"reading": "once/unless_raised"},
        {"start": np.tile([-1, -1, 127, 127], (16, 4)), "delta": 0.001},
    ],
)
def test_threads_and_reports_change_no_bit(more, monkeypatch):
    alone = simulate(**SWEEP | more)
    monkeypatch.setattr(threads, "usable_cores", lambda: 3)
    monkeypatch.setattr(threads, "WORK_PER_REPORT", 0)
    monkeypatch.setattr(progress.Lines, "report_seconds", 0)
    xr.testing.assert_identical(simulate(**SWEEP | more, cores=3), alone)


def test_an_error_in_a_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(threads, "usable_cores", lambda: 2)
    monkeypatch.setattr(threads, "advance", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        simulate(**SWEEP, cores=2)


def test_the_time_left_goes_by_the_recent_speed():
    forecast = progress.Forecast(0)
    assert forecast.status(10, 0).left is None
    statuses = [forecast.status(10 + second, second / 100) for second in range(1, 31)]
    assert statuses[-1].left == pytest.approx(70)
    assert forecast.status(61, 0.3).left == pytest.approx(140)
    assert progress.Status(0.3, 40, 70).times() == "after 40 s, about 1 min 10 s left"


def test_compiling_is_not_shown_as_a_standstill():
    lines = []
    with (
        LOADING,
        progress.watching(new_run(**SWEEP, seed=1), np.array([-1]), progress.Lines(lines.append, "run", True)),
    ):
        wait_until(lambda: lines)
    assert lines[0].startswith("run: compiling the engine, after ")


def test_a_workflow_s_forecast_learns_the_machine_s_pace():
    forecast = JobForecast()
    forecast.estimates = dict.fromkeys(range(3), 1000.0)
    forecast.start(0, 0)
    forecast.finish(0, 2000)
    assert forecast.seconds_left(2000) == pytest.approx(4000, rel=0.02)


def test_a_log_gets_plain_lines_and_none_if_asked(capsys):
    simulate(**SWEEP, progress=False)
    assert capsys.readouterr().err == ""
    simulate(**SWEEP, progress=True)
    assert re.fullmatch(
        r"(simulating: (\d+%|compiling) [\w ,]+\n)*simulating: 100% in \d+ s\n", capsys.readouterr().err
    )


@pytest.mark.parametrize(
    "command",
    [
        "simulate --r 4 --alpha 1 --delta 1 --size 9 --progress --out a.nc",
        pytest.param("workflow study.yaml --cores 2", marks=pytest.mark.slow),
    ],
)
def test_a_terminal_gets_a_bar(command, tmp_path):
    study = tiny_study()
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study | {"products": study["products"][1:]}))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, (24, 80))
    environment, shown = os.environ | {"TERM": "xterm"}, b""
    words = [sys.executable, "-m", "spatialpgg", *command.split()]
    with subprocess.Popen(words, cwd=tmp_path, env=environment, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        try:
            while more := os.read(ours, 4096):
                shown += more
        except OSError:  # how Linux ends a terminal
            pass
    os.close(ours)
    assert process.returncode == 0
    assert re.search(rb"\r[\w: ]*100%\|", shown)
