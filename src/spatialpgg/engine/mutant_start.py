"""The start `one`, in the two parts that a loop over seeds takes. See `seed_loop`."""

from dataclasses import replace

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.model.one_player_names import invasion_in
from spatialpgg.model.run import Run


def mutant_cell(run: Run) -> int:
    invasion = invasion_in(str(run.start), list(run.game.players))
    return run.game.cells[invasion.mutant]


def residents_alone(run: Run, lanes: int) -> State:
    """Return round 0 without the mutant."""
    invasion = invasion_in(str(run.start), list(run.game.players))
    lattice = np.full(run.shape, run.game.cells[invasion.residents], np.int8)
    return run.game.initial_state(replace(run, start=lattice), lanes, run.seeds[0])
