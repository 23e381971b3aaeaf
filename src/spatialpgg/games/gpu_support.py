"""Which runs a GPU plays. Studies are planned with this, so it loads neither numba nor CuPy."""

from collections.abc import Mapping
from typing import Any

from spatialpgg.games.formulas.game import FormulaGame
from spatialpgg.games.punishment.game import PunishmentGame
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import LATTICES

ENGINE = "lanes"  # whose runs a GPU plays, with the same names and bits
RULE = "fermi"


def why_not_on_gpu(game: Game, choices: Mapping[str, Any], engine: str, is_block: bool = False) -> str:
    """Return a clause that says why, or nothing if a GPU plays such a run."""
    if not isinstance(game, PunishmentGame | FormulaGame):
        return "a GPU plays no rules in Python"
    if engine != ENGINE:
        return f"a GPU plays only the engine {ENGINE}"
    if is_block:
        return "a GPU plays no blocks of seeds"
    if game.lattice_in(choices) not in LATTICES:
        return "a GPU plays only on lattices"
    if isinstance(game, FormulaGame) and (game.default_choices | dict(choices))["rule"] != RULE:
        return f"a GPU plays only the rule {RULE}"
    return ""
