"""What is outdated follows from our own records, whatever Snakemake remembers and whatever the file times are."""

import os
import shutil

import pytest
from conftest import carry_out, tiny_study

from spatialpgg.audit.verify import verify
from spatialpgg.cli import main
from spatialpgg.store.files import read_record
from spatialpgg.store.leftovers import leftovers
from spatialpgg.study.config import checked_study
from spatialpgg.study.consistency import mismatches
from spatialpgg.study.plan import Plan
from spatialpgg.workflow.messages import closing_notes
from spatialpgg.workflow.outdated import is_outdated

pytestmark = pytest.mark.workflow

SERIES = {"simulate series", "snapshots_figure series", "index "}


def changed(number=1, **changes):
    config = tiny_study()
    config["products"][number] |= changes
    return config


def outdated(config, folder):
    plan = Plan(checked_study(config))
    return {f"{job.stage} {job.product}" for job in plan.jobs(plan.targets).values() if is_outdated(folder, job)}


@pytest.fixture(autouse=True)
def store_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("config", "jobs"),
    [
        (tiny_study(checkpoint_seconds=5), set()),
        (changed(caption="Other words"), {"index "}),
        (changed(r=4.5), SERIES),
        (changed(engine="events"), SERIES),
        (tiny_study(palette="colorblind"), {"phase_diagram_figure diagram", "snapshots_figure series", "index "}),
        (tiny_study(deltas=(2, 3)), {"phase_diagram_table diagram", "phase_diagram_figure diagram", "index "}),
    ],
)
def test_a_change_outdates_exactly_the_files_that_it_bears_on(study, config, jobs):
    assert outdated(config, study) == jobs


def test_a_file_is_outdated_once_its_input_has_changed(study):
    """The figure and the index were made with the settings that are asked for, but from other runs than are there."""
    carry_out(changed(r=4.5), study, "simulate")
    assert outdated(tiny_study(), study) == SERIES
    carry_out(tiny_study(), study, "simulate")
    assert outdated(tiny_study(), study) == set()


@pytest.mark.slow
def test_results_copied_home_are_brought_up_to_date(checkout):
    shutil.rmtree(checkout.folder / ".snakemake")
    shutil.rmtree(checkout.folder / "results/runs")
    for path in (checkout.folder / "results").rglob("*"):
        os.utime(path, (10**9, 10**9))
    done = checkout.snakemake(changed(r=4.5, name="series"), "--quiet=host")  # which names the rules that run
    study = checkout.folder / "results/tiny"
    assert {read_record(path)["parameters"]["r"] for path in [study / "series.png", *study.glob("runs/s*/*/*.nc")]} == {
        4.5
    }
    assert "snapshots_figure" in done.stderr
    assert "phase_diagram" not in done.stderr
    assert mismatches(verify(study).records) == {}


def test_a_study_s_own_run_files_serve_where_the_store_is_gone(study, monkeypatch):
    monkeypatch.setattr("spatialpgg.runs.resuming._compute", None)
    carry_out(tiny_study(), study, "simulate")
    assert len(list(study.parent.glob("results/runs/*/*.nc"))) == len(list(study.glob("runs/*/*/*.nc"))) == 4


@pytest.mark.parametrize(
    ("config", "stage", "file", "text"),
    [
        (changed(r=4.5), "snapshots_figure", "series.png", "it says r = 4.5, and they have 4.0"),
        (changed(size=13), "snapshots_figure", "data/series.csv", "it says size = 13, and they have 12"),
        (changed(0, punishment="steady"), "phase_diagram_figure", "diagram.pdf", "it says punishment = steady"),
        (changed(r=4.5), "index", "digests.json", "it says r = 4.5"),
        (tiny_study(seed=2), "index", "digests.json", "it says first_seed = "),
    ],
)
def test_new_settings_on_old_runs_are_found(study, config, stage, file, text, capsys):
    assert mismatches(verify(study).records) == {}
    carry_out(config, study, stage)
    carry_out(config, study, "index")
    assert main(["verify", str(study)]) == 1
    assert f"{study / file}: does not match its runs: {text}" in capsys.readouterr().out


def test_the_files_of_a_removed_product_are_named_and_cleared(study, tmp_path, capsys):
    study = shutil.copytree(study, tmp_path / "results/tiny")  # where a store can take its runs
    config, before = tiny_study(products=tiny_study()["products"][:1]), set(study.rglob("*"))
    (study / "notes.csv").write_text("mine")
    shutil.copy(next(study.glob("runs/series/*/*.nc")), study / "kept.nc")
    assert leftovers(study) == []
    carry_out(config, study, "index")
    assert "series.png" in next(closing_notes(study, []))
    assert main(["verify", str(study)]) == 0 and (study / "series.png").exists()
    assert "Left over from an earlier form of the study" in capsys.readouterr().out
    assert main(["verify", str(study), "--clear-leftovers"]) == main(["verify", str(study)]) == 0
    assert before - set(study.rglob("*")) == {
        path for path in before if "series" in str(path) and "logs" not in path.parts
    }
    assert (study / "notes.csv").exists() and (study / "kept.nc").exists()


def test_a_renamed_diagram_leaves_leftovers_and_no_fault(study):
    carry_out(changed(0, name="other", panels={"alpha": 0.5, "delta": 3}), study)
    found = verify(study)
    assert found.faults == {}
    assert {path.name for path in found.leftovers} >= {"diagram.png", "diagram_density.csv", "alpha0.5_delta2.nc"}


def test_the_last_lines_say_why_a_value_is_missing(tmp_path):
    dead = {"name": "dead", "kind": "profile", "r": 1, "alpha": 1, "delta": 0, "size": 8, "rounds": 200, "seeds": 2}
    config = tiny_study(products=[dead | {"snapshots": [200]}])
    carry_out(config, tmp_path)
    plan = Plan(checked_study(config))
    count, reason = closing_notes(tmp_path, plan.jobs(plan.targets).values())
    assert "dead.csv, 12 of the rows could not be measured" in count and "cooperators had died out" in reason
