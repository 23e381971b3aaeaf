"""Simulate into a file so that a kill loses little: with a checkpoint by the clock, at a signal and at a deadline."""

import functools
import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import xarray as xr

from spatialpgg.engine.partial_run import PartialRun, RunUnderWay
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import LOADING
from spatialpgg.runs import checkpoint, signals
from spatialpgg.runs.batching import merge_partials, merge_runs, split_batch
from spatialpgg.runs.forecast import showing_progress
from spatialpgg.runs.progress import SILENT, Display, LoggedLines
from spatialpgg.runs.simulation import result_of, starting_point
from spatialpgg.runs.threads import Pause, ThreadPlan, plan_threads, play
from spatialpgg.store import netcdf
from spatialpgg.store.run_store import RunStore

WORK_PER_SAVE = 20  # checkpoints are spaced out until writing them takes at most a twentieth of the time
ABANDONED_AFTER = 3600  # seconds without a write, after which an unfinished file has no writer
UNFINISHED_FILES = f".{'[0-9a-f]' * 16}*.partial"  # as `store.atomic` names them, and `store.hdf5` its arrays

log = logging.getLogger(__name__)


class OutOfTime(Exception):
    """The deadline has passed, and the run is in its checkpoint."""


@dataclass(frozen=True)
class Schedule:
    """When to save and to stop, and on how many cores to play. None of these changes a bit of any result."""

    checkpoint_seconds: float = math.inf
    deadline: float = math.inf  # by time.monotonic
    cores: int = 1


class WantedRun(NamedTuple):
    """A run, and the file that is to hold it."""

    path: Path
    run: Run
    shorter: Callable[[], xr.Dataset | None]  # looks for the same run with fewer rounds
    keep_existing: bool  # a file that has appeared at the path meanwhile

    @classmethod
    def in_store(cls, store: RunStore, run: Run) -> "WantedRun":
        return cls(store.path(run), run, functools.partial(store.shorter, run), keep_existing=True)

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
    """Simulate a run into a file: from the checkpoint beside it, else from the end of `shorter()`, else from the start.

    Several processes may do so at once. Each checkpoint is a state of the same run, and replaces another whole.
    """
    wanted = WantedRun(path, run, shorter, keep_existing)
    return _compute([wanted], schedule, display)[0]


def fetch(store: RunStore, batch: Sequence[Run], schedule: Schedule) -> list[xr.Dataset]:
    """Return the results of one batch from the store.

    Those that it lacks are simulated into it, from a checkpoint or from the longest shorter run if there is one.
    """
    results = {}
    missing = []
    for run in batch:
        stored = read_finished(store, run)
        if stored is None:
            missing.append(WantedRun.in_store(store, run))
        else:
            results[run] = stored

    if missing:
        title = ", ".join(wanted.path.name for wanted in missing)
        computed = _compute(missing, schedule, Display(title, LoggedLines))
        for wanted, dataset in zip(missing, computed, strict=True):
            results[wanted.run] = dataset
    return [results[run] for run in batch]


def read_finished(store: RunStore, run: Run) -> xr.Dataset | None:
    """Return a run if the store has it. A job that was killed or overtaken may have left a checkpoint, which goes."""
    stored = store.read(run)
    if stored is not None:
        checkpoint.checkpoint_of(store.path(run)).unlink(missing_ok=True)
    return stored


def _compute(batch: Sequence[WantedRun], schedule: Schedule, display: Display) -> list[xr.Dataset]:
    """Play the runs of one batch as one. Each has its own checkpoint and its own file.

    Runs that another release of networkx has begun may have other graphs for the same seeds. They are played apart.
    """
    threads = plan_threads(merge_runs([wanted.run for wanted in batch]), schedule.cores)
    on_same_graphs: dict[tuple[str, ...], list[tuple[WantedRun, PartialRun]]] = defaultdict(list)
    for wanted in batch:
        run, partial = take_up(wanted)
        graph_names = tuple(graph.name for graph in run.distinct_graphs())
        on_same_graphs[graph_names].append((wanted._replace(run=run), partial))

    results: dict[Path, xr.Dataset] = {}
    for begun in on_same_graphs.values():
        results |= _play_together(begun, threads, schedule, display)
    return [results[wanted.path] for wanted in batch]


