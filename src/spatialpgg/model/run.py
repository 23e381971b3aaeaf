"""What defines a run, and at which rounds it is measured. Values are checked before, in `spatialpgg.runs.request`."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from spatialpgg.model.game import Game
from spatialpgg.model.graph_ensembles import GraphEnsemble, ensemble_named
from spatialpgg.model.lattices import Graph, Groups, lattice_groups, shape_of

if TYPE_CHECKING:
    from spatialpgg.engine.spec import EngineSpec
    from spatialpgg.games.rules.definition import RulesFile

GIVEN = "given"  # how a file names a start that was an array; it holds the array too
SEED_MEANING = "seed of the random numbers"
SAMPLES_PER_STRIDE = 384
AVERAGED = "averaged_over_rounds_"  # before the name of a series; together they are too long for a user's name
EARNINGS = "earnings_per_site_of_all_"  # before a kind of player, likewise


@dataclass(frozen=True, eq=False)
class Run:
    """A run, or a batch of them: a tuple for a parameter or the seed adds a dimension of that name."""

    game: Game
    values: Mapping[str, Any]  # of the game's parameters, and then of the seed
    choices: Mapping[str, str]  # the game's variant and options; see `Game.choices_in`
    size: int
    rounds: int
    start: str | np.ndarray = "random"
    snapshots: tuple[int, ...] = ()
    engine: str = "lanes"
    graph: Graph | None = None  # this and the next are what the settings only name
    rules: "RulesFile | None" = None
    start_name: str = GIVEN  # of an array; in a study it holds the array's digest
    chosen: tuple[tuple[float, ...], ...] = ()  # points that need not form a grid, in place of those of `values`
    mean_of_all_rounds: bool = False  # asks for averages; see `keeps_averages`
    payoffs: bool = False  # it also records the game's `payoffs`
    seeds_in_block: int = 0  # makes it a block: so many seeds from `seed` on, of which only the endings are kept
    drawn: Mapping[int, Graph] = field(default_factory=dict)  # each seed's graph, on an ensemble; see `with_graphs`

    @classmethod
    def of(cls, game: Game, /, **settings: Any) -> Self:
        """Build a run from the keywords of `simulate`."""
        values = {name: settings.pop(name, parameter.default) for name, parameter in game.parameters.items()}
        values["seed"] = settings.pop("seed")
        choices = game.choices_in(game.default_choices | settings)
        for name in ("game", *game.choices):
            settings.pop(name, None)
        return cls(game, values, choices, **settings)

    @property
    def settings(self) -> dict[str, Any]:
        """Those keywords as JSON values. A file records them, and its name and digest depend on them.

        So a new entry would rename every run, unless it is left out while it has its default.
        """
        settings = {
            **self.game.identity,
            **self.values,
            **self.choices,
            "size": self.size,
            "rounds": self.rounds,
            "start": self.start if isinstance(self.start, str) else self.start_name,
            "snapshots": self.snapshots,
            "engine": self.engine,
        }
        if self.keeps_averages:
            settings["mean_of_all_rounds"] = True
        if self.payoffs:
            settings["payoffs"] = True
        if self.seeds_in_block:
            settings["seeds_in_block"] = self.seeds_in_block
        return {name: list(value) if isinstance(value, tuple) else value for name, value in settings.items()}

    @property
    def keeps_averages(self) -> bool:
        """Whether it holds the means over all rounds between its samples. It does so only where those could mislead."""
        skips_rounds = self.rounds > SAMPLES_PER_STRIDE
        is_asked = self.mean_of_all_rounds and not self.seeds_in_block
        return is_asked and skips_rounds and self.game.moves_in_step(self.choices)

    @property
    def recorded_rounds(self) -> np.ndarray:
        """The rounds at which it measures its observables. A block measures none."""
        return np.zeros(0, np.int64) if self.seeds_in_block else sample_times(self.rounds)

    @property
    def earnings(self) -> list[str]:
        """The series that it records after the game's own: what the players of each kind earn together, per site."""
        return [EARNINGS + kind for kind in self.game.players] if self.payoffs else []

    @property
    def engine_spec(self) -> "EngineSpec":
        return self.game.engines[self.engine]

    @property
    def lattice(self) -> str:
        return self.game.lattice_in(self.choices)

    @property
    def ensemble(self) -> GraphEnsemble | None:
        return ensemble_named(self.lattice)

    def with_graphs(self, graph_of: Callable[[int], Graph]) -> Self:
        """Return it with a graph for each seed, if it is on an ensemble. A graph that all share is asked for once."""
        if self.ensemble is None:
            return self
        if self.ensemble.IS_RANDOM:
            return replace(self, drawn={seed: graph_of(seed) for seed in self.seeds})
        return replace(self, drawn=dict.fromkeys(self.seeds, graph_of(self.seeds[0])))

    def distinct_graphs(self) -> list[Graph]:
        """Return those that `with_graphs` has asked for, in that order."""
        if self.ensemble is None:
            return []
        seeds = self.seeds if self.ensemble.IS_RANDOM else self.seeds[:1]
        return [self.drawn[seed] for seed in seeds]

    def on_graph_of(self, seed: int) -> Self:
        """Return it with this seed's graph as its `graph`, if it is on an ensemble. An engine needs that."""
        return replace(self, graph=self.drawn[seed]) if self.ensemble else self

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one population."""
        return shape_of(self.lattice, self.size)

    @property
    def groups(self) -> Groups:
        return self.graph.groups if self.graph else lattice_groups(self.lattice, self.size)

    @property
    def dimensions(self) -> dict[str, Sequence]:
        dimensions: dict[str, Sequence] = {
            name: value for name, value in self.values.items() if isinstance(value, tuple)
        }
        if self.seeds_in_block:
            first = self.values["seed"]
            dimensions["seed"] = range(first, first + self.seeds_in_block)
        return dimensions

    @property
    def points(self) -> list[tuple[float, ...]]:
        """Each combination of the parameters' values."""
        if self.chosen:
            return list(self.chosen)
        return list(itertools.product(*(self._several(axis) for axis in self.game.axes)))

    @property
    def seeds(self) -> Sequence[int]:
        return self._several("seed")

    def only(self, points: Sequence[tuple[float, ...]], seed: int, seeds: int = 1) -> Self:
        """Return a part of it, which is only played. The whole is stored. A part of a block may have more `seeds`."""
        in_block = seeds if self.seeds_in_block else 0
        return replace(self, values={**self.values, "seed": seed}, chosen=tuple(points), seeds_in_block=in_block)

    def _several(self, name: str) -> Sequence:
        return self.dimensions.get(name, (self.values[name],))


def sample_times(rounds: int) -> np.ndarray:
    """Return the rounds that a run records: all at first, then multiples of 3, 9, 27 and so on, and the last.

    A longer run extends a shorter one. The strides are odd, so the samples alternate between both teeth of the
    sawtooth that decay makes of π. Each stride divides the next, so any run holds an evenly spaced series.
    """
    stretches = []
    begin = 0
    stride = 1
    while begin < rounds:
        end = SAMPLES_PER_STRIDE * stride
        stretches.append(np.arange(begin, min(end, rounds), stride))
        begin = end
        stride *= 3
    return np.concatenate([*stretches, [rounds]]).astype(np.int64)


def dynamics_of(run: Run, rules_text: str | None = None) -> str:
    """Name the physics that is really played in this run. The run store and checkpoints are keyed by that name."""
    return run.game.dynamics(run, rules_text)
