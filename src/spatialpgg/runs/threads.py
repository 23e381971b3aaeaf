"""Share a run among cores.

Compiled code releases the GIL, so threads do: they need no guard in a script, and no copies.
A lattice's bits depend neither on the others in its batch nor on stops along the way, so nothing here changes a result.
"""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import Run
from spatialpgg.runs import memory
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.cpu import most_lanes, usable_cores

WORK_PER_REPORT = 100  # a report takes an engine apart, so they are spaced out to this many times the cost of that
POLL_SECONDS = 0.05  # between two looks at `pause`, while other threads play
GRACE = 0.3  # seconds for which Ctrl-C waits for those threads; one that is busier ends alone, after its round
PARTS_OF_A_BLOCK = 8  # that threads can play at once

Pause = Callable[[], bool]  # whether to stop playing; once true, it must stay so

log = logging.getLogger(__name__)
_widening = threading.Lock()


class ThreadPlan(NamedTuple):
    workers: int
    width: int  # lattices in the batch of each


class Place(NamedTuple):
    """Where a batch lies in the arrays of its run: at some of the points, and at one seed or some of a block's."""

    points: slice
    seeds: slice


def plan_threads(run: Run, cores: int) -> ThreadPlan:
    """Choose how many threads play how wide a batch.

    Lanes gain more than cores do. So batches narrow only for cores that would idle, and get memory first.
    """
    shape = BatchShape.of(run)
    cores = min(cores, usable_cores())
    cores_per_seed = max(1, cores // shape.seeds)
    points_per_core = math.ceil(shape.points / cores_per_seed)
    width = min(memory.batch_width(shape), most_lanes(shape), points_per_core)

    batches = shape.seeds * math.ceil(shape.points / width)
    wanted = min(cores, batches)
    affordable = _threads_that_fit(shape, width)
    if affordable >= wanted:
        return ThreadPlan(wanted, width)
    log.warning("cores: the memory suffices for %d, not %d", affordable, wanted)
    return plan_threads(run, affordable)


def _threads_that_fit(shape: BatchShape, width: int) -> int:
    one_batch = shape._replace(points=width, seeds=1, snapshots=0)
    bytes_per_further_thread = memory.bytes_needed(one_batch, width) - memory.HEADROOM
    spare_bytes = max(0, memory.free_bytes() - memory.bytes_needed(shape, width))
    return 1 + spare_bytes // bytes_per_further_thread


def play(
    run: Run, partial: PartialRun, threads: ThreadPlan, report_seconds: float, pause: Pause = lambda: False
) -> bool:
    """Play on until all is done, or `pause()` turns true. Return whether all is done.

    Meanwhile `partial.reached` is brought up to date about every `report_seconds`.
    """
    points = run.points
    waiting = deque(_unfinished_places(run, partial, threads.width))

    def work(halt: Pause) -> None:
        while True:
            try:
                place = waiting.popleft()  # atomic
            except IndexError:
                return
            seeds = run.seeds[place.seeds]
            batch = run.only(points[place.points], seeds[0], len(seeds))
            part = partial.view(place)
            is_done = _play_with_reports(batch, part, report_seconds, halt)
            _put_back(part, partial, place)
            if not is_done or halt():
                return

    if threads.workers == 1:
        work(pause)
    else:
        _work_in_threads(work, threads.workers, pause)
    return bool(partial.reached.min() == run.rounds)


def _unfinished_places(run: Run, partial: PartialRun, width: int) -> list[Place]:
    point_count, seed_count = partial.reached.shape
    places = []
    together = math.ceil(seed_count / PARTS_OF_A_BLOCK) if run.seeds_in_block else 1
    for seed in range(0, seed_count, together):
        for first in range(0, point_count, width):
            place = Place(points=slice(first, first + width), seeds=slice(seed, seed + together))
            if partial.reached[place].min() < run.rounds:
                places.append(place)
    return places


class _ReportTimer:
    """Asks an engine for a pause when a report is due: `advance` notes the round only when it pauses."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._due = time.monotonic() + seconds
        self._asked_at: float | None = None

    def is_due(self) -> bool:
        now = time.monotonic()
        if self._asked_at is None and now >= self._due:
            self._asked_at = now
        return self._asked_at is not None

    def restart(self) -> None:
        now = time.monotonic()
        cost = 0 if self._asked_at is None else now - self._asked_at
        self._due = now + max(self._seconds, WORK_PER_REPORT * cost)
        self._asked_at = None


def _play_with_reports(batch: Run, part: PartialRun, report_seconds: float, halt: Pause) -> bool:
    """Return whether the batch is done."""
    timer = _ReportTimer(report_seconds)
    while not advance(batch, part, len(batch.points), lambda: timer.is_due() or halt()):
        if halt():
            return False
        timer.restart()
    return True


def _put_back(part: PartialRun, whole: PartialRun, place: Place) -> None:
    """Copy a batch's cells to the run. Where one outgrew a byte, here or in another batch, they are no view of it."""
    with _widening:
        whole.lattices = _with_cells(whole.lattices, place, part.lattices)
        whole.snapshots = _with_cells(whole.snapshots, place, part.snapshots)


def _with_cells(array: np.ndarray, place: Place, cells: np.ndarray) -> np.ndarray:
    """Return the array, or a wider copy if these cells need one, with the cells in their place."""
    array = array.astype(np.promote_types(array.dtype, cells.dtype), copy=False)
    array[place] = cells
    return array


def _work_in_threads(work: Callable[[Pause], None], count: int, pause: Pause) -> None:
    """Call `work` in so many threads, and raise the first error of any.

    They are daemons, unlike an executor's, so that Ctrl-C ends a script without waiting for the compiler.
    """
    is_halted = threading.Event()
    errors: list[Exception] = []

    def work_or_halt_all() -> None:
        try:
            work(is_halted.is_set)
        except Exception as error:
            errors.append(error)
            is_halted.set()

    threads = [threading.Thread(target=work_or_halt_all, daemon=True) for _ in range(count)]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive():
                if pause():
                    is_halted.set()
                thread.join(POLL_SECONDS)
    finally:
        is_halted.set()
        _wait_briefly(threads)
    if errors:
        raise errors[0]


def _wait_briefly(threads: Sequence[threading.Thread]) -> None:
    give_up = time.monotonic() + GRACE
    while any(thread.is_alive() for thread in threads) and time.monotonic() < give_up:
        time.sleep(POLL_SECONDS)
