"""The engine `reference`, of the paper's game and of games of formulas."""

from typing import TYPE_CHECKING

from spatialpgg.engine.spec import EngineSpec, Points
from spatialpgg.games.punishment.parameters import Point, Rules
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State


def _build(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.punishment.reference_engine import ReferenceEngine

    return ReferenceEngine([Point(*point) for point in points], Rules.of(**run.choices), seed, state)


def _build_for_formulas(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.formulas.reference_engine import FormulaReference

    return FormulaReference(run.game.definition, run.groups, run.choices["rule"], points, seed, state)


REFERENCE = EngineSpec("reference", _build, site_bytes=lambda site: 64 * site.arrays, attempt_nanoseconds=300.0)
FORMULA_REFERENCE = EngineSpec(
    "reference", _build_for_formulas, site_bytes=lambda site: 800 + 4 * site.arrays, attempt_nanoseconds=4e4
)
