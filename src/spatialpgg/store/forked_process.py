"""A function in a forked copy of this process, with as much of Popen's interface as `hdf5` uses."""

import gc
import os
import signal
from collections.abc import Callable
from contextlib import ExitStack
from typing import NoReturn, Self


class ForkedProcess:
    """The function talks through stdin, stdout and stderr. No other thread may be running at the fork."""

    def __init__(self, function: Callable[[], None]) -> None:
        childs_stdin, stdin = os.pipe()
        stdout, childs_stdout = os.pipe()
        stderr, childs_stderr = os.pipe()
        childs_ends = (childs_stdin, childs_stdout, childs_stderr)

        self.pid = os.fork()
        if self.pid == 0:
            _run_as_child(function, childs_ends)

        for end in childs_ends:
            os.close(end)
        self.stdin = os.fdopen(stdin, "wb")
        self.stdout = os.fdopen(stdout, "rb")
        self.stderr = os.fdopen(stderr, "rb")
        self._exit_status: int | None = None

    def poll(self) -> int | None:
        """Return its exit status, or None while it runs."""
        if self._exit_status is None:
            ended, status = os.waitpid(self.pid, os.WNOHANG)
            if ended:
                self._exit_status = os.waitstatus_to_exitcode(status)
        return self._exit_status

    def wait(self) -> int:
        """Return its exit status once it has ended."""
        if self._exit_status is None:
            _, status = os.waitpid(self.pid, 0)
            self._exit_status = os.waitstatus_to_exitcode(status)
        return self._exit_status

    def kill(self) -> None:
        if self.poll() is None:
            os.kill(self.pid, signal.SIGKILL)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Close the pipes and wait for the process, even if one of them fails to close."""
        with ExitStack() as ending:
            ending.callback(self.wait)
            for pipe in (self.stdin, self.stdout, self.stderr):
                ending.enter_context(pipe)


def _run_as_child(function: Callable[[], None], standard_streams: tuple[int, int, int]) -> NoReturn:
    try:
        gc.freeze()  # else the collector would copy the parent's objects, and close its files a second time
        os.setsid()  # a Ctrl-C is for the parent
        for number, end in enumerate(standard_streams):
            os.dup2(end, number)
        os.closerange(len(standard_streams), os.sysconf("SC_OPEN_MAX"))
        function()
    finally:
        os._exit(1)
