"""Studies run through profiles/slurm on a real SLURM. .ci/slurm runs this file; pytest alone does not collect it."""

import shutil

import pytest
from conftest import Checkout, tiny_study
from gated import HELD_AT, NEVER_TAKES, Gated, digests, hurried, short_series, wait_until
from local_slurm import ask, local_slurm

PROFILE = [
    "--profile=profiles/slurm",
    "--slurm-status-command=squeue",  # this cluster has no accounting
    "--slurm-init-seconds-before-status-checks=1",
    "--seconds-between-status-checks=1",
]


@pytest.fixture(autouse=True)
def slurm(monkeypatch):
    with local_slurm(monkeypatch):
        yield


def jobs():
    """All that were ever submitted, in order."""
    lines = ask("squeue", "--noheader", "--states=all", "--sort=i", "--format=%i|%k|%T|%P|%l|%m")
    return [
        dict(zip(("id", "what", "state", "partition", "time", "memory"), line.split("|"), strict=True))
        for line in lines
    ]


def minutes(job):
    return sum(int(part) * 60**power for power, part in enumerate(reversed(job["time"].split(":")))) / 60


def edit_profile(checkout, old, new):
    path = checkout.folder / "profiles/slurm/config.yaml"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_study_with_a_cancelled_job_has_the_digests_of_a_local_one(built, tmp_path):
    checkout = Gated(tmp_path)
    edit_profile(checkout, "# slurm_partition: compute", "slurm_partition: chosen")
    with checkout.running(tiny_study(), *PROFILE) as workflow:
        wait_until(checkout.held, workflow)
        (first,) = (job for job in jobs() if "simulate_wildcards_series" in job["what"])
        ask("scancel", first["id"])
        wait_until(lambda: not ask("squeue", "--noheader", f"--jobs={first['id']}"), workflow)
        checkout.open_gate()
        assert workflow.wait(NEVER_TAKES) == 0
    assert digests(checkout) == digests(built)
    assert f"from its checkpoint, at round {HELD_AT} of 20" in checkout.series_log()

    cancelled, retry = (job for job in jobs() if job["what"] == first["what"])
    assert (cancelled["state"], retry["state"]) == ("CANCELLED", "COMPLETED")
    assert minutes(retry) == 2 * minutes(cancelled)
    assert int(retry["memory"].rstrip("M")) > int(cancelled["memory"].rstrip("M"))
    assert {job["partition"] for job in jobs()} == {"chosen"}
    assert [sum(group in job["what"] for job in jobs()) for group in ("verdicts", "drawings")] == [1, 1]
    assert "Nothing to be done" in checkout.snakemake(tiny_study(), "--dry-run").stdout


@pytest.mark.slow
def test_a_chain_stays_within_the_limit_and_needs_no_retry(tmp_path):
    local, chained = Checkout(tmp_path / "local"), hurried(tmp_path / "chained")
    edit_profile(chained, "longest_runtime: 1440", "longest_runtime: 3")
    local.snakemake(short_series(rounds=1))
    chained.snakemake(short_series(rounds=1), *PROFILE, "--retries=0", cores=1)
    assert digests(chained) == digests(local)
    assert sum("rule_leg" in job["what"] for job in jobs()) == 2
    assert {(job["state"], minutes(job)) for job in jobs()} == {("COMPLETED", 3)}


@pytest.mark.slow
def test_a_restart_beside_the_jobs_of_a_killed_workflow(built, tmp_path):
    checkout = Gated(tmp_path)
    shutil.copytree(built.folder / "results", checkout.folder / "results")
    for path in [*checkout.folder.glob("results/runs"), checkout.folder / "results/tiny/runs/series"]:
        shutil.rmtree(path)
    with checkout.running(tiny_study(), *PROFILE) as workflow:
        wait_until(checkout.held, workflow)
    checkout.snakemake(tiny_study(), "--unlock")
    with checkout.running(tiny_study(), *PROFILE) as workflow:
        wait_until(lambda: len(checkout.held()) == 2, workflow)
        checkout.open_gate()
        assert workflow.wait(NEVER_TAKES) == 0
    assert digests(checkout) == digests(built)
    checkout.python("-m", "spatialpgg", "verify", "results")
