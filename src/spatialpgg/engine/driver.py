"""The loop that drives an engine from sample to sample, and fills a PartialRun."""

import functools
import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from spatialpgg.engine.averaging import AveragingEngine
from spatialpgg.engine.block_driver import advance_in_seed_loops
from spatialpgg.engine.earning import EarningEngine
from spatialpgg.engine.partial_run import NOT_BEGUN, Batch, PartialRun, RunUnderWay
from spatialpgg.engine.settling import first_state, settling_runs
from spatialpgg.engine.state import Engine, State
from spatialpgg.model.run import Run
from spatialpgg.package.compiled import check_enabled

SECONDS_PER_STEP = 0.1  # between two looks at `pause`


def advance(run: Run, partial: PartialRun, width: int, pause: Callable[[], bool] = lambda: False) -> bool:
    """Play on, `width` lattices at a time, until all is done or `pause()` is true. Return whether all is done."""
    check_enabled()
    play_batch = functools.partial(_play_batch, run, partial, pause=pause)
    if run.seeds_in_block and run.engine_spec.loops_over_seeds(math.prod(run.shape), run.ensemble):
        return advance_in_seed_loops(RunUnderWay(run, partial), width, play_batch, pause)
    every_lane = np.arange(len(partial.reached))
    unfinished = np.flatnonzero(partial.reached.min(axis=0) < run.rounds)
    for replicate in unfinished.tolist():
        while partial.reached[:, replicate].min() < run.rounds:
            lanes = partial.furthest_behind((every_lane, replicate))
            play_batch((lanes[:width], replicate))
            if pause():
                return bool(partial.reached.min() == run.rounds)
    return True


def _play_batch(run: Run, partial: PartialRun, batch: Batch, pause: Callable[[], bool]) -> None:
    lanes, replicate = batch
    every_point = run.points
    points = [every_point[lane] for lane in lanes]
    seed = run.seeds[replicate]
    begun = partial.reached[lanes[0], replicate]
    times = run.recorded_rounds

    state = _first_state(run.only(points, seed)) if begun == NOT_BEGUN else partial.state_of(batch)
    engine = run.engine_spec.build(run.on_graph_of(seed), points, seed, state)
    del state  # a large lattice is then held only once
    if run.payoffs:
        engine = EarningEngine(engine, run.game.earnings_census(run.on_graph_of(seed), points, seed))
    if partial.averages is not None:
        averages = partial.averages[batch]
        engine = AveragingEngine(engine, times, averages)

    samples = set(times.tolist())
    stops = sorted(stop for stop in samples.union(run.snapshots, [run.rounds]) if begun < stop <= run.rounds)
    counts = []
    for stop in _play_to_each(stops, engine, pause):
        if stop in samples:
            counts.append(engine.census())
        if stop in run.snapshots:
            partial.keep_snapshot(batch, run.snapshots.index(stop), engine.state())

    if counts:
        first = int(np.searchsorted(times, begun, side="right"))
        partial.keep_samples(run.only(points, seed), batch, first, np.stack(counts, axis=-1))
    state = engine.state()
    del engine  # its memory is free before the lattices are copied
    partial.keep_state(batch, state)
    if partial.averages is not None:
        partial.averages[batch] = averages


def _play_to_each(stops: list[int], engine: Engine, pause: Callable[[], bool]) -> Iterator[int]:
    """Yield each of these rounds once the engine has reached it. Steps are sized so that `pause` is asked often."""
    step = 1
    for stop in stops:
        until = None
        while until != stop:
            until = min(stop, engine.round + step)
            began = time.monotonic()
            engine.advance(until)
            was_quick = time.monotonic() - began < SECONDS_PER_STEP
            step = min(2 * step, stop - until + step) if was_quick else max(1, step // 2)
            if until == stop:
                yield stop
            if pause():
                return


def _first_state(run: Run) -> State:
    """Return round 0 of a run that has one seed."""
    settled = []
    for settling in settling_runs(run):
        partial = PartialRun.blank(settling)
        advance(settling, partial, len(settling.points))
        settled.append(partial)
    return first_state(run, settled)
