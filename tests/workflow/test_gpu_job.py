"""A study with `device: gpu`, whose kernels run on the CPU here."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from conftest import ROOT, carry_out

from spatialpgg import Refusal
from spatialpgg.cli import main
from spatialpgg.provenance.code_digest import modules_used
from spatialpgg.runs import resuming
from spatialpgg.store import netcdf
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of
from spatialpgg.workflow import job_chain
from spatialpgg.workflow.gpu_plan import GpuPlan
from spatialpgg.workflow.job_files import FUNCTIONS, write_gpu_job_file
from spatialpgg.workflow.jobs.command import carry_out as carry_out_command

FOLDER = Path("results/mine")
SCAN = {"range": [1, 7], "stages": [{"size": 8, "rounds": 40, "seeds": 4, "step": 2}]}
DIAGRAM = {"name": "diagram", "kind": "phase_diagram", "scan": SCAN, "panels": [{"alpha": 0.5, "delta": [1, 2]}]}
POINT = {"alpha": 0.5, "delta": 1, "size": 21, "rounds": 8, "seeds": 4}
COUNTS = {"name": "counts", "kind": "outcomes", "r": [3, 4], **POINT}
LITERAL = COUNTS | {"name": "literal", "engine": "reference"}
FRONT = {"name": "front", "kind": "thresholds", "scan": SCAN, "line": "dominance", "method": "front", **POINT}


def on_gpu(*products):
    return {"name": "mine", "device": "gpu", "products": list(products)}


def run_files(folder):
    """Return the record of each run of a study, by its path there."""
    return {str(path.relative_to(folder)): netcdf.read_record(path) for path in folder.glob("runs/*/*/*.nc")}


def devices_by_product(folder):
    devices = {}
    for name, record in run_files(folder).items():
        devices.setdefault(name.split("/")[1], set()).add(record["device"])
    return devices


def carry_out_leg(study):
    """Return whether it was the last one."""
    plan = Plan(study_of(study))
    served = [job for job in plan.jobs(plan.targets).values() if GpuPlan(plan).serves(job)]
    write_gpu_job_file(served, str(FOLDER), Path("job.json"))
    assert carry_out_command(["job.json", "--checkpoint-seconds=30", "--leg=note.txt", "--minutes=60"]) == 0
    return Path("note.txt").read_bytes() == job_chain.FINISHED


def workflow(folder, study, *words):
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    call = [sys.executable, "-m", "spatialpgg", "workflow", "study.yaml", *words, "--cores=2"]
    done = subprocess.run(call, cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.workflow
def test_the_gpu_plays_each_search_as_far_as_it_can_and_the_results_are_the_cpu_s(stand_in, tmp_path, monkeypatch):
    fronts = [FRONT, FRONT | {"name": "quiet_front", "engine": "events"}]
    study = on_gpu(DIAGRAM, COUNTS, LITERAL, *fronts)
    digests = {}
    for device in ("cpu", "gpu"):
        (tmp_path / device).mkdir()
        monkeypatch.chdir(tmp_path / device)
        if device == "gpu":
            assert carry_out_leg(study)
        carry_out(study, FOLDER, "simulate")
        digests[device] = {name: record["digest"] for name, record in run_files(FOLDER).items()}

    assert digests["gpu"] == digests["cpu"]
    assert devices_by_product(FOLDER) == {
        "diagram": {"gpu"},
        "counts": {"gpu"},
        "literal": {"cpu"},
        "front": {"gpu"},
        "quiet_front": {"gpu", "cpu"},  # its scan, and its further runs
    }


def test_legs_with_no_time_still_come_to_an_end(short_steps, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(job_chain, "RESERVE_SECONDS", 1e9)
    study = on_gpu(COUNTS | {"rounds": 3, "seeds": 2})
    last_leg = next(leg for leg in range(1, 10) if carry_out_leg(study))
    assert last_leg > 3
    monkeypatch.setattr(resuming, "_compute", None)
    carry_out(study, FOLDER, "simulate")


def test_a_study_that_was_moved_without_its_store_plays_only_the_runs_that_it_lacks(stand_in, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    carry_out(on_gpu(COUNTS), FOLDER, "simulate")
    Path("results/runs").rename("elsewhere")
    next(FOLDER.glob("runs/*/*/*.nc")).unlink()
    assert carry_out_leg(on_gpu(COUNTS))
    stored = [netcdf.read_record(path) for path in Path("results/runs").glob("*/*.nc")]
    assert sorted(record["device"] for record in stored) == ["cpu", "cpu", "cpu", "gpu"]


def test_the_device_is_in_no_job_s_settings():
    plans = [Plan(study_of(on_gpu(DIAGRAM, COUNTS) | {"device": device})) for device in ("cpu", "gpu")]
    on_cpu, with_gpu = (plan.jobs(plan.targets) for plan in plans)
    assert on_cpu == with_gpu
    assert [any(map(GpuPlan(plan).serves, on_cpu.values())) for plan in plans] == [False, True]


def test_no_usual_job_loads_the_gpu_s_code():
    used = {name for function in FUNCTIONS.values() for name in modules_used(function.partition(":")[0])}
    assert len(used) > 100
    assert [name for name in used if "gpu" in name] == []


def test_a_product_has_no_device_of_its_own():
    with pytest.raises(Refusal, match=r"products\[0\].device: .*beside the study's name"):
        study_of(on_gpu(COUNTS | {"device": "gpu"}))


def test_the_estimate_is_for_the_cpu_and_says_so(tmp_path, capsys):
    printed = {}
    for device in ("cpu", "gpu"):
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(on_gpu(COUNTS, LITERAL) | {"device": device}))
        assert main(["estimate", str(tmp_path / "study.yaml")]) == 0
        printed[device] = capsys.readouterr().out
    added = printed["gpu"].removeprefix(printed["cpu"])
    assert "speed is not known" in added and "left to the CPU: literal (" in added
    assert "counts" not in added


@pytest.mark.workflow
def test_the_workflow_plays_only_what_its_target_needs_and_then_needs_no_card(stand_in, tmp_path, monkeypatch):
    study = on_gpu(COUNTS, LITERAL, COUNTS | {"name": "unwanted", "r": [5, 6]})
    tables = [str(FOLDER / f"{name}.csv") for name in ("counts", "literal")]
    status, said = workflow(tmp_path, study, *tables)
    assert status == 0, said
    assert said.count("left to the CPU: literal (") == 1
    assert devices_by_product(tmp_path / FOLDER) == {"counts": {"gpu"}, "literal": {"cpu"}}
    assert len(list(tmp_path.glob("results/runs/*/*.nc"))) == 2 * POINT["seeds"]

    (tmp_path / "lacking").mkdir()
    (tmp_path / "lacking/cupy.py").write_text("raise ImportError(name='cupy')")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path / "lacking"), os.environ["PYTHONPATH"]]))
    for device in ("gpu", "cpu"):
        assert "Nothing to be done" in workflow(tmp_path, study | {"device": device}, *tables)[1]
    status, said = workflow(tmp_path, study)
    assert status == 1
    assert "No job was started" in said and "spatialpgg[gpu]" in said
    assert not (tmp_path / FOLDER / "runs/unwanted").exists()


@pytest.mark.slow
def test_the_slurm_profile_asks_for_one_card_for_one_job(stand_in, tmp_path, monkeypatch):
    """The cluster is a shell, which runs each job as it is submitted."""
    mocks = {
        "sbatch": 'echo "$@" >>submitted; sh >>jobs.log 2>&1; wc -l <submitted',
        "scontrol": "echo JobState=COMPLETED Reason=None",
    }
    (tmp_path / "bin").mkdir()
    for name, body in mocks.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", os.pathsep.join([str(tmp_path / "bin"), os.environ["PATH"]]))
    profile = [f"--profile={ROOT / 'profiles/slurm'}", "--seconds-between-status-checks=1", "--latency-wait=1"]
    partition = ["--set-resources", "simulate_on_gpu:slurm_partition=cards"]
    status, said = workflow(tmp_path, on_gpu(COUNTS), str(FOLDER / "counts.csv"), *profile, *partition)
    assert status == 0, said
    first, *others = (tmp_path / "submitted").read_text().splitlines()
    assert "--gres=gpu:1" in first and "--partition=cards" in first
    assert len(others) == 2 and not any("--gres" in options for options in others)
    assert devices_by_product(tmp_path / FOLDER) == {"counts": {"gpu"}}
