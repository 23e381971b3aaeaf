"""What a whole workflow prints, by default and on request."""

import re
import shutil
import subprocess
import sys

import pytest
import yaml
from conftest import ROOT, tiny_study

pytestmark = pytest.mark.workflow

BARE = ("snakemake", f"--snakefile={ROOT / 'Snakefile'}")
LAUNCHER = ("spatialpgg", "workflow")
BROKEN_RULES = """\
strategies = ["D", "C"]
parameters = {"b": 1.0}


def payoff(world, site):
    return 1 / (world.b - 1)
"""


def run(folder, study, *command):
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    call = [sys.executable, "-m", *command, "--cores=2", "--configfile=study.yaml"]
    return subprocess.run(call, cwd=folder, capture_output=True, text=True)


@pytest.fixture
def folder(built, tmp_path):
    """It has the tiny study's results."""
    shutil.copytree(built.folder / "results", tmp_path / "results")
    return tmp_path


def test_it_shows_progress_figures_and_the_page_and_keeps_snakemake_s_account_in_a_log(folder):
    """Any message of Snakemake's that the adapter does not know for routine fails this."""
    (folder / "results/tiny/series.png").unlink()
    said = run(folder, tiny_study(), *BARE).stderr
    (log,) = folder.glob(".snakemake/log/*")
    without_progress = re.sub(r"workflow: \d+% .*\n", "", said)
    profile, planning, work, *rest = without_progress.splitlines()
    assert profile.startswith("Using workflow specific profile")
    assert planning == "Building DAG of jobs..."
    assert work.startswith("The study tiny has 3 jobs to run.")
    assert rest == [
        f"Snakemake's account of each job goes to {log.relative_to(folder)}",
        "Ready: results/tiny/series.png",
        "",
        "Figures in results/tiny: diagram.png, series.png",
        "Tables: boundaries.csv, data/series.csv",
        f"The results are on the page {folder}/results/tiny/index.html",
    ]
    assert "workflow: 100% after" in said
    assert "localrule snapshots_figure" in log.read_text()


def test_a_failed_job_is_shown_with_its_cause_and_no_answer_follows(tmp_path):
    (tmp_path / "rules.py").write_text(BROKEN_RULES)
    product = {"name": "c", "kind": "curves", "game": "rules.py", "engine": "python", "size": 6, "rounds": 2}
    done = run(tmp_path, tiny_study(products=[product | {"seeds": 1}]), *LAUNCHER)
    assert done.returncode == 1
    at_once, at_the_end = done.stderr.split("The study is unfinished.")
    assert "line 6, `return 1 / (world.b - 1)`" in at_once
    assert "division by zero" in at_the_end
    assert "CalledProcessError" not in done.stderr
    assert "The results are" not in done.stderr


def test_a_call_for_one_file_does_not_point_to_a_page_that_it_leaves_outdated(folder):
    done = run(folder, tiny_study(palette="colorblind"), *BARE, "results/tiny/boundaries.csv")
    assert "Nothing to be done" in done.stderr
    assert "The results are" not in done.stderr


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ((*BARE, "--printshellcmds"), "exec python -m spatialpgg.workflow.jobs"),
        pytest.param((*BARE, "--dry-run"), "Job stats", marks=pytest.mark.slow),
        pytest.param((*BARE, "--touch"), "Job stats", marks=pytest.mark.slow),
        pytest.param((*BARE, "--verbose"), "Selected jobs: 1", marks=pytest.mark.slow),
        pytest.param((*BARE, "--quiet=rules"), "2 of 2 steps (100%) done", marks=pytest.mark.slow),
        pytest.param((*BARE, "--dag"), "digraph", marks=pytest.mark.slow),
        pytest.param((*BARE, "--summary"), "update pending", marks=pytest.mark.slow),
        pytest.param((*LAUNCHER, "--no-progress"), "Job stats", marks=pytest.mark.slow),
    ],
)
def test_what_a_user_asks_of_snakemake_comes_in_its_own_words(command, shown, folder):
    done = run(folder, tiny_study(), *command, "--forcerun=index")
    assert done.returncode == 0, done.stderr
    assert shown in done.stdout + done.stderr
    assert "workflow: " not in done.stderr
