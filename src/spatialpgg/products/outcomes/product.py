"""How often each set of strategies survives."""

from typing import Literal

from spatialpgg.games import keys
from spatialpgg.model.game import Game
from spatialpgg.products.ensemble import Ensemble


class Outcomes(Ensemble):
    kind: Literal["outcomes"]
    """How often each set of strategies survives the last round, with a 95% interval."""
    against: str | None = None
    """The horizontal axis; without one, each combination gets a row."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return super().game_keys(game) | {"against": (keys.one_of(*game.axes, "size") | None, None)}
