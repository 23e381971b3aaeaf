"""Faults that strike a whole study, and chains of jobs. Each ends with the digests of a clean run."""

import os
import shutil
import signal

import psutil
import pytest
from conftest import Checkout, tiny_study
from gated import HELD_AT, NEVER_TAKES, Gated, digests, hurried, short_series, wait_until

LIMIT = ("--default-resources", "longest_runtime=1")


@pytest.fixture
def gated(built, tmp_path):
    """Has all results of the tiny study but the runs of its snapshot series."""
    checkout = Gated(tmp_path)
    shutil.copytree(built.folder / "results/tiny", checkout.folder / "results/tiny")
    shutil.rmtree(checkout.folder / "results/tiny/runs/series")
    return checkout


@pytest.mark.slow
def test_ctrl_c_saves_the_running_jobs_and_the_next_call_resumes(gated, built):
    with gated.running(tiny_study(), "--cores=2") as workflow:
        wait_until(gated.held, workflow)
        os.killpg(workflow.pid, signal.SIGINT)
        assert workflow.wait(NEVER_TAKES) != 0
    log = max(gated.folder.glob(".snakemake/log/*")).read_text()
    assert "Give the same command again to resume" in log and "Error" not in log
    assert f"stopping at round {HELD_AT} of 20" in gated.series_log()
    gated.python("-m", "spatialpgg", "verify", "results/tiny/runs/diagram")
    gated.open_gate()
    gated.snakemake(tiny_study())
    assert f"from its checkpoint, at round {HELD_AT} of 20" in gated.series_log()
    assert digests(gated) == digests(built)


@pytest.mark.slow
@pytest.mark.parametrize("jobs_live_on", [False, True])
def test_a_killed_workflow_is_unlocked_and_restarted(jobs_live_on, gated, built):
    with gated.running(tiny_study(checkpoint_seconds=1e-9), "--cores=2") as first:
        wait_until(gated.held, first)
        old_job = psutil.Process(*gated.held())
        first.kill() if jobs_live_on else os.killpg(first.pid, signal.SIGKILL)
        first.wait()
        refused = gated.snakemake(tiny_study(), check=False)
        assert refused.returncode != 0 and "--unlock" in refused.stdout + refused.stderr
        gated.snakemake(tiny_study(), "--unlock")
        with gated.running(tiny_study(checkpoint_seconds=1e-9), "--cores=2") as second:
            wait_until(lambda: len(gated.held()) == 2, second)
            assert not jobs_live_on or old_job.status() != psutil.STATUS_ZOMBIE
            gated.open_gate()
            assert second.wait(NEVER_TAKES) == 0
    assert "resuming" in gated.series_log()
    assert digests(gated) == digests(built)
    gated.python("-m", "spatialpgg", "verify", "results")


@pytest.mark.slow
def test_a_truncated_run_is_made_again(checkout, built):
    for run in checkout.folder.glob("results/runs/*/*-20.nc"):
        os.truncate(run, run.stat().st_size // 2)
    checkout.snakemake(tiny_study(), "--forcerun", "results/tiny/runs/series/row1/manifest.json")
    assert "set aside and made again" in (checkout.folder / "results/tiny/logs/simulate/series/row1.log").read_text()
    assert digests(checkout) == digests(built)


@pytest.mark.slow
def test_a_chain_has_as_many_legs_as_it_needs_and_its_limit_reruns_nothing(tmp_path):
    local, chained = Checkout(tmp_path / "local"), hurried(tmp_path / "chained")
    local.snakemake(short_series())
    chained.snakemake(short_series(), *LIMIT)
    logs = sorted(chained.folder.glob("results/tiny/logs/legs/series/row1/*.log"))
    assert ["resuming" in log.read_text() for log in logs] == [False, True, True]
    assert digests(chained) == digests(local)
    assert not [*chained.folder.rglob("*.checkpoint"), *chained.folder.glob("results/tiny/runs/*/*/legs")]
    assert "Nothing to be done" in chained.snakemake(short_series(), "--dry-run").stdout
    other_pace = short_series() | {"checkpoint_seconds": 5}
    assert "Nothing to be done" in local.snakemake(other_pace, "--dry-run", *LIMIT).stdout
