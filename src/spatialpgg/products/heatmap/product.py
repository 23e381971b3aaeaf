"""An observable over a grid of two parameters."""

from typing import Any, Literal, Self

from pydantic import model_validator

from spatialpgg.games import keys
from spatialpgg.inputs.parsing import named
from spatialpgg.inputs.values import Several
from spatialpgg.model.game import Game
from spatialpgg.products.ensemble import Ensemble


class HeatMap(Ensemble):
    kind: Literal["heatmap"]
    """The mean of an observable over seeds at each point of a grid. The table has its standard error.

    A run gives its settled mean, or its last value if it still drifts."""
    observable: list[str]
    """One panel each; in a game of your own, by default the share of each strategy."""
    across: str | None = None
    """The parameter on the horizontal axis; by default the first that has several values."""
    up: str | None = None
    """The one on the vertical axis; by default the other."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        axis = keys.axis(game) | None, None
        observables = Several[keys.observable(game)], game.shown_by_default  # type: ignore[misc]
        return super().game_keys(game) | {"observable": observables, "across": axis, "up": axis}

    @model_validator(mode="before")
    @classmethod
    def _axes_as_typed(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = keys.with_plain_names(given)
        chosen = [named(given.get(key), cls.GAME.axes) for key in ("across", "up")]
        lists = [key for key, value in given.items() if key in cls.GAME.axes and keys.is_several(value)]
        free = iter(key for key in lists if key not in chosen)
        return given | {key: next(free, None) for key in ("across", "up") if key not in given}

    @model_validator(mode="after")
    def _has_a_plane(self) -> Self:
        if not self.across or not self.up or self.across == self.up:
            raise ValueError("across: a heat map needs two parameters with a list each, one across and one up")
        return self
