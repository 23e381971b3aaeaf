"""A film of the lattice."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from spatialpgg.games import keys
from spatialpgg.inputs import values
from spatialpgg.model.game import Game
from spatialpgg.products.snapshots.product import OnePoint, Row


class Animation(OnePoint):
    kind: Literal["animation"]
    """NAME.gif: the lattice beside the shares of the strategies. NAME.png is its last frame."""
    rounds: Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]
    """The length of the run."""
    frames: Annotated[int, Field(ge=1, le=1000), values.WHOLE] = 100
    """Evenly spaced pictures after the start, ten to a second."""
    seeds: values.Seeds = 1
    """Independent runs. The first that is still mixed in the most frames is shown."""

    WITH_FIGURES: ClassVar = ("{}.gif", "data/{}.csv")
    REPORTED: ClassVar = {"{}.gif": "animation"}

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return super().game_keys(game) | keys.keys_for(game, [game.variant.name])

    @property
    def rows(self) -> list[Row]:
        snapshots = sorted({self.rounds * frame // self.frames for frame in range(self.frames + 1)})
        row = Row.for_game(self.GAME)
        return [row.model_construct(None, **self.model_dump(include=set(row.model_fields)), snapshots=snapshots)]
