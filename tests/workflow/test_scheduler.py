"""Ctrl-C, lost jobs and the machine's memory, with Snakemake itself and a mock of Grid Engine."""

import os
import re
import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
import yaml
from conftest import ROOT, tiny_study
from gated import NEVER_TAKES, Gated, wait_until
from snakemake.scheduling.job_scheduler import JobScheduler

from spatialpgg.cli import main
from spatialpgg.workflow.snakemake_adapter import wake_scheduler_once

SERIES = tiny_study()["products"][1]
TWO_JOBS = tiny_study(products=[SERIES, SERIES | {"name": "other", "r": 5}])
SIMULATIONS = [f"results/tiny/runs/{name}/row1/manifest.json" for name in ("series", "other")]
PROFILE = ["--profile=profiles/sge", "--seconds-between-status-checks=1", "--latency-wait=1"]

# It gives the ids 1, 2 and so on.
ACCEPT = "echo >>submitted; id=$(wc -l <submitted)"
WAIT_AT_GATE = "touch waiting; while [ -e gate ]; do sleep 0.1; done"
LIST_ALL = "seq -f '%g 0.5 job me qw' 9"


def mock_commands(folder, monkeypatch, **commands):
    (folder / "bin").mkdir()
    for name, body in commands.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder / 'bin'}:{os.environ['PATH']}")


def run_two_jobs(folder, *command):
    """With this checkout's code, whose engines other tests have compiled. Return the finished process."""
    (folder / "study.yaml").write_text(yaml.safe_dump(TWO_JOBS))
    call = [sys.executable, "-m", *command, "--configfile=study.yaml"]
    return subprocess.run(call, cwd=folder, capture_output=True, text=True)


def lines_of(path):
    return path.read_text().splitlines() if path.exists() else []


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("qsub", "qstat"),
    [
        pytest.param(f"{ACCEPT}; echo $id", f"{WAIT_AT_GATE}; {LIST_ALL}", id="status check"),
        pytest.param(
            f"{ACCEPT}; [ $id = 1 ] || {{ {WAIT_AT_GATE}; }}; echo $id",
            LIST_ALL,
            id="submission",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_ctrl_c_cancels_every_job_during_a(qsub, qstat, tmp_path, monkeypatch):
    checkout = Gated(tmp_path)
    mock_commands(tmp_path, monkeypatch, qsub=qsub, qstat=qstat, qdel="printf '%s\\n' \"$@\" >>deleted")
    with checkout.running(TWO_JOBS, *PROFILE, *SIMULATIONS) as workflow:
        wait_until(lambda: (tmp_path / "waiting").exists() and len(lines_of(tmp_path / "submitted")) == 2, workflow)
        os.killpg(workflow.pid, signal.SIGINT)
        checkout.open_gate()
        assert workflow.wait(NEVER_TAKES) == 1
    assert sorted(lines_of(tmp_path / "deleted")) == ["1", "2"]


@pytest.mark.slow
def test_old_outputs_do_not_pass_for_those_of_a_job_that_did_nothing(tmp_path, monkeypatch):
    """The job ends well without any work, as it does when its node cannot see its inputs."""
    mock_commands(tmp_path, monkeypatch, qsub="touch .snakemake/sge_logs/1.succeeded; echo 1", qstat="true")
    outdated = tmp_path / SIMULATIONS[0]
    outdated.parent.mkdir(parents=True)
    outdated.write_text('{"source": "spatialpgg 0.3.0"}')  # a user's own file would be refused before any job
    done = run_two_jobs(tmp_path, "spatialpgg", "workflow", SIMULATIONS[0], *PROFILE, "--retries=0")
    assert done.returncode == 1
    assert "MissingOutputException" in done.stderr


@pytest.mark.slow
def test_a_copy_of_the_profile_for_grid_engine_runs_a_job_in_another_directory(tmp_path, monkeypatch):
    qsub = 'for script; do :; done; JOB_ID=1 sh "$script" >&2; echo 1'
    mock_commands(tmp_path, monkeypatch, qsub=qsub, qstat="true")
    assert main(["copy", "sge", str(tmp_path / "profiles/sge")]) == 0
    options = [*PROFILE, "--retries=0", "--directory=far away"]
    done = run_two_jobs(tmp_path, "spatialpgg", "workflow", SIMULATIONS[0], *options)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "far away" / SIMULATIONS[0]).exists()


BARE = ["snakemake", f"--snakefile={ROOT / 'Snakefile'}", "--quiet=host"]  # with Snakemake's own account
IN_TURN, TOGETHER = ["start", "end", "start", "end"], ["start", "start", "end", "end"]


@pytest.mark.workflow
@pytest.mark.parametrize(
    ("command", "events"),
    [
        (BARE, IN_TURN),
        pytest.param(["spatialpgg", "workflow", "--no-progress"], IN_TURN, marks=pytest.mark.slow),
        pytest.param([*BARE, "--resources=mem_mb=8000"], TOGETHER, marks=pytest.mark.slow),
    ],
)
def test_jobs_that_fit_only_one_by_one_take_turns_unless_the_user_sets_a_limit(command, events, tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "850")  # each job's estimate is 424 MB, and Snakemake takes some too
    done = run_two_jobs(tmp_path, *command, "--cores=2", *SIMULATIONS)
    assert done.returncode == 0, done.stderr
    found = re.findall("localrule simulate|Finished jobid", done.stderr)
    assert ["start" if "simulate" in each else "end" for each in found] == events


def test_the_scheduler_has_one_timer_however_often_it_is_woken(monkeypatch):
    timers = []

    def timer(delay, function, arguments=()):
        return SimpleNamespace(start=lambda: timers.append(lambda: function(*arguments)))

    monkeypatch.setattr(threading, "Timer", timer)
    scheduler = JobScheduler.__new__(JobScheduler)
    scheduler._open_jobs = threading.Semaphore(0)
    assert "_schedule_reevalutation" in JobScheduler.schedule.__code__.co_names

    wake_scheduler_once(SimpleNamespace(scheduler=scheduler))
    for _ in range(5):
        scheduler._schedule_reevalutation(1)
    assert len(timers) == 1
    timers.pop()()
    assert scheduler._open_jobs.acquire(blocking=False)
    scheduler._schedule_reevalutation(1)
    assert len(timers) == 1
