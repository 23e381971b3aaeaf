"""What is counted on a lattice. All counts are integers, so they do not depend on the order of summation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.state import NEVER
from spatialpgg.games.punishment.parameters import DEFECTOR, Point
from spatialpgg.package.compiled import inlined

KINDS = ("defectors", "plain_cooperators", "punishers")
DEFECTORS, PLAIN, PUNISHERS = range(len(KINDS))


class Census(NamedTuple):
    cooperators: int
    punishers: int
    activity: int  # the sum of π
    sanctions: int  # over all groups, the sum of π times the number of defectors; each costs αΔ/4
    bonds: int  # pairs of a cooperator and a neighbouring defector
    columns_c: int  # values of x at which all players cooperate
    columns_d: int  # and at which all defect


def observables(counts: np.ndarray, points: Sequence[Point], size: int) -> np.ndarray:
    """Turn counts over (point, field of Census, time) into the observables of a run file."""
    sites = size**2
    series = counts / np.array(Census(sites, sites, sites, sites, 2 * sites, size, size))[:, None]
    series[:, Census._fields.index("sanctions")] *= np.array([[point.alpha * point.delta / 4] for point in points])
    return series


def census(lattice: np.ndarray) -> Census:
    """Count plainly. The fast engines have their own ways, which must agree with this one."""
    defects = (lattice == DEFECTOR).astype(np.int64)
    activity = np.maximum(lattice, 0).astype(np.int64)

    def in_group(field: np.ndarray) -> np.ndarray:
        return field + sum(np.roll(field, shift, axis) for shift in (1, -1) for axis in (0, 1))

    return Census(
        cooperators=int((1 - defects).sum()),
        punishers=int((activity > 0).sum()),
        activity=int(activity.sum()),
        sanctions=int((in_group(activity) * in_group(defects)).sum()),
        bonds=int(((1 - defects) * in_group(defects)).sum()),
        columns_c=int((~defects.any(axis=0)).sum()),
        columns_d=int(defects.all(axis=0).sum()),
    )


@inlined
def note_extinctions(extinct: np.ndarray, present: tuple, adaptive: bool, round_: int) -> None:
    """Write the round into `extinct[kind]` for each of KINDS that is now gone for good.

    Adaptive cooperators can become punishers while there are defectors, and punishers always decay into plain ones.
    """
    defectors, plain, punishers = present
    can_appear = (False, adaptive and punishers, adaptive and defectors and plain)
    for kind in range(3):
        if extinct[kind] == NEVER and not present[kind] and not can_appear[kind]:
            extinct[kind] = round_


@inlined
def is_frozen(extinct: Any) -> Any:
    """Nothing can change once two of the three KINDS are gone: all D, all C with π = 0, or one steady strategy."""
    return 1 * (extinct[0] != NEVER) + (extinct[1] != NEVER) + (extinct[2] != NEVER) >= 2
