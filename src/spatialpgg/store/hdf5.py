"""HDF5, kept in a process of its own, which starts at the first need and serves one thread at a time.

On a damaged file the library may spin or crash. It is not safe with threads. And it locks its files, which some file
systems refuse, unless it is told otherwise before anyone loads it; atomic writes need no locks.
"""

import atexit
import errno
import os
import pickle
import signal
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any

import numpy as np

from spatialpgg.errors import Damaged
from spatialpgg.store.forked_process import Forked

ENVIRONMENT = {"HDF5_USE_FILE_LOCKING": "FALSE", "OPENBLAS_NUM_THREADS": "1"}
UNREADABLE = "truncated, or otherwise not readable as NetCDF"
DEATHS = {  # those that a file's content causes. Any other, such as a kill for want of memory, is the machine's.
    -signal.SIGVTALRM: "not readable as NetCDF: HDF5 never finishes with it",
    **dict.fromkeys((-signal.SIGSEGV, -signal.SIGABRT, -signal.SIGFPE), "not readable as NetCDF: HDF5 crashes on it"),
}


def read(path: Path, with_arrays: bool) -> tuple[dict[str, Any], dict[str, tuple]]:
    """The global attributes, and each variable's dimensions, array and attributes, as they are stored."""
    try:
        attributes, *variables = _worker().ask(path, [("read", str(path.absolute()), with_arrays)])
    except MemoryError:
        raise OSError(errno.ENOMEM, "Too little memory to read", str(path)) from None
    return attributes, dict(variables)


def write(path: Path, attributes: dict[str, Any], sizes: dict[Any, int], variables: Iterable[Any]) -> None:
    """`variables` are the messages that `hdf5_worker.write` expects."""
    _worker().ask(path, chain([("write", str(path.absolute()), attributes, sizes)], variables, [None]))


class _Worker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: Any = None

    def ask(self, path: Path, messages: Iterable[Any]) -> list[Any]:
        with self._lock:
            try:
                if self._process is None or self._process.poll() is not None:
                    self._start()
                with suppress(BrokenPipeError):  # its answer says why
                    for message in messages:
                        pickle.dump(message, self._process.stdin, 5)
                    self._process.stdin.flush()
                return self._answers(path)
            except BaseException:
                self.stop()
                raise

    def _start(self) -> None:
        self.stop()
        command = [sys.executable, "-P", "-Wignore", str(Path(__file__).with_name("hdf5_worker.py"))]
        pipes: Any = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE}
        self._process = Popen(command, **pipes, env=os.environ | ENVIRONMENT, start_new_session=True)

    def fork(self) -> None:
        from spatialpgg.store.hdf5_worker import main

        self._process = Forked(main)

    def _answers(self, path: Path) -> list[Any]:
        items: list[Any] = []
        begun = False
        while True:
            try:
                kind, value = pickle.load(self._process.stdout)
            except (EOFError, pickle.UnpicklingError):
                words, status = self._process.stderr.read().decode(errors="replace").strip(), self._process.wait()
                if begun and status in DEATHS:
                    raise Damaged(path, DEATHS[status]) from None
                cause = signal.strsignal(-status) if status < 0 else words.rpartition("\n")[2]
                raise OSError(f"{path}: the process for NetCDF files ended; is memory short? ({cause})") from None
            match kind:
                case "begun":
                    begun = True
                case "item":
                    items.append(value)
                case "empty":
                    name, dimensions, shape, kind, attributes = value
                    items.append((name, (dimensions, array := np.empty(shape, kind), attributes)))
                case "chunk":
                    array[value[0]] = value[1]
                case "unreadable":
                    raise Damaged(path, UNREADABLE)
                case "failed" if isinstance(value, OSError) and value.errno:
                    raise OSError(value.errno, value.strerror, str(path))
                case "failed":
                    raise value
                case "done":
                    return items

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(BrokenPipeError), process:
                process.kill()


_workers: dict[int, _Worker] = {}  # by process id, since a forked child must not talk to its parent's


def _worker() -> _Worker:
    return _workers.setdefault(os.getpid(), _Worker())


def fork() -> None:
    """Start the worker at once and in no time, from a process with one thread that began with ENVIRONMENT."""
    _worker().fork()


@atexit.register
def stop() -> None:
    _worker().stop()
