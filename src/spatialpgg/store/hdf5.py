"""HDF5, kept in a process of its own, which starts at the first need and serves one thread at a time.

On a damaged file the library may spin or crash. It is not safe with threads. And it locks its files, which some file
systems refuse, unless it is told otherwise before anyone loads it; atomic writes need no locks.
"""

import atexit
import errno
import math
import os
import pickle
import signal
import sys
import threading
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import PIPE, Popen
from typing import IO, TYPE_CHECKING, Any, NamedTuple

import numpy as np

from spatialpgg.errors import Damaged
from spatialpgg.store.forked_process import ForkedProcess

if TYPE_CHECKING:
    import xarray as xr

LOCKING = "HDF5_USE_FILE_LOCKING"
ENVIRONMENT = {LOCKING: "FALSE", "OPENBLAS_NUM_THREADS": "1"}
PIPED_BYTES = 2**23  # the largest array that the worker gets a copy of

UNREADABLE = "truncated, or otherwise not readable as NetCDF"
CRASHES = "not readable as NetCDF: HDF5 crashes on it"
# The deaths that a file's content causes. Any other, such as a kill for want of memory, is the machine's.
FAULTS_BY_EXIT_STATUS = {
    -signal.SIGVTALRM: "not readable as NetCDF: HDF5 never finishes with it",
    -signal.SIGSEGV: CRASHES,
    -signal.SIGABRT: CRASHES,
    -signal.SIGFPE: CRASHES,
}


class StoredVariable(NamedTuple):
    dimensions: tuple[str, ...]
    array: np.ndarray
    attributes: dict[str, Any]


@dataclass
class StoredContent:
    """What a file holds, before xarray decodes it."""

    attributes: dict[str, Any] = field(default_factory=dict)
    variables: dict[str, StoredVariable] = field(default_factory=dict)


def read(path: Path, with_arrays: bool) -> StoredContent:
    """Return a file's global attributes, and its variables if they are wanted."""
    try:
        return _worker().ask("read", path, with_arrays)
    except MemoryError:
        raise OSError(errno.ENOMEM, "Too little memory to read", str(path)) from None


def write(path: Path, dataset: "xr.Dataset") -> None:
    """Have the worker call the dataset's `to_netcdf` on an existing, empty file. A full disk is a RuntimeError."""
    try:
        _worker().ask("write", path, dataset, PIPED_BYTES)
    except (RuntimeError, PermissionError):
        has_large_arrays = any(variable.nbytes > PIPED_BYTES for variable in dataset.variables.values())
        if not has_large_arrays:
            raise
        _worker().ask("write", path, dataset)  # the disk may have room for the file, and not for those beside it


def fork() -> None:
    """Start the worker now as a copy of this process, if that is safe. It then need not load xarray a second time.

    Call this after importing xarray and before any large array is made, since the copy keeps what is there.
    """
    may_lock_files = "netCDF4" in sys.modules and os.environ.get(LOCKING) != ENVIRONMENT[LOCKING]
    if sys.platform == "linux" and threading.active_count() == 1 and not may_lock_files:
        _worker().fork()


@atexit.register
def stop() -> None:
    _worker().stop()


class _Worker:
    """This side of the talk with `hdf5_worker`, which describes the requests and answers."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: Any = None  # a Popen or a ForkedProcess

    def ask(self, task: str, path: Path, argument: Any, piped_bytes: float = math.inf) -> StoredContent:
        """Send one request, and gather its answers. After any error, the next request gets a new process."""
        with self._lock:
            try:
                if not self._is_running():
                    self._spawn()
                with closing(_RequestPickler(self._process.stdin, path, piped_bytes)) as pickler:
                    with suppress(BrokenPipeError):  # its answer says why
                        pickler.dump((task, str(path.absolute()), argument))
                        self._process.stdin.flush()
                    return self._gather_answers(path)
            except BaseException:
                self.stop()
                raise

    def fork(self) -> None:
        if not self._is_running():
            self.stop()
            self._process = ForkedProcess(_be_worker)

    def stop(self) -> None:
        process = self._process
        self._process = None
        if process:
            with suppress(BrokenPipeError), process:
                process.kill()

    def _is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def _spawn(self) -> None:
        self.stop()
        program = Path(__file__).with_name("hdf5_worker.py")
        command = [sys.executable, "-P", "-Wignore", str(program)]
        environment = os.environ | ENVIRONMENT
        self._process = Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=environment, start_new_session=True)

    def _gather_answers(self, path: Path) -> StoredContent:
        content = StoredContent()
        has_begun = False
        while True:
            try:
                kind, value = pickle.load(self._process.stdout)
            except (EOFError, pickle.UnpicklingError):
                raise self._cause_of_death(path, has_begun) from None
            match kind:
                case "begun":
                    has_begun = True
                case "attributes":
                    content.attributes = value
                case "variable":
                    name, dimensions, array, attributes = value
                    content.variables[name] = StoredVariable(dimensions, array, attributes)
                case "large":
                    name, dimensions, shape, dtype, attributes = value
                    large_array = np.empty(shape, dtype)
                    content.variables[name] = StoredVariable(dimensions, large_array, attributes)
                case "chunk":
                    index, values = value
                    large_array[index] = values
                case "unreadable":
                    raise Damaged(path, UNREADABLE)
                case "failed" if isinstance(value, OSError) and value.errno:
                    raise OSError(value.errno, value.strerror, str(path))
                case "failed":
                    raise value
                case "done":
                    return content

    def _cause_of_death(self, path: Path, has_begun_to_read: bool) -> Exception:
        printed = self._process.stderr.read().decode(errors="replace").strip()
        status = self._process.wait()
        if has_begun_to_read and status in FAULTS_BY_EXIT_STATUS:
            return Damaged(path, FAULTS_BY_EXIT_STATUS[status])
        last_line = printed.rpartition("\n")[2]
        cause = signal.strsignal(-status) if status < 0 else last_line
        return OSError(f"{path}: the process for NetCDF files ended; is memory short? ({cause})")


class _RequestPickler(pickle.Pickler):
    """Hands each large array over in a temporary file, which the worker maps. It then holds no second copy of a run.

    The files lie beside the one that is being written, since the folder for temporary files may be held in memory.
    """

    def __init__(self, pipe: IO[bytes], beside: Path, piped_bytes: float) -> None:
        super().__init__(pipe, pickle.HIGHEST_PROTOCOL)
        self._beside = beside.absolute()
        self._piped_bytes = piped_bytes
        self._files: list[Path] = []

    def reducer_override(self, item: Any) -> Any:
        if not isinstance(item, np.ndarray) or item.nbytes <= self._piped_bytes or item.dtype.hasobject:
            return NotImplemented
        path = self._beside.with_stem(f"{self._beside.stem}.{len(self._files)}")
        self._files.append(path)
        try:
            with path.open("wb") as file:
                np.save(file, item)
        except OSError as error:
            raise RuntimeError(error) from None  # as netCDF reports its own failures to write
        return np.load, (path, "r")

    def close(self) -> None:
        for path in self._files:
            path.unlink(missing_ok=True)


def _be_worker() -> None:
    os.environ.update(ENVIRONMENT)  # before HDF5 is loaded
    from spatialpgg.store import hdf5_worker

    hdf5_worker.main()


_workers: dict[int, _Worker] = {}  # by process id, since a forked child must not talk to its parent's


def _worker() -> _Worker:
    return _workers.setdefault(os.getpid(), _Worker())
