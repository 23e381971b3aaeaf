"""Share a run among cores.

Compiled code releases the GIL, so threads do: they need no guard in a script, and no copies.
A lattice's bits depend neither on its company nor on stops along the way, so nothing here can change a result.
"""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from spatialpgg import memory
from spatialpgg.engine.progress import Progress, advance
from spatialpgg.model import compiled
from spatialpgg.model.parameters import Point, Run

WORK_PER_REPORT = 100  # a report takes an engine apart, so they are spaced out to this many times the cost of that
GLANCE = 0.05  # seconds between two looks at `pause`, while other threads play
GRACE = 0.3  # seconds for which Ctrl-C waits for those threads; one that is busier ends alone, after its round

log = logging.getLogger(__name__)
_loading, _widening = threading.Lock(), threading.Lock()


def _load_in_turn(*arguments: Any, load: Callable[..., Any] = compiled._load) -> Any:
    """Loading sets numba's global cache folder. The lock is not in model/, where an edit outdates all stored runs."""
    with _loading:
        return load(*arguments)


compiled._load = _load_in_turn  # type: ignore[assignment]


class Crew(NamedTuple):
    threads: int
    width: int  # lattices in the batch of each


@dataclass(frozen=True, eq=False)
class _Batch(Run):
    """Some points of a run, which need not form a grid, with one of its seeds."""

    chosen: tuple[Point, ...] = ()

    @classmethod
    def of(cls, run: Run, points: list[Point], seed: int) -> "_Batch":
        return replace(cls(**vars(run)), seed=seed, chosen=tuple(points))

    @property
    def points(self) -> list[Point]:
        return list(self.chosen)


def crew_for(run: Run, cores: int) -> Crew:
    """Lanes gain more than cores do. So batches narrow only for cores that would idle, and get memory first."""
    alone, points, seeds = memory.batch_width(run), run.points, run.seeds
    cores = min(cores, usable_cores())
    width = min(alone, math.ceil(len(points) / max(1, cores // len(seeds))))
    wanted = min(cores, len(seeds) * math.ceil(len(points) / width))
    each = memory.bytes_needed(replace(_Batch.of(run, points[:width], seeds[0]), snapshots=()), width) - memory.HEADROOM
    threads = 1 + max(0, memory.free_bytes() - memory.bytes_needed(run, width)) // each
    if threads >= wanted:
        return Crew(wanted, width)
    log.warning("cores: the memory suffices for %d, not %d", threads, wanted)
    return crew_for(run, threads)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def play(
    run: Run, progress: Progress, crew: Crew, report_seconds: float, pause: Callable[[], bool] = lambda: False
) -> bool:
    """Play on until all is done, or `pause()` turns true, which it must then stay. Return whether all is done.

    Meanwhile `progress.reached` is brought up to date about every `report_seconds`.
    """
    points, seeds = run.points, run.seeds
    places = (
        np.s_[first : first + crew.width, replicate : replicate + 1]
        for replicate in range(len(seeds))
        for first in range(0, len(points), crew.width)
    )
    waiting = [place for place in places if progress.reached[place].min() < run.rounds][::-1]

    def work(halt: Callable[[], bool]) -> None:
        for place in _taken_from(waiting):
            batch, part = _Batch.of(run, points[place[0]], seeds[place[1].start]), _view(progress, place)
            done = _play_reporting(batch, part, report_seconds, halt)
            _put_back(part, progress, place)
            if not done or halt():
                return

    if crew.threads == 1:
        work(pause)
    else:
        _in_threads(work, crew.threads, pause)
    return bool(progress.reached.min() == run.rounds)


def _taken_from(waiting: list) -> Iterator[Any]:
    with suppress(IndexError):
        while True:
            yield waiting.pop()  # atomic


def _play_reporting(batch: Run, part: Progress, seconds: float, halt: Callable[[], bool]) -> bool:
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


def _view(progress: Progress, place: tuple[slice, slice]) -> Progress:
    return Progress(**{field.name: getattr(progress, field.name)[place] for field in fields(Progress)})


def _put_back(part: Progress, progress: Progress, place: tuple[slice, slice]) -> None:
    """Where π outgrew a byte, here or in another batch, a view has parted from its array."""
    with _widening:
        for name in ("lattices", "snapshots"):
            ours, whole = getattr(part, name), getattr(progress, name)
            whole = whole.astype(np.promote_types(whole.dtype, ours.dtype), copy=False)
            whole[place] = ours
            setattr(progress, name, whole)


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
                thread.join(GLANCE)
    finally:
        halted.set()
        give_up = time.monotonic() + GRACE
        while any(thread.is_alive() for thread in threads) and time.monotonic() < give_up:
            time.sleep(GLANCE)
    if errors:
        raise errors[0]
