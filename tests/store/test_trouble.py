"""Only a file that is shown to be wrong is damaged. The machine's trouble is an error, and moves nothing."""

import errno
import json
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import spatialpgg
from spatialpgg.cli import main
from spatialpgg.errors import Damaged, NoRecord
from spatialpgg.runs.resuming import UNFINISHED_FILES
from spatialpgg.store import hdf5, netcdf, sidecar
from spatialpgg.store.run_store import RunStore
from spatialpgg.store.stored_run import recorded_run

RELEASED = Path(__file__).parents[1] / "released"
NO_FLOCK = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }"


def unpacked(name, folder):
    with tarfile.open(RELEASED / f"{name}.tar.xz") as packed:
        packed.extractall(folder, filter="data")
    return folder


@pytest.fixture
def old(tmp_path):
    return unpacked("0.2.0", tmp_path / "old")


@pytest.fixture
def run_file(old):
    return old / "single/lanes.nc"


def worker(path):
    netcdf.read_record(path)
    return hdf5._worker()._process


def forge(path, change):
    dataset = netcdf.read(path)
    change(dataset)
    dataset.attrs["digest"] = netcdf.content_digest(dataset)
    dataset.attrs["record_digest"] = netcdf.record_digest(dataset)
    netcdf.write(dataset, path)


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs LD_PRELOAD and a compiler")
def test_files_are_read_and_written_where_locks_fail_and_netcdf4_came_first(run_file, tmp_path):
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "shim.so"], input=NO_FLOCK.encode())
    code = f"""
import netCDF4, pathlib, pytest
pytest.raises(OSError, netCDF4.Dataset, {str(run_file)!r})
from spatialpgg.store import netcdf
netcdf.write(netcdf.read(pathlib.Path({str(run_file)!r})), pathlib.Path({str(tmp_path / "copy.nc")!r}))
"""
    environment = os.environ | {"LD_PRELOAD": str(tmp_path / "shim.so"), "HDF5_USE_FILE_LOCKING": "TRUE"}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert netcdf.read(tmp_path / "copy.nc").identical(netcdf.read(run_file))


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_short_memory_is_no_damage(old, capsys):
    store = RunStore(old / "results/runs")
    path = next((old / "results/runs").glob("*/*.nc"))
    run = recorded_run(netcdf.read(path), path)
    resource.prlimit(worker(path).pid, resource.RLIMIT_AS, (2**20, 2**20))
    assert main(["verify", str(path), "--repair"]) == 2
    assert "memory" in capsys.readouterr().err
    resource.prlimit(worker(path).pid, resource.RLIMIT_AS, (2**20, 2**20))
    with pytest.raises(OSError, match="memory"):
        store.read(run)
    assert store.read(run) is not None and not list(old.rglob("*.damaged"))


@pytest.mark.parametrize(("number", "error"), [(signal.SIGKILL, OSError), (signal.SIGSEGV, Damaged)])
def test_a_crash_within_hdf5_is_damage_and_a_kill_is_not(run_file, monkeypatch, number, error):
    code = "import os, pickle; os.read(0, 1); os.write(1, pickle.dumps(('begun', None))); os.kill(os.getpid(), %d)"
    command = [sys.executable, "-c", code % number]
    monkeypatch.setattr(hdf5, "_workers", {})
    monkeypatch.setattr(hdf5, "Popen", lambda _, **options: subprocess.Popen(command, cwd=run_file.parent, **options))
    with pytest.raises(error):
        netcdf.read(run_file)


@pytest.mark.parametrize("number", [errno.EIO, errno.EACCES])
@pytest.mark.parametrize("name", ["digests.json", "boundaries.csv.json", "boundaries.nc", "stationarity"])
def test_what_cannot_be_read_is_neither_ok_nor_set_aside(old, monkeypatch, capsys, name, number):
    def failing(function):
        def call(path, *arguments, **options):
            if str(path).endswith(f"/{name}"):
                raise OSError(number, os.strerror(number), str(path))
            return function(path, *arguments, **options)

        return call

    for home, function in (Path, "read_bytes"), (os, "scandir"), *[(Path, "open")] * name.endswith(".nc"):
        monkeypatch.setattr(home, function, failing(getattr(home, function)))
    assert main(["verify", str(old / "results/tiny"), "--repair"]) == 2
    assert os.strerror(number) in capsys.readouterr().err
    monkeypatch.undo()
    assert not list(old.rglob("*.damaged"))


def test_a_file_on_which_hdf5_spins_is_named(run_file, capsys):
    content = bytearray(run_file.read_bytes())
    at = content.index(b"GCOL") + 16
    content[at : at + 512] = bytes(512)
    run_file.write_bytes(content)
    assert main(["verify", str(run_file.parent)]) == 1
    printed = capsys.readouterr().out
    assert f"{run_file}: not readable as NetCDF: HDF5 never finishes" in printed and "FAILED: 1 of" in printed


def test_the_record_alone_is_read_with_the_same_errors(run_file, tmp_path):
    assert netcdf.read_record(run_file) == netcdf.record_of(netcdf.read(run_file))
    xr.Dataset({"a": 1}).to_netcdf(tmp_path / "foreign.nc")
    (tmp_path / "empty.nc").touch()
    (tmp_path / "cut.nc").write_bytes(run_file.read_bytes()[:900])
    for name, fault in {"foreign": "no record", "empty": "truncated", "cut": "truncated", "no": "missing"}.items():
        for read in netcdf.read, netcdf.read_record:
            with pytest.raises(NoRecord if name == "foreign" else Damaged, match=fault):
                read(tmp_path / f"{name}.nc")


