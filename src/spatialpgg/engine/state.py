"""What every engine has in common: the state that it advances, and the calls that it answers."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from spatialpgg.games.punishment.census import KINDS, NEVER, is_frozen
from spatialpgg.games.punishment.parameters import MOST_ACTIVITY, UNLESS_RAISED, Rules


class Layout(NamedTuple):
    """What a run of a game keeps."""

    observables: int
    kinds: int  # that can die out
    marks: bool = False  # whether a state has `raised`
    words: int = 0  # in a player's traits


@dataclass(frozen=True)
class State:
    """All that there is to save of several lattices that share a seed, after a whole round.

    The random numbers follow from the seed and the round, so they have no state.
    """

    round: int
    lattices: np.ndarray  # (lane, y, x): -1 for a defector, else π; in a game of one's own, the strategy's place
    extinct: np.ndarray  # (lane, kind): the round in which each of KINDS died out, or NEVER; or as `population` says
    spread: np.ndarray  # (lane): whether a defector spread since the last decay; false unless the reading asks
    raised: np.ndarray | None  # (lane, y, x): who raised π since the last decay; None unless the reading asks
    traits: np.ndarray | None = None  # (lane, ..., word): of a game in Python; None until its start has set them
    is_resumed: bool = False  # an engine has played it, if only to round 0

    @classmethod
    def of_own_game(
        cls, round_: int, lattices: np.ndarray, extinct: np.ndarray, traits: np.ndarray | None = None
    ) -> "State":
        return cls(round_, lattices, extinct, np.zeros(len(lattices), bool), None, traits)

    @classmethod
    def initial(cls, lattice: np.ndarray, lanes: int, rules: Rules) -> "State":
        """`extinct` is left to the engine, which looks at the lattices that it is given."""
        shape = (lanes, *lattice.shape)
        raised = np.broadcast_to(False, shape) if rules.decay == UNLESS_RAISED else None
        extinct = np.full((lanes, len(KINDS)), NEVER)
        return cls(0, np.broadcast_to(lattice, shape), extinct, np.zeros(lanes, bool), raised)


class Engine(Protocol):
    """Advances one lattice for each point, and never alters the state that it was given.

    Neither the company of other points, nor stops on the way, nor a new engine built from `state()` changes a bit.
    """

    round: int

    def advance(self, until: int) -> None:
        """Play up to and including round `until`."""

    def census(self) -> np.ndarray:
        """Counts over (lane, field of Census)."""

    def state(self) -> State:
        """A copy of the state."""


def frozen(extinct: np.ndarray) -> np.ndarray:
    """For each lane of a State."""
    return is_frozen.py_func(extinct.T)  # type: ignore[attr-defined]


def activity_overflow() -> OverflowError:
    return OverflowError(f"a player's punishing activity has passed {MOST_ACTIVITY}, the most that can be simulated")
