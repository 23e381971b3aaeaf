"""The process that loads the libraries once, and forks a copy of itself for each job. See `warm_start`.

Its socket lies in a folder that only its user may enter. It ends with Snakemake, once its jobs have.
"""

import atexit
import gc
import importlib
import marshal
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from spatialpgg.provenance.code_digest import PACKAGE, modules_used
from spatialpgg.provenance.origin import commit_and_modified, library_versions
from spatialpgg.workflow.warm_start import ADDRESS, BEGUN

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}  # as Snakemake sets for a job


def start(modules: Collection[str]) -> None:
    """For the jobs that this process starts from now on. Only on Linux is it safe to fork these libraries."""
    from spatialpgg.store import hdf5

    if sys.platform != "linux":
        return
    address = Path(tempfile.mkdtemp(prefix="spatialpgg-"), "jobs")
    with socket.socket(socket.AF_UNIX) as door:
        try:
            door.bind(str(address))
        except OSError:  # the path is too long for a socket, so each job loads its own libraries
            address.parent.rmdir()
            return
        door.listen(socket.SOMAXCONN)
        source = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(door.fileno()), *modules],
            env=os.environ | ONE_THREAD | hdf5.ENVIRONMENT | {"PYTHONPATH": source},
            stdin=subprocess.PIPE,
            pass_fds=[door.fileno()],
        )
    os.environ[ADDRESS] = str(address)
    atexit.register(server.communicate)


def serve(door: socket.socket, modules: list[str]) -> None:
    """Until stdin closes. A signal is for Snakemake and the jobs, which get it too."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    try:
        _load(modules)
        while sys.stdin not in select.select([sys.stdin, door], [], [])[0]:
            with door.accept()[0] as line:
                if not os.fork():
                    door.close()
                    _be_job(line)
            _collect_jobs(os.WNOHANG)
    finally:
        shutil.rmtree(Path(door.getsockname()).parent, ignore_errors=True)
        door.close()
    _collect_jobs(0)


def _load(modules: list[str]) -> None:
    """Those modules, and what else each of their jobs would do first."""
    gc.disable()
    for name in sorted(set().union(*map(modules_used, ["spatialpgg.workflow.jobs.command", *modules]))):
        importlib.import_module(name)
    if "numba" in sys.modules:  # it would do this before it reads any compiled code
        sys.modules["numba"].core.registry.cpu_target.target_context.refresh()
    commit_and_modified(), library_versions()
    gc.freeze()  # else each job's collector would walk over the libraries, and so copy them
    gc.enable()


def _collect_jobs(flags: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, flags)[0]:
            pass


def _be_job(line: socket.socket) -> NoReturn:
    from spatialpgg.store import hdf5
    from spatialpgg.workflow.jobs.command import carry_out

    status = 1
    try:
        for ours, theirs in enumerate(socket.recv_fds(line, 1, 2)[1], start=1):
            os.dup2(theirs, ours)
            os.close(theirs)
        folder, environment, words = marshal.load(line.makefile("rb"))
        os.chdir(folder)
        os.environ.update(environment)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        hdf5.fork()
        line.sendall(BEGUN)
        threading.Thread(target=_obey, args=(line,), daemon=True).start()
        status = carry_out(words)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            hdf5.stop()
            sys.stdout.flush(), sys.stderr.flush()
            line.sendall(bytes([status]))
        os._exit(status)


def _obey(line: socket.socket) -> None:
    """The job gets the signals of its command, and dies with it."""
    with suppress(ConnectionError):
        while number := line.recv(1):
            signal.pthread_kill(threading.main_thread().ident or 0, number[0])
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])), sys.argv[2:])
