"""The state of the paper's game. A cell holds -1 for a defector, and else the trait π of a cooperator.

Two readings need a mark: `spread` says whether a defector spread since the last decay, and `raised` who raised π.
"""

import numpy as np

from spatialpgg.engine.state import NEVER, State
from spatialpgg.games.punishment.census import KINDS, is_frozen
from spatialpgg.games.punishment.parameters import MOST_ACTIVITY, PunishmentRules


def initial_state(lattice: np.ndarray, lanes: int, rules: PunishmentRules) -> State:
    """Return round 0. The extinctions are left to the engine, which looks at the lattices that it is given."""
    lattices = np.broadcast_to(lattice, (lanes, *lattice.shape))
    extinct = np.full((lanes, len(KINDS)), NEVER)
    shapes = rules.mark_shapes(lattice.shape)
    marks = {name: np.broadcast_to(False, (lanes, *shape)) for name, shape in shapes.items()}
    return State(0, lattices, extinct, marks)


def frozen(extinct: np.ndarray) -> np.ndarray:
    """Return, for each lane of a state, whether nothing can change any more."""
    return is_frozen.py_func(extinct.T)  # type: ignore[attr-defined]


def activity_overflow() -> OverflowError:
    return OverflowError(f"a player's punishing activity has passed {MOST_ACTIVITY}, the most that can be simulated")
