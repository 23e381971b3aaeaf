"""What snapshots and animations share: rows of runs at one value of each parameter."""

from collections.abc import Mapping, Sequence
from typing import Annotated, ClassVar

from pydantic import Field

from spatialpgg.games.checks import check_fit
from spatialpgg.games.key_types import Size, StartName, TraitName
from spatialpgg.games.keys import GameKeys, OfGame, one_value
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.values import Round, Seeds, Snapshots, check_snapshots
from spatialpgg.model.game import Game
from spatialpgg.products.base import Product, Settings, Source
from spatialpgg.products.figure_keys import LAYOUT_KEYS, NAMING_KEYS
from spatialpgg.products.figure_subjects import Subjects
from spatialpgg.products.one_engine import OnOneEngine
from spatialpgg.products.points import first_seed_at
from spatialpgg.products.reserved_names import VERDICT_COLUMNS
from spatialpgg.products.row_job import RowJob


class Row(OfGame):
    snapshots: Annotated[Snapshots, Field(min_length=1, max_length=12)]
    """The rounds to show."""
    rounds: Round
    """The round at which each run's outcome is taken."""
    seeds: Seeds = 20
    """Independent runs. The pictures show the one that stays mixed for the most panels."""

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        if game.variant.is_compared:
            return one_value(game, [game.variant.name], required=True)
        return {}

    def check(self) -> None:
        check_snapshots(self.snapshots, self.rounds)


class OnePoint(OnOneEngine):
    size: Size
    """The side of the lattice. Leave it out for a graph, which has its own."""
    start: StartName = "random"
    """The initial lattice, in [your own game](../docs/games.md#starts) or [the paper's](../docs/model.md#starts)."""
    trait: TraitName | None = None
    """Colour the sites by this trait."""

    SECTION: ClassVar = "Figures"
    COLUMNS: ClassVar = VERDICT_COLUMNS
    FIGURE_KEYS: ClassVar = (*LAYOUT_KEYS, *NAMING_KEYS, "series.colour", "colour_map")

    def rows_played(self) -> Sequence[Row]:
        """Return its rows, each of which is one simulation job."""
        raise NotImplementedError

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        keys = super().game_keys(game) | one_value(game, game.axes)
        if not game.variant.is_compared:  # else each row names its own
            keys |= one_value(game, [game.variant.name])
        return keys

    @property
    def point(self) -> dict[str, float]:
        """The value of each parameter."""
        return {axis: self.game_values[axis] for axis in self.game.axes}

    def check(self) -> None:
        super().check()
        values = {axis: [value] for axis, value in self.point.items()}
        for row in self.rows_played():
            choices = self.choices | row.game_values
            check_fit(game_of(self.game.identity | choices), choices, values, self.size, self.start)

    def figure_subjects(self) -> Subjects:
        return Subjects(self.game, {"strategy": list(self.game.players)})

    def check_figure(self) -> None:
        super().check_figure()
        if not self.figure:
            return
        if self.figure.colour_map and not self.trait:
            raise ValueError("figure.colour_map: needs trait; a strategy takes its colour from figure.series")
        if self.figure.series and self.trait:
            raise ValueError("figure.series: does not apply with trait, which takes its colours from figure.colour_map")
        for number, series in enumerate(self.figure.series or ()):
            if not series.of:
                raise ValueError(f"figure.series[{number}].of: is missing; it should name a strategy")

    def simulations(self, seed: int) -> dict[str, RowJob]:
        jobs = {}
        for number, row in enumerate(self.rows_played(), start=1):
            choices = self.choices | row.game_values
            jobs[f"row{number}"] = RowJob(
                game=game_of(self.game.identity | choices),
                choices=choices,
                fixed=self.point,
                engine=self.engine,
                first_seed=first_seed_at(seed, self.point),
                seeds=row.seeds,
                size=self.size,
                rounds=row.rounds,
                start=self.start,
                snapshots=tuple(row.snapshots),
            )
        return jobs

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(self.name, "verdicts")]
