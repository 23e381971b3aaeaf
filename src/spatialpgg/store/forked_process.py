"""A function in a forked copy of this process, with as much of Popen's interface as `hdf5` uses."""

import os
import signal
from collections.abc import Callable
from contextlib import ExitStack


class Forked:
    """The function talks through stdin, stdout and stderr. No other thread may be running at the fork."""

    def __init__(self, function: Callable[[], None]) -> None:
        (reads, asked), (answered, writes), (warned, warns) = os.pipe(), os.pipe(), os.pipe()
        self._status: int | None = None
        self._pid = os.fork()
        if not self._pid:
            try:
                os.setsid()
                for number, end in enumerate((reads, writes, warns)):
                    os.dup2(end, number)
                os.closerange(3, os.sysconf("SC_OPEN_MAX"))
                function()
            finally:
                os._exit(1)
        for end in (reads, writes, warns):
            os.close(end)
        self.stdin, self.stdout, self.stderr = (
            os.fdopen(asked, "wb"),
            os.fdopen(answered, "rb"),
            os.fdopen(warned, "rb"),
        )

    def poll(self, flags: int = os.WNOHANG) -> int | None:
        if self._status is None and (ended := os.waitpid(self._pid, flags))[0]:
            self._status = os.waitstatus_to_exitcode(ended[1])
        return self._status

    def wait(self) -> int | None:
        return self.poll(0)

    def kill(self) -> None:
        if self.poll() is None:
            os.kill(self._pid, signal.SIGKILL)

    def __enter__(self) -> "Forked":
        return self

    def __exit__(self, *_: object) -> None:
        with ExitStack() as ending:
            ending.callback(self.wait)
            for pipe in (self.stdin, self.stdout, self.stderr):
                ending.enter_context(pipe)
