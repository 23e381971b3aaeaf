"""The parameters and readings of the paper's model, in the form that its engines take."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

NOISE = 0.5  # the paper's K
DEFECTOR = -1  # a site holds this, or else a cooperator's punishing activity π
MOST_ACTIVITY = 2**24  # sums of π over a neighbourhood must fit 32 bits

# A noise of 0 is played as this, with prices that are whole numbers. Then only a tie is left to chance.
VANISHING_NOISE = 1e-20
LARGEST_DENOMINATOR = 10**5  # of those prices; payoffs up to 160 are then whole numbers that 32 bits hold exactly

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

    def prices(self) -> tuple[np.float32, ...]:
        """Return the factors of equations 1 and 2, r/G, 1, αΔ/k and Δ/k, and K, as every engine rounds them."""
        share = self.r / 5
        contribution = 1.0
        cost = self.alpha * self.delta / 4
        fine = self.delta / 4
        factors = [share, contribution, cost, fine]
        if self.noise > 0:
            return tuple(map(np.float32, [*factors, self.noise]))
        scale = _common_denominator(factors)  # without noise, the unit of payoffs changes nothing
        return tuple(map(np.float32, [*(factor * scale for factor in factors), VANISHING_NOISE]))


def _common_denominator(numbers: Iterable[float]) -> int:
    """Return the number that makes them whole. It passes over any that has too many digits for that."""
    common = 1
    for number in numbers:
        fraction = Fraction(number).limit_denominator(LARGEST_DENOMINATOR)
        with_it = math.lcm(common, fraction.denominator)
        if math.isclose(fraction, number, rel_tol=1e-14) and with_it <= LARGEST_DENOMINATOR:
            common = with_it
    return common
