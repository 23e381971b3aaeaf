"""The keys of the kind `snapshots`: pictures of the lattice."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from spatialpgg.inputs.values import ONE_OR_MORE
from spatialpgg.products.one_point import OnePoint, Row


class SnapshotSeries(OnePoint):
    kind: Literal["snapshots"]
    """Pictures of the lattice."""
    rows: Annotated[list[Row], Field(min_length=1, max_length=8), ONE_OR_MORE]
    """One series of pictures each."""

    WITH_FIGURES: ClassVar = ("data/{}.csv", "data/{}_lattices.csv")
    REPORTED: ClassVar = {"{}.png": "snapshots"}

    def rows_played(self) -> list[Row]:
        return self.rows
