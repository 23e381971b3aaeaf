"""How a run of the paper's game begins, and what it records. `own_games` does the same for all others."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import Layout, State
from spatialpgg.games.punishment.census import KINDS, Census, observables
from spatialpgg.games.punishment.parameters import UNLESS_RAISED, Point, Rules
from spatialpgg.games.punishment.starts import initial_lattice
from spatialpgg.model.mixtures import mixture
from spatialpgg.model.run import Run


def rules_of(run: Run) -> Rules:
    return Rules.of(**run.choices)


def layout(run: Run) -> Layout:
    return Layout(len(Census._fields), len(KINDS), marks=rules_of(run).decay == UNLESS_RAISED)


def initial_state(run: Run, lanes: int, seed: int) -> State:
    if isinstance(run.start, str) and run.start.startswith("patches"):
        places = mixture(run.start, list(run.game.cells), run.game.sides.defectors, "square", run.size, seed)
        return State.initial(np.array(list(run.game.cells.values()), np.int8)[places], lanes, rules_of(run))
    return State.initial(initial_lattice(run.start, run.size, run.choices["punishment"], seed), lanes, rules_of(run))


def series(run: Run, points: Sequence[tuple[float, ...]], counts: np.ndarray) -> np.ndarray:
    """From what the engine has counted, over (point, field, time)."""
    return observables(counts, [Point(*point) for point in points], run.size)
