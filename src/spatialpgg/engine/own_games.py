"""How a run of a game of one's own begins, and what it records. `paper_game` does the same for the paper's."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import Layout, State
from spatialpgg.games.punishment.census import NEVER
from spatialpgg.model.mixtures import mixture
from spatialpgg.model.run import Run


def layout(run: Run) -> Layout:
    strategies, traits = len(run.game.strategies), run.game.traits
    return Layout(2 * strategies + 1 + len(traits), strategies + 1, words=sum(each.size for each in traits.values()))


def initial_state(run: Run, lanes: int, seed: int) -> State:
    """The engine sets the traits."""
    strategies, start = list(run.game.strategies), run.start
    if isinstance(start, str):
        start = mixture(start, strategies, run.game.sides.defectors, run.lattice, run.size, seed)
    extinct = np.full((lanes, len(strategies) + 1), NEVER)
    return State.of_own_game(0, np.broadcast_to(start, (lanes, *start.shape)), extinct)


def series(run: Run, points: Sequence[tuple[float, ...]], counts: np.ndarray) -> np.ndarray:
    """These engines give shares."""
    return counts
