"""SIGTERM and Ctrl-C. A command ends at once, unless it has work to save first."""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SIGNALS = (signal.SIGINT, signal.SIGTERM)
KILLED_BY_SIGNAL = 128  # a shell adds the signal's number to this, for the exit status
PATIENCE = 0.7  # seconds after Ctrl-C for which code that is deaf to it may go on
POLL_SECONDS = 0.1  # between two looks at work that is being saved


class Stopped(KeyboardInterrupt):
    """Ends a command, with the status that a shell gives to a death by the signal."""

    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {signal.Signals(number).name}")
        self.number = number
        self.status = KILLED_BY_SIGNAL + number

    def __reduce__(self) -> tuple:
        """Let it be pickled, which would else pass the message for the number."""
        return type(self), (self.number,), self.__dict__


@dataclass
class _Listener:
    """What this process has heard, and what it does about it."""

    first_signal: int = 0  # or 0 while none has come
    is_deferring: bool = False
    is_stuck: Callable[[], bool] = lambda: False  # while deferring


_listener = _Listener()


def requested() -> bool:
    """Whether a signal has asked the command to stop."""
    return _listener.first_signal != 0


@contextmanager
def listening() -> Iterator[None]:
    """Turn both signals into Stopped. Only the main thread can receive them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    sender, receiver = socket.socketpair()
    sender.setblocking(False)
    is_over = threading.Event()
    threading.Thread(target=_enforce_ctrl_c, args=(receiver, is_over), daemon=True).start()
    usual_wakeup = signal.set_wakeup_fd(sender.fileno())  # Python writes the number of each signal there
    usual_handlers = {number: signal.signal(number, _handle) for number in SIGNALS}
    try:
        yield
    except Exception:
        if requested():  # a library has wrapped Stopped in an error of its own
            raise Stopped(_listener.first_signal) from None
        raise
    finally:
        is_over.set()
        for number, handler in usual_handlers.items():
            signal.signal(number, handler)
        signal.set_wakeup_fd(usual_wakeup)
        sender.close()
        _listener.first_signal = 0


@contextmanager
def deferred(is_stuck: Callable[[], bool]) -> Iterator[None]:
    """Hold Stopped back to the end of the block, which is to ask `requested()` often.

    While `is_stuck()` it cannot ask, and Ctrl-C ends the process without it.
    """
    _listener.is_stuck = is_stuck
    _listener.is_deferring = True
    try:
        yield
    finally:
        _listener.is_deferring = False
    raise_if_requested()


def raise_if_requested() -> None:
    if requested():
        raise Stopped(_listener.first_signal)


def _handle(number: int, _frame: object) -> None:
    """Note the first signal. A repeat is ignored, so that it cannot spoil the saving: SLURM may send SIGTERM twice."""
    if requested():
        return
    _listener.first_signal = number
    if not _listener.is_deferring:
        raise Stopped(number)


def _enforce_ctrl_c(receiver: socket.socket, is_over: threading.Event) -> None:
    """End the process if Ctrl-C does not. Python runs no handler while the compiler or a library is busy."""
    with receiver:
        _wait_for_ctrl_c(receiver)
        seconds = PATIENCE
        while not is_over.wait(seconds):
            is_saving = _listener.is_deferring and not _listener.is_stuck()
            if not is_saving:
                os._exit(KILLED_BY_SIGNAL + signal.SIGINT)
            seconds = POLL_SECONDS


def _wait_for_ctrl_c(receiver: socket.socket) -> None:
    """Return at Ctrl-C, or once the sender is closed."""
    while True:
        numbers = receiver.recv(1)
        if not numbers or numbers[0] == signal.SIGINT:
            return
