"""The engine `lanes` of games of formulas."""

from typing import TYPE_CHECKING

from spatialpgg.engine.spec import EngineSpec, Footprint, Points
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State

FORMULA_WIDTHS = (1, 8, 16, 32)  # each game compiles its own, so there are few


def _build(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.formulas.lanes.engine import formula_engine

    return formula_engine(run.game.definition, run.groups, run.choices["rule"], points, seed, state)


def _site_bytes(site: Footprint) -> int:
    bytes_of_a_count = 2 if site.is_graph else 1
    return 4 + site.strategies * bytes_of_a_count


FORMULA_LANES = EngineSpec(
    "lanes", _build, _site_bytes, attempt_nanoseconds=10.0, batch_nanoseconds=45.0, widths=FORMULA_WIDTHS
)
