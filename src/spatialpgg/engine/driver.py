"""The loop that drives an engine from sample to sample, and fills a PartialRun."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from spatialpgg.engine.averaging import AveragingEngine
from spatialpgg.engine.earning import EarningEngine
from spatialpgg.engine.mutant_start import mutant_cell
from spatialpgg.engine.partial_run import NOT_BEGUN, Batch, PartialRun
from spatialpgg.engine.seed_loop import PlaySeeds
from spatialpgg.engine.state import NEVER, Engine, State
from spatialpgg.model.contest_names import alone, sides_in
from spatialpgg.model.game import Points
from spatialpgg.model.mixtures import left_half
from spatialpgg.model.one_player import mutant_sites
from spatialpgg.model.run import Run
from spatialpgg.model.settled_names import SettledStart, is_settled, read_settled
from spatialpgg.package.compiled import check_enabled

SECONDS_PER_STEP = 0.1  # between two looks at `pause`


def advance(run: Run, partial: PartialRun, width: int, pause: Callable[[], bool] = lambda: False) -> bool:
    """Play on, `width` lattices at a time, until all is done or `pause()` is true. Return whether all is done."""
    check_enabled()
    if run.seeds_in_block and run.engine_spec.loops_over_seeds(math.prod(run.shape), run.ensemble):
        return _advance_in_seed_loops(run, partial, width, pause)
    unfinished = np.flatnonzero(partial.reached.min(axis=0) < run.rounds)
    for replicate in unfinished.tolist():
        reached = partial.reached[:, replicate]
        while reached.min() < run.rounds:
            furthest_behind = np.flatnonzero(reached == reached.min())
            _play_batch(run, partial, (furthest_behind[:width], replicate), pause)
            if pause():
                return bool(partial.reached.min() == run.rounds)
    return True


def _advance_in_seed_loops(run: Run, partial: PartialRun, width: int, pause: Callable[[], bool]) -> bool:
    assert run.engine_spec.seed_loops
    points = run.points
    on_graph = run.on_graph_of(run.seeds[0])
    for first in range(0, len(points), width):
        for lanes, play in run.engine_spec.seed_loops(on_graph, points[first : first + width]):
            if not _play_seeds(run, partial, first + lanes, play, pause):
                return bool(partial.reached.min() == run.rounds)
    return True


def _play_seeds(run: Run, partial: PartialRun, lanes: np.ndarray, play: PlaySeeds, pause: Callable[[], bool]) -> bool:
    """Play a block's seeds at some points, and return whether they are done.

    The seed loop plays as many as it can in a moment. The next one, at which it gave up, is played by an engine of its
    own, which can stop in the middle of a long run.
    """
    waiting = np.flatnonzero(partial.reached[lanes].min(axis=0) < run.rounds)
    seeds = run.seeds[0] + waiting
    sites = mutant_sites(seeds, math.prod(run.shape))
    done = 0
    while done < len(waiting):
        if partial.reached[lanes[0], waiting[done]] == NOT_BEGUN:
            extinct = play(seeds[done:], sites[done:], mutant_cell(run), run.rounds)
            ended = np.ix_(lanes, waiting[done : done + len(extinct)])
            partial.extinct[ended] = extinct.swapaxes(0, 1)
            partial.reached[ended] = run.rounds
            done += len(extinct)
        if done < len(waiting):
            replicate = int(waiting[done])
            _play_furthest_behind(run, partial, (lanes, replicate), pause)
            done += partial.reached[lanes, replicate].min() == run.rounds
        if pause():
            break
    return done == len(waiting)


def _play_furthest_behind(run: Run, partial: PartialRun, batch: Batch, pause: Callable[[], bool]) -> None:
    """Lanes differ in their rounds if a run was stopped, and is taken up with another width."""
    lanes, replicate = batch
    reached = partial.reached[batch]
    _play_batch(run, partial, (lanes[reached == reached.min()], replicate), pause)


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
        first = np.searchsorted(times, begun, side="right")
        series = _series_from(run, points, np.stack(counts, axis=-1))
        partial.series[lanes, replicate, :, first : first + len(counts)] = series
    state = engine.state()
    del engine  # its memory is free before the lattices are copied
    partial.keep_state(batch, state)
    if partial.averages is not None:
        partial.averages[batch] = averages


def _series_from(run: Run, points: Points, counts: np.ndarray) -> np.ndarray:
    """`counts` is over (point, field, time). The earnings at its end are recorded as they are."""
    own_counts, earnings = np.split(counts, [counts.shape[1] - len(run.earnings)], axis=1)
    return np.concatenate([run.game.series_from(run, points, own_counts), earnings], axis=1)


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
    if isinstance(run.start, str) and run.start.startswith("contest"):
        return _side_by_side(run, run.start)
    if isinstance(run.start, str) and is_settled(run.start):
        return _settled_elsewhere(run, read_settled(run.start))
    return run.game.initial_state(run, len(run.points), run.seeds[0])


def _side_by_side(run: Run, start: str) -> State:
    """Join the left half of one settled mixture to the right half of another."""
    left_members, right_members, settling = sides_in(start)
    left = _settled(run, alone(left_members), settling)
    right = _settled(run, alone(right_members), settling)

    on_the_left = left_half(run.lattice, run.size)
    lattices = np.where(on_the_left, left.lattices, right.lattices)
    traits = None
    if left.traits is not None and right.traits is not None:
        traits = np.where(on_the_left[..., None], left.traits, right.traits)
    return _begun_anew(left, lattices, traits)


def _settled_elsewhere(run: Run, start: SettledStart) -> State:
    """Give each point the lattice that has settled at another value of one parameter. Most points share that."""
    place = run.game.axes.index(start.axis)
    elsewhere = [(*point[:place], start.value, *point[place + 1 :]) for point in run.points]
    distinct = list(dict.fromkeys(elsewhere))
    state = _settled(run.only(distinct, run.seeds[0]), start.first_start, start.rounds)

    lanes = [distinct.index(point) for point in elsewhere]
    marks = {name: flags[lanes] for name, flags in state.marks.items()}
    traits = None if state.traits is None else state.traits[lanes]
    copies = State(state.round, state.lattices[lanes], state.extinct[lanes], marks, traits)
    return _begun_anew(copies, copies.lattices, copies.traits)


def _settled(run: Run, start: str, rounds: int) -> State:
    """Return the end of a run from this start, with the same points and seed."""
    settling = replace(run, start=start, rounds=rounds, snapshots=(), mean_of_all_rounds=False, payoffs=False)
    lanes = len(settling.points)
    partial = PartialRun.blank(settling)
    advance(settling, partial, lanes)
    return partial.state_of((np.arange(lanes), 0))


def _begun_anew(like: State, lattices: np.ndarray, traits: np.ndarray | None) -> State:
    """Return these lattices as round 0, which remembers nothing of the rounds before."""
    marks = {name: np.zeros_like(flags) for name, flags in like.marks.items()}
    return State(0, lattices, np.full_like(like.extinct, NEVER), marks, traits)
