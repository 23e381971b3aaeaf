"""How a job on this computer skips the loading of its libraries, which takes longer than most jobs do.

The job's command hands its work to `warm_server`, which has them loaded, and only waits. Both talk in single bytes:
the server says that it has begun, the command passes on each signal, and the server ends with the exit status.
Every job imports this module, so it must stay light.
"""

import marshal
import os
import signal
import socket
import sys
from contextlib import suppress

ADDRESS = "SPATIALPGG_WARM_SERVER"  # the variable that names the server's socket
BEGUN = b"!"
OUTPUT_STREAMS = (1, 2)  # the file descriptors of stdout and stderr, which the job takes over
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def run_on_server(words: list[str]) -> int | None:
    """Let the server carry out a job, and return its exit status. Return None if no server has taken it."""
    if ADDRESS not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        if not _hand_over(connection, words):
            return None
        _pass_on_signals(connection)
        return _wait_for_status(connection)


def _hand_over(connection: socket.socket, words: list[str]) -> bool:
    """Send all that a job inherits from its command, and return whether it has begun."""
    try:
        connection.connect(os.environ[ADDRESS])
        socket.send_fds(connection, [BEGUN], OUTPUT_STREAMS)
        folder = os.getcwd()  # noqa: PTH109
        connection.sendall(marshal.dumps((folder, dict(os.environ), words)))
        return connection.recv(1) == BEGUN
    except OSError:
        return False


def _pass_on_signals(connection: socket.socket) -> None:
    def pass_on(number: int, _frame: object) -> None:
        with suppress(OSError):
            connection.send(bytes([number]))

    for number in STOP_SIGNALS:
        signal.signal(number, pass_on)


def _wait_for_status(connection: socket.socket) -> int:
    with suppress(ConnectionError):
        status = connection.recv(1)
        if status:
            return status[0]
    print("error: the job was killed; is memory short?", file=sys.stderr)
    return 1
