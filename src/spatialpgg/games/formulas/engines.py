"""The engines of a game of formulas. The first is the default."""

from typing import TYPE_CHECKING, cast

from spatialpgg.engine.mutant_start import residents_alone
from spatialpgg.engine.seed_loop import SeedLoop
from spatialpgg.engine.spec import EngineSpec, Footprint, Points, by_name
from spatialpgg.engine.widths import FORMULA_WIDTHS
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.own.updating import moves_at_once
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State
    from spatialpgg.games.formulas.game import FormulaGame


def _formulas_of(run: Run) -> FormulaDefinition:
    return cast("FormulaGame", run.game).definition


def _build_lanes(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.formulas.lanes.engine import formula_engine

    at_once = moves_at_once(run.choices)
    return formula_engine(_formulas_of(run), run.groups, run.choices["rule"], at_once, points, seed, state)


def _seed_loops(run: Run, points: Points) -> list[SeedLoop]:
    from spatialpgg.games.formulas.lanes.engine import formula_seed_loops

    at_once = moves_at_once(run.choices)
    residents = residents_alone(run, len(points))
    return formula_seed_loops(_formulas_of(run), run.groups, run.choices["rule"], at_once, points, residents)


def _build_reference(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.formulas.reference_engine import FormulaReference

    at_once = moves_at_once(run.choices)
    return FormulaReference(_formulas_of(run), run.groups, run.choices["rule"], at_once, points, seed, state)


def _bytes_in_lanes(site: Footprint) -> int:
    bytes_of_a_count = 2 if site.is_graph else 1
    return 4 + site.strategies * bytes_of_a_count + site.rule_bytes


LANES = EngineSpec(
    "lanes",
    _build_lanes,
    _bytes_in_lanes,
    attempt_nanoseconds=10.0,
    batch_nanoseconds=45.0,
    widths=FORMULA_WIDTHS,
    seed_loops=_seed_loops,
)
REFERENCE = EngineSpec(
    "reference", _build_reference, site_bytes=lambda site: 800 + 4 * site.state_bytes, attempt_nanoseconds=4e4
)
ENGINES = by_name(LANES, REFERENCE)
