"""Neither a user's file nor the only copy of a run is ever deleted or replaced."""

import shutil
from pathlib import Path

import pytest
import xarray as xr
from conftest import carry_out, tiny_study

from spatialpgg import Refusal
from spatialpgg.cli import main
from spatialpgg.store import netcdf, sidecar
from spatialpgg.store.ownership import check_replaceable
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of


@pytest.fixture(autouse=True)
def store_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def digests_of_runs(folder):
    records = map(netcdf.read_record, folder.rglob("*.nc"))
    return {record["digest"] for record in records if record["kind"] == "run"}


def test_fewer_seeds_hand_the_spare_run_to_the_store_and_leave_other_files(study, tmp_path):
    before, row = digests_of_runs(study), study / "runs/series/row1"
    shutil.copy(next(row.glob("*.nc")), row / "mine.nc")
    config = tiny_study()
    config["products"][1]["rows"][0]["seeds"] = 1
    carry_out(config, study, "simulate")
    assert len(list(row.glob("*-20.nc"))) == 1
    assert (row / "mine.nc").exists()
    assert digests_of_runs(tmp_path / "results/runs") == before


def test_a_run_of_other_dynamics_is_not_replaced_by_its_namesake(study, tmp_path):
    path = next(study.glob("runs/series/row1/*.nc"))
    run = netcdf.read(path).assign_attrs(dynamics="0" * 64)
    run.attrs["record_digest"] = netcdf.record_digest(run)
    netcdf.write(run, path)
    content = path.read_bytes()
    carry_out(tiny_study(), study, "simulate")
    assert path.read_bytes() != content
    assert (tmp_path / "results/runs" / ("0" * 12) / path.name).read_bytes() == content


@pytest.mark.parametrize(("place", "left"), [("results/tiny", 0), ("desk/tiny", 2)])
def test_clearing_leftovers_deletes_a_run_only_once_a_store_holds_it(study, tmp_path, place, left):
    before = digests_of_runs(study)
    study = Path(shutil.move(study, tmp_path / place))
    carry_out(tiny_study(products=tiny_study()["products"][:1]), study, "index")
    assert main(["verify", str(study), "--clear-leftovers"]) == main(["verify", str(study)]) == 0
    assert not (study / "series.png").exists()
    assert len(list(study.glob("runs/series/*/*.nc"))) == left
    assert digests_of_runs(study.parent) == before


def test_a_damaged_twin_in_the_store_is_no_copy(study, tmp_path):
    study = Path(shutil.move(study, tmp_path / "results/tiny"))
    carry_out(tiny_study(), study, "simulate")
    twin = next(tmp_path.glob("results/runs/*/*-20.nc"))
    twin.unlink()
    twin.write_text("cut short")
    carry_out(tiny_study(products=tiny_study()["products"][:1]), study, "index")
    assert main(["verify", str(study), "--clear-leftovers"]) == 0
    assert [path.name for path in study.glob("runs/series/*/*.nc")] == [twin.name]


def test_clearing_leftovers_leaves_a_user_s_copy_of_a_table(study):
    shutil.copy(study / "boundaries.nc", study / "before.nc")
    carry_out(tiny_study(products=tiny_study()["products"][1:]), study, "index")
    assert main(["verify", str(study), "--clear-leftovers"]) == 0
    assert [path.name for path in study.glob("*.nc")] == ["before.nc"]


def check_outputs(study):
    plan = Plan(study_of(tiny_study()))
    check_replaceable([study / name for job in plan.jobs(plan.targets).values() for name in job.outputs], study)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        *((name, lambda path: path.write_text("mine")) for name in ("index.html", "series.png", "digests.json")),
        ("study.yaml", lambda path: path.write_text(path.read_text().replace("seed: ", "seed: 1"))),
        ("boundaries.csv.json", lambda path: path.write_text("{}")),
        ("boundaries.nc", lambda path: xr.Dataset({"a": 1}).to_netcdf(path)),
        ("boundaries.nc", lambda path: shutil.copy(next(path.parent.glob("runs/*/*/*.nc")), path)),
    ],
)
def test_a_file_that_is_not_as_we_wrote_it_is_in_the_way(study, name, write):
    write(study / name)
    with pytest.raises(Refusal, match="would be overwritten") as refusal:
        check_outputs(study)
    assert str(refusal.value).splitlines()[1:] == [f"  {study / name}"]


def test_what_a_killed_job_leaves_is_not_in_the_way(study, monkeypatch):
    """The job is stopped between the two files that it writes. The other figure has only lost its record."""
    record = sidecar.read_sidecar(study / "series.png")
    for name in ("series.png", "series.png.json", "diagram.png.json"):
        (study / name).unlink()
    replace = Path.replace

    def replace_once(source, target):
        monkeypatch.setattr(Path, "replace", None)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_once)
    with pytest.raises(TypeError):
        sidecar.write_with_sidecar(b"a new picture", record, study / "series.png")
    assert len(list(study.glob("series.png*"))) == 1
    check_outputs(study)


@pytest.mark.workflow
def test_the_workflow_refuses_a_study_that_lies_where_its_copy_goes(checkout):
    path = checkout.folder / "results/tiny/study.yaml"
    path.write_text(text := path.read_text().replace("seed: ", "seed: 1", 1))
    before = set(checkout.folder.glob("results/**/*"))
    done = checkout.python("-m", "spatialpgg", "workflow", path, "--cores=1", check=False)
    assert done.returncode != 0
    assert "Move them elsewhere, or delete them:\n  results/tiny/study.yaml" in done.stderr
    assert "Traceback" not in done.stderr
    assert (path.read_text(), set(checkout.folder.glob("results/**/*"))) == (text, before)


@pytest.mark.slow
def test_a_failed_job_leaves_the_study_that_is_being_run(checkout):
    study = checkout.folder / "results/tiny"
    text = (study / "study.yaml").read_text()
    (study / "series.png").write_text("mine")  # the index cannot list it
    words = ["workflow", study / "study.yaml", "--cores=1", "--forcerun=index"]
    done = checkout.python("-m", "spatialpgg", *words, check=False)
    assert "series.png: changed" in done.stderr
    assert "only valid for outputs" not in done.stderr
    assert (study / "study.yaml").read_text() == text
    assert (study / "series.png").read_text() == "mine"
