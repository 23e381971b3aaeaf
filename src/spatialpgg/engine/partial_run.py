"""A run under way: what has been measured so far, and the loop that drives an engine from sample to sample."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spatialpgg.engine.events.engine import EventsEngine
from spatialpgg.engine.lanes.engine import LanesEngine
from spatialpgg.engine.reference.engine import ReferenceEngine
from spatialpgg.engine.state import Engine, State
from spatialpgg.model.observables import KINDS, NEVER, Census, observables
from spatialpgg.model.parameters import UNLESS_RAISED, Point, Rules
from spatialpgg.model.run import Run, sample_times
from spatialpgg.model.starts import initial_lattice
from spatialpgg.package.compiled import check_enabled

NOT_BEGUN = -1
ENGINES: dict[str, type[Engine]] = {"lanes": LanesEngine, "events": EventsEngine, "reference": ReferenceEngine}
SECONDS_PER_STEP = 0.1  # between two looks at `pause`


@dataclass
class PartialRun:
    """Every array is over (point, seed, ...), and each lattice has a round of its own. So work can stop anywhere."""

    reached: np.ndarray  # the round, or NOT_BEGUN; samples and snapshots up to it are filled in
    series: np.ndarray  # (..., observable, time)
    snapshots: np.ndarray  # (..., snapshot, y, x)
    lattices: np.ndarray  # this and the rest as in State
    extinct: np.ndarray
    spread: np.ndarray
    raised: np.ndarray  # empty unless the reading asks for it

    @classmethod
    def blank(cls, run: Run) -> "PartialRun":
        runs, lattice = (len(run.points), len(run.seeds)), (run.size, run.size)
        return cls(
            reached=np.full(runs, NOT_BEGUN),
            series=np.zeros((*runs, len(Census._fields), len(sample_times(run.rounds)))),
            snapshots=np.zeros((*runs, len(run.snapshots), *lattice), np.int8),
            lattices=np.zeros(runs + lattice, np.int8),
            extinct=np.full((*runs, len(KINDS)), NEVER),
            spread=np.zeros(runs, bool),
            raised=np.zeros(runs + (lattice if rules_of(run).decay == UNLESS_RAISED else (0, 0)), bool),
        )


def advance(run: Run, partial: PartialRun, width: int, pause: Callable[[], bool] = lambda: False) -> bool:
    """Play on, `width` lattices at a time, until all is done or `pause()` is true. Return whether all is done."""
    check_enabled()
    for replicate in range(len(run.seeds)):
        reached = partial.reached[:, replicate]
        while (behind := reached.min()) < run.rounds:
            _play_batch(run, partial, np.flatnonzero(reached == behind)[:width], replicate, pause)
            if pause():
                return bool(partial.reached.min() == run.rounds)
    return True


def _play_batch(run: Run, partial: PartialRun, lanes: np.ndarray, replicate: int, pause: Callable[[], bool]) -> None:
    batch = lanes, replicate
    every_point, seed = run.points, run.seeds[replicate]
    points = [Point(*every_point[lane]) for lane in lanes]
    engine = ENGINES[run.engine](points, rules_of(run), seed, _state_of(run, partial, lanes, replicate))

    times, begun = sample_times(run.rounds), partial.reached[lanes[0], replicate]
    samples, counts, step = set(times.tolist()), [], 1
    stops = sorted((stop for stop in samples.union(run.snapshots) if stop > begun), reverse=True)
    while stops:
        until, began = min(stops[-1], engine.round + step), time.monotonic()
        engine.advance(until)
        quick = time.monotonic() - began < SECONDS_PER_STEP
        step = min(2 * step, stops[-1] - until + step) if quick else max(1, step // 2)
        if until == stops[-1]:
            if stops.pop() in samples:
                counts.append(engine.census())
            if until in run.snapshots:
                where = (*batch, run.snapshots.index(until))
                partial.snapshots = _holding(partial.snapshots, where, engine.state().lattices)
        if pause():
            break

    if counts:
        first = np.searchsorted(times, begun, side="right")
        series = observables(np.stack(counts, axis=-1), points, run.size)
        partial.series[lanes, replicate, :, first : first + len(counts)] = series
    state = engine.state()
    del engine  # its memory is free before the lattices are copied
    partial.lattices = _holding(partial.lattices, batch, state.lattices)
    partial.reached[batch], partial.extinct[batch], partial.spread[batch] = state.round, state.extinct, state.spread
    if state.raised is not None:
        partial.raised[batch] = state.raised


def _state_of(run: Run, partial: PartialRun, lanes: np.ndarray, replicate: int) -> State:
    batch, reached = (lanes, replicate), int(partial.reached[lanes[0], replicate])
    if reached == NOT_BEGUN:
        lattice = initial_lattice(run.start, run.size, run.choices["punishment"], run.seeds[replicate])
        return State.initial(lattice, len(lanes), rules_of(run))
    raised = partial.raised[batch] if partial.raised.size else None
    return State(reached, partial.lattices[batch], partial.extinct[batch], partial.spread[batch], raised)


def _holding(array: np.ndarray, where: tuple, lattices: np.ndarray) -> np.ndarray:
    """Put lattices into an array, or into a wider copy of it if they would wrap."""
    if lattices.max() > np.iinfo(array.dtype).max:
        array = array.astype(np.int32)
    array[where] = lattices
    return array


def rules_of(run: Run) -> Rules:
    return Rules.of(**run.choices)
