"""The parameters and readings of the paper's model, in the form that its engines take."""

from typing import NamedTuple

import numpy as np

NOISE = 0.5  # the paper's K
DEFECTOR = -1  # a site holds this, or else a cooperator's punishing activity π
MOST_ACTIVITY = 2**24  # sums of π over a neighbourhood must fit 32 bits

# Two sentences of the paper can be read in several ways; docs/model.md spells them out. The default comes first.
WITNESSES = ("once", "per_group", "neighbours")
DECAYS = ("second_round", "every_round", "unless_raised", "unless_spread")
ONCE, PER_GROUP, NEIGHBOURS = range(len(WITNESSES))
SECOND_ROUND, EVERY_ROUND, UNLESS_RAISED, UNLESS_SPREAD = range(len(DECAYS))
READINGS = tuple(f"{witnesses}/{decay}" for witnesses in WITNESSES for decay in DECAYS)
DEFAULT_READING = READINGS[0]


class PunishmentRules(NamedTuple):
    """The kind of punishment and the reading, as numbers for compiled code."""

    adaptive: bool
    witnesses: int
    decay: int

    @classmethod
    def of(cls, punishment: str, reading: str = DEFAULT_READING) -> "PunishmentRules":
        """Steady punishment has no ambiguous sentence, so it ignores the reading."""
        adaptive = punishment == "adaptive"
        if not adaptive:
            reading = DEFAULT_READING
        witnesses, decay = reading.split("/")
        return cls(adaptive, WITNESSES.index(witnesses), DECAYS.index(decay))

    @property
    def reading(self) -> str:
        return f"{WITNESSES[self.witnesses]}/{DECAYS[self.decay]}"

    def mark_shapes(self, lattice: tuple[int, ...]) -> dict[str, tuple[int, ...]]:
        """Return the flags that this reading remembers from one decay to the next, for a lattice of this shape."""
        if self.decay == UNLESS_SPREAD:
            return {"spread": ()}
        if self.decay == UNLESS_RAISED:
            return {"raised": lattice}
        return {}


class Point(NamedTuple):
    """One point in parameter space."""

    r: float
    alpha: float
    delta: float
    noise: float = NOISE

    def prices(self) -> tuple[np.float32, np.float32, np.float32, np.float32]:
        """Return the factors of equations 1 and 2, r/G, αΔ/k and Δ/k, and K, as every engine rounds them."""
        share = self.r / 5
        cost = self.alpha * self.delta / 4
        fine = self.delta / 4
        return np.float32(share), np.float32(cost), np.float32(fine), np.float32(self.noise)
