"""Simulate on a GPU: the counterparts of `simulation.compute` and `resuming.compute_into`.

Checkpoints and run files are the same as on the CPU, so either device goes on where the other has stopped.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from spatialpgg.engine.partial_run import RunUnderWay
from spatialpgg.games.gpu import check_playable, gpu_queue
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import memory, signals
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.forecast import share_done, showing_share
from spatialpgg.runs.progress import SILENT, Display
from spatialpgg.runs.resuming import (
    OutOfTime,
    Saver,
    Schedule,
    WantedRun,
    log_stop,
    take_up,
    try_to_save,
    write_result,
)
from spatialpgg.runs.simulation import result_of, starting_point


def compute_on_gpu(run: Run, display: Display = SILENT) -> xr.Dataset:
    _check_run(run)
    queue = gpu_queue()
    queue.check_fits(run)
    under_way = starting_point(run, shorter=None)
    queue.add(under_way)

    share = 0.0  # the display's thread reads it, since only this thread may ask the queue
    with showing_share(lambda: share, display):
        while not queue.advance():
            share = share_done(run, queue.reached(under_way))
        share = 1.0
    return result_of(under_way.run, under_way.partial, queue.card.name)


def compute_into_on_gpu(
    path: Path,
    run: Run,
    shorter: Callable[[], xr.Dataset | None],
    schedule: Schedule,
    keep_existing: bool = False,
    display: Display = SILENT,
) -> xr.Dataset:
    _check_run(run)
    flight = Flight(schedule)
    flight.add(WantedRun(path, run, shorter, keep_existing))

    share = flight.share_done()
    with signals.deferred(is_stuck=LOADING.locked), showing_share(lambda: share, display):
        while True:
            written = flight.step()
            share = flight.share_done()
            if written:
                return written.dataset
            flight.save_if_due()


def _check_run(run: Run) -> None:
    check_playable(run)
    memory.check_room(BatchShape.of(run), memory.free_bytes())


@dataclass
class _RunInFlight:
    wanted: WantedRun
    under_way: RunUnderWay
    rounds_on_disk: int  # summed over its lattices
    is_finished: bool = False


@dataclass(frozen=True)
class Written:
    path: Path
    dataset: xr.Dataset


class Flight:
    """The runs that are in play on the card. They may have any settings, and each has its own checkpoint and file."""

    def __init__(self, schedule: Schedule) -> None:
        """Raises a Refusal if there is no card."""
        self._queue = gpu_queue()
        self.card = self._queue.card.name
        self._saver = Saver(self._save_all, schedule)
        self._runs: dict[Run, _RunInFlight] = {}
        self._to_write: deque[_RunInFlight] = deque()

    def add(self, wanted: WantedRun) -> None:
        """Take in a run, from its checkpoint, or from a shorter run, or from its start."""
        self._queue.check_fits(wanted.run)
        under_way = take_up(wanted)
        self._runs[under_way.run] = _RunInFlight(wanted, under_way, _rounds_played(under_way))
        self._queue.add(under_way)

    def step(self) -> Written | None:
        """Play for a moment, unless a finished run waits to be written. Then write one such run, if there is any."""
        if not self._to_write:
            for under_way in self._queue.advance():
                finished = self._runs[under_way.run]
                finished.is_finished = True
                self._to_write.append(finished)
        if not self._to_write:
            return None
        finished = self._to_write.popleft()
        dataset = write_result(finished.wanted, finished.under_way.partial, self.card)
        del self._runs[finished.under_way.run]
        return Written(finished.wanted.path, dataset)

    def save_if_due(self) -> None:
        """At a signal or at the deadline, save for the last time and raise."""
        is_due = self._saver.must_stop() or self._saver.is_due()
        if not is_due:
            return
        may_go_on = self._saver.save()
        if may_go_on:
            return
        for each in self._runs.values():
            log_stop(each.wanted, each.under_way.partial)
        signals.raise_if_requested()
        raise OutOfTime

    def lattices(self) -> int:
        return sum(each.under_way.partial.reached.size for each in self._runs.values())

    def share_done(self) -> float:
        """Return the share of its runs' rounds that is played, on average over the runs."""
        if not self._runs:
            return 1.0
        shares = []
        for run, each in self._runs.items():
            reached = each.under_way.partial.reached if each.is_finished else self._queue.reached(each.under_way)
            shares.append(share_done(run, reached))
        return sum(shares) / len(shares)

    def _save_all(self) -> bool:
        """Return whether all that was played is on disk. Many runs may only have waited since their last checkpoint."""
        self._queue.save()
        is_saved = True
        for each in self._runs.values():
            rounds = _rounds_played(each.under_way)
            if rounds == each.rounds_on_disk:
                continue
            if try_to_save(each.wanted, each.under_way.partial):
                each.rounds_on_disk = rounds
            else:
                is_saved = False
        return is_saved


def _rounds_played(under_way: RunUnderWay) -> int:
    return int(under_way.partial.reached.sum())
