"""Compiled code that plays one seed after another from the start `one`, where most runs last only a few rounds."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.model.one_player_names import invasion_in
from spatialpgg.model.run import Run

# It takes the seeds, the site of each one's mutant, the mutant's cell and the last round. It returns the extinctions
# of the seeds that it has played to their end, over (seed, lane, kind). Those are the first ones, and may be none:
# it gives up a seed after a fraction of a second, or at anything unusual, and leaves that one to the engine.
PlaySeeds = Callable[[np.ndarray, np.ndarray, int, int], np.ndarray]


class SeedLoop(NamedTuple):
    lanes: np.ndarray  # the places of the points that it plays
    play: PlaySeeds


def mutant_cell(run: Run) -> int:
    invasion = invasion_in(str(run.start), list(run.game.players))
    return run.game.cells[invasion.mutant]


def residents_alone(run: Run, lanes: int) -> State:
    """Return round 0 without the mutant."""
    invasion = invasion_in(str(run.start), list(run.game.players))
    lattice = np.full(run.shape, run.game.cells[invasion.residents], np.int8)
    return run.game.initial_state(replace(run, start=lattice), lanes, run.seeds[0])
