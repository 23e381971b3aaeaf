"""Share a run among cores.

Compiled code releases the GIL, so threads do: they need no guard in a script, and no copies.
A lattice's bits depend neither on its company nor on stops along the way, so nothing here can change a result.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import Run
from spatialpgg.runs import memory
from spatialpgg.runs.cpu import most_lanes, usable_cores

WORK_PER_REPORT = 100  # a report takes an engine apart, so they are spaced out to this many times the cost of that
POLL_SECONDS = 0.05  # seconds between two looks at `pause`, while other threads play
GRACE = 0.3  # seconds for which Ctrl-C waits for those threads; one that is busier ends alone, after its round

log = logging.getLogger(__name__)
_widening = threading.Lock()


class ThreadPlan(NamedTuple):
    workers: int
    width: int  # lattices in the batch of each


def plan_threads(run: Run, cores: int) -> ThreadPlan:
    """Lanes gain more than cores do. So batches narrow only for cores that would idle, and get memory first."""
    shape, cores = memory.Shape.of(run), min(cores, usable_cores())
    width = min(memory.batch_width(shape), most_lanes(shape), math.ceil(shape.points / max(1, cores // shape.seeds)))
    wanted = min(cores, shape.seeds * math.ceil(shape.points / width))
    each = memory.bytes_needed(shape._replace(points=width, seeds=1, snapshots=0), width) - memory.HEADROOM
    threads = 1 + max(0, memory.free_bytes() - memory.bytes_needed(shape, width)) // each
    if threads >= wanted:
        return ThreadPlan(wanted, width)
    log.warning("cores: the memory suffices for %d, not %d", threads, wanted)
    return plan_threads(run, threads)


def play(
    run: Run, partial: PartialRun, threads: ThreadPlan, report_seconds: float, pause: Callable[[], bool] = lambda: False
) -> bool:
    """Play on until all is done, or `pause()` turns true, which it must then stay. Return whether all is done.

    Meanwhile `partial.reached` is brought up to date about every `report_seconds`.
    """
    points, seeds = run.points, run.seeds
    places = (
        np.s_[first : first + threads.width, replicate : replicate + 1]
        for replicate in range(len(seeds))
        for first in range(0, len(points), threads.width)
    )
    waiting = [place for place in places if partial.reached[place].min() < run.rounds][::-1]

    def work(halt: Callable[[], bool]) -> None:
        for place in _taken_from(waiting):
            batch, part = run.only(points[place[0]], seeds[place[1].start]), partial.view(place)
            done = _play_reporting(batch, part, report_seconds, halt)
            _put_back(part, partial, place)
            if not done or halt():
                return

    if threads.workers == 1:
        work(pause)
    else:
        _in_threads(work, threads.workers, pause)
    return bool(partial.reached.min() == run.rounds)


def _taken_from(waiting: list) -> Iterator[Any]:
    with suppress(IndexError):
        while True:
            yield waiting.pop()  # atomic


def _play_reporting(batch: Run, part: PartialRun, seconds: float, halt: Callable[[], bool]) -> bool:
    """`advance` notes the round only when it pauses."""
    due, asked = time.monotonic() + seconds, math.inf

    def look() -> bool:
        nonlocal asked
        if (now := time.monotonic()) >= due:
            asked = min(asked, now)
        return asked <= now or halt()

    while not advance(batch, part, len(batch.points), look):
        if halt():
            return False
        now = time.monotonic()
        due, asked = now + max(seconds, WORK_PER_REPORT * (now - asked)), math.inf
    return True


def _put_back(part: PartialRun, partial: PartialRun, place: tuple[slice, slice]) -> None:
    """Where a cell outgrew a byte, here or in another batch, a view has parted from its array."""
    with _widening:
        for name in ("lattices", "snapshots"):
            ours, whole = getattr(part, name), getattr(partial, name)
            whole = whole.astype(np.promote_types(whole.dtype, ours.dtype), copy=False)
            whole[place] = ours
            setattr(partial, name, whole)


def _in_threads(work: Callable[[Callable[[], bool]], None], count: int, pause: Callable[[], bool]) -> None:
    """The threads are daemons, unlike an executor's, so that Ctrl-C ends a script without waiting for the compiler."""
    halted, errors = threading.Event(), list[Exception]()

    def attempt() -> None:
        try:
            work(halted.is_set)
        except Exception as error:
            errors.append(error)
            halted.set()

    threads = [threading.Thread(target=attempt, daemon=True) for _ in range(count)]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive():
                if pause():
                    halted.set()
                thread.join(POLL_SECONDS)
    finally:
        halted.set()
        give_up = time.monotonic() + GRACE
        while any(thread.is_alive() for thread in threads) and time.monotonic() < give_up:
            time.sleep(POLL_SECONDS)
    if errors:
        raise errors[0]
