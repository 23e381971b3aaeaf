"""The estimate of a study's cost, and what its jobs ask of a queue."""

import os
import re
import subprocess
from dataclasses import replace

import pytest
import yaml
from conftest import ROOT, Checkout, tiny_study
from hypothesis import given
from hypothesis import strategies as st

from spatialpgg import Refusal
from spatialpgg.cli import main
from spatialpgg.study.config import checked_study
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of
from spatialpgg.workflow import estimates, priorities
from spatialpgg.workflow.allocation import Queue, megabytes

PAPER = yaml.safe_load((ROOT / "config/config.yaml").read_text())
FULL = yaml.safe_load((ROOT / "config/full.yaml").read_text())


def row(**changes):
    study = checked_study(tiny_study())
    return replace(study.products[1].simulations(study.seed)["row1"], **changes)


@given(st.floats(0, 1e9), st.integers(1, 20_000), st.integers(1, 6), st.integers(1, 50))
def test_no_job_or_group_asks_for_more_than_the_limit(seconds, limit, attempt, members):
    queue, needed = Queue(limit), estimates.Cost(seconds, 1e9, 0)
    minutes = queue.minutes(needed, attempt, members)
    assert 1 <= minutes * (members if queue.fits(needed, members) else 1) <= limit
    assert 60 * minutes > seconds or not queue.fits(needed)


def test_requests_grow_with_size_rounds_and_attempt():
    small, longer, wider = (
        estimates.simulation(row(size=size, rounds=rounds))
        for size, rounds in ((500, 10**4), (500, 10**6), (5000, 10**4))
    )
    assert Queue().minutes(small) < Queue().minutes(small, attempt=2) < Queue().minutes(longer)
    assert Queue().minutes(small) < Queue().minutes(wider)
    assert megabytes(small) < megabytes(wider) < megabytes(wider, attempt=2)
    assert megabytes(wider) * 2**20 > wider.memory


def test_the_events_engine_is_priced_for_a_quiet_lattice_except_at_worst():
    (nucleation,) = (each for each in checked_study(PAPER).products if each.name == "nucleation")
    jobs = nucleation.simulations(1).values()
    usual, most = (sum(estimates.simulation(job, worst).seconds for job in jobs) / 60 for worst in (False, True))
    measured = 20  # minutes of CPU time
    assert measured / 2 < usual < measured * 2
    assert most > 20 * measured


@pytest.mark.parametrize(("update", "measured"), [("sequential", 2.75), ("synchronous", 7)])
def test_payoffs_are_priced_near_the_slowing_that_their_benchmark_showed(update, measured):
    sweep = {"kind": "curves", "against": "r", "r": list(range(1, 33)), "size": 100, "rounds": 3000, "update": update}
    seconds = {}
    for observable in ("C", "payoff"):
        product = sweep | {"name": "sweep", "observable": observable, "seeds": 100}  # so that compiling hardly counts
        study = study_of({"name": "a", "game": "public_goods", "products": [product]})
        (job,) = study.products[0].simulations(study.seed).values()
        seconds[observable] = estimates.simulation(job).seconds
    assert measured / 1.5 < seconds["payoff"] / seconds["C"] < measured * 1.5


@pytest.mark.parametrize(("size", "frames", "measured"), [(1000, 100, 0.705e9), (2400, 40, 1.11e9)])
def test_a_film_is_priced_near_the_memory_that_it_was_seen_to_take(size, frames, measured):
    film = {"kind": "animation", "r": 3.8, "alpha": 0.5, "delta": 0.4, "size": size, "rounds": frames, "frames": frames}
    plan = Plan(checked_study({"name": "a", "products": [{"name": "film", **film}]}))
    (job,) = (job for job in plan.jobs(plan.targets).values() if job.stage == "animation_figure")
    assert 0.95 < estimates.of_job(plan, job).memory / measured < 1.2


@pytest.mark.parametrize("limit", [0, -5, "2h", 1.5])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(Refusal, match="longest_runtime: should be a whole number of minutes"):
        Queue(limit)


