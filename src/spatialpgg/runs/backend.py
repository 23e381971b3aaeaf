"""Who plays runs. Whoever wants some only says which, and a back end finds them in the store or simulates them."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import xarray as xr

from spatialpgg.model.run import Run
from spatialpgg.runs.batching import group_into_batches
from spatialpgg.runs.resuming import Schedule, fetch
from spatialpgg.store.run_store import RunStore


class Backend(Protocol):
    def play(self, runs: Sequence[Run]) -> Iterator[tuple[Run, xr.Dataset]]:
        """Yield each run with its result, in any order. They come a few at a time, since all may not fit the memory."""


class CpuBackend:
    """Keeps every run in the store. Runs that are wanted together share an engine's lanes where they can."""

    def __init__(self, store: RunStore, schedule: Schedule) -> None:
        self._store = store
        self._schedule = schedule

    def play(self, runs: Sequence[Run]) -> Iterator[tuple[Run, xr.Dataset]]:
        for batch in group_into_batches(runs):
            results = fetch(self._store, batch, self._schedule)
            yield from zip(batch, results, strict=True)
