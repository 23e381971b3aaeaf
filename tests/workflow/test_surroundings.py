"""The workflow in other people's environments: notebooks, clusters, and workflows that import it."""

import json
import logging
import os
import subprocess
import sys

import pytest
import yaml
from conftest import ROOT, Checkout, tiny_study

from spatialpgg.cli import main
from spatialpgg.store.files import read_record
from spatialpgg.workflow import launch
from spatialpgg.workflow.snakemake_adapter import AfterCtrlC

SERIES = tiny_study()["products"][1]


def python(folder, *words, **environment):
    call = [sys.executable, "-m", *words]
    done = subprocess.run(call, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.workflow
def test_json_from_windows_runs_from_a_notebook_without_a_home(tmp_path):
    (tmp_path / "home").touch()  # nothing can be made inside a file, not even by root
    name = os.fsdecode(b"\xe9tude.json")
    (tmp_path / name).write_text(json.dumps(tiny_study(products=[SERIES]), indent="\t"), encoding="utf-8-sig")
    cache = os.environ.get("SPATIALPGG_CACHE") or os.path.expanduser("~/.cache/spatialpgg")  # noqa: PTH111
    foreign = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": "", "SPATIALPGG_CACHE": cache}
    foreign["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    said = python(tmp_path, "spatialpgg", "workflow", name, "--cores=2", **foreign)
    assert "The results are on the page" in said
    assert read_record(tmp_path / "results/tiny/series.png")["parameters"]["r"] == 4


@pytest.mark.slow
def test_a_cluster_job_gets_a_long_study_with_signs_of_the_shell(tmp_path):
    """The cluster is a shell. Linux takes 128 KB in one argument, and these values are more."""
    product = {"name": "c", "kind": "curves", "alpha": 1, "delta": 1, "size": 3, "rounds": 0, "seeds": 1}
    product |= {"r": [1 + index / 7001 for index in range(7000)]}
    checkout = Checkout(tmp_path)
    (tmp_path / "long.yaml").write_text(yaml.safe_dump({"name": "tiny", "products": [product]}))
    cluster = "--executor=cluster-generic", "--cluster-generic-submit-cmd=bash", "--jobs=1"
    cluster += "--seconds-between-status-checks=1", "--until", "simulate", "simulate_only"
    odd = json.dumps([SERIES | {"caption": 'it\'s $5 `here` & "there"'}])
    for given in (["--configfile=long.yaml"], ["--config", "name=tiny", f"products={odd}"]):
        checkout.python("-m", "snakemake", *cluster, *given)
    made = [read_record(path)["parameters"] for path in sorted(tmp_path.glob("results/tiny/runs/*/*/manifest.json"))]
    assert (made[0]["swept"]["r"], made[1]["fixed"]["r"]) == (product["r"], 4)


IMPORTER = f"""
configfile: "config/config.yaml"

module games:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: config["games"]

use rule * from games as games_*

use rule simulate from games as games_simulate with:
    retries: 0

onstart:
    print("The importer has", config["samples"], "samples")
"""


def write_importer(folder):
    """Write a workflow that imports a study with a graph's file."""
    product = {"name": "c", "kind": "curves", "game": "reward", "lattice": "ring.txt", "engine": "reference"}
    product |= {"rounds": 2, "seeds": 1, "target": "extra"}
    config = {"samples": 3, "games": {"name": "given", "products": [product]}}
    (folder / "config").mkdir()
    (folder / "config/config.yaml").write_text(yaml.safe_dump(config))
    (folder / "ring.txt").write_text("".join(f"{site} {(site + 1) % 30}\n" for site in range(30)))
    (folder / "Snakefile").write_text(IMPORTER)


@pytest.mark.slow
def test_as_a_module_it_overwrites_no_file_of_the_user_s(tmp_path):
    write_importer(tmp_path)
    (tmp_path / "results/given").mkdir(parents=True)
    (tmp_path / "results/given/c.png").write_text("mine")
    with pytest.raises(AssertionError, match=r"or delete them:\s+results/given/c\.png"):
        python(tmp_path, "snakemake", "games_extra", "--cores=1")
    assert (tmp_path / "results/given/c.png").read_text() == "mine"


@pytest.mark.workflow
def test_as_a_module_it_runs_the_study_that_it_is_given_with_its_files(tmp_path):
    write_importer(tmp_path)
    said = python(tmp_path, "snakemake", "games_extra", "--cores=1")
    assert "The importer has 3 samples" in said
    assert said.count("Estimated work") == said.count("The results are on the page") == 1
    assert (tmp_path / "results/given/c.png").exists()
    assert main(["verify", str(tmp_path / "results/given")]) == 0


@pytest.mark.slow
def test_as_a_module_its_cluster_jobs_do_not_read_the_user_s_files(tmp_path):
    """The cluster is a shell, and the graph's file is gone when a job starts."""
    write_importer(tmp_path)
    cluster = "--executor=cluster-generic", "--cluster-generic-submit-cmd=rm -f ring.txt; bash", "--jobs=1"
    python(tmp_path, "snakemake", "games_extra", *cluster, "--seconds-between-status-checks=1")
    assert main(["verify", str(tmp_path / "results/given")]) == 0


@pytest.mark.parametrize(("folder", "cause"), [("file/inside", "that you may write to"), (b"\xe9", "in UTF-8")])
def test_a_folder_that_cannot_hold_a_study_is_refused(folder, cause, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert launch.main(["--cores=1", f"--directory={tmp_path / os.fsdecode(folder)}"]) == 2
    assert cause in capsys.readouterr().err


def test_jobs_that_stop_at_ctrl_c_are_not_reported_as_failed():
    said = ["Error in rule a", "Terminating processes on user request, this might take some time.", "Error in rule b"]
    kept = list(filter(AfterCtrlC().filter, (logging.makeLogRecord({"msg": text}) for text in said)))
    assert [record.msg[:15] for record in kept] == ["Error in rule a", "Stopping: runni"]
