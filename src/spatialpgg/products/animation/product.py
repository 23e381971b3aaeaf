"""The keys of the kind `animation`: a film of the lattice."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from spatialpgg.games.keys import GameKeys, one_value
from spatialpgg.inputs.values import WHOLE, Rounds, Seeds
from spatialpgg.model.game import Game
from spatialpgg.products.one_point import OnePoint, Row


class Animation(OnePoint):
    kind: Literal["animation"]
    """NAME.gif: the lattice beside the shares of the strategies. NAME.png is its last frame."""
    rounds: Rounds
    """The length of the run."""
    frames: Annotated[int, Field(ge=1, le=1000), WHOLE] = 100
    """Evenly spaced pictures after the start, ten to a second."""
    seeds: Seeds = 1
    """Independent runs. The film shows the one that stays mixed for the most frames."""

    WITH_FIGURES: ClassVar = ("{}.gif", "data/{}.csv")
    REPORTED: ClassVar = {"{}.gif": "animation"}

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return super().game_keys(game) | one_value(game, [game.variant.name])

    def rows_played(self) -> list[Row]:
        """Return one row with a snapshot for each frame. It is not checked, as a typed row could not have so many."""
        snapshots = sorted({self.rounds * frame // self.frames for frame in range(self.frames + 1)})
        keys = {"snapshots": snapshots, "rounds": self.rounds, "seeds": self.seeds}
        return [Row.from_settings(keys, self.game)]
