"""Observables against time or a parameter."""

from typing import Any, Literal

from pydantic import Field

from spatialpgg.games import DEFAULT_GAME, game_of
from spatialpgg.games.keys import one_of
from spatialpgg.inputs.values import Several
from spatialpgg.products.base import Settings
from spatialpgg.products.ensemble import Ensemble, Measured

Observable: Any = one_of(*DEFAULT_GAME.observables)
Against: Any = one_of("time", *DEFAULT_GAME.axes, "size")
Scale: Any = one_of("linear", "log")


class Curves(Ensemble):
    kind: Literal["curves"]
    """The mean of an observable over seeds, with its standard error."""
    observable: Several[Observable] = Field(default=[DEFAULT_GAME.sides.share])
    """One panel each."""
    against: Against = "time"
    """The horizontal axis. Against a parameter, a run gives its settled mean, or its last value if it still drifts."""
    scale: Scale = "linear"
    """The scale of that axis."""

    @classmethod
    def measure(cls, settings: Settings, batches: Any) -> Measured:
        from spatialpgg.analysis.curves import COLUMNS, curves

        return curves(game_of(settings), batches, settings["observable"], settings["against"]), COLUMNS

    @classmethod
    def chart(cls, settings: Settings, *tables: Any) -> Any:
        from spatialpgg.plot.curves import curves_chart

        return curves_chart(game_of(settings), tables[0], settings["against"], settings["scale"])

    @classmethod
    def draw_panel(cls, ax: Any, settings: Settings, table: Any) -> None:
        from spatialpgg.plot.curves import draw_curves

        draw_curves(game_of(settings), ax, table, settings["against"], settings["scale"])

    @classmethod
    def panel_keys(cls, settings: Settings, varying: list[str]) -> list[str]:
        return ["observable"]
