"""How far a run has come and how long it has to go, as plain lines for a log. `progress_bar` is for a terminal."""

import bisect
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from spatialpgg.model.run import Run

POLL_SECONDS = 0.2  # seconds between two looks at the run
LINE_GAPS = (5, 600)  # the least and the most seconds between two lines; within them, a quarter of the time so far


class Status(NamedTuple):
    share: float  # of the whole run, with what was done before a resumption
    elapsed: float  # seconds, in this sitting
    left: float | None  # seconds; None until there is a speed to go by
    compiling: bool = False

    def times(self) -> str:
        if self.compiling:
            return f"compiling the engine, after {clock(self.elapsed)}"
        if self.share == 1:
            return f"in {clock(self.elapsed)}"
        left = "" if self.left is None else f", about {clock(math.ceil(self.left))} left"
        return f"after {clock(self.elapsed)}{left}"


class Forecast:
    """Goes by the speed in the later half of the time: compiling comes first, and lattices that freeze speed up."""

    def __init__(self, share: float) -> None:
        self._times, self._shares = [0.0], [share]

    def status(self, elapsed: float, share: float) -> Status:
        times, shares = self._times, self._shares
        if share > shares[-1] and elapsed > times[-1]:
            times.append(elapsed)
            shares.append(share)
        if len(times) == 1:
            return Status(share, elapsed, None)
        since = min(bisect.bisect_left(times, times[-1] / 2), len(times) - 2)
        overdue = max(0, elapsed - 2 * times[-1] + times[-2])  # news that takes longer than the last means less speed
        speed = (shares[-1] - shares[since]) / (times[-1] - times[since] + overdue)
        return Status(share, elapsed, (1 - share) / speed)


class Display:
    """Shows nothing."""

    report_seconds = math.inf  # how often the engines are to note their round

    def show(self, status: Status) -> None:
        pass

    def close(self, status: Status) -> None:
        pass


SILENT = Display()


class Lines(Display):
    """Silent for short work, unless it is to begin at once."""

    report_seconds = 4.0

    def __init__(self, say: Callable[[str], None], title: str, at_once: bool = False) -> None:
        self._say, self._title, self._begun = say, title, at_once
        self._due: float = 0 if at_once else LINE_GAPS[0]

    def show(self, status: Status) -> None:
        if status.elapsed >= self._due and status.share < 1:
            least, most = LINE_GAPS
            self._due, self._begun = status.elapsed + min(max(least, status.elapsed / 4), most), True
            self._line(status)

    def close(self, status: Status) -> None:
        if self._begun and status.share == 1:
            self._line(status)

    def _line(self, status: Status) -> None:
        done = "" if status.compiling else f"{math.floor(100 * status.share)}% "
        self._say(f"{self._title}: {done}{status.times()}")


@contextmanager
def watching(run: Run, reached: np.ndarray, display: Display) -> Iterator[None]:
    """Feed the display from a thread, so that its clock goes on through compiling and long rounds.

    `reached` is the round of each lattice, or -1 if it is not begun.
    """

    from spatialpgg.package.compiled import LOADING  # the workflow's display uses this module too, without numba

    def share() -> float:
        return float(reached.clip(0).mean() / run.rounds if run.rounds else reached.mean() + 1)

    def status() -> Status:
        return forecast.status(time.monotonic() - began, share())._replace(compiling=LOADING.locked())

    def watch() -> None:
        with suppress(OSError):  # a run is worth more than its display
            while not over.wait(POLL_SECONDS):
                display.show(status())
            display.close(status())

    forecast, began, over = Forecast(share()), time.monotonic(), threading.Event()
    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 48:
        return f"{hours // 24} d {hours % 24} h"
    if hours:
        return f"{hours} h {minutes:02} min"
    return f"{minutes} min {rest:02} s" if minutes else f"{rest} s"
