"""A run under way: what has been measured so far, and the loop that drives an engine from sample to sample."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from types import ModuleType

import numpy as np

from spatialpgg.engine import own_games, paper_game
from spatialpgg.engine.averaging import AveragingEngine
from spatialpgg.engine.registry import spec_of
from spatialpgg.engine.state import State
from spatialpgg.games.punishment.census import NEVER
from spatialpgg.model.contest_names import alone, sides_in
from spatialpgg.model.lattices import dims_of
from spatialpgg.model.run import Run, sample_times
from spatialpgg.package.compiled import check_enabled

NOT_BEGUN = -1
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

    traits: np.ndarray | None = None  # this and the next only for a game that has some
    trait_snapshots: np.ndarray | None = None  # (..., snapshot, y, x, word)
    averages: np.ndarray | None = None  # as `series`, over the rounds since the sample before; if the run keeps them

    @classmethod
    def blank(cls, run: Run) -> "PartialRun":
        runs, lattice, layout = (len(run.points), len(run.seeds)), run.shape, _family(run).layout(run)
        pictures = (*runs, len(run.snapshots), *lattice)
        series = (*runs, layout.observables, len(sample_times(run.rounds)))
        return cls(
            reached=np.full(runs, NOT_BEGUN),
            series=np.zeros(series),
            snapshots=np.zeros(pictures, np.int8),
            lattices=np.zeros(runs + lattice, np.int8),
            extinct=np.full((*runs, layout.kinds), NEVER),
            spread=np.zeros(runs, bool),
            raised=np.zeros(runs + (lattice if layout.marks else (0, 0)), bool),
            traits=np.zeros((*runs, *lattice, layout.words), np.int64) if layout.words else None,
            trait_snapshots=np.zeros((*pictures, layout.words), np.int64) if layout.words else None,
            averages=np.zeros(series) if run.keeps_averages else None,
        )

    @classmethod
    def joined(cls, parts: Sequence["PartialRun"]) -> "PartialRun":
        """Their points, one after another."""
        if len(parts) == 1:
            return parts[0]
        return cls(**{name: np.concatenate([part.arrays[name] for part in parts]) for name in parts[0].arrays})

    def view(self, place: slice | tuple[slice, slice]) -> "PartialRun":
        return PartialRun(**{name: array[place] for name, array in self.arrays.items()})

    @property
    def arrays(self) -> dict[str, np.ndarray]:
        return {name: array for name, array in vars(self).items() if array is not None}


def _family(run: Run) -> ModuleType:
    return own_games if run.game.definition else paper_game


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
    points = [every_point[lane] for lane in lanes]
    engine = spec_of(run).build(run, points, seed, _state_of(run, partial, lanes, replicate))

    times, begun = sample_times(run.rounds), partial.reached[lanes[0], replicate]
    if partial.averages is not None:
        averages = partial.averages[batch]
        engine = AveragingEngine(engine, times, averages)
    samples, counts, step = set(times.tolist()), [], 1
    stops = sorted((stop for stop in samples.union(run.snapshots) if begun < stop <= run.rounds), reverse=True)
    while stops:
        until, began = min(stops[-1], engine.round + step), time.monotonic()
        engine.advance(until)
        quick = time.monotonic() - began < SECONDS_PER_STEP
        step = min(2 * step, stops[-1] - until + step) if quick else max(1, step // 2)
        if until == stops[-1]:
            if stops.pop() in samples:
                counts.append(engine.census())
            if until in run.snapshots:
                _keep_snapshot(partial, (*batch, run.snapshots.index(until)), engine.state())
        if pause():
            break

    if counts:
        first = np.searchsorted(times, begun, side="right")
        series = _family(run).series(run, points, np.stack(counts, axis=-1))
        partial.series[lanes, replicate, :, first : first + len(counts)] = series
    state = engine.state()
    del engine  # its memory is free before the lattices are copied
    partial.lattices = _holding(partial.lattices, batch, state.lattices)
    partial.reached[batch], partial.extinct[batch], partial.spread[batch] = state.round, state.extinct, state.spread
    if state.raised is not None:
        partial.raised[batch] = state.raised
    if partial.traits is not None:
        partial.traits[batch] = state.traits
    if partial.averages is not None:
        partial.averages[batch] = averages


def _keep_snapshot(partial: PartialRun, where: tuple, state: State) -> None:
    partial.snapshots = _holding(partial.snapshots, where, state.lattices)
    if partial.trait_snapshots is not None:
        partial.trait_snapshots[where] = state.traits


def _state_of(run: Run, partial: PartialRun, lanes: np.ndarray, replicate: int) -> State:
    batch, reached = (lanes, replicate), int(partial.reached[lanes[0], replicate])
    if reached == NOT_BEGUN and isinstance(run.start, str) and run.start.startswith("contest"):
        return _side_by_side(run.only([run.points[lane] for lane in lanes], run.seeds[replicate]), run.start)
    if reached == NOT_BEGUN:
        return _family(run).initial_state(run, len(lanes), run.seeds[replicate])
    raised = partial.raised[batch] if partial.raised.size else None
    traits = None if partial.traits is None else partial.traits[batch]
    lattices, extinct, spread = partial.lattices[batch], partial.extinct[batch], partial.spread[batch]
    return State(reached, lattices, extinct, spread, raised, traits, is_resumed=True)


def _side_by_side(run: Run, start: str) -> State:
    """Each side settles as it does in a run of its own with this seed."""
    (*sides, settling), settled = sides_in(start), []
    for members in sides:
        side = replace(run, start=alone(members), rounds=settling, snapshots=(), mean_of_all_rounds=False)
        advance(side, partial := PartialRun.blank(side), len(side.points))
        settled.append(partial)
    on_the_left = (
        np.indices(run.shape, sparse=True)[dims_of(run.lattice).index("site" if run.graph else "x")] < run.size / 2
    )
    left, right = settled
    lattices = np.where(on_the_left, left.lattices[:, 0], right.lattices[:, 0])
    traits = None
    if left.traits is not None and right.traits is not None:
        traits = np.where(on_the_left[..., None], left.traits[:, 0], right.traits[:, 0])
    return State(0, lattices, np.full_like(left.extinct[:, 0], NEVER), left.spread[:, 0], None, traits)


def _holding(array: np.ndarray, where: tuple, lattices: np.ndarray) -> np.ndarray:
    """Put lattices into an array, or into a wider copy of it if they would wrap."""
    if lattices.max() > np.iinfo(array.dtype).max:
        array = array.astype(np.int32)
    array[where] = lattices
    return array
