"""What the products share that measure something over many seeds, and write a table and a chart of it."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field

from spatialpgg.games.checks import check_fit, check_varied_are_used, implied_size
from spatialpgg.games.graph_columns import chart_conditions, check_axis, for_chart, graph_values
from spatialpgg.games.key_types import EngineName, Size, StartName
from spatialpgg.games.keys import GameKeys, OfGame, several_values
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.parsing import is_meant
from spatialpgg.inputs.values import (
    MOST_SEEDS,
    ONE_OR_MORE,
    WHOLE_GRID,
    ManySeeds,
    Round,
    Several,
    Snapshots,
    check_snapshots,
)
from spatialpgg.model.game import Game, Values
from spatialpgg.model.lattices import is_graph
from spatialpgg.products.axes import WithAxes
from spatialpgg.products.base import Product, Settings
from spatialpgg.products.conditions import Case, Condition
from spatialpgg.products.figure_subjects import Subjects
from spatialpgg.products.reserved_names import PLOT_KEYWORDS
from spatialpgg.runs.blocks_job import BlocksJob
from spatialpgg.runs.jobs import ReplicatesJob

if TYPE_CHECKING:
    import pandas as pd

MOST_COMBINATIONS = 10_000
DEFAULT_SEEDS = 20


class Setting(OfGame):
    """The keys that say what to simulate, in `curves` and similar kinds. Every combination of their lists is run."""

    size: Annotated[Several[Size], WHOLE_GRID] | None = None
    """The side of the lattice. Leave it out for a graph, which has its own."""
    start: Several[StartName] | None = None
    """The initial lattice, in [your own game](../docs/games.md#starts) or [the paper's](../docs/model.md#starts);
    `random` if left out."""
    rounds: Round | None = None
    """The length of each run."""
    seeds: ManySeeds | None = None
    """Independent runs of each combination; 20 if left out. At most 10,000, but for [fixation](../docs/fixation.md)."""
    snapshots: Snapshots | None = None
    """The rounds at which the lattice is kept."""
    engine: EngineName | None = None
    """The engine; `lanes` if left out."""

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return several_values(game, [*game.axes, *game.choices])

    def given(self) -> Settings:
        """Return the keys of a Setting that were not left out."""
        own = {name: getattr(self, name) for name in Setting.own_keys()}
        return {name: value for name, value in own.items() if value is not None} | self.game_values


class Ensemble(WithAxes, Setting, Product):
    cases: Annotated[list[Setting], Field(min_length=1, max_length=1000), ONE_OR_MORE] | None = None
    """Several settings, where you do not want every combination. A key that one leaves out is the product's."""

    TABLES: ClassVar[tuple[str, ...]] = ("{}",)
    PLAYS: ClassVar = True
    SWEEPS: ClassVar[bool] = True  # the lists of the game's parameters share a batch

    # What a kind may change

    def defaults(self) -> Settings:
        """Return the value of each key of a Setting that may be left out."""
        defaults: Settings = {
            "start": ["random"],
            "seeds": DEFAULT_SEEDS,
            "snapshots": [],
            "engine": self.game.default_engine,
        }
        for name, parameter in self.game.parameters.items():
            if parameter.default is not None:
                defaults[name] = [parameter.default]
        for name, choice in self.game.default_choices.items():
            defaults[name] = [choice]
        return defaults

    @property
    def listed_axes(self) -> Sequence[str]:
        """The parameters whose values its cases list."""
        return self.game.axes

    def check_setting(self, setting: Settings) -> None:
        """Refuse a case that this kind cannot measure. It comes with the product's keys and the defaults."""
        for axis in self.listed_axes:
            if axis not in setting:
                raise ValueError(f"{axis}: is missing")
        if "size" not in setting and not _brings_size(setting):
            raise ValueError("size: is missing")
        if "rounds" not in setting:
            raise ValueError("rounds: is missing")
        check_snapshots(setting["snapshots"], setting["rounds"])
        if setting["seeds"] > MOST_SEEDS and not self.plays_in_blocks:
            raise ValueError(
                f"seeds: should be at most {MOST_SEEDS:,} (got {setting['seeds']}); "
                "only outcomes from a single mutant, as with `start: one C`, take more"
            )

    @property
    def plays_in_blocks(self) -> bool:
        """Whether it needs no more of a run than how it ended, so that many seeds can share a file."""
        return False

    def check_condition(self, condition: Condition) -> None:
        """Refuse a combination that cannot be played."""
        self.game.engines[condition.engine].check_choices(condition.choices)
        check_fit(condition.game, condition.choices, self.values_played(condition), condition.size, condition.start)

    def values_played(self, condition: Condition) -> Values:
        """Return the values that each parameter takes in a condition's runs."""
        return condition.values

    @property
    def is_comparable(self) -> bool:
        """Whether its table has one number for each combination and observable, so that `comparison` can take it."""
        return False

    @property
    def observables(self) -> Sequence[str]:
        """What tells apart the rows of one combination in such a table. With only one row, that is a blank."""
        return [""]

    def further_row_labels(self, condition: Condition) -> dict[str, Sequence[str]]:
        """Return any other columns that tell those rows apart, with their values."""
        return {}

    @property
    def drawn_along(self) -> Sequence[str]:
        """The columns that vary within one curve or map of its chart."""
        return ()

    # What follows from that

    @classmethod
    def columns(cls, game: Game) -> list[str]:
        """Add the dimension of its tables, and the column from which a chart takes the note on a missing value."""
        return [*cls.COLUMNS, "row", "why"]

    @classmethod
    def reserved_names(cls, game: Game) -> dict[str, str]:
        return PLOT_KEYWORDS | super().reserved_names(game)

    def check(self) -> None:
        combinations = 0
        for place, setting in self._settings_by_place().items():
            try:
                self.check_setting(setting)
                case = self._case(setting)
                combinations += case.count_combinations()
                if combinations <= MOST_COMBINATIONS:  # beyond that they are only counted
                    for condition in case.conditions(self.SWEEPS):
                        self.check_condition(condition)
            except ValueError as error:
                raise ValueError(f"{place}{error}") from None
        if combinations > MOST_COMBINATIONS:
            raise ValueError(
                f"the lists make {combinations:,} combinations, and a product takes at most {MOST_COMBINATIONS:,}"
            )

    def check_axes(self, **axes: str | None) -> None:
        """Refuse a graph's number on an axis unless every lattice has it. `axes` are keys with their values."""
        for key, axis in axes.items():
            check_axis(self.game, key, axis, self.lattices())

    def check_request(self) -> None:
        played: dict[str, set[float]] = {axis: set() for axis in self.game.axes}
        for condition in self.conditions():
            for axis, values in self.values_played(condition).items():
                played[axis].update(values)
        check_varied_are_used(self.game, played)

    def conditions(self) -> list[Condition]:
        """Return the combinations of all its cases, each once."""
        distinct = {}
        for setting in self._settings_by_place().values():
            for condition in self._case(setting).conditions(self.SWEEPS):
                distinct[condition.as_text()] = condition
        return list(distinct.values())

    def lattices(self) -> list[str]:
        """Return those of all its cases, each once. The paper's game has no choice of them, and so none."""
        settings = self._settings_by_place().values()
        return list(dict.fromkeys(lattice for setting in settings for lattice in setting.get("lattice", ())))

    def simulations(self, seed: int) -> Mapping[str, ReplicatesJob]:
        jobs = {condition.folder_name(): condition.job(seed) for condition in self.conditions()}
        if self.plays_in_blocks:
            return {name: BlocksJob.in_place_of(job) for name, job in jobs.items()}
        return jobs

    def count_rows_at(self, picked: Mapping[str, str | float]) -> int:
        """Count the rows of its table that have these values. It must be comparable."""
        rows: set[tuple] = set()
        in_table = {lattice: graph_values(self.game, lattice) for lattice in self.lattices()}
        for columns in self._row_labels(in_table):
            for name, typed in picked.items():
                columns[name] = [held for held in columns.get(name, ()) if is_meant(typed, held)]
            rows.update(itertools.product(*columns.values()))
        return len(rows)

    def figure_subjects(self) -> Subjects:
        values: dict[str, dict] = {"observable": {}}  # first, so that a word is looked for there first
        in_chart = self._lattices_in_chart()
        for columns in self._row_labels(in_chart):
            for column, labels in columns.items():
                values.setdefault(column, {}).update(dict.fromkeys(label for label in labels if label != ""))
        telling = {column: list(held) for column, held in values.items() if held and column not in self.drawn_along}
        return Subjects(self.game, telling, lattices=in_chart)

    @property
    def chart_game(self) -> Game:
        """The game for its chart. That is on a graph if all its cases are, so that a size is called N."""
        lattices = self.lattices()
        if lattices and all(map(is_graph, lattices)):
            return game_of(self.game.identity | {"lattice": lattices[0]})
        return self.game

    def chart_table(self, table: "pd.DataFrame") -> "pd.DataFrame":
        """Return one of its tables for its chart, in which ensembles of graphs that differ by a number are alike."""
        return for_chart(self.game, table, self._lattices_in_chart())

    def _lattices_in_chart(self) -> dict[str, dict[str, Any]]:
        return chart_conditions(self.game, self.lattices(), self.drawn_along)

    def _row_labels(self, by_lattice: Mapping[str, Mapping[str, Any]]) -> Iterator[dict[str, Sequence[Any]]]:
        """Yield for each condition the columns that tell the table's rows apart, with the values that it brings.

        `by_lattice` has the values that an ensemble of graphs brings.
        """
        conditions = self.conditions()
        in_table = dict.fromkeys(name for condition in conditions for name in condition.choices)
        for condition in conditions:
            choices = self.game.all_choices_in(condition.choices)
            of_graph = by_lattice.get(condition.lattice, {})
            yield {
                **{name: [choices[name]] for name in in_table},
                **{name: [value] for name, value in of_graph.items()},
                **condition.values,
                "start": [condition.start],
                "size": [condition.size],
                "rounds": [condition.rounds],
                "observable": self.observables,
                **self.further_row_labels(condition),
            }

    def _settings_by_place(self) -> dict[str, Settings]:
        """Return all the keys of each case, by the beginning of their paths in messages."""
        shared = self.defaults() | self.given()
        if not self.cases:
            return {"": shared}
        return {f"cases[{number}].": shared | case.given() for number, case in enumerate(self.cases)}

    def _case(self, setting: Settings) -> Case:
        return Case(
            game=self.game,
            choices={name: setting[name] for name in self.game.choices if name in setting},
            values={axis: setting[axis] for axis in self.listed_axes},
            starts=setting["start"],
            sizes=setting.get("size", []),
            rounds=setting["rounds"],
            seeds=setting["seeds"],
            snapshots=setting["snapshots"],
            engine=setting["engine"],
        )


def _brings_size(setting: Settings) -> bool:
    """Whether each combination has a graph or a start's array, and so a size of its own."""
    places = itertools.product(setting.get("lattice", [""]), setting["start"])
    return all(implied_size(lattice, start) for lattice, start in places)
