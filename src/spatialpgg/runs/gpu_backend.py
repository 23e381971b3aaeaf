"""The back end that plays on a GPU. A card needs thousands of lattices, so it takes in all the runs that fit."""

import logging
import time
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path

import xarray as xr

from spatialpgg.model.run import Run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import memory, signals
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.devices import MOST_BYTES_IN_FLIGHT, MOST_RUNS_IN_FLIGHT
from spatialpgg.runs.gpu import Flight
from spatialpgg.runs.resuming import Schedule, WantedRun, read_finished
from spatialpgg.store.run_store import RunStore

SHARE_OF_FREE_MEMORY = 0.5  # for the flight; the rest is for the copies that go to the card and come back
REPORT_SECONDS = 30  # between two lines of progress

log = logging.getLogger(__name__)


class GpuBackend:
    """Keeps every run in the store. Raises a Refusal if there is no card."""

    def __init__(self, store: RunStore, schedule: Schedule) -> None:
        self._store = store
        self._flight = Flight(schedule)
        self._spare_bytes = min(MOST_BYTES_IN_FLIGHT, SHARE_OF_FREE_MEMORY * memory.free_bytes())
        self._waiting: deque[Run] = deque()
        self._in_flight: dict[Path, list[Run]] = {}  # by their file; several searches may ask for equal runs
        self._files_written = 0
        self._report_due = time.monotonic()

    def add(self, runs: Sequence[Run]) -> None:
        self._waiting.extend(runs)

    def play(self) -> Iterator[tuple[Run, xr.Dataset]]:
        with signals.deferred(is_stuck=LOADING.locked):
            while self._waiting or self._in_flight:
                yield from self._take_in_waiting_runs()
                if self._in_flight:
                    self._report_if_due()
                    yield from self._step()
                if self._waiting or self._in_flight:  # else it is done, however late
                    self._flight.save_if_due()

    def _take_in_waiting_runs(self) -> Iterator[tuple[Run, xr.Dataset]]:
        """Add them to the flight while it has room, or yield them from the store."""
        while self._waiting and self._has_room_for(self._waiting[0]) and not signals.requested():
            run = self._waiting.popleft()
            path = self._store.path(run)
            if path in self._in_flight:
                self._in_flight[path].append(run)
                continue
            stored = read_finished(self._store, run)
            if stored is not None:
                yield run, stored
                continue
            self._flight.add(WantedRun.in_store(self._store, run))
            self._in_flight[path] = [run]
            self._spare_bytes -= _bytes_held(run)

    def _has_room_for(self, run: Run) -> bool:
        """A run that is larger than all the room flies alone."""
        if not self._in_flight:
            return True
        return len(self._in_flight) < MOST_RUNS_IN_FLIGHT and _bytes_held(run) <= self._spare_bytes

    def _step(self) -> Iterator[tuple[Run, xr.Dataset]]:
        written = self._flight.step()
        if written is None:
            return
        equal_runs = self._in_flight.pop(written.path)
        self._spare_bytes += _bytes_held(equal_runs[0])
        self._files_written += 1
        for run in equal_runs:
            yield run, written.dataset

    def _report_if_due(self) -> None:
        """It gives no time left, since it does not know which runs the searches will ask for next."""
        now = time.monotonic()
        if now < self._report_due:
            return
        self._report_due = now + REPORT_SECONDS
        log.info(
            "%s: lattices in play: %d, %d%% done; runs waiting: %d; run files written: %d",
            self._flight.card,
            self._flight.lattices(),
            100 * self._flight.share_done(),
            len(self._waiting),
            self._files_written,
        )


def _bytes_held(run: Run) -> int:
    return memory.bytes_of_results(BatchShape.of(run))
