"""The one display of progress, on tqdm: a bar on a terminal or in a notebook, and plain lines anywhere else.

It shows runs and workflows alike. Each brings its own forecast of the time left, since neither goes at an even speed.
"""

import logging
import math
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from tqdm import tqdm

POLL_SECONDS = 0.2  # between two looks at the work
MOST_COLUMNS = 100  # of a bar with its words
LEAST_LINE_GAP = 5  # seconds between two lines of a log
MOST_LINE_GAP = 600

log = logging.getLogger(__name__)


class Status(NamedTuple):
    share: float  # of the work that is done, from 0 to 1
    remark: str = ""  # follows the time so far

    @property
    def percent(self) -> int:
        """Rounded down, so that only finished work has 100."""
        return math.floor(100 * self.share)


def time_left(seconds: float) -> str:
    return f"about {tqdm.format_interval(math.ceil(seconds))} left"


class _Stderr:
    """A stream that never fails, since a run is worth more than its display."""

    @property
    def encoding(self) -> str | None:
        return getattr(sys.stderr, "encoding", None)

    def write(self, text: str) -> None:
        if sys.stderr is None:  # the process was started without one
            return
        with suppress(OSError, ValueError):  # the reader has gone, or the stream is closed
            sys.stderr.write(text)
            sys.stderr.flush()


class _LineStream:
    """A stream that passes on each drawing of tqdm's as a line, without the control characters around it."""

    def __init__(self, write_line: Callable[[str], None]) -> None:
        self._write_line = write_line

    def write(self, text: str) -> None:
        line = text.strip()
        if line:
            self._write_line(line)


_STDERR: Any = _Stderr()  # it has only as much of a file as tqdm uses


class Meter(tqdm):
    """Progress while it is on show. Unless it begins at once, it stays silent for short work."""

    patience: ClassVar[float]  # seconds of work before it appears unasked
    report_seconds: ClassVar[float]  # how often it needs news of the work
    monitor_interval = 0  # or tqdm would leave a thread of its own behind

    def __init__(self, title: str, first: Status, at_once: bool, **look: Any) -> None:
        super().__init__(
            desc=title,
            total=100,
            initial=first.percent,
            postfix=first.remark,
            delay=0 if at_once else self.patience,
            miniters=0,  # the clock goes on while the work stands still
            position=0,  # also within a loop that has a bar of the user's
            disable=False,
            **look,
        )

    def show(self, status: Status) -> bool:
        """Draw it, if a drawing is due. Return whether it was."""
        self._take(status)
        return bool(self.update(0))

    def show_now(self, status: Status) -> None:
        self._take(status)
        self.refresh()

    def finish(self, status: Status) -> None:
        """Draw it for the last time, if it has appeared at all."""
        self._take(status)
        self.close()

    @contextmanager
    def following(self, status: Callable[[], Status]) -> Iterator[None]:
        """Show `status()` during the block. A thread keeps the clock going through compiling and long rounds."""
        is_over = threading.Event()

        def follow() -> None:
            while not is_over.wait(POLL_SECONDS):
                latest = status()
                if latest.share < 1:  # the end is drawn only once, by `finish`
                    self.show(latest)

        thread = threading.Thread(target=follow, daemon=True)
        thread.start()
        try:
            yield
        finally:
            is_over.set()
            thread.join()
            self.finish(status())

    def _take(self, status: Status) -> None:
        self.n = status.percent
        self.last_print_n = self.n  # tqdm would hold back a drawing that is behind its last
        self.set_postfix_str(status.remark, refresh=False)


# tqdm's own lock comes from multiprocessing, and making it would fix the start method of the user's processes.
Meter.set_lock(threading.RLock())


class Bar(Meter):
    """A line on stderr that is drawn again in place."""

    patience = 2
    report_seconds = 1

    def __init__(self, title: str, first: Status, at_once: bool) -> None:
        bar_format = "{l_bar}{bar}| after {elapsed}{postfix:22}"  # padded, so that the bar keeps its length
        super().__init__(title, first, at_once, file=_STDERR, bar_format=bar_format, ncols=_bar_columns())

    def show(self, status: Status) -> bool:
        self.ncols = _bar_columns()  # the window may have been resized
        return super().show(status)


class Lines(Meter):
    """Plain lines on stderr, which grow rarer as the work goes on."""

    patience = LEAST_LINE_GAP
    report_seconds = 4

    def __init__(self, title: str, first: Status, at_once: bool) -> None:
        super().__init__(
            title,
            first,
            at_once,
            file=_LineStream(self.write_line),
            bar_format="{desc}: {n}% after {elapsed}{postfix}",
            ncols=None,
            mininterval=LEAST_LINE_GAP,
        )

    @staticmethod
    def write_line(line: str) -> None:
        _STDERR.write(f"{line}\n")

    def show(self, status: Status) -> bool:
        was_due = super().show(status)
        if was_due:
            quarter_of_the_time = self.format_dict["elapsed"] / 4
            self.mininterval = min(max(LEAST_LINE_GAP, quarter_of_the_time), MOST_LINE_GAP)
        return was_due

    def finish(self, status: Status) -> None:
        self.leave = status.share == 1  # work that was cut short says so itself
        super().finish(status)


class LoggedLines(Lines):
    """The same lines in the package's log, as for a job of a workflow."""

    @staticmethod
    def write_line(line: str) -> None:
        log.info(line)


MeterKind = type[Bar] | type[Lines]


@dataclass(frozen=True)
class Display:
    """How some work is to be shown, once it begins."""

    title: str = ""
    meter: MeterKind | None = None
    at_once: bool = False

    @property
    def report_seconds(self) -> float:
        return math.inf if self.meter is None else self.meter.report_seconds

    @contextmanager
    def showing(self, status: Callable[[], Status]) -> Iterator[None]:
        """Show `status()` during the block."""
        if self.meter is None:
            yield
            return
        with self.meter(self.title, status(), self.at_once).following(status):
            yield


SILENT = Display()


def display_for(title: str, progress: bool | None) -> Display:
    """Return the display for a user's choice: True shows it at once, None once the work proves long, False never."""
    if progress is False:
        return SILENT
    return Display(title, Bar if stderr_takes_a_bar() else Lines, at_once=bool(progress))


def stderr_takes_a_bar() -> bool:
    """Whether it is a notebook, or a terminal that can draw a line again."""
    if type(sys.stderr).__module__.startswith("ipykernel."):
        return True
    if sys.stderr is None or os.environ.get("TERM") == "dumb":
        return False
    try:
        return sys.stderr.isatty()
    except ValueError:  # it is closed
        return False


def write_message(message: str) -> None:
    """Write it to stderr, above the bar if there is one."""
    Meter.write(f"{message}\n", file=_STDERR, end="")


def _bar_columns() -> int:
    return min(shutil.get_terminal_size().columns, MOST_COLUMNS) - 1  # some terminals wrap in the last column
