"""Simulate into a file so that a kill loses little: with a checkpoint by the clock, at a signal and at a deadline."""

import functools
import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import checkpoint, signals
from spatialpgg.runs.batching import as_one, joined, parted
from spatialpgg.runs.progress import SILENT, Display, Lines, watching
from spatialpgg.runs.simulation import begun, finished
from spatialpgg.runs.threads import ThreadPlan, plan_threads, play
from spatialpgg.store import netcdf
from spatialpgg.store.run_store import RunStore

WORK_PER_SAVE = 20  # checkpoints are spaced out until writing them takes at most a twentieth of the time
ABANDONED_AFTER = 3600  # seconds without a write, after which an unfinished file has no writer

log = logging.getLogger(__name__)


class OutOfTime(Exception):
    """The deadline has passed, and the run is in its checkpoint."""


@dataclass(frozen=True)
class Schedule:
    """None of these changes a bit of any result."""

    checkpoint_seconds: float = math.inf
    deadline: float = math.inf  # by time.monotonic
    cores: int = 1


class Order(NamedTuple):
    """A run that is wanted at a path."""

    path: Path
    run: Run
    shorter: Callable[[], xr.Dataset | None]

    @property
    def checkpoint(self) -> Path:
        return checkpoint.checkpoint_of(self.path)


def compute_into(
    path: Path,
    run: Run,
    shorter: Callable[[], xr.Dataset | None],
    schedule: Schedule,
    keep_existing: bool = False,
    display: Display = SILENT,
) -> xr.Dataset:
    """Go on from the checkpoint beside `path`, else from the end of `shorter()`, else from the start.

    Several processes may do so at once. Each checkpoint is a state of the same run, and replaces another whole.
    """
    return _compute([Order(path, run, shorter)], schedule, keep_existing, display)[0]


def fetch(store: RunStore, company: Sequence[Run], schedule: Schedule) -> list[xr.Dataset]:
    """Read the runs of one company. Those that are missing go on from a checkpoint, or the longest shorter run."""
    found = {run: dataset for run in company if (dataset := store.read(run)) is not None}
    for run in found:
        checkpoint.checkpoint_of(store.path(run)).unlink(missing_ok=True)  # of a job that was killed, or overtaken
    if missing := [run for run in company if run not in found]:
        orders = [Order(store.path(run), run, functools.partial(store.shorter, run)) for run in missing]
        display = Lines(log.info, ", ".join(order.path.name for order in orders))
        found.update(zip(missing, _compute(orders, schedule, True, display), strict=True))
    return [found[run] for run in company]


def _compute(orders: Sequence[Order], schedule: Schedule, keep_existing: bool, display: Display) -> list[xr.Dataset]:
    """The runs of one company are played as one. Each has its own checkpoint and its own file."""
    runs = [order.run for order in orders]
    threads = plan_threads(whole := as_one(runs), schedule.cores)
    partial = joined(runs, [_taken_up(order) for order in orders])

    def parts() -> Iterator[tuple[Order, PartialRun]]:
        return zip(orders, parted(runs, partial), strict=True)

    def save() -> bool:
        saved = [_try_to_save(order, part) for order, part in parts()]  # each gets its try
        return all(saved)

    with signals.deferred(is_stuck=LOADING.locked):
        with watching(whole, partial.reached, display):
            done = _play(whole, partial, threads, save, schedule, display.report_seconds)
        if done:
            return [_write(order, part, keep_existing) for order, part in parts()]
        for order, part in parts():
            log.info("stopping %s; the run will resume from %s", _extent(order.run, part), order.checkpoint)
    raise OutOfTime


def _taken_up(order: Order) -> PartialRun:
    if partial := checkpoint.load(order.run, order.checkpoint):
        log.info("resuming %s from its checkpoint, %s", order.path.name, _extent(order.run, partial))
        _remove_abandoned(order.path.parent)
    return partial or begun(order.run, order.shorter())


def _play(
    run: Run,
    partial: PartialRun,
    threads: ThreadPlan,
    save: Callable[[], bool],
    schedule: Schedule,
    report_seconds: float,
) -> bool:
    """Return whether the run is finished. If it is not, it is saved."""
    due = time.monotonic() + schedule.checkpoint_seconds

    def must_stop() -> bool:
        return signals.requested() or time.monotonic() >= schedule.deadline

    def pause() -> bool:
        return must_stop() or time.monotonic() >= due

    while not play(run, partial, threads, report_seconds, pause):
        began, last = time.monotonic(), must_stop()
        if save() and (last or must_stop()):
            return False
        if last:
            raise OSError("the run had to stop, and its checkpoint could not be written")
        now = time.monotonic()
        due = now + max(schedule.checkpoint_seconds, WORK_PER_SAVE * (now - began))
    return True


def _write(order: Order, partial: PartialRun, keep_existing: bool) -> xr.Dataset:
    dataset = finished(order.run, partial)
    try:
        netcdf.write(dataset, order.path, keep_existing)
    except (OSError, MemoryError):
        _try_to_save(order, partial)
        raise
    order.checkpoint.unlink(missing_ok=True)
    return dataset


def _try_to_save(order: Order, partial: PartialRun) -> bool:
    """A disk that is full now may have room by the end of the run."""
    try:
        checkpoint.save(order.run, partial, order.checkpoint)
    except OSError as error:
        log.warning("the checkpoint %s could not be written, and any earlier one is kept: %s", order.checkpoint, error)
        return False
    return True


def _extent(run: Run, partial: PartialRun) -> str:
    rounds = partial.reached.clip(0)
    return f"at round {rounds.mean():.0f} of {run.rounds}" + (" on average" if rounds.min() < rounds.max() else "")


def _remove_abandoned(folder: Path) -> None:
    """What writers left behind when they were killed."""
    for temporary in folder.glob(f".{'[0-9a-f]' * 16}.partial"):
        with suppress(OSError):
            if time.time() - temporary.stat().st_ctime > ABANDONED_AFTER:
                temporary.unlink()
