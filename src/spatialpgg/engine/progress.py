"""A run under way: what has been measured so far, and the loop that drives an engine from sample to sample."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spatialpgg.engine.state import Engine, State
from spatialpgg.model.observables import KINDS, NEVER, OBSERVABLES, observables, sample_times
from spatialpgg.model.parameters import UNLESS_RAISED, EngineName, Run
from spatialpgg.model.starts import initial_lattice

NOT_BEGUN = -1
SECONDS_PER_STEP = 0.1  # between two looks at `pause`


@dataclass
class Progress:
    """Every array is over (point, seed, ...), and each lattice has a round of its own. So work can stop anywhere."""

    reached: np.ndarray  # the round, or NOT_BEGUN; samples and snapshots up to it are filled in
    series: np.ndarray  # (..., observable, time)
    snapshots: np.ndarray  # (..., snapshot, y, x)
    lattices: np.ndarray  # this and the rest as in State
    extinct: np.ndarray
    spread: np.ndarray
    raised: np.ndarray  # empty unless the reading asks for it

    @classmethod
    def blank(cls, run: Run) -> "Progress":
        runs, lattice = (len(run.points), len(run.seeds)), (run.size, run.size)
        return cls(
            reached=np.full(runs, NOT_BEGUN),
            series=np.zeros((*runs, len(OBSERVABLES), len(sample_times(run.rounds)))),
            snapshots=np.zeros((*runs, len(run.snapshots), *lattice), np.int8),
            lattices=np.zeros(runs + lattice, np.int8),
            extinct=np.full((*runs, len(KINDS)), NEVER),
            spread=np.zeros(runs, bool),
            raised=np.zeros(runs + (lattice if run.rules.decay == UNLESS_RAISED else (0, 0)), bool),
        )


def advance(run: Run, progress: Progress, width: int, pause: Callable[[], bool] = lambda: False) -> bool:
    """Play on, `width` lattices at a time, until all is done or `pause()` is true. Return whether all is done."""
    for replicate in range(len(run.seeds)):
        reached = progress.reached[:, replicate]
        while (behind := reached.min()) < run.rounds:
            _play_batch(run, progress, np.flatnonzero(reached == behind)[:width], replicate, pause)
            if pause():
                return bool(progress.reached.min() == run.rounds)
    return True


def _play_batch(run: Run, progress: Progress, lanes: np.ndarray, replicate: int, pause: Callable[[], bool]) -> None:
    batch = lanes, replicate
    every_point, seed = run.points, run.seeds[replicate]
    points = [every_point[lane] for lane in lanes]
    engine = _engine(run.engine)(points, run.rules, seed, _state_of(run, progress, lanes, replicate))

    times, begun = sample_times(run.rounds), progress.reached[lanes[0], replicate]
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
                progress.snapshots = _holding(progress.snapshots, where, engine.state().lattices)
        if pause():
            break

    if counts:
        first = np.searchsorted(times, begun, side="right")
        series = observables(np.stack(counts, axis=-1), points, run.size)
        progress.series[lanes, replicate, :, first : first + len(counts)] = series
    state = engine.state()
    del engine  # its memory is free before the lattices are copied
    progress.lattices = _holding(progress.lattices, batch, state.lattices)
    progress.reached[batch], progress.extinct[batch], progress.spread[batch] = state.round, state.extinct, state.spread
    if state.raised is not None:
        progress.raised[batch] = state.raised


def _state_of(run: Run, progress: Progress, lanes: np.ndarray, replicate: int) -> State:
    batch, reached = (lanes, replicate), int(progress.reached[lanes[0], replicate])
    if reached == NOT_BEGUN:
        lattice = initial_lattice(run.start, run.size, run.punishment, run.seeds[replicate])
        return State.initial(lattice, len(lanes), run.rules)
    raised = progress.raised[batch] if progress.raised.size else None
    return State(reached, progress.lattices[batch], progress.extinct[batch], progress.spread[batch], raised)


def _holding(array: np.ndarray, where: tuple, lattices: np.ndarray) -> np.ndarray:
    """Put lattices into an array, or into a wider copy of it if they would wrap."""
    if lattices.max() > np.iinfo(array.dtype).max:
        array = array.astype(np.int32)
    array[where] = lattices
    return array


def _engine(name: EngineName) -> type[Engine]:
    if name == "reference":
        from spatialpgg.engine.reference import ReferenceEngine

        return ReferenceEngine
    if name == "events":
        from spatialpgg.engine.events import EventsEngine

        return EventsEngine
    from spatialpgg.engine.lanes import LanesEngine

    return LanesEngine