def test_the_estimate_lists_each_product_and_the_whole(capsys):
    assert main(["estimate", str(ROOT / "config/full.yaml")]) == 0
    rows = re.findall(r"^(.+?) +([\d,.]+) +([\d,.]+) +[\d,.]+ [MG]B +[\d,.]+ [MG]B$", capsys.readouterr().out, re.M)
    *hours, _, _, whole = (float(usual.replace(",", "")) for _, usual, _ in rows)
    assert [name for name, *_ in rows] == [
        *(product["name"] for product in FULL["products"]),
        "target figures",
        "target claims",
        "all of full",
    ]
    assert whole == pytest.approx(sum(hours), rel=0.1)  # each has two digits


@pytest.mark.parametrize(
    ("text", "cause"), [("a: [", "line 1, column 5"), ("- 1", "holds no keys"), ("nam: x", "nam: ")]
)
def test_the_estimate_refuses_a_bad_config(text, cause, tmp_path, capsys):
    (tmp_path / "study.yaml").write_text(text)
    assert main(["estimate", str(tmp_path / "study.yaml")]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.workflow
@pytest.mark.parametrize("profile", ["slurm", "sge"])
def test_the_full_study_is_planned_within_the_limit_of_a_profile(profile, tmp_path):
    limit = yaml.safe_load((ROOT / "profiles" / profile / "config.yaml").read_text())["default-resources"]
    planned = Checkout(tmp_path).snakemake(FULL, f"--profile=profiles/{profile}", "--dry-run", cores=1).stdout
    assert max(map(int, re.findall(r"\bruntime=(\d+)", planned))) == limit["longest_runtime"]
    assert "checkpoint leg:" in planned and "Group job drawings" in planned


def grid_engine_status(folder, qstat):
    """Of job 71."""
    for name, body in (("qstat", qstat), ("qdel", "echo deleted")):
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    environment = {"PATH": f"{folder}:{os.environ['PATH']}"}
    return subprocess.check_output([ROOT / "profiles/sge/status", "71"], cwd=folder, env=environment, text=True)


@pytest.mark.parametrize(
    ("states", "status"),
    [("qw Rq hqw hRwq r t Rr s S tT", "running"), ("Eqw Ehqw EhRqw dr dt dRr dS", "failed")],  # see sge_status(5)
)
def test_grid_engine_states_are_translated(states, status, tmp_path):
    for state in states.split():
        assert grid_engine_status(tmp_path, f"echo '  71 0.5 job me {state} 12/01/2026'") == f"{status}\n", state


def test_a_job_is_waited_for_while_grid_engine_s_master_is_away(tmp_path):
    assert grid_engine_status(tmp_path, "exit 1") == "running\n"


@pytest.mark.parametrize(
    ("work", "status"),
    [("true", "success"), ("false", "failed"), ("kill -KILL $$; exit 1", "failed"), (None, "failed")],
)
def test_a_job_that_has_left_grid_engine_s_queue_is_a_success_only_if_it_did_its_work(work, status, tmp_path):
    """Without work, it was deleted while it waited."""
    (tmp_path / ".snakemake/sge_logs").mkdir(parents=True)
    if work:
        template = (ROOT / "profiles/sge/jobscript.sh").read_text()
        script = template.format(properties="{}", exec_job=f"{work} && exit 0 || exit 1")
        subprocess.run(["sh", "-c", script], cwd=tmp_path, env=os.environ | {"JOB_ID": "71"})
    assert grid_engine_status(tmp_path, "echo ' 710 0.5 job me r 12/01/2026'") == f"{status}\n"


def test_the_quick_figures_come_first_and_the_claims_last():
    plan = Plan(study_of(as_typed([ROOT / "config/config.yaml"], [])))
    found = priorities.of_products(plan)
    assert found["figure2"] == found["figure3"] == found["figure4"] > found["figure1"] + max(priorities.STAGES.values())
    assert found["boundaries"] == found["figure1"] > max(priorities.STAGES.values())
    assert "wedge" not in found
