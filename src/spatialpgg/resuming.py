"""Simulate into a file so that a kill loses little: with a checkpoint by the clock, at a signal and at a deadline."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from spatialpgg import checkpoint, stopping
from spatialpgg.engine.progress import Progress
from spatialpgg.meter import SILENT, Meter, watching
from spatialpgg.model.parameters import Run
from spatialpgg.sharing import Crew, crew_for, play
from spatialpgg.simulation import begun, finished
from spatialpgg.store import netcdf

WORK_PER_SAVE = 20  # checkpoints are spaced out until writing them takes at most a twentieth of the time
ABANDONED_AFTER = 3600  # seconds without a write, after which an unfinished file has no writer

log = logging.getLogger(__name__)


class OutOfTime(Exception):
    """The deadline has passed, and the run is in its checkpoint."""


@dataclass(frozen=True)
class Pace:
    """None of these changes a bit of any result."""

    checkpoint_seconds: float = math.inf
    deadline: float = math.inf  # by time.monotonic
    cores: int = 1


def compute_into(
    path: Path,
    run: Run,
    shorter: Callable[[], xr.Dataset | None],
    pace: Pace,
    keep_existing: bool = False,
    meter: Meter = SILENT,
) -> xr.Dataset:
    """Go on from the checkpoint beside `path`, else from the end of `shorter()`, else from the start.

    Several processes may do so at once. Each checkpoint is a state of the same run, and replaces another whole.
    """
    crew, saved = crew_for(run, pace.cores), checkpoint.checkpoint_of(path)
    if progress := checkpoint.load(run, saved):
        log.info("resuming %s from its checkpoint, %s", path.name, _extent(run, progress))
        _remove_abandoned(path.parent)
    else:
        progress = begun(run, shorter())
    with stopping.deferred():
        with watching(run, progress, meter):
            done = _play(run, progress, crew, saved, pace, meter.report_seconds)
        if not done:
            log.info("stopping %s; the run will resume from %s", _extent(run, progress), saved)
        dataset = _write(run, progress, path, keep_existing) if done else None
    if dataset is None:
        raise OutOfTime
    return dataset


def _play(run: Run, progress: Progress, crew: Crew, saved: Path, pace: Pace, report_seconds: float) -> bool:
    """Return whether the run is finished. If it is not, it is saved."""
    due = time.monotonic() + pace.checkpoint_seconds

    def must_stop() -> bool:
        return stopping.requested() or time.monotonic() >= pace.deadline

    def pause() -> bool:
        return must_stop() or time.monotonic() >= due

    while not play(run, progress, crew, report_seconds, pause):
        began, last = time.monotonic(), must_stop()
        if _try_to_save(run, progress, saved) and (last or must_stop()):
            return False
        if last:
            raise OSError(f"the run had to stop, and {saved} could not be written")
        now = time.monotonic()
        due = now + max(pace.checkpoint_seconds, WORK_PER_SAVE * (now - began))
    return True


def _write(run: Run, progress: Progress, path: Path, keep_existing: bool) -> xr.Dataset:
    dataset, saved = finished(run, progress), checkpoint.checkpoint_of(path)
    try:
        netcdf.write(dataset, path, keep_existing)
    except OSError:
        _try_to_save(run, progress, saved)
        raise
    saved.unlink(missing_ok=True)
    return dataset


def _try_to_save(run: Run, progress: Progress, saved: Path) -> bool:
    """A disk that is full now may have room by the end of the run."""
    try:
        checkpoint.save(run, progress, saved)
    except OSError as error:
        log.warning("the checkpoint %s could not be written, and any earlier one is kept: %s", saved, error)
        return False
    return True


def _extent(run: Run, progress: Progress) -> str:
    rounds = progress.reached.clip(0)
    return f"at round {rounds.mean():.0f} of {run.rounds}" + (" on average" if rounds.min() < rounds.max() else "")


def _remove_abandoned(folder: Path) -> None:
    """What writers left behind when they were killed."""
    for partial in folder.glob(f".{'[0-9a-f]' * 16}.partial"):
        with suppress(OSError):
            if time.time() - partial.stat().st_ctime > ABANDONED_AFTER:
                partial.unlink()
