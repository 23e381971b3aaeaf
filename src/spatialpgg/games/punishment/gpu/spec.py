"""What the GPU's engine needs to know of the paper's game, beside `rules.cuh`."""

import math
from pathlib import Path

import numpy as np

from spatialpgg.engine.gpu.design import Design, GpuSpec
from spatialpgg.games.punishment import parameters
from spatialpgg.games.punishment.census import LatticeCounts
from spatialpgg.games.punishment.parameters import Point, PunishmentRules
from spatialpgg.games.punishment.state import activity_overflow
from spatialpgg.model.run import Run

READ_WITHIN = 3  # bonds from y: an attempt reads the groups of y and those of its neighbour x
COLUMN_KINDS = 2  # the last fields of `LatticeCounts`
LARGEST_WITH_SHORT_ATTEMPTS = 2**15  # then the row, the column and the direction share a word
NAMES_OF_READINGS = ("ONCE", "NEIGHBOURS", "EVERY_ROUND", "UNLESS_RAISED", "UNLESS_SPREAD")


def _designs(run: Run) -> list[Design]:
    rules = PunishmentRules.of(**run.choices)
    constants = {name: getattr(parameters, name) for name in NAMES_OF_READINGS}
    constants |= {"ADAPTIVE": rules.adaptive, "WITNESSES": rules.witnesses, "DECAY": rules.decay}
    is_short = run.size <= LARGEST_WITH_SHORT_ATTEMPTS
    constants["PACKED_TYPE"] = np.uint32 if is_short else np.uint64
    design = Design(
        rules=Path(__file__).with_name("rules.cuh"),
        constants=tuple(constants.items()),
        lattice_name=run.lattice,
        size=run.size,
        reach=READ_WITHIN + _written_within(rules),
        attempt_bytes=8 if is_short else 16,
        price_bytes=np.array(Point(*run.points[0]).prices()).nbytes,
        site_fields=len(LatticeCounts._fields) - COLUMN_KINDS,
        column_kinds=COLUMN_KINDS,
        highest_cell=run.game.highest_cell,
        marks=sum(math.prod(shape) for shape in rules.mark_shapes(run.shape).values()),
    )
    return [design] * len(run.points)


def _written_within(rules: PunishmentRules) -> int:
    """Return the most bonds between y and a witness."""
    if not rules.adaptive:
        return 0
    return 1 if rules.witnesses == parameters.NEIGHBOURS else 2


def _prices(run: Run, design: Design) -> np.ndarray:
    return np.array([Point(*point).prices() for point in run.points], np.float32)


PUNISHMENT_ON_GPU = GpuSpec(_designs, _prices, census=lambda run, counts: counts, overflow=activity_overflow)
