"""How far a run has come, and how long it has to go. `progress` shows that."""

import bisect
import time
from collections.abc import Callable
from contextlib import AbstractContextManager

import numpy as np

from spatialpgg.engine.partial_run import NOT_BEGUN
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs.progress import Display, Status, time_left


class RunForecast:
    """Goes by the speed in the later half of the time: compiling comes first, and lattices that freeze speed up."""

    def __init__(self, share: float) -> None:
        """`share` of the run is done already, as after a resumption."""
        self._times = [0.0]  # at which the share was seen to have grown
        self._shares = [share]

    def note(self, elapsed: float, share: float) -> None:
        if share > self._shares[-1] and elapsed > self._times[-1]:
            self._times.append(elapsed)
            self._shares.append(share)

    def seconds_left(self, elapsed: float) -> float | None:
        """Return None until there is a speed to go by."""
        times = self._times
        shares = self._shares
        if len(times) == 1:
            return None
        halfway = min(bisect.bisect_left(times, times[-1] / 2), len(times) - 2)
        last_gap = times[-1] - times[-2]
        overdue = max(0, elapsed - times[-1] - last_gap)  # news that takes longer than the last means less speed
        speed = (shares[-1] - shares[halfway]) / (times[-1] - times[halfway] + overdue)
        return (1 - shares[-1]) / speed


def showing_progress(run: Run, reached: np.ndarray, display: Display) -> AbstractContextManager[None]:
    """Show the run during a block, in which the engines bring `reached`, the round of each lattice, up to date."""
    return showing_share(lambda: share_done(run, reached), display)


def showing_share(share_now: Callable[[], float], display: Display) -> AbstractContextManager[None]:
    """Show any playing during a block, by the share of it that is done."""
    forecast = RunForecast(share_now())
    began = time.monotonic()

    def status() -> Status:
        share = share_now()
        elapsed = time.monotonic() - began
        forecast.note(elapsed, share)
        if LOADING.locked():
            return Status(share, "compiling the engine")
        seconds_left = forecast.seconds_left(elapsed)
        if seconds_left is None or share == 1:
            return Status(share)
        return Status(share, time_left(seconds_left))

    return display.showing(status)


def share_done(run: Run, reached: np.ndarray) -> float:
    if run.rounds == 0:  # all its work is to lay out the starts
        return float(np.mean(reached != NOT_BEGUN))
    return float(reached.clip(0).mean() / run.rounds)
