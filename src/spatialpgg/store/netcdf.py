"""NetCDF files, with their record in the global attributes."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from itertools import chain, starmap, takewhile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.inputs.paths import is_file
from spatialpgg.provenance.record import Record, canonical, check_form, check_version, digest_of, now
from spatialpgg.store import hdf5
from spatialpgg.store.atomic import replacing

AS_JSON = ("parameters", "inputs", "libraries")  # attributes cannot nest
COMPRESSED: dict[str, Any] = {"zlib": True, "complevel": 1, "shuffle": False}


def stamped(dataset: xr.Dataset, record: Record, **attributes: Any) -> xr.Dataset:
    """Attach a record. The time is left to `write`, so that equal runs are identical in memory."""
    dataset = dataset.copy()
    flat = {key: canonical(value) if key in AS_JSON else value for key, value in record.items()}
    dataset.attrs = {"Conventions": "CF-1.11", **attributes, **flat, "history": f"made by {record['stage']}"}
    _set_encodings(dataset)
    dataset.attrs["digest"] = content_digest(dataset)
    dataset.attrs["record_digest"] = record_digest(dataset)
    return dataset


def _set_encodings(dataset: xr.Dataset) -> None:
    """CF forbids fill values on coordinates. Series repeat whole numbers, which shuffling would hide from zlib.

    A selection inherits this, so nothing in it may depend on the shape.
    """
    for variable in dataset.variables.values():
        is_plain = variable.dtype.kind in "OU" or variable.size < 256
        variable.encoding = {"_FillValue": None, **({} if is_plain else COMPRESSED)}


def write(dataset: xr.Dataset, path: Path, keep_existing: bool = False) -> None:
    if fault := _fault(dataset):
        raise Refusal(f"this dataset is no longer what was simulated: {fault}. Use its to_netcdf method instead.")
    dataset = dataset.assign_attrs(created=dataset.attrs.get("created", now()))
    dataset.attrs["record_digest"] = record_digest(dataset)
    _set_encodings(dataset)
    variables, attributes = xr.conventions.cf_encoder(*xr.conventions.encode_dataset_coordinates(dataset))
    messages = chain.from_iterable(starmap(prepare_variable, variables.items()))
    with replacing(path, keep_existing) as partial:
        partial.touch()  # HDF5 would call any failure a lack of permission
        try:
            hdf5.write(partial, attributes, dict(dataset.sizes), messages)
        except (RuntimeError, PermissionError) as error:  # how HDF5 reports a full disk
            raise OSError(f"{path} could not be written; is the disk full? ({error})") from None


def prepare_variable(name: str, variable: xr.Variable) -> Iterator[Any]:
    """As messages for the worker. It gets whole chunks, a few at a time, so that it holds no second copy of a run."""
    array, is_text = variable.to_numpy(), variable.dtype.kind in "OU"
    description = {"varname": name, "datatype": str if is_text else array.dtype, "dimensions": variable.dims}
    chunk = [1] * array.ndim
    for axis in reversed(range(array.ndim)):
        chunk[axis] = max(1, min(array.shape[axis], 2**20 // int(np.prod(chunk))))
    if variable.encoding.get("zlib"):
        description |= COMPRESSED | {"chunksizes": chunk, "chunk_cache": 1}
    yield description, variable.attrs
    leading = len(list(takewhile(lambda length: length == 1, chunk[:-1])))
    for index in np.ndindex(array.shape[:leading]):
        slab = array[(*index, ...)]
        yield index or ..., slab.astype(object) if is_text else slab
    yield None


def read(path: Path) -> xr.Dataset:
    """Load a whole file, and check both digests."""
    dataset = read_unchecked(path)
    if fault := _fault(dataset):
        raise Damaged(path, f"changed: {fault}")
    _checked_record(path, dataset.attrs)
    return dataset


def read_unchecked(path: Path) -> xr.Dataset:
    """Load a whole file of this format, whatever its digests say."""
    attributes, variables = _stored(path, with_arrays=True)
    try:
        raw = xr.Dataset(variables, attrs=attributes)
        dataset = xr.decode_cf(raw, decode_times=False, decode_timedelta=False).load()
    except (ValueError, TypeError, KeyError, AttributeError):
        raise Damaged(path, hdf5.UNREADABLE) from None
    dataset = dataset[[*dataset.data_vars, *dataset.coords]]  # the order of xarray's own reader
    _set_encodings(dataset)
    return dataset


def read_record(path: Path) -> Record:
    """The record alone. No array is read, so neither digest is checked."""
    return _checked_record(path, _stored(path, with_arrays=False)[0])


def _stored(path: Path, with_arrays: bool) -> tuple[dict[str, Any], dict[str, tuple]]:
    if not is_file(path):
        raise Damaged(path, "missing")
    with path.open("rb") as file:
        if not file.read(1):
            raise Damaged(path, hdf5.UNREADABLE)
    attributes, variables = hdf5.read(path, with_arrays)
    check_version(path, attributes)
    return attributes, variables


def _checked_record(path: Path, attributes: Mapping[str, Any]) -> Record:
    try:
        record = _record(attributes)
    except (ValueError, TypeError, RecursionError):
        raise Damaged(path, "changed: its record is not readable as JSON") from None
    check_form(path, record)
    return record


def record_of(dataset: xr.Dataset) -> Record:
    return _record(dataset.attrs)


def _record(attributes: Mapping[str, Any]) -> Record:
    return {key: json.loads(value) if key in AS_JSON else _plain(value) for key, value in attributes.items()}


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
