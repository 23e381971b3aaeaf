"""Each scan of a study is made by one job, and each run of a scan or a row of snapshots is judged once."""

import shutil
from collections import Counter
from pathlib import Path

import pytest
import xarray as xr
from conftest import ROOT, carry_out, tiny_study

from spatialpgg.analysis import outcomes
from spatialpgg.audit.verify import verify
from spatialpgg.cli import main
from spatialpgg.lines.search import LineSearch
from spatialpgg.store.files import read_record
from spatialpgg.store.job import Job
from spatialpgg.study.consistency import mismatches
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of
from spatialpgg.workflow.jobs.simulate import simulate

pytestmark = pytest.mark.workflow

SCAN = {"range": [1, 6], "stages": [{"size": 16, "rounds": 120, "seeds": 4, "step": 0.5}]}
FRONTS = {
    "name": "fronts",
    "kind": "thresholds",
    "alpha": 0.5,
    "delta": 2,
    "line": "survival",
    "method": "front",
    "scan": SCAN,
    "start": ["slab", "diagonal"],
}
CONTESTS = {
    "name": "onset",
    "kind": "thresholds",
    "punishment": "steady",
    "r": 3.8,
    "alpha": 0.5,
    "line": "dominance",
    "method": "onset",
    "scan": {"axis": "delta", "range": [0, 1], "stages": [{"size": 24, "rounds": 600, "seeds": 4, "step": 0.1}]},
    "size": [12, 16],
}
FOLDER = Path("results/tiny")


@pytest.fixture(autouse=True)
def store_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def threshold_jobs(plan, *targets):
    products = [each.name for each in plan.study.products if each.kind == "thresholds" and each.target in targets]
    return [job for job in plan.jobs(plan.targets).values() if job.stage == "simulate" and job.product in products]


def digests_of(job):
    return [read_record(FOLDER / name)["digest"] for name in job.outputs]


def test_the_default_run_makes_each_of_its_scans_once():
    jobs = threshold_jobs(Plan(study_of(as_typed([ROOT / "config/config.yaml"]))), "figures", "claims")
    scanning = [job for job in jobs if not job.inputs]
    assert (len(jobs), len(scanning)) == (28, 15)
    for job in jobs:
        if job.inputs:
            (maker,) = (other for other in scanning if other.outputs == job.inputs)
            assert (maker.settings["fixed"], maker.settings["scan"]) == (job.settings["fixed"], job.settings["scan"])


def test_products_share_a_scan_only_within_a_target():
    products = [FRONTS, FRONTS | {"name": "same"}, FRONTS | {"name": "later", "target": "later"}]
    jobs = threshold_jobs(Plan(study_of(tiny_study(products=products))), "figures", "later")
    assert [job.product for job in jobs if not job.inputs] == ["fronts", "later"]


def test_no_scan_is_made_twice_and_no_run_is_judged_twice(monkeypatch):
    scans = []
    judgements = Counter()
    scan = LineSearch.scan
    judge = outcomes._histories

    def counted_scan(search):
        scans.append(search.plan)
        return scan(search)

    def counted_judge(batch):
        judgements[batch.attrs["digest"]] += 1
        return judge(batch)

    monkeypatch.setattr(LineSearch, "scan", counted_scan)
    monkeypatch.setattr(outcomes, "_histories", counted_judge)
    study = tiny_study()
    study["products"].append(FRONTS)
    carry_out(study, FOLDER, "simulate", "phase_diagram_table", "thresholds_table")

    assert len(scans) == 2  # the diagram's one column, and both starts of the threshold
    assert len(judgements) >= 5  # two stages of the diagram, one of the threshold, and two seeds of the snapshots
    assert set(judgements.values()) == {1}
    records = verify(FOLDER / "fronts.csv").records
    assert Counter(record["kind"] for record in records.values())["stationarity"] == 2
    assert mismatches(records) == {}


@pytest.mark.parametrize(
    ("product", "only_second"),
    [(FRONTS, {"start": "diagonal"}), pytest.param(CONTESTS, {"size": 16}, marks=pytest.mark.slow)],
)
def test_a_job_writes_the_same_whether_or_not_it_makes_its_scan(product, only_second):
    both = tiny_study(products=[product])
    alone = tiny_study(products=[product | only_second])
    _, waiting = threshold_jobs(Plan(study_of(both)), "figures")
    (scanning,) = threshold_jobs(Plan(study_of(alone)), "figures")
    assert waiting.inputs and waiting.outputs == scanning.outputs

    carry_out(both, FOLDER, "simulate")
    after_waiting = digests_of(waiting)
    assert read_record(FOLDER / waiting.outputs[0])["parameters"]["files_by_stage"][-1]  # it has further runs
    shutil.rmtree(FOLDER)
    carry_out(alone, FOLDER, "simulate")
    assert digests_of(scanning) == after_waiting


def test_a_job_whose_scan_has_no_line_plays_nothing():
    no_line = FRONTS | {"scan": SCAN | {"range": [1, 1.5]}}
    study = tiny_study(products=[no_line])
    carry_out(study, FOLDER, "simulate")
    _, waiting = threshold_jobs(Plan(study_of(study)), "figures")
    scanned, further = read_record(FOLDER / waiting.outputs[0])["parameters"]["files_by_stage"]
    assert (len(scanned), further) == (1, [])


def test_a_job_makes_its_own_scan_if_a_file_of_the_shared_one_is_missing():
    study = tiny_study(products=[FRONTS])
    scanning, waiting = threshold_jobs(Plan(study_of(study)), "figures")
    carry_out(study, FOLDER, "simulate")
    expected = digests_of(waiting)
    manifest = FOLDER / scanning.outputs[0]
    first_stage, *_ = read_record(manifest)["parameters"]["files_by_stage"]
    (manifest.parent / first_stage[0]).unlink()
    shutil.rmtree((FOLDER / waiting.outputs[0]).parent)

    files = ([FOLDER / name for name in names] for names in (waiting.inputs, waiting.outputs))
    simulate(Job(waiting.stage, "code", "job", waiting.settings, *files), checkpoint_seconds=30)
    assert digests_of(waiting) == expected


def test_a_value_that_only_the_further_runs_have_is_traced(capsys):
    study = tiny_study(products=[FRONTS | {"start": "slab"}])
    (job,) = threshold_jobs(Plan(study_of(study)), "figures")
    carry_out(study, FOLDER, "simulate", "thresholds_table")
    manifest = FOLDER / job.outputs[0]
    *_, further = read_record(manifest)["parameters"]["files_by_stage"]
    scanned = xr.load_dataset(FOLDER / job.outputs[1])["r"].to_numpy()
    value = next(r for r in xr.load_dataset(manifest.parent / further[0])["r"].to_numpy() if r not in scanned)

    assert main(["trace", str(FOLDER / "fronts.csv"), "--r", str(value)]) == 0
    printed = capsys.readouterr().out
    assert further[0] in printed
    assert " 0 runs" not in printed
