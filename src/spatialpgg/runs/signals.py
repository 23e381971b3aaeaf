"""SIGTERM and Ctrl-C. A command ends at once, unless it has work to save first."""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SIGNALS = (signal.SIGINT, signal.SIGTERM)
PATIENCE = 0.7  # seconds after Ctrl-C for which code that is deaf to it may go on


class Stopped(KeyboardInterrupt):
    """Ends a command, with the status that a shell gives to a death by the signal."""

    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {signal.Signals(number).name}")
        self.status = 128 + number

    def __reduce__(self) -> tuple:
        return type(self), (self.status - 128,), self.__dict__


@dataclass
class _Heard:
    number: int = 0  # of the first signal
    deferring: bool = False
    is_stuck: Callable[[], bool] = lambda: False  # while deferring


_heard = _Heard()


def requested() -> bool:
    return bool(_heard.number)


@contextmanager
def listening() -> Iterator[None]:
    """Turn both signals into Stopped. Only the main thread can receive them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    bell, ear = socket.socketpair()
    bell.setblocking(False)
    over = threading.Event()
    threading.Thread(target=_enforce, args=(ear, over), daemon=True).start()
    wakeup = signal.set_wakeup_fd(bell.fileno())
    handlers = {number: signal.signal(number, _hear) for number in SIGNALS}
    try:
        yield
    except Exception:
        if requested():  # a library has wrapped Stopped in an error of its own
            raise Stopped(_heard.number) from None
        raise
    finally:
        over.set()
        for number, handler in handlers.items():
            signal.signal(number, handler)
        signal.set_wakeup_fd(wakeup)
        bell.close()
        _heard.number = 0


@contextmanager
def deferred(is_stuck: Callable[[], bool]) -> Iterator[None]:
    """Hold Stopped back to the end of the block, which is to ask `requested()` often, unless it `is_stuck`."""
    _heard.deferring, _heard.is_stuck = True, is_stuck
    try:
        yield
    finally:
        _heard.deferring = False
    if requested():
        raise Stopped(_heard.number)


def _hear(number: int, _frame: object) -> None:
    """A repeat is ignored, so that it cannot spoil the saving: SLURM may send SIGTERM twice."""
    if not requested():
        _heard.number = number
        if not _heard.deferring:
            raise Stopped(number)


def _enforce(ear: socket.socket, over: threading.Event) -> None:
    """Python runs no handler while the compiler or a library is busy, but it wakes this thread."""
    with ear:
        while (heard := ear.recv(1)) and heard[0] != signal.SIGINT:
            pass
        wait = PATIENCE
        while not over.wait(wait):
            if not _heard.deferring or _heard.is_stuck():
                os._exit(128 + signal.SIGINT)
            wait = 0.1
