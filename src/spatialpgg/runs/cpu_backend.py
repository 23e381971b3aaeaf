"""The back end that plays on this machine's CPU. It is apart from `backend`, so that no search depends on its code."""

from collections.abc import Iterator, Sequence

import xarray as xr

from spatialpgg.model.run import Run
from spatialpgg.runs.batching import group_into_batches
from spatialpgg.runs.resuming import Schedule, fetch
from spatialpgg.store.run_store import RunStore


class CpuBackend:
    """Keeps every run in the store. Runs that are wanted together share an engine's lanes where they can."""

    def __init__(self, store: RunStore, schedule: Schedule) -> None:
        self._store = store
        self._schedule = schedule
        self._waiting: list[Run] = []

    def add(self, runs: Sequence[Run]) -> None:
        self._waiting.extend(runs)

    def play(self) -> Iterator[tuple[Run, xr.Dataset]]:
        while self._waiting:
            batches = group_into_batches(self._waiting)
            self._waiting = []
            for batch in batches:
                yield from zip(batch, fetch(self._store, batch, self._schedule), strict=True)
