"""The loop that drives an engine's seed loops through a block of seeds. See `seed_loop`."""

import math
from collections.abc import Callable

import numpy as np

from spatialpgg.engine.mutant_start import mutant_cell
from spatialpgg.engine.partial_run import NOT_BEGUN, Batch, RunUnderWay
from spatialpgg.engine.seed_loop import PlaySeeds
from spatialpgg.model.one_player import mutant_sites

PlayBatch = Callable[[Batch], None]  # in an engine of its own, to its end or to a pause


def advance_in_seed_loops(block: RunUnderWay, width: int, play_batch: PlayBatch, pause: Callable[[], bool]) -> bool:
    """Play on, `width` points at a time, until all is done or `pause()` is true. Return whether all is done."""
    run, partial = block
    assert run.engine_spec.seed_loops
    points = run.points
    on_graph = run.on_graph_of(run.seeds[0])
    for first in range(0, len(points), width):
        for lanes, play in run.engine_spec.seed_loops(on_graph, points[first : first + width]):
            if not _play_seeds(block, first + lanes, play, play_batch, pause):
                return bool(partial.reached.min() == run.rounds)
    return True


def _play_seeds(
    block: RunUnderWay, lanes: np.ndarray, play: PlaySeeds, play_batch: PlayBatch, pause: Callable[[], bool]
) -> bool:
    """Play a block's seeds at some points, and return whether they are done.

    The seed loop plays as many as it can in a moment. The next one, at which it gave up, is played by an engine of its
    own, which can stop in the middle of a long run.
    """
    run, partial = block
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
            lagging = partial.furthest_behind((lanes, replicate))
            play_batch((lagging, replicate))
            done += partial.reached[lanes, replicate].min() == run.rounds
        if pause():
            break
    return done == len(waiting)
