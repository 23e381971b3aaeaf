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


def handed_over(words: list[str]) -> int | None:
    """The job's exit status, or None if no server has taken it."""
    if ADDRESS not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(os.environ[ADDRESS])
            socket.send_fds(line, [BEGUN], [1, 2])
            line.sendall(marshal.dumps((os.getcwd(), dict(os.environ), words)))  # noqa: PTH109
            if line.recv(1) != BEGUN:
                return None
        except OSError:
            return None

        def pass_on(number: int, _frame: object) -> None:
            with suppress(OSError):
                line.send(bytes([number]))

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, pass_on)
        with suppress(ConnectionError):
            if status := line.recv(1):
                return status[0]
    print("error: the job was killed; is memory short?", file=sys.stderr)
    return 1
