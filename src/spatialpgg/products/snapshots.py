"""Pictures of the lattice."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from spatialpgg.games import DEFAULT_GAME, keys
from spatialpgg.inputs import values
from spatialpgg.products.base import Job, OnOneEngine, Product, Settings, Source, at_point

Parameters: Any = keys.keys_for(DEFAULT_GAME.axes)
NamedVariant: Any = keys.keys_for([DEFAULT_GAME.variant.name], required=True)


class Row(NamedVariant):
    snapshots: Annotated[values.Snapshots, Field(min_length=1, max_length=12)]
    """The rounds to show."""
    rounds: values.Round
    """The round at which each run's outcome is taken."""
    seeds: values.Seeds = 20
    """Independent runs. The first that is still mixed in the most panels is shown."""

    @model_validator(mode="after")
    def _within_run(self) -> Self:
        values.check_snapshots(self.snapshots, self.rounds)
        return self


class OnePoint(Parameters, OnOneEngine):
    """A subclass has `rows`."""

    size: values.Size
    """The side of the lattice."""
    start: keys.StartName = "random"
    """The [initial lattice](../docs/model.md#starts)."""

    HAS_VERDICTS: ClassVar = True
    SECTION: ClassVar = "Figures"

    def simulations(self, seed: int) -> dict[str, Settings]:
        shared = self.model_dump(include={"size", "start", "engine", *keys.OPTIONS})
        shared |= at_point(seed, self.model_dump(include=set(DEFAULT_GAME.axes)))
        return {f"row{number}": shared | row.model_dump() for number, row in enumerate(self.rows, start=1)}

    def figure_job(self, products: Mapping[str, Product]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(self.name, "verdicts")]


class SnapshotSeries(OnePoint):
    kind: Literal["snapshots"]
    """Pictures of the lattice."""
    rows: Annotated[list[Row], Field(min_length=1, max_length=8), values.ONE_OR_MORE]
    """One series of pictures each."""

    WITH_FIGURES: ClassVar = ("data/{}.csv", "data/{}_lattices.csv")
    REPORTED: ClassVar = {"{}.png": "snapshots"}

    @classmethod
    def make_figure(cls, job: Job) -> None:
        from spatialpgg.analysis.shown_run import lattices_csv, outcome_counts, shown_runs
        from spatialpgg.plot.saving import save_figure
        from spatialpgg.plot.snapshots import snapshot_figure

        rows, name = shown_runs(job), job.settings["name"]
        save_figure(job, name, lambda: snapshot_figure(rows))
        job.write_data(name, outcome_counts(rows))
        job.write("data", f"data/{name}_lattices.csv", lattices_csv(rows))
