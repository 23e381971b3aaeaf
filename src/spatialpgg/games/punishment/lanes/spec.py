"""The engine `lanes` of the paper's game."""

from typing import TYPE_CHECKING

from spatialpgg.engine.spec import EngineSpec, Points
from spatialpgg.engine.widths import WIDTHS
from spatialpgg.games.punishment.parameters import Point, PunishmentRules
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State


def _build(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.punishment.lanes.engine import LanesEngine

    return LanesEngine([Point(*point) for point in points], PunishmentRules.of(**run.choices), seed, state)


LANES = EngineSpec(
    "lanes",
    _build,
    site_bytes=lambda site: 4 * site.state_bytes,
    attempt_nanoseconds=9.0,
    batch_nanoseconds=30.0,
    widths=WIDTHS,
)
