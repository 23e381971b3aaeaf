"""A film of the lattice."""

from typing import Annotated, Literal

from pydantic import Field

from spatialpgg import values
from spatialpgg.products.series import OnePoint, Row
from spatialpgg.values import Seeds


class Animation(OnePoint):
    kind: Literal["animation"]
    """NAME.gif: the lattice beside the shares of the strategies. NAME.png is its last frame."""
    punishment: values.Punishment = "adaptive"
    """The model."""
    rounds: Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]
    """The length of the run."""
    frames: Annotated[int, Field(ge=1, le=1000), values.WHOLE] = 100
    """Evenly spaced pictures after the start, ten to a second."""
    seeds: Seeds = 1
    """Independent runs. The first that is still mixed in the most frames is shown."""

    @property
    def rows(self) -> list[Row]:
        snapshots = sorted({self.rounds * frame // self.frames for frame in range(self.frames + 1)})
        return [Row.model_construct(None, **self.model_dump(include=set(Row.model_fields)), snapshots=snapshots)]

    def other_files(self) -> list[str]:
        return [f"{self.name}.gif", f"data/{self.name}.csv"]