@pytest.mark.parametrize("command", ["verify", "trace", "show", "replay"])
def test_a_file_beyond_today_s_limits_opens(tmp_path, command):
    assert main([command, str(unpacked("0.1.0-tiny-noise", tmp_path) / "tiny-noise.nc")]) == 0


NONSENSE = [
    *({"size": size} for size in (0, -4, "8", 8.5, None)),
    *({"r": r} for r in ([], [[1]], "x", float("nan"), 10**400)),
    *({"noise": -1}, {"rounds": -1}, {"seed": -1}, {"seed": 2**64}, {"snapshots": [10**6]}, {"snapshots": 3}),
    *({"start": "given"}, {"start": 7}, {"engine": "x"}, {"reading": "x"}, {"punishment": []}, {"other": 1}),
]


@pytest.mark.parametrize("change", NONSENSE, ids=lambda change: str(change)[:24])
def test_nonsensical_parameters_are_refused(run_file, capsys, change):
    forge(run_file, lambda run: run.attrs.update(parameters=json.dumps(json.loads(run.attrs["parameters"]) | change)))
    assert [main([command, str(run_file)]) for command in ("show", "replay")] == [2, 2]
    assert capsys.readouterr().err.count("does not record a run") == 2


@pytest.mark.parametrize(
    ("change", "statuses"),
    [
        (lambda run: run.attrs.update(parameters="{"), [1, 2, 2, 2]),
        (lambda run: run.attrs.update(parameters="[]"), [1, 2, 2, 2]),
        (lambda run: run.attrs.update(inputs='{"a": 1}'), [1, 2, 2, 0]),
        (lambda run: run.attrs.pop("kind"), [1, 2, 2, 2]),
        (lambda run: run.attrs.update(kind="publication"), [2, 0, 2, 2]),
        (lambda run: run.__delitem__("rho_c"), [0, 0, 2, 1]),
        (lambda run: run.attrs.update(parameters=run.parameters.replace('"rounds":', '"rounds":999999')), [0, 0, 0, 1]),
    ],
)
def test_a_forged_record_crashes_no_command(run_file, change, statuses):
    forge(run_file, change)
    assert [main([command, str(run_file)]) for command in ("verify", "trace", "show", "replay")] == statuses


def test_a_forged_listing_is_damaged(old):
    path = old / "results/tiny/digests.json"
    sidecar.write_listing(sidecar.read_listing(path) | {"inputs": []}, path)
    with pytest.raises(Damaged, match="no proper inputs"):
        sidecar.read_listing(path)


def copied(source, target):
    spatialpgg.save(netcdf.read(source), target)
    return netcdf.read(target).attrs["digest"]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_read_and_write_at_once(old, tmp_path):
    sources = sorted(old.glob("single/*.nc")) * 2
    digests = [netcdf.read_record(path)["digest"] for path in sources]
    with multiprocessing.get_context("fork").Pool(2) as processes, ThreadPoolExecutor(4) as threads:
        forked = processes.starmap_async(copied, [(path, tmp_path / f"p{n}.nc") for n, path in enumerate(sources)])
        assert list(threads.map(copied, sources, [tmp_path / f"t{n}.nc" for n in range(len(sources))])) == digests
        assert forked.get(600) == digests


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_a_write_that_runs_out_of_room_is_an_error_and_leaves_nothing(run_file, tmp_path):
    run = netcdf.read(run_file)
    resource.prlimit(worker(run_file).pid, resource.RLIMIT_FSIZE, (5000, 5000))
    with pytest.raises(OSError, match=r"copy\.nc could not be written; is the disk full"):
        netcdf.write(run, tmp_path / "full/copy.nc")
    assert list((tmp_path / "full").iterdir()) == []
    netcdf.write(run, tmp_path / "full/copy.nc")
    assert netcdf.read(tmp_path / "full/copy.nc").identical(run)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems forbid some of these names")
@pytest.mark.parametrize("name", ["a b#mode=zarr", "back\\slash", "[x]http:", "été", os.fsdecode(b"\xe9t\xe9")])
def test_a_file_is_written_into_a_folder_of_any_name(run_file, tmp_path, monkeypatch, name):
    monkeypatch.setattr(hdf5, "PIPED_BYTES", 100)  # so that arrays are handed over as files, as large ones are
    run = netcdf.read(run_file)
    netcdf.write(run, path := tmp_path / name / f"{name}.nc")
    assert netcdf.read(path).identical(run)
    assert list(path.parent.iterdir()) == [path]


def test_a_file_is_written_although_the_disk_has_no_room_for_its_arrays(run_file, tmp_path, monkeypatch):
    attempts = []

    def no_room(file, array):
        attempts.append(Path(file.name))
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(hdf5, "PIPED_BYTES", 100)
    monkeypatch.setattr(np, "save", no_room)
    run = netcdf.read(run_file)
    netcdf.write(run, path := tmp_path / "full" / "run.nc")
    assert netcdf.read(path).identical(run)
    assert list(path.parent.iterdir()) == [path]
    assert attempts[0].match(UNFINISHED_FILES)  # so that it is removed if a kill leaves it behind


@pytest.mark.skipif(sys.platform != "linux", reason="forks only there")
def test_a_process_that_has_not_loaded_hdf5_forks_its_worker(run_file, tmp_path):
    code = f"""
import pathlib, sys
from spatialpgg.store import hdf5, netcdf
hdf5.Popen = None
hdf5.fork()
netcdf.write(netcdf.read(pathlib.Path({str(run_file)!r})), pathlib.Path({str(tmp_path / "copy.nc")!r}))
assert "netCDF4" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)
    assert netcdf.read(tmp_path / "copy.nc").identical(netcdf.read(run_file))
