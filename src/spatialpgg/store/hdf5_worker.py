"""The program that alone calls HDF5; `hdf5.py` runs it. Requests and answers are pickles on its stdin and stdout.

It imports neither xarray nor this package, since every job pays for its start. It ends at its first error.
"""

import math
import mmap
import os
import pickle
import signal
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

SPARE_BYTES = 2**26  # for HDF5's own buffers; a chunk has at most 2**23
WHOLE_BYTES = 2**24  # the largest array that is sent in one piece
SECONDS = 3  # of CPU for each step, which takes milliseconds in a small, sound file
BYTES_PER_SECOND = 2e6  # a hundredth of what zlib does


def read(path: str, with_arrays: bool) -> Iterator[tuple[str, Any]]:
    """Python reads the bytes, so HDF5 can fail only for what they hold."""
    with Path(path).open("rb") as file:
        content: Any = file.read() if with_arrays else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    _allow(0, len(content) / 10)
    yield "begun", None
    try:
        with netCDF4.Dataset("memory", memory=content) as dataset:
            dataset.set_auto_maskandscale(False)
            dataset.set_auto_chartostring(False)
            yield "item", dataset.__dict__
            for name, variable in dataset.variables.items() if with_arrays else ():
                size = int(variable.size) * (256 if variable.dtype is str else variable.dtype.itemsize)
                if dataset.data_model == "NETCDF4":
                    variable.set_var_chunk_cache(0)  # each chunk is read once, and caches would add up
                if size > WHOLE_BYTES and variable.dtype is not str and isinstance(variable.chunking(), list):
                    yield from _in_chunks(name, variable)
                    continue
                _allow(2 * size, size)
                array = np.asarray(variable[...], variable.dtype if variable.dtype is str else None)
                yield "item", (name, (variable.dimensions, array, variable.__dict__))
    except MemoryError:
        raise
    except Exception:
        yield "unreadable", None
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def _in_chunks(name: str, variable: Any) -> Iterator[tuple[str, Any]]:
    """So that a large array is never held by both processes."""
    steps = variable.chunking()
    yield "empty", (name, variable.dimensions, variable.shape, variable.dtype, variable.__dict__)
    size = math.prod(steps) * variable.dtype.itemsize
    for corner in product(*(range(0, length, step) for length, step in zip(variable.shape, steps, strict=True))):
        _allow(3 * size, size)
        index = tuple(slice(first, first + step) for first, step in zip(corner, steps, strict=True))
        yield "chunk", (index, variable[index])


def _allow(memory: int, work: float) -> None:
    """HDF5 reports a lack of memory as it does damage, so that is ruled out first. The timer ends this process."""
    try:
        mmap.mmap(-1, memory + SPARE_BYTES, mmap.MAP_PRIVATE).close()
    except (OSError, OverflowError):
        raise MemoryError from None
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS + work / BYTES_PER_SECOND)


def write(path: str, attributes: dict[str, Any], sizes: dict[str, int]) -> Iterator[tuple[str, Any]]:
    """Each variable follows the request as its description and its slabs, with None after the last of each."""
    _allow(0, 0)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    os.chdir(Path(path).parent)  # netCDF would take some folders' names for addresses, or fail to encode them
    with netCDF4.Dataset(Path(path).name, "w") as dataset:
        dataset.setncatts(attributes)
        for name, size in sizes.items():
            dataset.createDimension(name, size)
        for description, own_attributes in iter(_receive, None):
            variable = dataset.createVariable(**description)
            variable.setncatts(own_attributes)
            for index, slab in iter(_receive, None):
                variable[index] = slab
    os.chdir("/")
    yield "item", None


def _receive() -> Any:
    return pickle.load(sys.stdin.buffer)


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # a job that is told to stop still writes its result
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints is no answer

    def send(answer: tuple[str, Any]) -> None:
        pickle.dump(answer, answers, 5)
        answers.flush()

    try:
        while True:
            function, *arguments = _receive()
            for answer in (read if function == "read" else write)(*arguments):
                send(answer)
            send(("done", None))
    except Exception as error:
        send(("failed", error))
    finally:
        os._exit(0)  # HDF5 may crash as it tidies up after an error


if __name__ == "__main__":
    main()
