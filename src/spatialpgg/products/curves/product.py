"""Observables against time or a parameter."""

from typing import Any, Literal

from spatialpgg.games import keys
from spatialpgg.inputs.values import Several
from spatialpgg.model.game import Game
from spatialpgg.products.ensemble import Ensemble

Scale: Any = keys.one_of("linear", "log")


class Curves(Ensemble):
    kind: Literal["curves"]
    """The mean of an observable over seeds, with its standard error."""
    observable: list[str]
    """One panel each. A game of your own has the names of its strategies and traits, and `bonds`."""
    against: str = "time"
    """The horizontal axis. Against a parameter, a run gives its settled mean, or its last value if it still drifts."""
    scale: Scale = "linear"
    """The scale of that axis."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return super().game_keys(game) | {
            "observable": (Several[keys.observable(game)], game.shown_by_default),  # type: ignore[misc]
            "against": (keys.one_of("time", *game.axes, "size"), "time"),
        }
