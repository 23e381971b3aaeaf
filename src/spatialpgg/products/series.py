"""Pictures of the lattice."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spatialpgg import values
from spatialpgg.defaults import NOISE
from spatialpgg.products.base import Product
from spatialpgg.settings import check_snapshots
from spatialpgg.values import Keys, Number, Positive, Seeds


class Row(Keys):
    punishment: values.Punishment
    """The model."""
    snapshots: Annotated[values.Snapshots, Field(min_length=1, max_length=12)]
    """The rounds to show."""
    rounds: values.Round
    """The round at which each run's outcome is taken."""
    seeds: Seeds = 20
    """Independent runs. The first that is still mixed in the most panels is shown."""

    @model_validator(mode="after")
    def _within_run(self) -> Self:
        check_snapshots(self.snapshots, self.rounds)
        return self


class OnePoint(Product):
    r: Number
    """The synergy factor."""
    alpha: Number
    """The cost of punishing, per unit of fine."""
    delta: Number
    """The fine Δ, per unit of π."""
    noise: Positive = NOISE
    """The noise K."""
    size: values.Size
    """The side of the lattice."""
    start: values.StartName = "random"
    """The initial lattice."""


class SnapshotSeries(OnePoint):
    kind: Literal["snapshots"]
    """Pictures of the lattice."""
    rows: Annotated[list[Row], Field(min_length=1, max_length=8)]
    """One series of pictures each."""

    def other_files(self) -> list[str]:
        return [f"data/{self.name}.csv", f"data/{self.name}_lattices.csv"]
