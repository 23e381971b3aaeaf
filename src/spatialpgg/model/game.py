"""All that analysis, plots, store, audit and workflow know of a game. `spatialpgg.games` holds the instances."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.games.punishment.parameters import UNLESS_RAISED, Rules
from spatialpgg.games.rules.definition import PythonGame
from spatialpgg.model.start_names import Shape


class Parameter(NamedTuple):
    symbol: str  # in a figure
    label: str  # on an axis
    meaning: str  # in a file and in the manual
    default: float | None = None  # names and labels leave it out at this value
    positive: bool = False  # else it may be 0
    highest: float = 1e6  # payoffs then stay far inside 32-bit floats
    scan_range: tuple[float, float] | None = None  # where a scan looks by default
    other_names: tuple[str, ...] = ()  # that a user might type for it
    helps: int = 0  # 1 if more of it works against the defectors, -1 if for them, and 0 if it may do either
    signed: bool = False  # it may be negative
    always_named: bool = False  # also at its default

    def may_be_scanned_at(self, value: float) -> bool:
        return self.signed or value > 0


class Option(NamedTuple):
    """A choice between rules. The first is the default."""

    name: str
    choices: tuple[str, ...]
    meaning: str
    form: str = ""  # describes the choices, where they are too many to list
    other_names: tuple[str, ...] = ()


class Observable(NamedTuple):
    label: str
    meaning: str = ""  # of one that a run file holds
    derive: Callable[[Any], Any] | None = None  # from the run's dataset, for one that it does not hold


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
        return self.offset + sum(weight * means[name] for name, weight in self.weights.items())


class Sides(NamedTuple):
    """The defectors against all others, whom a slab start sets side by side. The rest are names of observables."""

    defectors: str
    share: str  # of the others; also the name of its mean
    defectors_share: str
    bonds: str  # between the sides
    pure_columns: tuple[str, str]
    neutral: bool = True  # the others earn the same once the defectors have died out


class Sawtooth(NamedTuple):
    """What a rule that acts only after every second round makes of the observables that it touches."""

    observables: tuple[str, ...]
    teeth: tuple[str, str]  # the state of a lattice after an even round, and after an odd one
    applies: Callable[[Mapping[Any, Any]], bool]  # under these options


@dataclass(frozen=True, eq=False)
class Game:
    title: str
    parameters: Mapping[str, Parameter]
    variant: Option  # the option that picks this game among its close relatives
    options: tuple[Option, ...]
    plane: tuple[str, str]  # the scanned and the stepped parameter of a phase diagram, unless it names others
    starts: Mapping[str, Shape]
    observables: Mapping[str, Observable]
    means: Mapping[str, Mean]
    strategies: Mapping[str, Strategy]  # in the order in which the name of a phase lists them
    sides: Sides
    players: Mapping[str, tuple[str, str]]  # the kinds that a picture tells apart, with their observable and label
    trait: str  # the label of what a cell holds
    highest_cell: int
    snapshot: Callable[[Any, int], np.ndarray]  # the cells of a single run at a round
    cells: Mapping[str, int]  # what a site holds for each strategy at the start
    ignored: tuple[str, ...] = ()  # options that have no effect
    fixed_without: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # observables, once a strategy is dead
    sawtooth: Sawtooth | None = None
    definition: Any = None  # of a game of one's own: a FormulaGame or a PythonGame
    is_on_graph: bool = False

    @cached_property
    def identity(self) -> dict[str, str]:
        """What names it in settings and records, beside its choices. The paper's game needs nothing."""
        return {"game": self.definition.text} if self.definition else {}

    @property
    def traits(self) -> Mapping[str, np.ndarray]:
        """Of a game in Python, with what each player starts with."""
        return self.definition.traits if self.definition else {}

    @property
    def shown_by_default(self) -> list[str]:
        """Observables: the share of each strategy, or of one side where that says all or the paper does so."""
        several = self.definition and len(self.strategies) > 2
        return [observable for observable, _ in self.players.values()] if several else [self.sides.share]

    @property
    def short_names(self) -> dict[str, str]:
        """In a game of one's own, a strategy's or a trait's name stands for its share or its mean."""
        shares = {name: observable for name, (observable, _) in self.players.items() if self.definition}
        return shares | {name: f"mean_{name}" for name in self.traits}

    @property
    def series_held(self) -> list[str]:
        """The variables of a run file that are over time."""
        return [*["density", "columns"] * bool(self.definition), *self.stored]

    @property
    def size_symbol(self) -> str:
        return "N" if self.is_on_graph else "L"

    @property
    def needs_contests(self) -> bool:
        """With three strategies or more, one slab does not show the phase."""
        return len(self.strategies) > 2

    @property
    def scan_start(self) -> str:
        return "random" if self.is_on_graph else "slab"

    @property
    def heading(self) -> str:
        """The title at the beginning of a sentence. A strategy's name keeps its letters."""
        return self.title if self.definition else self.title.capitalize()

    @property
    def axes(self) -> tuple[str, ...]:
        return tuple(self.parameters)

    @property
    def choices(self) -> dict[str, str]:
        """The variant and each option, with its default."""
        return {option.name: option.choices[0] for option in (self.variant, *self.options)}

    @property
    def conditions(self) -> dict[str, str]:
        """What tells one ensemble of seeds from another, with its meaning. Tables begin with these columns."""
        named = {self.variant.name: self.variant.meaning, "start": "the initial lattice"}
        named |= {option.name: option.meaning for option in self.options}
        named |= {name: parameter.meaning for name, parameter in self.parameters.items()}
        return named | {
            "size": "side of the lattice" + ", or sites of the graph" * bool(self.definition),
            "rounds": "length of the runs",
        }

    @property
    def stored(self) -> dict[str, str]:
        """The observables that a run file holds, with their meanings."""
        return {name: observable.meaning for name, observable in self.observables.items() if not observable.derive}

    @property
    def shares(self) -> list[str]:
        """The means that can differ from 0."""
        return [name for name, mean in self.means.items() if mean.observable]

    def state_bytes(self, choices: Mapping[str, Any]) -> int:
        """Return what one site takes in a saved state."""
        if self.definition:
            return 1 + 8 * sum(trait.size for trait in self.traits.values())
        has_marks = Rules.of(choices["punishment"], choices["reading"]).decay == UNLESS_RAISED
        return 2 if has_marks else 1

    def is_default(self, name: str, value: Any) -> bool:
        """Whether a name or a label may leave it out."""
        parameter = self.parameters.get(name)
        return parameter is not None and value == parameter.default and not parameter.always_named

    def in_effect(self, choices: Mapping[str, Any]) -> dict[str, Any]:
        return {**choices, **{name: self.choices[name] for name in self.ignored}}

    def is_fixed(self, observable: str, survivors: Collection[str]) -> bool:
        """Whether it can no longer change, however the survivors go on."""
        return any(observable in fixed for name, fixed in self.fixed_without.items() if name not in survivors)

    def alternating(self, options: Mapping[Any, Any]) -> tuple[str, ...]:
        """The observables that differ between odd and even rounds."""
        return self.sawtooth.observables if self.sawtooth and self.sawtooth.applies(options) else ()

    def moves_in_step(self, options: Mapping[Any, Any]) -> bool:
        """Whether its players can all change at once, so that an observable may have a period of any length."""
        return isinstance(self.definition, PythonGame) or options.get("rule") == "best"

    def series(self, run: Any, name: str) -> np.ndarray:
        derive = self.observables[name].derive
        return derive(run) if derive else run[name].to_numpy()
