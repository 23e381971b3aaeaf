"""Simulate into a file so that a kill loses little: with a checkpoint by the clock, at a signal and at a deadline."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import checkpoint, signals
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
    threads, saved = plan_threads(run, schedule.cores), checkpoint.checkpoint_of(path)
    if partial := checkpoint.load(run, saved):
        log.info("resuming %s from its checkpoint, %s", path.name, _extent(run, partial))
        _remove_abandoned(path.parent)
    else:
        partial = begun(run, shorter())
    with signals.deferred(is_stuck=LOADING.locked):
        with watching(run, partial.reached, display):
            done = _play(run, partial, threads, saved, schedule, display.report_seconds)
        if not done:
            log.info("stopping %s; the run will resume from %s", _extent(run, partial), saved)
        dataset = _write(run, partial, path, keep_existing) if done else None
    if dataset is None:
        raise OutOfTime
    return dataset


def fetch(store: RunStore, run: Run, schedule: Schedule) -> xr.Dataset:
    """Read a run. If it is not there, simulate it, from its checkpoint or the end of the longest shorter one."""
    path = store.path(run)
    if (stored := store.read(run)) is not None:
        checkpoint.checkpoint_of(path).unlink(missing_ok=True)  # of a job that was killed, or overtaken
        return stored
    display = Lines(log.info, path.name)
    return compute_into(path, run, lambda: store.shorter(run), schedule, keep_existing=True, display=display)


def _play(
    run: Run, partial: PartialRun, threads: ThreadPlan, saved: Path, schedule: Schedule, report_seconds: float
) -> bool:
    """Return whether the run is finished. If it is not, it is saved."""
    due = time.monotonic() + schedule.checkpoint_seconds

    def must_stop() -> bool:
        return signals.requested() or time.monotonic() >= schedule.deadline

    def pause() -> bool:
        return must_stop() or time.monotonic() >= due

    while not play(run, partial, threads, report_seconds, pause):
        began, last = time.monotonic(), must_stop()
        if _try_to_save(run, partial, saved) and (last or must_stop()):
            return False
        if last:
            raise OSError(f"the run had to stop, and {saved} could not be written")
        now = time.monotonic()
        due = now + max(schedule.checkpoint_seconds, WORK_PER_SAVE * (now - began))
    return True


def _write(run: Run, partial: PartialRun, path: Path, keep_existing: bool) -> xr.Dataset:
    dataset, saved = finished(run, partial), checkpoint.checkpoint_of(path)
    try:
        netcdf.write(dataset, path, keep_existing)
    except (OSError, MemoryError):
        _try_to_save(run, partial, saved)
        raise
    saved.unlink(missing_ok=True)
    return dataset


def _try_to_save(run: Run, partial: PartialRun, saved: Path) -> bool:
    """A disk that is full now may have room by the end of the run."""
    try:
        checkpoint.save(run, partial, saved)
    except OSError as error:
        log.warning("the checkpoint %s could not be written, and any earlier one is kept: %s", saved, error)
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
