"""NetCDF files, with their record in the global attributes."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.store.atomic import replacing
from spatialpgg.store.record import Record, canonical, check_version, digest_of, now

AS_JSON = ("parameters", "inputs", "libraries")  # attributes cannot nest


def stamped(dataset: xr.Dataset, record: Record, **attributes: Any) -> xr.Dataset:
    """Attach a record. The time is left to `write`, so that equal runs are identical in memory."""
    dataset = dataset.copy()
    flat = {key: canonical(value) if key in AS_JSON else value for key, value in record.items()}
    dataset.attrs = {"Conventions": "CF-1.11", **attributes, **flat, "history": f"made by {record['stage']}"}
    for variable in dataset.variables.values():
        variable.encoding = _encoding(variable)
    dataset.attrs["digest"] = content_digest(dataset)
    dataset.attrs["record_digest"] = record_digest(dataset)
    return dataset


def _encoding(variable: xr.Variable) -> dict[str, Any]:
    """CF forbids fill values on coordinates. Series repeat whole numbers, which shuffling would hide from zlib."""
    if variable.dtype.kind in "OU" or variable.size < 256:
        return {"_FillValue": None}
    chunk = [1] * variable.ndim
    for axis in reversed(range(variable.ndim)):
        chunk[axis] = max(1, min(variable.shape[axis], 2**20 // int(np.prod(chunk))))
    return {"_FillValue": None, "zlib": True, "complevel": 1, "shuffle": False, "chunksizes": tuple(chunk)}


def write(dataset: xr.Dataset, path: Path, keep_existing: bool = False) -> None:
    if fault := _fault(dataset):
        raise Refusal(f"this dataset is no longer what was simulated: {fault}. Use its to_netcdf method instead.")
    dataset = dataset.assign_attrs(created=dataset.attrs.get("created", now()))
    dataset.attrs["record_digest"] = record_digest(dataset)
    with replacing(path, keep_existing) as partial:
        try:
            dataset.to_netcdf(partial, engine="netcdf4")
        except RuntimeError as error:  # how HDF5 reports a full disk
            raise OSError(f"{path} could not be written; is the disk full? ({error})") from None


def read(path: Path) -> xr.Dataset:
    """Load a whole file, and check both digests."""
    dataset = read_unchecked(path)
    check_version(path, dataset.attrs)
    if fault := _fault(dataset):
        raise Damaged(path, f"changed: {fault}")
    return dataset


def read_unchecked(path: Path) -> xr.Dataset:
    if not path.is_file():
        raise Damaged(path, "missing")
    try:
        return xr.load_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)
    except (OSError, RuntimeError, ValueError, TypeError, KeyError, AttributeError):
        raise Damaged(path, "truncated, or otherwise not readable as NetCDF") from None


def record_of(dataset: xr.Dataset) -> Record:
    return {key: json.loads(value) if key in AS_JSON else _plain(value) for key, value in dataset.attrs.items()}


def content_digest(dataset: xr.Dataset) -> str:
    """Covers arrays, coordinates and parameters. It repeats from run to run."""
    digest = hashlib.sha256(str(dataset.attrs.get("parameters")).encode())
    for name in sorted(dataset.variables, key=str):
        array = dataset.variables[name].to_numpy()
        text = array.dtype.kind in "OU"
        kind = "text" if text else array.dtype.str[1:]
        digest.update(
            canonical([name, name in dataset.coords, dataset.variables[name].dims, array.shape, kind]).encode()
        )
        if text:
            digest.update(canonical([str(item) for item in array.flat]).encode())
            continue
        if array.dtype.kind == "f":
            array = np.where(np.isnan(array), np.nan, array)  # the sign of a NaN varies by CPU
        digest.update(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1).view(np.uint8).data)
    return digest.hexdigest()


def record_digest(dataset: xr.Dataset) -> str:
    """Covers every other attribute, with the time, the commit and the content digest."""
    attributes = {str(name): variable.attrs for name, variable in dataset.variables.items()}
    attributes[""] = {key: value for key, value in dataset.attrs.items() if key != "record_digest"}
    return digest_of({name: {key: _plain(value) for key, value in each.items()} for name, each in attributes.items()})


def _fault(dataset: xr.Dataset) -> str | None:
    if content_digest(dataset) != str(dataset.attrs.get("digest")):
        return "its arrays or parameters do not match its digest"
    if record_digest(dataset) != str(dataset.attrs.get("record_digest")):
        return "its attributes do not match its record digest"
    return None


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
