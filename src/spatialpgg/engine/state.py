"""What every engine has in common: the state that it advances, and the calls that it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

NEVER = -1  # the round of an extinction that has not happened


class Layout(NamedTuple):
    """What a run of a game keeps for each of its lattices."""

    observables: int
    kinds: int  # that can die out
    marks: Mapping[str, tuple[int, ...]] = {}  # the shape of each of the state's marks
    words: int = 0  # in a player's traits


@dataclass(frozen=True)
class State:
    """All that there is to save of several lattices that share a seed, after a whole round.

    Every array begins with the lane, that is, with the lattice. The random numbers follow from the seed and the round,
    so they have no state.
    """

    round: int
    lattices: np.ndarray  # (lane, y, x): each site's cell, which holds its strategy and may hold a small trait too
    extinct: np.ndarray  # (lane, kind): the round in which each kind of player died out, or NEVER
    marks: Mapping[str, np.ndarray] = field(default_factory=dict)  # flags that the rules remember, by name
    traits: np.ndarray | None = None  # (lane, y, x, word): those that no cell holds; None until a start has set them
    is_resumed: bool = False  # an engine has played it, if only to round 0


class Engine(Protocol):
    """Advances one lattice for each point, and never alters the state that it was given.

    Neither the other points, nor stops on the way, nor a new engine built from `state()` changes a bit of a lattice.
    """

    round: int

    def advance(self, until: int) -> None:
        """Play up to and including round `until`."""

    def census(self) -> np.ndarray:
        """Return the counts over (lane, field) from which the game makes its observables."""

    def state(self) -> State:
        """Return a copy of the state."""
