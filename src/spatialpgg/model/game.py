"""What every game must answer. The rest of the package asks these questions, and never which game it has.

The three kinds are in `spatialpgg.games`: the paper's game, games of formulas, and games whose rules are Python.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from spatialpgg.model.description import Colouring, Mean, Observable, Option, Parameter, Sawtooth, Sides, Strategy

if TYPE_CHECKING:
    import xarray as xr

    from spatialpgg.engine.partial_run import PartialRun
    from spatialpgg.engine.spec import EngineSpec, Footprint
    from spatialpgg.engine.state import Layout, State
    from spatialpgg.games.rules.definition import RulesFile
    from spatialpgg.model.lattices import Graph
    from spatialpgg.model.run import Run

Points = Sequence[tuple[float, ...]]  # each holds a value for each of the game's parameters
Values = Mapping[str, Sequence[float]]  # all the values that each parameter takes
EarningsCensus = Callable[["State"], np.ndarray]  # gives what each of `players` earns per site, over (lane, kind)


class Endings(NamedTuple):
    """How some runs stand. Both arrays begin with the same dimensions, which tell the runs apart."""

    died_at: np.ndarray  # (..., strategy): the round since which it is absent, or -1
    absorbed: np.ndarray  # the round from which the survivors can no longer change, or -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Game(ABC):
    # What it is called
    title: str
    heading: str  # the title at the beginning of a sentence
    family: str  # the title that it shares with its other variants
    identity: dict[str, str]  # what names it in settings and records, beside its choices

    # What a user can set
    parameters: Mapping[str, Parameter]
    variant: Option  # the option that picks this game among its close relatives
    options: tuple[Option, ...]
    ignored: tuple[str, ...] = ()  # options that have no effect
    fixed_keys: Mapping[str, str | float] = field(default_factory=dict)  # those of other games, with its only value
    sizes: range
    size_meaning: str
    start_shapes: tuple[str, ...]  # the first word of each start that has a name
    plane: tuple[str, str]  # the scanned and the stepped parameter of a phase diagram, unless it names others
    is_plane_a_guess: bool  # so that the parameters which a diagram lists come first
    is_on_graph: bool = False

    # Who plays
    strategies: Mapping[str, Strategy]  # in the order in which the name of a phase lists them
    sides: Sides
    traits: Mapping[str, np.ndarray]  # what a player carries beside its strategy, with the values at the start
    players: Mapping[str, tuple[str, str]]  # the kinds that a picture tells apart, with their observable and label
    colouring: Colouring
    cells: Mapping[str, int]  # what a site holds for each strategy at the start
    cell_label: str
    highest_cell: int

    # What is measured
    observables: Mapping[str, Observable]
    short_names: Mapping[str, str] = field(default_factory=dict)  # that a user may type for an observable
    shown_by_default: list[str]
    series_by_species: tuple[str, ...] = ()  # variables of a run file that are over time and strategy
    means: Mapping[str, Mean]
    fixed_without: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # observables, once a strategy is dead
    sawtooth: Sawtooth | None = None

    engines: Mapping[str, "EngineSpec"]  # the first is the default
    compile_seconds: float = 0.0  # in each job that plays it, beyond what the cache of compiled code saves

    # Checking a request. Each check raises a ValueError that begins with the key.

    @abstractmethod
    def spell_start(self, typed: str) -> str:
        """Return the one spelling of a start, by which its runs are stored."""

    @abstractmethod
    def cells_from(self, start: Any, lattice: str, graph: "Graph | None") -> np.ndarray:
        """Return the cells of a start that a user gives site by site."""

    def check_fit(  # noqa: B027
        self, choices: Mapping[str, Any], values: Values, size: int, start: str, graph: "Graph | None"
    ) -> None:
        """Check that it can be played with these choices and values, at this size and from this start."""

    def check_varied_are_used(  # noqa: B027
        self, values: Mapping[str, Collection[float]], rules: "RulesFile | None" = None
    ) -> None:
        """Refuse several values for a parameter that it never reads: they would give a flat curve."""

    # Playing a run

    @abstractmethod
    def layout(self, run: "Run") -> "Layout":
        """Return what a run keeps while it is played."""

    @abstractmethod
    def footprint(self, choices: Mapping[str, Any]) -> "Footprint":
        """Return what the memory of a run depends on."""

    @abstractmethod
    def initial_state(self, run: "Run", lanes: int, seed: int) -> "State":
        """Return round 0 of so many lattices."""

    @abstractmethod
    def series_from(self, run: "Run", points: Points, counts: np.ndarray) -> np.ndarray:
        """Turn an engine's census over (point, field, time) into the series that a run records."""

    @abstractmethod
    def earnings_census(self, run: "Run", points: Points, seed: int) -> EarningsCensus:
        """Return the function that adds up the payoffs at these points. Only a game that has `payoffs` is asked."""

    @abstractmethod
    def endings(self, extinct: np.ndarray) -> Endings:
        """Return how runs stand whose states have these extinctions, over (..., kind)."""

    # Storing a run

    @abstractmethod
    def to_dataset(self, run: "Run", partial: "PartialRun") -> "xr.Dataset":
        """Return the variables of a finished run's file."""

    @abstractmethod
    def from_dataset(self, shorter: "xr.Dataset", run: "Run") -> "PartialRun":
        """Take up a finished run that differs from `run` only in having fewer rounds, and no snapshots after them."""

    @abstractmethod
    def dynamics(self, run: "Run", rules_text: str | None = None) -> str:
        """Name the physics that its engines really play in this run. See `spatialpgg.engine.probes`.

        A stored run of rules in Python comes without them, and gives the `rules_text` that its file holds.
        """

    def corrections(self, run: "Run", rules_text: str | None = None) -> list[str]:
        """Return what an earlier release may have done wrong in this run. With any such fault it has other dynamics."""
        return []

    @property
    def rules_digest(self) -> str | None:
        """The digest of the Python file without which it cannot be played, if there is one."""
        return None

    # Reading a run

    @abstractmethod
    def snapshot(self, run: "xr.Dataset", round_: int) -> np.ndarray:
        """Return the cells of a single run at a round."""

    def with_final_traits(self, run: "xr.Dataset") -> "xr.Dataset":
        """Return the run with the variable final_NAME for each trait, also where its file leaves that out."""
        return run

    @abstractmethod
    def neutral_pairs(self, lattice: str, point: Sequence[float]) -> set[frozenset[str]]:
        """Return the pairs of strategies that earn the same where there are no others, and so only drift."""

    def twins(self, lattice: str, points: Sequence[Sequence[float]]) -> dict[str, str]:
        """Return each strategy that no payoff tells from an earlier one at any point, with the first of those."""
        return {}

    def moves_in_step(self, options: Mapping[Any, Any]) -> bool:
        """Whether its players can all change at once, so that an observable may have a period of any length."""
        return False

    # What follows from the description

    @property
    def default_engine(self) -> str:
        return next(iter(self.engines))

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of its parameters."""
        return tuple(self.parameters)

    @property
    def choices(self) -> dict[str, str]:
        """The variant and each option, with its first choice."""
        return {option.name: option.choices[0] for option in (self.variant, *self.options)}

    @property
    def default_choices(self) -> dict[str, str]:
        """The choices of a run for which none is given."""
        return {option.name: option.choices[0] for option in (self.variant, *self.options) if not option.usual}

    @property
    def conditions(self) -> dict[str, str]:
        """What tells one ensemble of seeds from another, with its meaning. Tables begin with these columns."""
        meanings = {self.variant.name: self.variant.meaning, "start": "the initial lattice"}
        meanings |= {option.name: option.meaning for option in self.options}
        meanings |= {name: parameter.meaning for name, parameter in self.parameters.items()}
        meanings |= {"size": self.size_meaning, "rounds": "length of the runs"}
        return meanings

    @property
    def stored(self) -> dict[str, str]:
        """The observables that every run file holds, with their meanings."""
        always_held = {name: each for name, each in self.observables.items() if not each.derive and not each.earners}
        return {name: observable.meaning for name, observable in always_held.items()}

    @property
    def payoffs(self) -> dict[str, Observable]:
        """The observables that a run file holds only if they were asked for, since they take time to measure."""
        return {name: observable for name, observable in self.observables.items() if observable.earners}

    @property
    def series_held(self) -> list[str]:
        """The variables of a run file that are over time, with those that it may lack."""
        return [*self.series_by_species, *self.stored, *self.payoffs]

    @property
    def shares(self) -> list[str]:
        """The means that can differ from 0."""
        return [name for name, mean in self.means.items() if mean.observable]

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

    def lattice_in(self, settings: Mapping[str, Any]) -> str:
        """Return the name of the lattice or graph on which it is played under these settings."""
        if "lattice" in self.fixed_keys:
            return str(self.fixed_keys["lattice"])
        return settings.get("lattice", self.choices["lattice"])

    def is_default(self, name: str, value: Any) -> bool:
        """Whether a name or a label may leave out this value of a parameter."""
        parameter = self.parameters.get(name)
        return parameter is not None and value == parameter.default and not parameter.always_named

    def usual_choices(self, settings: Mapping[Any, Any]) -> dict[str, str]:
        """Return the options that have no fixed default, each with the choice that suits these settings."""
        return {option.name: option.usual(settings) for option in self.options if option.usual}

    def choices_in(self, settings: Mapping[Any, Any]) -> dict[str, str]:
        """Return the choices among these settings as runs and jobs hold them, which is without the usual ones."""
        usual = self.usual_choices(settings)
        given = {name: settings[name] for name in self.choices if name in settings}
        return {name: choice for name, choice in given.items() if choice != usual.get(name)}

    def all_choices_in(self, settings: Mapping[Any, Any]) -> dict[str, str]:
        """Return them with the usual ones, so that runs under different choices can share a table."""
        return self.usual_choices(settings) | self.choices_in(settings)

    def in_effect(self, choices: Mapping[str, Any]) -> dict[str, Any]:
        """Return the choices of a run, with the default for each option that has no effect."""
        defaults = {name: self.choices[name] for name in self.ignored}
        return self.choices_in(choices) | defaults

    def is_fixed(self, observable: str, survivors: Collection[str]) -> bool:
        """Whether it can no longer change, however the survivors go on."""
        return any(observable in fixed for name, fixed in self.fixed_without.items() if name not in survivors)

    def alternating(self, options: Mapping[Any, Any]) -> tuple[str, ...]:
        """Return the observables that differ between odd and even rounds."""
        if self.sawtooth and self.sawtooth.applies(options):
            return self.sawtooth.observables
        return ()

    def series(self, run: "xr.Dataset", name: str) -> np.ndarray:
        """Return an observable over time, whether the run holds it or not."""
        derive = self.observables[name].derive
        return derive(run) if derive else run[name].to_numpy()

    # Words for figures

    def heading_of_panels(self) -> tuple[str, str]:
        """Return what each of several panels says of the game, and what the note below them says."""
        return "", self.heading

    def heading_of_row(self, round_: int) -> str:
        """Return the beginning of the line that says how the runs in a row of snapshots ended."""
        return f"{self.heading}. At round {round_}"

    def heading_of_chart(self, shared: Mapping[str, Any]) -> tuple[str, Collection[str]]:
        """Return its name below a chart whose rows all have these settings, and the choices which that name covers."""
        return self.heading, self.choices
