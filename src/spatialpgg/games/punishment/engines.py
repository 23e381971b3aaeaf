"""The engines of the paper's game. The first is the default."""

from typing import TYPE_CHECKING

from spatialpgg.engine.spec import EngineSpec, Points, by_name
from spatialpgg.games.punishment.events.spec import EVENTS
from spatialpgg.games.punishment.lanes.spec import LANES
from spatialpgg.games.punishment.parameters import Point, PunishmentRules
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State


def _build_reference(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.punishment.reference_engine import ReferenceEngine

    return ReferenceEngine([Point(*point) for point in points], PunishmentRules.of(**run.choices), seed, state)


REFERENCE = EngineSpec(
    "reference", _build_reference, site_bytes=lambda site: 64 * site.state_bytes, attempt_nanoseconds=300.0
)
ENGINES = by_name(LANES, REFERENCE, EVENTS)
