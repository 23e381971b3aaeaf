"""The parts that a game's description is made of: its parameters, options, observables and strategies."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import xarray as xr

UNRESOLVED = "unresolved"  # stands in place of a phase, so no strategy may have this name


class Parameter(NamedTuple):
    symbol: str  # in a figure
    label: str  # on an axis
    meaning: str  # in a file and in the manual
    default: float | None = None  # names and labels leave it out at this value
    highest: float = 1e6  # payoffs then stay far inside 32-bit floats
    scan_range: tuple[float, float] | None = None  # where a scan looks by default
    other_names: tuple[str, ...] = ()  # that a user might type for it
    helps: int = 0  # 1 if more of it works against the defectors, -1 if for them, and 0 if it may do either
    signed: bool = False  # it may be negative
    always_named: bool = False  # also at its default
    has_flag: bool = False  # a command takes it as --NAME; else as --set NAME=VALUE

    def may_be_scanned_at(self, value: float) -> bool:
        return self.signed or value > 0


class Option(NamedTuple):
    """A choice between rules. The first is the default."""

    name: str
    choices: tuple[str, ...]
    meaning: str
    form: str = ""  # describes the choices, where they are too many to list
    other_names: tuple[str, ...] = ()
    is_compared: bool = False  # each row of a series of snapshots names its own choice
    why_no_choice: str = ""  # if it has only one, which a user need not know
    # An option with this has no fixed default. Records leave it out while it has the choice that suits the others.
    usual: Callable[[Mapping[Any, Any]], str] | None = None


class Observable(NamedTuple):
    label: str
    meaning: str = ""  # of one that a run file holds
    derive: "Callable[[xr.Dataset], np.ndarray] | None" = None  # for one that a run file does not hold
    earners: tuple[str, ...] = ()  # makes it the mean payoff of these kinds of player, which a run holds on request


class Mean(NamedTuple):
    """A share of the sites that is tested for drift and averaged."""

    observable: str | None  # None if it is always 0
    symbol: str
    meaning: str


class Strategy(NamedTuple):
    side: str  # the defectors' name, or one that all the others share
    offset: float  # its share of the sites is this, plus the weighted sum of the game's means
    weights: Mapping[str, float]
    extinctions: tuple[str, ...]  # it is gone for good from the last of the rounds that these variables hold

    def share(self, means: Any) -> Any:
        """Return its share of the sites, from a row or a table of the game's means."""
        return self.offset + sum(weight * means[name] for name, weight in self.weights.items())


class Sides(NamedTuple):
    """The defectors against all others, whom a slab start sets side by side."""

    defectors: str  # their strategy
    share: str  # the observable for the share of the others; also the name of its mean
    defectors_share: str
    bonds: str  # the observable for the bonds between the sides
    pure_columns: tuple[str, str]  # the observables for the columns that the others, or the defectors, have alone
    others_in_words: str
    defectors_in_words: str
    neutral: bool = True  # the others earn the same once the defectors have died out


class Sawtooth(NamedTuple):
    """What a rule that acts only after every second round makes of the observables that it touches."""

    observables: tuple[str, ...]
    teeth: tuple[str, str]  # the state of a lattice after an even round, and after an odd one
    applies: Callable[[Mapping[Any, Any]], bool]  # under these options


class Colouring(NamedTuple):
    """Which colours of a palette a game's players get."""

    colour_set: str  # "players" are the paper's three; "strategies" serve any game
    places: Mapping[str, int]  # of each kind of player in that set
    shaded_trait: str | None = None  # a cell holds this trait, and a picture shades the site by it


def trait_dims(name: str, initial: np.ndarray) -> list[str]:
    """Return the dimensions that a trait which is a table has in a run file, beside those of the lattice."""
    return [f"{name}_{axis}" for axis in range(initial.ndim)]
