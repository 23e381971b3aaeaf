"""The engines that can play each kind of game. The first of each is its default."""

from spatialpgg.engine.reference.spec import FORMULA_REFERENCE, REFERENCE
from spatialpgg.engine.spec import EngineSpec
from spatialpgg.games.formulas.definition import FormulaGame
from spatialpgg.games.formulas.lanes.spec import FORMULA_LANES
from spatialpgg.games.punishment.events.spec import EVENTS
from spatialpgg.games.punishment.lanes.spec import LANES
from spatialpgg.games.rules.definition import PythonGame
from spatialpgg.games.rules.engine.spec import COMPILED, PYTHON
from spatialpgg.model.game import Game
from spatialpgg.model.run import Run

BY_DEFINITION: dict[type, tuple[EngineSpec, ...]] = {
    type(None): (LANES, REFERENCE, EVENTS),  # the paper's game
    FormulaGame: (FORMULA_LANES, FORMULA_REFERENCE),
    PythonGame: (COMPILED, PYTHON),
}


def engines_of(game: Game) -> dict[str, EngineSpec]:
    return {spec.name: spec for spec in BY_DEFINITION[type(game.definition)]}


def default_engine(game: Game) -> str:
    return next(iter(engines_of(game)))


def spec_of(run: Run) -> EngineSpec:
    return engines_of(run.game)[run.engine]


def all_engine_names() -> list[str]:
    names = [spec.name for specs in BY_DEFINITION.values() for spec in specs]
    return list(dict.fromkeys(names))