def _play_together(
    begun: Sequence[tuple[WantedRun, PartialRun]], threads: ThreadPlan, schedule: Schedule, display: Display
) -> dict[Path, xr.Dataset]:
    batch = [wanted for wanted, _ in begun]
    runs = [wanted.run for wanted in batch]
    merged = merge_runs(runs)
    partial = merge_partials(runs, [part for _, part in begun])
    play_until = functools.partial(play, merged, partial, threads, display.report_seconds)

    def parts() -> list[tuple[WantedRun, PartialRun]]:
        """Split it anew each time, since an array is replaced when its cells outgrow it."""
        return list(zip(batch, split_batch(runs, partial), strict=True))

    def save() -> bool:
        were_saved = [try_to_save(wanted, part) for wanted, part in parts()]  # each gets its try
        return all(were_saved)

    with signals.deferred(is_stuck=LOADING.locked):
        with showing_progress(merged, partial.reached, display):
            is_done = _play_with_checkpoints(play_until, Saver(save, schedule))
        if is_done:
            return {wanted.path: write_result(wanted, part) for wanted, part in parts()}
        for wanted, part in parts():
            log_stop(wanted, part)
    raise OutOfTime


def take_up(wanted: WantedRun) -> RunUnderWay:
    """Return the run as far as it has been played before."""
    saved = checkpoint.load(wanted.run, wanted.checkpoint)
    if saved is None:
        return starting_point(wanted.run, wanted.shorter())
    log.info("resuming %s from its checkpoint, %s", wanted.path.name, _how_far(wanted.run, saved.partial))
    _remove_abandoned(wanted.path.parent)
    return saved


class Saver:
    """Has runs saved by the clock, and for the last time at a signal or at the deadline."""

    def __init__(self, save_all: Callable[[], bool], schedule: Schedule) -> None:
        """`save_all` returns whether every checkpoint was written."""
        self._save_all = save_all
        self._schedule = schedule
        self._due = time.monotonic() + schedule.checkpoint_seconds

    def must_stop(self) -> bool:
        return signals.requested() or time.monotonic() >= self._schedule.deadline

    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self) -> bool:
        """Return whether play may go on."""
        saving_began = time.monotonic()
        is_last_chance = self.must_stop()
        is_saved = self._save_all()
        if is_saved and self.must_stop():
            return False
        if is_last_chance:
            raise OSError("the run had to stop, and its checkpoint could not be written")
        now = time.monotonic()
        self._due = now + max(self._schedule.checkpoint_seconds, WORK_PER_SAVE * (now - saving_began))
        return True


def _play_with_checkpoints(play_until: Callable[[Pause], bool], saver: Saver) -> bool:
    """Return whether the run is finished. If it is not, it is saved."""

    def pause() -> bool:
        return saver.must_stop() or saver.is_due()

    while not play_until(pause):
        may_go_on = saver.save()
        if not may_go_on:
            return False
    return True


def write_result(wanted: WantedRun, partial: PartialRun, card: str | None = None) -> xr.Dataset:
    """Write the finished run. If that fails, a checkpoint may still keep the work."""
    dataset = result_of(wanted.run, partial, card)
    try:
        netcdf.write(dataset, wanted.path, wanted.keep_existing)
    except (OSError, MemoryError):
        try_to_save(wanted, partial)
        raise
    wanted.checkpoint.unlink(missing_ok=True)
    return dataset


def try_to_save(wanted: WantedRun, partial: PartialRun) -> bool:
    """Return whether the checkpoint was written. A disk that is full now may have room by the end of the run."""
    try:
        checkpoint.save(wanted.run, partial, wanted.checkpoint)
    except OSError as error:
        log.warning("the checkpoint %s could not be written, and any earlier one is kept: %s", wanted.checkpoint, error)
        return False
    return True


def log_stop(wanted: WantedRun, partial: PartialRun) -> None:
    log.info("stopping %s; the run will resume from %s", _how_far(wanted.run, partial), wanted.checkpoint)


def _how_far(run: Run, partial: PartialRun) -> str:
    rounds = partial.reached.clip(0)
    words = f"at round {rounds.mean():.0f} of {run.rounds}"
    if rounds.min() < rounds.max():
        return f"{words} on average"
    return words


def _remove_abandoned(folder: Path) -> None:
    """Remove what writers left behind when they were killed."""
    for unfinished in folder.glob(UNFINISHED_FILES):
        with suppress(OSError):
            age = time.time() - unfinished.stat().st_ctime
            if age > ABANDONED_AFTER:
                unfinished.unlink()
