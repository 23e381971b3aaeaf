"""Studies run through profiles/slurm on a real SLURM. .ci/slurm runs this file; pytest alone does not collect it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
import yaml
from conftest import ROOT, Checkout, tiny_study
from gated import HELD_AT, NEVER_TAKES, Gated, digests, hurried, short_series, wait_until
from local_slurm import ask, local_slurm

POLLING = ["--seconds-between-status-checks=1", "--max-status-checks-per-second=10"]
PROFILE = ["--profile=profiles/slurm", *POLLING]
MANIFEST = "results/tiny/runs/series/row1/manifest.json"


@pytest.fixture
def slurm(monkeypatch):
    with local_slurm(monkeypatch):
        yield


def jobs():
    """All that were ever submitted, in order."""
    lines = ask("squeue", "--noheader", "--states=all", "--sort=i", "--format=%i|%j|%T|%P|%l|%m")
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


def resumed_at(checkout):
    return [int(each) for each in re.findall(r"from its checkpoint, at round (\d+)", checkout.series_log())]


def test_a_study_with_a_cancelled_job_has_the_digests_of_a_local_one(slurm, built, tmp_path):
    checkout = Gated(tmp_path)
    edit_profile(checkout, "# slurm_partition: compute", "slurm_partition: chosen")
    with checkout.running(tiny_study(), *PROFILE) as workflow:
        wait_until(checkout.held, workflow)
        (first,) = (job for job in jobs() if job["what"] == "simulate.series.row1")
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
    assert sum("drawings" in job["what"] for job in jobs()) == 1
    assert "Nothing to be done" in checkout.snakemake(tiny_study(), "--dry-run").stdout


@pytest.mark.slow
def test_a_chain_stays_within_the_limit_and_needs_no_retry(slurm, tmp_path):
    local, chained = Checkout(tmp_path / "local"), hurried(tmp_path / "chained")
    edit_profile(chained, "longest_runtime: 1440", "longest_runtime: 3")
    local.snakemake(short_series(rounds=1))
    chained.snakemake(short_series(rounds=1), *PROFILE, "--retries=0", cores=1)
    assert digests(chained) == digests(local)
    assert sum(job["what"].startswith("leg.") for job in jobs()) == 2
    assert {(job["state"], minutes(job)) for job in jobs()} == {("COMPLETED", 3)}


@pytest.mark.slow
def test_a_restart_beside_the_jobs_of_a_killed_workflow(slurm, built, tmp_path):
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


@contextmanager
def launched(checkout, *words):
    """`spatialpgg workflow` in the background."""
    call = [sys.executable, "-m", "spatialpgg", "workflow", *words]
    environment = os.environ | {"PYTHONPATH": str(checkout.folder / "src")}
    with subprocess.Popen(call, cwd=checkout.folder, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()


def preempt():
    subprocess.run(["sbatch", "--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true"], check=True)


def accounted():
    options = ["--allocations", "--duplicates", "--noheader", "--parsable2", "--name=simulate.series.row1"]
    return ask("sacct", *options, "--format=Account,State")


@pytest.mark.slow
def test_with_accounting_a_run_resumes_after_scancel_and_both_kinds_of_preemption(monkeypatch, tmp_path):
    checkout = Gated(tmp_path / "a folder")
    (checkout.folder / "study.yaml").write_text(yaml.safe_dump(short_series(rounds=4 * HELD_AT)))
    edit_profile(checkout, "# slurm_account:", "slurm_account:")
    checkout.python("-m", "spatialpgg", "copy", "slurm")
    with (
        local_slurm(monkeypatch, accounting=True),
        launched(checkout, "study.yaml", MANIFEST, "--profile=slurm", *POLLING) as workflow,
    ):
        wait_until(checkout.held, workflow)
        ask("scancel", jobs()[0]["id"])
        wait_until(lambda: len(checkout.held()) == 2, workflow)
        preempt()
        wait_until(lambda: len(checkout.held()) == 3, workflow)
        last = ask("squeue", "--noheader", "--format=%i", "--partition=usual")[0]
        ask("scontrol", "update", "PartitionName=usual", "PreemptMode=REQUEUE")  # no retry is left, and none is needed
        preempt()
        wait_until(lambda: ask("squeue", "--noheader", "--format=%T", f"--jobs={last}") == ["PENDING"], workflow)
        checkout.open_gate()
        ask("scontrol", "update", f"JobId={last}", "StartTime=now")  # SLURM would let it wait for two minutes
        assert workflow.wait(NEVER_TAKES) == 0
        wait_until(lambda: accounted()[-1].endswith("COMPLETED"))
        states = [f"CANCELLED by {os.getuid()}", "PREEMPTED", "PREEMPTED", "COMPLETED"]
        assert accounted() == [f"my_project|{state}" for state in states]
    assert resumed_at(checkout)[-1] == HELD_AT + 2 * (HELD_AT + 1)  # so each of the three was saved


@pytest.mark.slow
def test_a_run_resumes_after_slurm_has_forgotten_its_cancelled_job(monkeypatch, tmp_path):
    checkout = Gated(tmp_path)
    with (
        local_slurm(monkeypatch, min_job_age=2),
        checkout.running(short_series(rounds=20), *PROFILE, MANIFEST) as workflow,
    ):
        wait_until(checkout.held, workflow)
        workflow.send_signal(signal.SIGSTOP)
        ask("scancel", jobs()[0]["id"])
        wait_until(lambda: not jobs(), workflow)
        checkout.open_gate()
        workflow.send_signal(signal.SIGCONT)
        assert workflow.wait(NEVER_TAKES) == 0
    assert resumed_at(checkout) == [HELD_AT]


def with_mocks(folder, script, *arguments, **mocks):
    for name, body in mocks.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    environment = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}"}
    call = [ROOT / "profiles/slurm" / script, *arguments]
    return subprocess.run(call, cwd=folder, env=environment, capture_output=True, text=True)


ENDED = ["FAILED", "CANCELLED", "PREEMPTED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE"]
GOING_ON = ["PENDING", "CONFIGURING", "RUNNING", "SUSPENDED", "COMPLETING", "REQUEUED"]


# The reasons are spelled as in SLURM's source: src/common/job_state_reason.c, and the sentences in src/slurmctld.
HELD_AFTER_A_FAULT = """
    launch_failed_requeued_held user_env_retrieval_failed_requeued_held launch_failure_limit_exceeded_requeued_held
    job_requeued_in_held_state JobHoldMaxRequeue BadConstraints BurstBufferOperation Burst_buffer_pre_run_error
    ReservationDeleted ReservationInvalid Reservation_course_was_deleted
