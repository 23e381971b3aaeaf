"""What the players of each strategy earn together, under rules in Python.

Their `payoff` may draw random numbers or change a trait. So it is asked on a copy, and the run goes on undisturbed.
"""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.rules.engine.lane import RulesLane


def earnings(copies: Sequence[RulesLane], state: State) -> np.ndarray:
    """Return the earnings per site, over (lane, strategy). There is a copy for each lane of the state."""
    rows = []
    for index, copy in enumerate(copies):
        words = None if state.traits is None else state.traits[index]
        copy.take_up(state.round, state.lattices[index], words, state.extinct[index])
        rows.append(copy.earnings())
    return np.array(rows)
