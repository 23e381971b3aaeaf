"""The program that alone calls HDF5; `hdf5.py` runs it. It ends at its first error.

Requests are pickles on its stdin: ("read", path, with_arrays) or ("write", path, dataset). Each gets a series of
answers on its stdout, which are pairs of a kind and a value:

    begun        HDF5 now has the file's bytes, so a crash from here on is their fault
    attributes   the global attributes
    variable     its name, dimensions, array and attributes
    large        its name, dimensions, shape, type and attributes; the array follows in chunks
    chunk        an index into the last large variable, and the values there
    unreadable   HDF5 has refused the file
    failed       any other error
    done         the last answer

It does not import this package, and xarray only comes with the first dataset, so that a reader's start is quick.
"""

import math
import mmap
import os
import pickle
import signal
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import netCDF4
import numpy as np

if TYPE_CHECKING:
    import xarray as xr

SPARE_BYTES = 2**26  # for HDF5's own buffers; a chunk has at most 2**23
WHOLE_BYTES = 2**24  # the largest array that is sent in one piece
BYTES_PER_TEXT = 256  # a guess, since HDF5 does not tell the length of a string before it is read
SECONDS = 3  # of CPU for each step, which takes milliseconds in a small, sound file
BYTES_PER_SECOND = 2e6  # a hundredth of what zlib does

Answer = tuple[str, Any]


def main() -> None:
    """Answer requests until one fails, or stdin closes."""
    for number in (signal.SIGINT, signal.SIGTERM):  # a job that is told to stop still writes its result
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
    warnings.simplefilter("ignore")  # nobody empties stderr while this process lives
    requests = os.fdopen(0, "rb")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints is no answer

    def send(answer: Answer) -> None:
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()

    try:
        while True:
            for answer in _answers_to(*pickle.load(requests)):
                send(answer)
            send(("done", None))
    except Exception as error:
        send(("failed", error))
    finally:
        os._exit(0)  # HDF5 may crash as it tidies up after an error


def _answers_to(task: str, *arguments: Any) -> Iterator[Answer]:
    if task == "read":
        yield from read(*arguments)
    else:
        write(*arguments)


def write(path: str, dataset: "xr.Dataset") -> None:
    """Write a dataset into an existing, empty file."""
    _check_memory(0)
    netCDF4.set_chunk_cache(size=1)  # each chunk is written once, and caches would add up
    # netCDF would take some folders' names for addresses, or fail to encode them. So it gets the open file instead.
    with Path(path).open("r+b") as file:
        dataset.to_netcdf(f"/dev/fd/{file.fileno()}", engine="netcdf4")


def read(path: str, with_arrays: bool) -> Iterator[Answer]:
    """Yield the content of a file as it is stored. Python reads the bytes, so HDF5 can fail only for what they hold."""
    with Path(path).open("rb") as file:
        content: Any = file.read() if with_arrays else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    _check_memory(0)
    _limit_time(len(content) / 10)
    yield "begun", None
    try:
        with netCDF4.Dataset("memory", memory=content) as dataset:
            yield "attributes", dataset.__dict__
            if with_arrays:
                yield from _read_variables(dataset)
    except MemoryError:
        raise
    except Exception:
        yield "unreadable", None
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def _read_variables(dataset: netCDF4.Dataset) -> Iterator[Answer]:
    dataset.set_auto_maskandscale(False)
    dataset.set_auto_chartostring(False)
    for name, variable in dataset.variables.items():
        if dataset.data_model == "NETCDF4":
            variable.set_var_chunk_cache(0)  # each chunk is read once, and caches would add up
        is_text = variable.dtype is str
        item_bytes = BYTES_PER_TEXT if is_text else variable.dtype.itemsize
        size = int(variable.size) * item_bytes
        if size > WHOLE_BYTES and not is_text and isinstance(variable.chunking(), list):
            yield from _read_in_chunks(name, variable)
            continue
        _check_memory(2 * size)
        _limit_time(size)
        array = np.asarray(variable[...], str if is_text else None)
        yield "variable", (name, variable.dimensions, array, variable.__dict__)


def _read_in_chunks(name: str, variable: Any) -> Iterator[Answer]:
    """Yield a large array piece by piece, so that it is never held by both processes."""
    yield "large", (name, variable.dimensions, variable.shape, variable.dtype, variable.__dict__)
    chunk_shape = variable.chunking()
    size = math.prod(chunk_shape) * variable.dtype.itemsize
    slices_by_axis = []
    for length, step in zip(variable.shape, chunk_shape, strict=True):
        slices_by_axis.append([slice(first, first + step) for first in range(0, length, step)])
    for index in product(*slices_by_axis):
        _check_memory(3 * size)
        _limit_time(size)
        yield "chunk", (index, variable[index])


def _check_memory(size: int) -> None:
    """Raise a MemoryError unless so many bytes are to be had. HDF5 would report their lack as it does damage."""
    try:
        mmap.mmap(-1, size + SPARE_BYTES, mmap.MAP_PRIVATE).close()
    except (OSError, OverflowError):
        raise MemoryError from None


def _limit_time(size: float) -> None:
    """End this process if the next step takes far longer than so many bytes need."""
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS + size / BYTES_PER_SECOND)


if __name__ == "__main__":
    main()
