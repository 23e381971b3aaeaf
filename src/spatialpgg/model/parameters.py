"""What defines a run. Values are checked before they get here, in `spatialpgg.settings`."""

import itertools
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

import numpy as np

Punishment = Literal["adaptive", "steady"]
StartName = Literal["random", "slab", "diagonal", "rough", "layers"]
EngineName = Literal["lanes", "reference", "events"]
Axis = Literal["r", "alpha", "delta", "noise"]
AXES: tuple[Axis, ...] = get_args(Axis)
MEANINGS = {
    "r": "synergy factor",
    "alpha": "cost of punishing, per unit of fine",
    "delta": "fine, per unit of punishing activity",
    "noise": "noise K of imitation",
    "seed": "seed of the random numbers",
}

DEFECTOR = -1  # a site holds this, or else a cooperator's punishing activity π
MOST_ACTIVITY = 2**24  # sums of π over a neighbourhood must fit 32 bits
MOST_EVENTS_SIZE = 32_000  # in that engine a coordinate must fit 15 bits, and twice the number of bonds 32

# Two sentences of the paper can be read in several ways; docs/model.md spells them out. The default comes first.
WITNESSES = ("once", "per_group", "neighbours")
DECAYS = ("second_round", "every_round", "unless_raised", "unless_spread")
ONCE, PER_GROUP, NEIGHBOURS = range(len(WITNESSES))
SECOND_ROUND, EVERY_ROUND, UNLESS_RAISED, UNLESS_SPREAD = range(len(DECAYS))
READINGS = tuple(f"{witnesses}/{decay}" for witnesses in WITNESSES for decay in DECAYS)
DEFAULT_READING = READINGS[0]


class Rules(NamedTuple):
    """The kind of punishment and the reading, as numbers for compiled code."""

    adaptive: bool
    witnesses: int
    decay: int

    @classmethod
    def of(cls, punishment: Punishment, reading: str = DEFAULT_READING) -> "Rules":
        witnesses, decay = (reading if punishment == "adaptive" else DEFAULT_READING).split("/")
        return cls(punishment == "adaptive", WITNESSES.index(witnesses), DECAYS.index(decay))


class Point(NamedTuple):
    """One point in parameter space."""

    r: float
    alpha: float
    delta: float
    noise: float = 0.5

    def prices(self) -> tuple[np.float32, np.float32, np.float32, np.float32]:
        """The factors of equations 1 and 2, r/G, αΔ/k and Δ/k, and K, as every engine rounds them."""
        share, cost, fine = self.r / 5, self.alpha * self.delta / 4, self.delta / 4
        return np.float32(share), np.float32(cost), np.float32(fine), np.float32(self.noise)


@dataclass(frozen=True, eq=False)
class Run:
    """A run, or a batch of them: a tuple for r, alpha, delta, noise or seed adds a dimension of that name."""

    r: float | tuple[float, ...]
    alpha: float | tuple[float, ...]
    delta: float | tuple[float, ...]
    size: int
    rounds: int
    seed: int | tuple[int, ...]
    noise: float | tuple[float, ...] = 0.5
    punishment: Punishment = "adaptive"
    start: StartName | np.ndarray = field(default="random")
    snapshots: tuple[int, ...] = ()
    engine: EngineName = "lanes"
    reading: str = DEFAULT_READING

    @property
    def rules(self) -> Rules:
        return Rules.of(self.punishment, self.reading)

    @property
    def dimensions(self) -> tuple[str, ...]:
        return tuple(name for name in (*AXES, "seed") if isinstance(getattr(self, name), tuple))

    @property
    def points(self) -> list[Point]:
        return [Point(*values) for values in itertools.product(*(_several(getattr(self, axis)) for axis in AXES))]

    @property
    def seeds(self) -> tuple[int, ...]:
        return _several(self.seed)


def _several(value: object) -> tuple:
    return value if isinstance(value, tuple) else (value,)
