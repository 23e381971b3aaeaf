"""Results and errors are ordinary Python objects."""

import importlib
import pickle
import signal
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import spatialpgg
from spatialpgg.errors import Damaged
from spatialpgg.provenance.code_digest import PACKAGE
from spatialpgg.provenance.record import new_record
from spatialpgg.runs.signals import Stopped
from spatialpgg.store import netcdf


@pytest.mark.parametrize("pick", [{"r": 1}, {"time": [0, 5]}, {"r": 0, "time": 3}, {"time": []}, {}])
def test_any_selection_can_be_written_by_xarray(tmp_path, pick):
    run = spatialpgg.simulate([3.8, 4], 0.5, 0.3, 8, 200)
    spatialpgg.save(run, tmp_path / "run.nc")
    for dataset in (run, netcdf.read(tmp_path / "run.nc")):
        dataset.isel(pick).to_netcdf(tmp_path / "part.nc")
        xr.testing.assert_equal(xr.load_dataset(tmp_path / "part.nc"), run.isel(pick))


def test_a_stored_file_is_compressed_and_reads_as_xarray_would_read_it(tmp_path):
    variables = {
        "large": (("a", "y", "x"), np.arange(2 * 1100 * 1000).reshape(2, 1100, 1000).astype(np.int8)),
        "text": ("a", ["été", ""]),
        "truth": ("a", [True, False]),
        "gaps": ("a", [np.nan, 9.969209968386869e36]),  # the second is netCDF's mark for a gap
        "none": ("row", np.array([], float)),
        "no_text": ("row", np.array([], str)),
        "no_objects": ("row", np.array([], object)),
        "objects": ("a", np.array(["one", "two"], object)),
    }
    dataset = netcdf.stamped(xr.Dataset(variables, {"label": "x", "at": 1.5}), new_record("data", "test", "0", {}))
    netcdf.write(dataset, path := tmp_path / "all.nc")
    xr.testing.assert_equal(netcdf.read(path), dataset)
    xr.testing.assert_identical(netcdf.read(path), xr.load_dataset(path))
    with netCDF4.Dataset(path) as file:
        assert file["large"].filters()["zlib"] and file["large"].chunking() == [1, 1048, 1000]


def test_every_error_survives_pickling():
    for path in PACKAGE.rglob("*.py"):
        if any(f"{base}):" in path.read_text() for base in ("Error", "Exception", "Refusal", "Damaged", "Interrupt")):
            importlib.import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
    kinds = [BaseException]
    for kind in kinds:
        kinds += type.__subclasses__(kind)
    ours = {kind for kind in kinds if kind.__module__.startswith("spatialpgg")}
    assert len(ours) >= 6
    for kind in ours:
        arguments = (Path("a"), "why") if issubclass(kind, Damaged) else [signal.SIGTERM if kind is Stopped else "why"]
        error = kind(*arguments)
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))