"""
IMPOSSIBLE = """
    PartitionTimeLimit PartitionConfig MaxMemPerLimit DependencyNeverSatisfied InvalidAccount InvalidQOS
    QOSMaxWallDurationPerJobLimit QOSMaxMemoryPerJob QOSMaxMemoryPerNode QOSMinGRES AssocMaxCpuMinutesPerJobLimit
    AssocMaxMemPerNode AccountNotAllowed QOSNotAllowed uid_7_not_in_group_permitted_to_use_this_partition_(long).
"""
PASSING = """
    None Priority Resources BeginTime Dependency PartitionDown PartitionNodeLimit QOSMaxJobsPerUserLimit
    QOSMaxMemoryPerUser AssocMaxJobsLimit AssocGrpCpuLimit MaxCpuPerAccount ReqNodeNotAvail,_Reserved_for_maintenance
"""


@pytest.mark.parametrize(
    ("fields", "status", "cancelled"),
    [
        ("JobState=COMPLETED Reason=None", "success", False),
        *((f"JobState={state} Reason=None", "failed", False) for state in ENDED),
        *((f"JobState={state} Reason=None", "running", False) for state in GOING_ON),
        *((f"JobState={state}", "failed", True) for state in ("REQUEUE_HOLD", "SPECIAL_EXIT", "RESV_DEL_HOLD")),
        *((f"Priority=0 JobState=PENDING Reason={reason}", "failed", True) for reason in HELD_AFTER_A_FAULT.split()),
        *((f"Priority=9 JobState=PENDING Reason={reason}", "failed", True) for reason in IMPOSSIBLE.split()),
        *((f"Priority=9 JobState=PENDING Reason={reason}", "running", False) for reason in PASSING.split()),
        ("Priority=0 JobState=PENDING Reason=JobHeldUser", "running", False),
        ("Priority=0 JobState=PENDING Reason=JobHeldAdmin", "running", False),
        ("JobState=PENDING Reason=PartitionTimeLimit Partition=short,long", "running", False),
        ("Account=(null) JobState=PENDING Reason=InvalidAccount", "running", False),
        ("JobState=FAILED Reason=None Comment=once JobState=COMPLETED", "failed", False),
    ],
)
def test_states_are_translated(fields, status, cancelled, tmp_path):
    scontrol = f"echo 'JobId=71 JobName=leg {fields} Dependency=none'"
    assert with_mocks(tmp_path, "status", "71", scontrol=scontrol, scancel='touch "$1"').stdout == f"{status}\n"
    assert (tmp_path / "71").exists() == cancelled


def test_a_job_that_asks_for_more_time_than_its_partition_has_fails_with_the_reason(slurm):
    ask("scontrol", "update", "PartitionName=usual", "MaxTime=5")
    (job,) = ask("sbatch", "--parsable", "--time=6", "--output=/dev/null", "--wrap=true")
    wait_until(lambda: ask("squeue", "--noheader", "--format=%r") == ["PartitionTimeLimit"])
    done = subprocess.run([ROOT / "profiles/slurm/status", job], capture_output=True, text=True)
    assert done.stdout == "failed\n"
    assert "PartitionTimeLimit" in done.stderr
    assert [job["state"] for job in jobs()] == ["CANCELLED"]


def test_a_job_is_waited_for_while_the_controller_is_away(tmp_path):
    done = with_mocks(tmp_path, "status", "71", scontrol="echo Unable to contact slurm controller >&2; exit 1")
    assert (done.returncode, done.stdout) == (0, "running\n")


@pytest.mark.parametrize(
    ("started", "code", "status"), [(True, 0, "success"), (True, 1, "failed"), (False, 0, "failed")]
)
def test_a_forgotten_job_is_judged_by_its_log(started, code, status, tmp_path):
    job = {"rule": "leg", "threads": 1, "resources": {}}
    (tmp_path / "job").write_text(f"#!/bin/sh\n# properties = {json.dumps(job)}\nexit {code}\n")
    run = 'sh >"$(echo "${3#--output=}" | sed s/%j/71/)"; echo $? >code; ' * started
    assert with_mocks(tmp_path, "submit.py", "job", sbatch=f"{run}echo 71").stdout == "71\n"
    assert not started or int((tmp_path / "code").read_text()) == code
    scontrol = "echo slurm_load_jobs error: Invalid job id specified >&2; exit 1"
    assert with_mocks(tmp_path, "status", "71", scontrol=scontrol).stdout == f"{status}\n"


def test_a_job_whose_shell_is_killed_leaves_no_word_of_success(tmp_path):
    """Bash, which is /bin/sh on many clusters, would run a trap on EXIT with the status 0."""
    job = {"rule": "leg", "threads": 1, "resources": {}}
    (tmp_path / "job").write_text(f"#!/bin/sh\n# properties = {json.dumps(job)}\necho begun; kill -HUP $$; exit 1\n")
    assert with_mocks(tmp_path, "submit.py", "job", sbatch="bash >log; echo 71").stdout == "71\n"
    assert (tmp_path / "log").read_text() == "begun\n"


def test_a_job_for_another_cluster_is_submitted_followed_and_cancelled_there(tmp_path):
    resources = {"runtime": 5, "slurm_account": 123, "slurm_extra": "--clusters=far --comment='a b'"}
    job = {"groupid": "drawings", "threads": 1, "resources": resources}
    (tmp_path / "job").write_text(f"#!/bin/sh\n# properties = {json.dumps(job)}\n")
    sbatch = "printf '%s\\n' \"$@\" >options; echo 90% of your hours are used; echo '71;far'"
    assert with_mocks(tmp_path, "submit.py", "job", sbatch=sbatch).stdout == "71;far\n"
    options = (tmp_path / "options").read_text().splitlines()
    assert options[-4:] == ["--time=5", "--account=123", "--clusters=far", "--comment=a b"]
    scontrol = '[ "$SLURM_CLUSTERS $4" = "far 71" ] && echo JobId=71 JobState=FAILED Reason=None'
    assert with_mocks(tmp_path, "status", "71;far", scontrol=scontrol).stdout == "failed\n"
    scancel = 'echo "$SLURM_CLUSTERS" "$@"'
    assert with_mocks(tmp_path, "cancel", "71;far", "72;far", scancel=scancel).stdout == "far 71 72\n"
    assert with_mocks(tmp_path, "submit.py", "job", sbatch="exit 1").returncode == 1


@pytest.mark.slow
def test_a_game_of_one_s_own_runs_on_a_graph_from_the_study_s_own_copies(slurm, tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "ring.txt").write_text("".join(f"{site} {(site + 1) % 30}\n" for site in range(30)))
    shared = {"kind": "curves", "lattice": "ring.txt", "rounds": 10, "seeds": 2}
    products = [shared | {"name": game, "game": game} for game in ("reward", "q_learning")]
    checkout.snakemake({"name": "own", "products": products}, *PROFILE)
    assert {job["state"] for job in jobs()} == {"COMPLETED"}
    assert checkout.python("-m", "spatialpgg", "verify", "results/own").stdout.startswith("OK")
