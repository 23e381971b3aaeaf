"""What a stored file holds, and that other tools can read it."""

import getpass
import json
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import spatialpgg
from spatialpgg.games.registry import new_run
from spatialpgg.runs.resuming import Schedule, fetch
from spatialpgg.store import hdf5, hdf5_worker, netcdf
from spatialpgg.store.run_store import RunStore

RECORD = {"format_version", "parameters", "seed", "generator", "engine", "reading", "commit", "modified", "code_digest"}
RECORD |= {"libraries", "created", "inputs", "digest", "record_digest"}
# The checker takes any dimension called time for a calendar date, which CF itself does not. Ours counts rounds.
TIME_IS_NO_DATE = "Coordinate variable 'time' should have standard_name='time', found: 'None'"


@pytest.fixture(scope="module")
def files(built, tmp_path_factory):
    """Every NetCDF file of a study, and a run with every optional variable."""
    path = tmp_path_factory.mktemp("runs") / "run.nc"
    run = spatialpgg.simulate(
        [3, 4], 1, 1, None, 9, start=np.eye(8) - 1, snapshots=[1, 2], reading="once/unless_raised"
    )
    spatialpgg.save(run, path)
    return [path, *sorted((built.folder / "results/tiny").rglob("*.nc"))]


def test_every_netcdf_file_has_its_whole_record(files):
    for path in files[1:]:
        attributes = xr.load_dataset(path).attrs
        assert set(attributes) >= RECORD
        assert (len(attributes["commit"]), attributes["modified"]) == (40, "no")
        assert bool(json.loads(attributes["inputs"])) == (attributes["kind"] != "run")


def test_no_file_names_a_user_a_host_or_an_absolute_path(built):
    secrets = [
        str(built.folder.parent),
        sys.prefix,
        f"{Path.home()}/",
        f'"{getpass.getuser()}"',
        f'"{socket.gethostname()}"',
    ]
    for path in (built.folder / "results").rglob("*.*"):
        if path.is_file() and path.suffix != ".log":
            assert not [secret for secret in secrets if secret.encode() in path.read_bytes()], path


def test_the_cf_checker_objects_only_that_time_is_no_date(files, tmp_path):
    checker = Path(sys.executable).with_name("compliance-checker")
    if not checker.exists():
        pytest.skip("compliance-checker cannot be installed on ARM Linux")
    subprocess.run(
        [checker, "-t", "cf:1.11", "-f", "json_new", "-o", tmp_path / "report.json", *files], capture_output=True
    )
    report = json.loads((tmp_path / "report.json").read_text())
    assert len(report) == len(files)
    for path, result in report.items():
        objections = {text for check in result["cf:1.11"]["all_priorities"] for text in check["msgs"]}
        assert objections <= {TIME_IS_NO_DATE}, path
        assert result["cf:1.11"]["scored_points"] > 20


def test_ncdump_reads_every_file_and_shows_it_compressed(files):
    try:
        dumps = [subprocess.run(["ncdump", "-s", path], capture_output=True, check=True).stdout for path in files]
    except FileNotFoundError:
        pytest.skip("ncdump is not installed; .ci/run installs it")
    assert all(b":record_digest = " in dump for dump in dumps)
    assert any(b"rho_c:_DeflateLevel" in dump for dump in dumps)


def test_only_the_record_digest_depends_on_time_and_commit():
    run = spatialpgg.simulate(4, 1, 1, 8, 5)
    for later in (run.assign_attrs(created="2030-01-01T00:00:00Z"), run.assign_attrs(commit="f" * 40)):
        assert netcdf.content_digest(later) == run.attrs["digest"]
        assert netcdf.record_digest(later) != run.attrs["record_digest"]
    assert netcdf.content_digest(run.assign_coords(r=5.0)) != run.attrs["digest"]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(path, *content):
        path.write_bytes(b"half")
        raise RuntimeError("NetCDF: HDF error")

    (tmp_path / "run.nc").write_bytes(b"old")
    monkeypatch.setattr(hdf5, "write", fail)
    with pytest.raises(OSError, match="could not be written"):
        spatialpgg.save(spatialpgg.simulate(4, 1, 1, 8, 5), tmp_path / "run.nc", overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_altered_dataset_is_not_saved_as_a_run(tmp_path):
    with pytest.raises(spatialpgg.Refusal, match="no longer what was simulated"):
        spatialpgg.save(spatialpgg.simulate(4, 1, 1, 8, 5).isel(time=[0]), tmp_path / "run.nc")


def test_the_store_keeps_a_good_run_and_replaces_a_damaged_one(tmp_path):
    store, run = RunStore(tmp_path), new_run(r=4.0, alpha=1.0, delta=1.0, size=8, rounds=5, seed=1)
    digest, written = fetch(store, [run], Schedule())[0].attrs["digest"], store.path(run).stat()
    assert (fetch(store, [run], Schedule())[0].attrs["digest"], store.path(run).stat().st_mtime_ns) == (
        digest,
        written.st_mtime_ns,
    )
    store.path(run).write_bytes(store.path(run).read_bytes()[:500])
    assert fetch(store, [run], Schedule())[0].attrs["digest"] == netcdf.read(store.path(run)).attrs["digest"] == digest


def test_a_large_array_is_read_in_chunks_to_the_same_values(tmp_path):
    run = spatialpgg.simulate(3.8, 0.5, 0.4, 1501, 4, snapshots=range(5))
    spatialpgg.save(run, tmp_path / "run.nc")
    assert max(run[name].nbytes for name in run) > hdf5_worker.WHOLE_BYTES
    xr.testing.assert_identical(netcdf.read(tmp_path / "run.nc"), xr.load_dataset(tmp_path / "run.nc"))
