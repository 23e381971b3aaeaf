"""A job that is forked from the warm server behaves as one that has started by itself."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from conftest import tiny_study
from gated import NEVER_TAKES, wait_until

from spatialpgg.workflow.warm_start import ADDRESS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every job starts by itself")

WORK = """
import os, pathlib, time
from spatialpgg import Refusal

def work(job):
    pathlib.Path("pid.new").write_text(f"{os.getpid()} {os.environ['MARK']}")
    os.rename("pid.new", "pid")
    if job.stage == "refuses":
        raise Refusal("no such thing")
    while job.stage == "waits":
        time.sleep(0.05)
    1 / (job.stage != "crashes")
"""
STARTER = f"""
import os
from spatialpgg.workflow import warm_server
warm_server.start([])
print(os.environ[{ADDRESS!r}], flush=True)
input()
"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The environment of a job that has a server."""
    (folder := tmp_path_factory.mktemp("code")).joinpath("work.py").write_text(WORK)
    environment = os.environ | {"PYTHONPATH": str(folder)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", STARTER], env=environment, **pipes) as starter:
        address = Path(starter.stdout.readline().strip())
        assert address.parent.stat().st_mode & 0o077 == 0
        yield environment | {ADDRESS: str(address), "MARK": "mine"}
        starter.communicate("\n", NEVER_TAKES)
    assert not address.parent.exists()


def started(folder, stage, environment):
    job = {"stage": stage, "code": "", "job_digest": "", "settings": {}, "inputs": [], "outputs": []}
    (folder / "job.json").write_text(json.dumps({"function": "work:work", "job": job}))
    command = [sys.executable, "-m", "spatialpgg.workflow.jobs", "job.json"]
    process = subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: (folder / "pid").exists() or process.poll() is not None)
    pid, mark = (folder / "pid").read_text().split()
    assert mark == "mine"
    return process, int(pid)


@pytest.mark.parametrize(
    ("stage", "status", "said"), [("ends", 0, ""), ("refuses", 1, "error: no such thing"), ("crashes", 1, "ZeroDiv")]
)
def test_the_command_has_the_status_and_the_words_of_its_job(stage, status, said, served, tmp_path):
    command, job = started(tmp_path, stage, served)
    assert said in command.communicate(timeout=NEVER_TAKES)[1]
    assert (command.returncode, job != command.pid) == (status, True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_reaches_the_job(number, served, tmp_path):
    command, _ = started(tmp_path, "waits", served)
    command.send_signal(number)
    assert f"stopped by {number.name}" in command.communicate(timeout=NEVER_TAKES)[1]
    assert command.returncode == 128 + number


def test_a_job_dies_with_its_command(served, tmp_path):
    command, job = started(tmp_path, "waits", served)
    command.kill()
    command.communicate(timeout=NEVER_TAKES)  # until the job has let go of stderr too
    with suppress(psutil.NoSuchProcess):
        wait_until(lambda: psutil.Process(job).status() == psutil.STATUS_ZOMBIE)


def test_a_job_that_is_killed_fails_its_command(served, tmp_path):
    command, job = started(tmp_path, "waits", served)
    os.kill(job, signal.SIGKILL)
    assert "the job was killed" in command.communicate(timeout=NEVER_TAKES)[1]
    assert command.returncode == 1


def test_without_its_server_the_command_does_the_job_itself(served, tmp_path):
    command, job = started(tmp_path, "ends", served | {ADDRESS: str(tmp_path / "gone")})
    command.communicate(timeout=NEVER_TAKES)
    assert (command.returncode, job) == (0, command.pid)


@pytest.mark.workflow
@pytest.mark.parametrize("has_server", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_the_jobs_of_a_workflow_load_no_library_themselves(has_server, checkout, tmp_path, monkeypatch):
    """Python lists what a job imports in that job's log. Below a long path there can be no server's socket."""
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    if not has_server:
        long_path = tmp_path / ("x" * 110)
        long_path.mkdir()
        monkeypatch.setenv("TMPDIR", str(long_path))
    study = checkout.folder / "results/tiny"
    (study / "runs/series/row1/manifest.json").unlink()
    checkout.snakemake(tiny_study())
    for log in ("simulate/series/row1.log", "figures/series.log", "index.log"):
        imported = re.findall(r"^import time:.*\| +(\S+)$", (study / "logs" / log).read_text(), re.MULTILINE)
        assert "spatialpgg.workflow.warm_start" in imported
        assert ("xarray" not in imported) == has_server, log
