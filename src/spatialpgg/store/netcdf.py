"""NetCDF files, with their record in the global attributes."""

import hashlib
import json
from collections.abc import Mapping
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
# Series repeat whole numbers, which shuffling would hide from zlib.
COMPRESSED: dict[str, Any] = {"zlib": True, "complevel": 1, "shuffle": False}
FEWEST_COMPRESSED = 256  # values in a variable
MOST_IN_CHUNK = 2**20  # values


# Writing


def stamped(dataset: xr.Dataset, record: Record, **attributes: Any) -> xr.Dataset:
    """Return the dataset with a record and its digests.

    The time is left to `write`, so that equal runs are identical in memory.
    """
    dataset = dataset.copy()
    flat_record = {key: canonical(value) if key in AS_JSON else value for key, value in record.items()}
    dataset.attrs = {"Conventions": "CF-1.11", **attributes, **flat_record, "history": f"made by {record['stage']}"}
    _set_encodings(dataset)
    dataset.attrs["digest"] = content_digest(dataset)
    dataset.attrs["record_digest"] = record_digest(dataset)
    return dataset


def write(dataset: xr.Dataset, path: Path, keep_existing: bool = False) -> None:
    """Write a stamped dataset atomically, and add the time to its record. One that has been altered is refused."""
    if fault := _digest_fault(dataset):
        raise Refusal(f"this dataset is no longer what was simulated: {fault}. Use its to_netcdf method instead.")
    dataset = dataset.assign_attrs(created=dataset.attrs.get("created", now()))
    dataset.attrs["record_digest"] = record_digest(dataset)
    dataset = _ready_for_to_netcdf(dataset)
    with replacing(path, keep_existing) as partial:
        partial.touch()  # HDF5 would call any failure a lack of permission
        try:
            hdf5.write(partial, dataset)
        except (RuntimeError, PermissionError) as error:  # how HDF5 reports a full disk
            raise OSError(f"{path} could not be written; is the disk full? ({error})") from None


def _ready_for_to_netcdf(dataset: xr.Dataset) -> xr.Dataset:
    """Return a dataset with our encodings in place of any that it had, and with chunks that fit its shape."""
    dataset = dataset.drop_encoding()
    for name, variable in list(dataset.variables.items()):
        if variable.dtype == object and variable.size == 0:  # xarray would store it as numbers
            dataset[name] = variable.astype(str)
    _set_encodings(dataset)
    for variable in dataset.variables.values():
        if variable.encoding.get("zlib"):
            variable.encoding["chunksizes"] = _chunk_shape(variable.shape)
    return dataset


def _set_encodings(dataset: xr.Dataset) -> None:
    """Tell xarray how to store each variable. A selection inherits this, so nothing in it may depend on the shape."""
    for variable in dataset.variables.values():
        variable.encoding = {"_FillValue": None}  # CF forbids fill values on coordinates
        if not _is_text(variable.dtype) and variable.size >= FEWEST_COMPRESSED:
            variable.encoding.update(COMPRESSED)


def _chunk_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Return the largest chunk that is in one piece in memory: the last axes whole, as far as they fit."""
    lengths: list[int] = []
    room = MOST_IN_CHUNK
    for length in reversed(shape):
        lengths.insert(0, min(length, room))
        room //= lengths[0]
    return tuple(lengths)


# Reading


def read(path: Path) -> xr.Dataset:
    """Load a whole file, and check both digests and the form of its record."""
    dataset = read_unchecked(path)
    if fault := _digest_fault(dataset):
        raise Damaged(path, f"changed: {fault}")
    _checked_record(path, dataset.attrs)
    return dataset


def read_unchecked(path: Path) -> xr.Dataset:
    """Load a whole file of this format, whatever its digests say."""
    stored = _stored_content(path, with_arrays=True)
    try:
        encoded = xr.Dataset(stored.variables, attrs=stored.attributes)
        dataset = xr.decode_cf(encoded, decode_times=False, decode_timedelta=False).load()
    except (ValueError, TypeError, KeyError, AttributeError):
        raise Damaged(path, hdf5.UNREADABLE) from None
    dataset = dataset[[*dataset.data_vars, *dataset.coords]]  # the order of xarray's own reader
    _set_encodings(dataset)
    return dataset


def read_record(path: Path) -> Record:
    """Return a file's record alone. No array is read, so neither digest is checked."""
    stored = _stored_content(path, with_arrays=False)
    return _checked_record(path, stored.attributes)


def record_of(dataset: xr.Dataset) -> Record:
    return _record_in(dataset.attrs)


def _stored_content(path: Path, with_arrays: bool) -> hdf5.StoredContent:
    if not is_file(path):
        raise Damaged(path, "missing")
    with path.open("rb") as file:
        if not file.read(1):
            raise Damaged(path, hdf5.UNREADABLE)
    stored = hdf5.read(path, with_arrays)
    check_version(path, stored.attributes)
    return stored


def _checked_record(path: Path, attributes: Mapping[str, Any]) -> Record:
    try:
        record = _record_in(attributes)
    except (ValueError, TypeError, RecursionError):
        raise Damaged(path, "changed: its record is not readable as JSON") from None
    check_form(path, record)
    return record


def _record_in(attributes: Mapping[str, Any]) -> Record:
    return {key: json.loads(value) if key in AS_JSON else _as_json_value(value) for key, value in attributes.items()}


# Digests


def content_digest(dataset: xr.Dataset) -> str:
    """Digest the arrays, coordinates and parameters. Equal runs give equal digests, on any machine."""
    digest = hashlib.sha256(str(dataset.attrs.get("parameters")).encode())
    for name in sorted(dataset.variables, key=str):
        variable = dataset.variables[name]
        array = variable.to_numpy()
        kind = "text" if _is_text(array.dtype) else array.dtype.str[1:]  # without the byte order
        description = [name, name in dataset.coords, variable.dims, array.shape, kind]
        digest.update(canonical(description).encode())
        digest.update(_canonical_bytes(array))
    return digest.hexdigest()


def record_digest(dataset: xr.Dataset) -> str:
    """Digest every other attribute, with the time, the commit and the content digest."""
    attributes = {str(name): _as_json_values(variable.attrs) for name, variable in dataset.variables.items()}
    global_attributes = _as_json_values(dataset.attrs)
    global_attributes.pop("record_digest", None)
    attributes[""] = global_attributes
    return digest_of(attributes)


def _digest_fault(dataset: xr.Dataset) -> str | None:
    if content_digest(dataset) != str(dataset.attrs.get("digest")):
        return "its arrays or parameters do not match its digest"
    if record_digest(dataset) != str(dataset.attrs.get("record_digest")):
        return "its attributes do not match its record digest"
    return None


def _canonical_bytes(array: np.ndarray) -> bytes | memoryview:
    if _is_text(array.dtype):
        return canonical([str(item) for item in array.flat]).encode()
    if array.dtype.kind == "f":
        array = np.where(np.isnan(array), np.nan, array)  # the sign of a NaN varies by CPU
    little_endian = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
    return little_endian.reshape(-1).view(np.uint8).data


def _is_text(dtype: np.dtype) -> bool:
    return dtype.kind in "OU"


def _as_json_values(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    return {key: _as_json_value(value) for key, value in attributes.items()}


def _as_json_value(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
