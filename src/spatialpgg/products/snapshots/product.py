"""Pictures of the lattice."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from spatialpgg.games import keys
from spatialpgg.games.checks import check_fit
from spatialpgg.games.registry import game_of
from spatialpgg.inputs import values
from spatialpgg.model.game import Game
from spatialpgg.products.base import OnOneEngine, Product, Settings, Source, first_seed_at
from spatialpgg.runs.jobs import ReplicatesJob


class Row(keys.OfGame):
    snapshots: Annotated[values.Snapshots, Field(min_length=1, max_length=12)]
    """The rounds to show."""
    rounds: values.Round
    """The round at which each run's outcome is taken."""
    seeds: values.Seeds = 20
    """Independent runs. The first that is still mixed in the most panels is shown."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return keys.required(keys.keys_for(game, [game.variant.name])) if game.variant.is_compared else {}

    @model_validator(mode="after")
    def _within_run(self) -> Self:
        values.check_snapshots(self.snapshots, self.rounds)
        return self


class OnePoint(OnOneEngine):
    """A subclass has `rows`."""

    size: int
    """The side of the lattice."""
    start: str = "random"
    """The [initial lattice](../docs/model.md#starts)."""

    HAS_VERDICTS: ClassVar = True
    SECTION: ClassVar = "Figures"

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        shared = game.axes if game.variant.is_compared else (*game.axes, game.variant.name)
        own = keys.keys_for(game, shared)
        own |= {"size": (keys.size(game), ...), "start": (keys.start_name(game), "random")}
        if game.traits:
            own["trait"] = keys.one_of(*game.traits) | None, Field(None, description="Colour the sites by this trait.")
        return super().game_keys(game) | own

    @model_validator(mode="after")
    def _fits_its_game(self) -> Self:
        given = dict(self)
        for row in self.rows:  # type: ignore[attr-defined]
            point = {axis: [given[axis]] for axis in self.GAME.axes}
            check_fit(game_of(given | dict(row)), given, point, self.size, self.start)
        return self

    def simulations(self, seed: int) -> dict[str, ReplicatesJob]:
        choice_names = set(self.GAME.choices)
        fixed = self.model_dump(include=set(self.GAME.axes))
        jobs = {}
        for number, row in enumerate(self.rows, start=1):  # type: ignore[attr-defined]
            choices = self.model_dump(include=choice_names) | row.model_dump(include=choice_names)
            jobs[f"row{number}"] = ReplicatesJob(
                game=game_of(self.GAME.identity | choices),
                choices=choices,
                fixed=fixed,
                engine=self.engine,
                first_seed=first_seed_at(seed, fixed),
                seeds=row.seeds,
                size=self.size,
                rounds=row.rounds,
                start=self.start,
                snapshots=tuple(row.snapshots),
            )
        return jobs

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(self.name, "verdicts")]


class SnapshotSeries(OnePoint):
    kind: Literal["snapshots"]
    """Pictures of the lattice."""
    rows: list[Row]
    """One series of pictures each."""

    WITH_FIGURES: ClassVar = ("data/{}.csv", "data/{}_lattices.csv")
    REPORTED: ClassVar = {"{}.png": "snapshots"}

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        rows = Annotated[list[Row.for_game(game)], Field(min_length=1, max_length=8), values.ONE_OR_MORE]  # type: ignore[misc, valid-type]
        return super().game_keys(game) | {"rows": (rows, ...)}
