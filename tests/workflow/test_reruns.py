"""The workflow reruns exactly what a change touches."""

import re
import shutil

import pytest
from conftest import Checkout, tiny_study
from gated import digests

from spatialpgg.store.files import read_record

pytestmark = pytest.mark.workflow

FIGURES = {"phase_diagram_figure", "snapshots_figure", "index", "all"}


def rules_run(checkout, study):
    table = checkout.snakemake(study, "--quiet=host").stderr  # which gives Snakemake's own account
    counts = dict(re.findall(r"^(\w+) +(\d+)$", table[table.find("Job stats") :], re.MULTILINE))
    return {rule: int(count) for rule, count in counts.items() if rule != "total"}


def stored(checkout):
    return {path: path.stat().st_mtime_ns for path in checkout.folder.glob("results/runs/*/*.nc")}


def test_a_second_call_does_nothing_even_after_a_touch_or_a_new_comment(checkout):
    checkout.edit("games/punishment/reference.py", "import numpy as np", "import numpy as np  # arrays")
    for folder in ("src", "workflow", "config"):
        for path in (checkout.folder / folder).rglob("*"):
            path.touch()
    (checkout.folder / "Snakefile").touch()
    assert "Nothing to be done" in checkout.snakemake(tiny_study()).stderr


def test_a_fresh_checkout_beside_the_results_simulates_nothing(checkout):
    shutil.rmtree(checkout.folder / ".snakemake")
    before = stored(checkout)
    assert "simulate" not in rules_run(checkout, tiny_study())
    assert stored(checkout) == before


@pytest.mark.slow
def test_a_new_colour_redraws_only_the_figures(checkout):
    before = digests(checkout)
    checkout.edit("plot/style.py", "#e0201c", "#ff00ff")
    assert set(rules_run(checkout, tiny_study())) == FIGURES
    assert digests(checkout)["series.png"] != before["series.png"]
    assert read_record(checkout.folder / "results/tiny/series.png")["modified"] == "yes"


@pytest.mark.slow
def test_an_edit_to_the_analysis_simulates_nothing(checkout):
    before = stored(checkout)
    checkout.edit("analysis/stationarity.py", "FALSE_ALARMS = 0.01", "FALSE_ALARMS = 0.011")
    assert {"simulate", "phase_diagram_table"} <= set(rules_run(checkout, tiny_study()))
    assert stored(checkout) == before


def test_one_more_column_simulates_only_that_column(checkout):
    before = stored(checkout)
    rules = rules_run(checkout, tiny_study(deltas=(3, 2)))
    assert (rules["simulate"], "snapshots_figure" in rules) == (1, False)
    assert stored(checkout).items() > before.items()
    assert {read_record(path)["parameters"]["delta"] for path in stored(checkout).keys() - before.keys()} == {3}


@pytest.mark.slow
def test_studies_share_the_runs_that_both_ask_for(checkout):
    before = stored(checkout)
    checkout.snakemake(tiny_study("études 2"))
    assert stored(checkout) == before
    runs = [{name for name in digests(checkout, study) if name.startswith("runs/")} for study in ("tiny", "études 2")]
    assert runs[0] == runs[1] != set()


@pytest.mark.slow
def test_a_further_target_is_built_on_request_and_kept_while_that_takes_no_simulation(checkout):
    study = tiny_study()
    study["products"].append(study["products"][1] | {"name": "more", "target": "later"})
    checkout.snakemake(study)
    assert "more.png" not in digests(checkout)
    checkout.snakemake(study, "later")
    assert {"more.png", "series.png"} <= digests(checkout).keys()
    assert "Nothing to be done" in checkout.snakemake(study).stderr
    assert "more.png" not in checkout.snakemake(study | {"seed": 2}, "--dry-run").stdout


def test_an_edit_to_the_physics_reruns_the_simulations_with_newly_compiled_code(checkout):
    """The edited function is inlined into the kernel from another file, which numba's own cache would miss."""
    study = tiny_study()
    del study["products"][0]
    before = digests(checkout)
    checkout.edit("games/punishment/reference.py", "< noise * logistic_noise", "< (noise + noise) * logistic_noise")
    assert rules_run(checkout, study)["simulate"] == 1
    runs = [name for name in digests(checkout) if name.startswith("runs/") and name.endswith(".nc")]
    assert len(runs) == 2
    assert all(digests(checkout)[name] != before[name] for name in runs)


@pytest.mark.slow
def test_one_core_gives_the_digests_and_the_figure_bytes_of_two(built, tmp_path):
    other = Checkout(tmp_path)
    other.snakemake(tiny_study(), cores=1)
    assert digests(other) == digests(built)
    for name in ("diagram.png", "diagram.pdf", "series.png", "series.pdf"):
        assert (tmp_path / "results/tiny" / name).read_bytes() == (built.folder / "results/tiny" / name).read_bytes()


@pytest.mark.parametrize(("change", "key"), [({"seed": -3}, "seed: "), ({"name": None}, "name: is missing")])
def test_a_bad_config_starts_no_job(tmp_path, change, key):
    study = {name: value for name, value in (tiny_study() | change).items() if value is not None}
    done = Checkout(tmp_path).snakemake(study, check=False)
    assert done.returncode != 0
    assert key in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "results").exists()
