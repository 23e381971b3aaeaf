"""The display of progress: a bar on a terminal or in a notebook, plain lines in a log, and never a failure."""

import errno
import io
import logging
import os
import pty
import re
import subprocess
import sys
import termios

import numpy as np
import pytest
import yaml
from conftest import tiny_study
from gated import wait_until

from spatialpgg import simulate
from spatialpgg.games.registry import new_run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs.forecast import RunForecast, showing_progress
from spatialpgg.runs.progress import Display, Lines, LoggedLines, Status, display_for, time_left, write_message

RUN = {"r": 4.0, "alpha": 0.5, "delta": 1.0, "size": 16, "rounds": 60}


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


class Unread(Terminal):
    def write(self, text):
        raise OSError(errno.EPIPE, "Broken pipe")


class UnreadLog(Unread):
    def isatty(self):
        return False


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


@pytest.fixture
def clock(monkeypatch):
    """The seconds that tqdm sees, in a list of one."""
    now = [0.0]
    monkeypatch.setattr("tqdm.std.time", lambda: now[0])
    return now


def test_the_time_left_goes_by_the_recent_speed():
    forecast = RunForecast(0)
    forecast.note(10, 0)
    assert forecast.seconds_left(10) is None
    for second in range(1, 31):
        forecast.note(10 + second, second / 100)
    assert forecast.seconds_left(40) == pytest.approx(70)
    assert forecast.seconds_left(61) == pytest.approx(140)


def test_compiling_is_not_shown_as_a_standstill(caplog):
    caplog.set_level(logging.INFO, "spatialpgg")
    with LOADING, showing_progress(new_run(**RUN, seed=1), np.array([-1]), Display("run", LoggedLines, at_once=True)):
        pass
    assert caplog.messages == ["run: 0% after 00:00, compiling the engine"]


def test_a_log_gets_plain_lines_and_none_if_asked(capsys):
    simulate(**RUN, progress=False)
    assert capsys.readouterr().err == ""
    simulate(**RUN, progress=True)
    lines = r"(simulating: \d\d?% after [\w :,]+\n)+simulating: 100% after [\d:]+\n"
    assert re.fullmatch(lines, capsys.readouterr().err)


def test_lines_wait_for_long_work_and_then_grow_rarer(clock, capsys):
    lines = Lines("run", Status(0), at_once=False)
    shown_at = []
    for second in range(1, 5000):
        clock[0] = second
        if lines.show(Status(0.309, time_left(69.2))):
            shown_at.append(second)
    lines.finish(Status(1))
    assert shown_at[:7] == [5, 10, 15, 20, 25, 32, 40]
    assert shown_at[-1] - shown_at[-2] == 600
    written = capsys.readouterr().err.split("\n")
    assert written[6] == "run: 30% after 00:40, about 01:10 left"
    assert written[len(shown_at) :] == ["run: 100% after 1:23:19", ""]


@pytest.mark.parametrize("stream", [io.StringIO, Terminal])
def test_short_work_shows_nothing_unasked(stream, clock, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream())
    simulate(**RUN)
    assert sys.stderr.getvalue() == ""


@pytest.mark.parametrize(
    ("stream", "terminal_type", "has_bar"),
    [(Terminal, "xterm", True), (Terminal, "dumb", False), (Notebook, "dumb", True)],
)
def test_a_bar_is_drawn_only_where_a_line_can_be_drawn_again(stream, terminal_type, has_bar, monkeypatch):
    monkeypatch.setenv("TERM", terminal_type)
    monkeypatch.setattr(sys, "stderr", stream())
    status = Status(0)
    with display_for("run", True).showing(lambda: status):
        status = Status(0.5)
        if has_bar:
            wait_until(lambda: "\rrun:  50%|" in sys.stderr.getvalue())
        write_message("a warning")
        status = Status(1)
    shown = sys.stderr.getvalue()
    assert ("\r" in shown) == has_bar
    assert re.search(r"[\r\n]a warning\n", shown)
    assert re.search(r"run: 100%.* after [\d:]+ *\n\Z", shown)


@pytest.mark.parametrize("stream", [closed, Unread, UnreadLog, lambda: None])
def test_a_run_outlives_its_stream(stream, monkeypatch):
    wanted = simulate(**RUN, progress=False).attrs["digest"]
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream())
    assert simulate(**RUN, progress=True).attrs["digest"] == wanted


def test_a_bar_leaves_no_thread_and_lets_the_user_choose_how_processes_start():
    code = (
        "import multiprocessing, threading\n"
        "from spatialpgg.runs.progress import Bar, Status\n"
        "Bar('run', Status(0), at_once=True).finish(Status(1))\n"
        "multiprocessing.set_start_method('spawn')\n"
        "assert threading.active_count() == 1"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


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
