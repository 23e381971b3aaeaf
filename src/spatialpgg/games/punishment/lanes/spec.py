"""The engine `lanes` of the paper's game."""

from typing import TYPE_CHECKING

import numpy as np

from spatialpgg.engine.mutant_start import residents_alone
from spatialpgg.engine.seed_loop import SeedLoop
from spatialpgg.engine.spec import EngineSpec, Points
from spatialpgg.engine.widths import WIDTHS
from spatialpgg.games.punishment.parameters import Point, PunishmentRules
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import State
    from spatialpgg.games.punishment.lanes.engine import LanesEngine


def _build(run: Run, points: Points, seed: int, state: "State") -> "LanesEngine":
    from spatialpgg.games.punishment.lanes.engine import LanesEngine

    return LanesEngine([Point(*point) for point in points], PunishmentRules.of(**run.choices), seed, state)


def _seed_loops(run: Run, points: Points) -> list[SeedLoop]:
    engine = _build(run, points, 0, residents_alone(run, len(points)))
    return [SeedLoop(np.arange(len(points)), engine.as_seed_loop())]


LANES = EngineSpec(
    "lanes",
    _build,
    site_bytes=lambda site: 4 * site.state_bytes,
    attempt_nanoseconds=9.0,
    batch_nanoseconds=30.0,
    widths=WIDTHS,
    seed_loops=_seed_loops,
)
