"""The games that the package ships. So far there is one, the paper's, in two variants."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.games import punishment
from spatialpgg.model.game import Game
from spatialpgg.model.run import Run

DEFAULT_GAME = punishment.ADAPTIVE


def game_of(settings: Mapping[Any, Any]) -> Game:
    """The game that a run, job or file names. Where variants are mixed, the default stands for what they share."""
    return punishment.STEADY if settings.get("punishment") == "steady" else DEFAULT_GAME


def new_run(**settings: Any) -> Run:
    return Run.of(game_of(settings), **settings)
