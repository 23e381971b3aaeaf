"""How often each set of strategies survives."""

from typing import Any, Literal

from spatialpgg.games import keys
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.products.base import Settings
from spatialpgg.products.ensemble import Ensemble, Measured


class Outcomes(Ensemble):
    kind: Literal["outcomes"]
    """How often each set of strategies survives the last round, with a 95% interval."""
    against: str | None = None
    """The horizontal axis; without one, each combination gets a row."""

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return super().game_keys(game) | {"against": (keys.one_of(*game.axes, "size") | None, None)}

    @classmethod
    def measure(cls, settings: Settings, batches: Any) -> Measured:
        from spatialpgg.analysis.frequencies import COLUMNS, frequencies

        return frequencies(game_of(settings), batches), COLUMNS

    @classmethod
    def chart(cls, settings: Settings, *tables: Any) -> Any:
        from spatialpgg.products.outcomes.chart import outcomes_chart

        return outcomes_chart(game_of(settings), tables[0], settings.get("against"))

    @classmethod
    def draw_panel(cls, ax: Any, settings: Settings, table: Any) -> None:
        from spatialpgg.products.outcomes.chart import draw_outcomes

        draw_outcomes(game_of(settings), ax, table, settings.get("against"))

    @classmethod
    def panel_keys(cls, settings: Settings, varying: list[str]) -> list[str]:
        return [key for key in varying if key not in (settings["against"], "rounds")] if "against" in settings else []
