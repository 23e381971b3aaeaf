"""From the settings in a run, a job or a file to their game."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from spatialpgg.games.formulas import engines as formula_engines
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.game import FormulaGame
from spatialpgg.games.punishment.game import ADAPTIVE, STEADY
from spatialpgg.games.rules import engines as rules_engines
from spatialpgg.games.rules.definition import RulesDefinition
from spatialpgg.games.rules.game import RulesGame
from spatialpgg.model.game import Game
from spatialpgg.model.run import Run

DEFAULT_GAME: Game = ADAPTIVE
ENGINE_NAMES = list(dict.fromkeys([*ADAPTIVE.engines, *formula_engines.ENGINES, *rules_engines.ENGINES]))


def game_of(settings: Mapping[Any, Any]) -> Game:
    """Return the game that these settings name. Where they list several variants, the default stands for them all."""
    if "game" in settings:
        lattice, rule, update = (_single(settings.get(name)) for name in ("lattice", "rule", "update"))
        return load_game(settings["game"], lattice, rule, update)
    return STEADY if settings.get("punishment") == "steady" else ADAPTIVE


def new_run(**settings: Any) -> Run:
    return Run.of(game_of(settings), **settings)


@lru_cache(maxsize=256)
def load_game(text: str, lattice: str, rule: str, update: str) -> Game:
    """Rebuild a game of one's own from the JSON in a record. Its title names the choices that are given."""
    definition = load_definition(text)
    if isinstance(definition, RulesDefinition):
        return RulesGame.of(definition, lattice, rule, update)
    return FormulaGame.of(definition, lattice, rule, update)


@lru_cache(maxsize=64)
def load_definition(text: str) -> FormulaDefinition | RulesDefinition:
    """Read the JSON in a record. This runs no code of the game, and applies none of today's limits on a new game."""
    keys = json.loads(text)
    if "digest" in keys:
        return RulesDefinition.checked(**keys)
    return FormulaDefinition.stored(**keys)


def _single(choice: object) -> str:
    return choice if isinstance(choice, str) else ""
