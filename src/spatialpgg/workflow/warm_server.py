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
from spatialpgg.workflow.warm_start import ADDRESS, BEGUN, OUTPUT_STREAMS, STOP_SIGNALS

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}  # as Snakemake sets for a job


# In Snakemake's process


def start(modules: Collection[str]) -> None:
    """Start a server with these modules, for the jobs that this process starts from now on."""
    if sys.platform != "linux":  # only there is it safe to fork these libraries
        return
    address = Path(tempfile.mkdtemp(prefix="spatialpgg-"), "jobs")
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(str(address))
        except OSError:  # the path is too long for a socket, so each job loads its own libraries
            address.parent.rmdir()
            return
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno()), *modules],
            env=_server_environment(),
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )
    os.environ[ADDRESS] = str(address)
    atexit.register(server.communicate)  # which closes its stdin, and waits


def _server_environment() -> dict[str, str]:
    from spatialpgg.store import hdf5

    sources = [str(PACKAGE.parent)]
    if os.environ.get("PYTHONPATH"):
        sources.append(os.environ["PYTHONPATH"])
    return os.environ | ONE_THREAD | hdf5.ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(sources)}


# In the server


def serve(listener: socket.socket, modules: list[str]) -> None:
    """Fork a job for each connection, until stdin closes."""
    for number in STOP_SIGNALS:  # they are meant for Snakemake and the jobs, which get them too
        signal.signal(number, signal.SIG_IGN)
    try:
        _warm_up(modules)
        while _wait_for_connection(listener):
            _fork_job(listener)
            _collect_jobs(wait=False)
    finally:
        shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
        listener.close()
    _collect_jobs(wait=True)


def _warm_up(modules: list[str]) -> None:
    """Import the modules, and do what else each of their jobs would do first."""
    gc.disable()
    needed: set[str] = set()
    for module in ["spatialpgg.workflow.jobs.command", *modules]:
        needed |= modules_used(module)
    for module in sorted(needed):
        importlib.import_module(module)
    if "numba" in sys.modules:  # it would do this before it reads any compiled code
        sys.modules["numba"].core.registry.cpu_target.target_context.refresh()
    commit_and_modified()  # these two keep their answers
    library_versions()
    gc.freeze()  # else each job's collector would walk over the libraries, and so copy them
    gc.enable()


def _wait_for_connection(listener: socket.socket) -> bool:
    """Return False once Snakemake has closed stdin."""
    readable, _, _ = select.select([sys.stdin, listener], [], [])
    return sys.stdin not in readable


def _fork_job(listener: socket.socket) -> None:
    connection, _ = listener.accept()
    with connection:
        is_child = os.fork() == 0
        if is_child:
            listener.close()
            _be_job(connection)


def _collect_jobs(wait: bool) -> None:
    """Clear away the processes of the jobs that have ended, or wait for all."""
    flags = 0 if wait else os.WNOHANG
    with suppress(ChildProcessError):  # there are no more
        while True:
            ended, _ = os.waitpid(-1, flags)
            if not ended:
                return


# In a job


def _be_job(connection: socket.socket) -> NoReturn:
    from spatialpgg.store import hdf5
    from spatialpgg.workflow.jobs.command import carry_out

    status = 1
    try:
        words = _take_over_from_command(connection)
        hdf5.fork()
        connection.sendall(BEGUN)
        threading.Thread(target=_follow_command, args=(connection,), daemon=True).start()
        status = carry_out(words)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            hdf5.stop()
            sys.stdout.flush()
            sys.stderr.flush()
            connection.sendall(bytes([status]))
        os._exit(status)


def _take_over_from_command(connection: socket.socket) -> list[str]:
    """Take on the command's output, folder and environment, and return its words."""
    _, streams, _, _ = socket.recv_fds(connection, bufsize=1, maxfds=len(OUTPUT_STREAMS))
    for own, received in zip(OUTPUT_STREAMS, streams, strict=True):
        os.dup2(received, own)
        os.close(received)
    folder, environment, words = marshal.load(connection.makefile("rb"))
    os.chdir(folder)
    os.environ.update(environment)
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    return words


def _follow_command(connection: socket.socket) -> None:
    """Give the job each signal that its command gets, and kill it when the command is gone."""
    main_thread = threading.main_thread().ident or 0
    with suppress(ConnectionError):
        while message := connection.recv(1):
            signal.pthread_kill(main_thread, message[0])
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    serve(listener=socket.socket(fileno=int(sys.argv[1])), modules=sys.argv[2:])
