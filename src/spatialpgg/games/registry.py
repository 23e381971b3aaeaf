"""The paper's game in its two variants, the games of one's own, and the shipped files of such games."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.games.own import game as own
from spatialpgg.games.punishment import game as punishment
from spatialpgg.model.game import Game
from spatialpgg.model.run import Run

DEFAULT_GAME = punishment.ADAPTIVE


def game_of(settings: Mapping[Any, Any]) -> Game:
    """The game that a run, job or file names. Where variants are mixed, the default stands for what they share."""
    if "game" in settings:
        single = (settings.get(key) for key in ("lattice", "rule"))
        return own.described(settings["game"], *(each if isinstance(each, str) else "" for each in single))
    return punishment.STEADY if settings.get("punishment") == "steady" else DEFAULT_GAME


def new_run(**settings: Any) -> Run:
    return Run.of(game_of(settings), **settings)
