"""What is counted on a lattice. All counts are integers, so they do not depend on the order of summation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.state import NEVER
from spatialpgg.games.punishment.parameters import DEFECTOR, Point
from spatialpgg.package.compiled import inlined

KINDS = ("defectors", "plain_cooperators", "punishers")
DEFECTORS, PLAIN, PUNISHERS = range(len(KINDS))


class LatticeCounts(NamedTuple):
    cooperators: int
    punishers: int
    activity: int  # the sum of π
    sanctions: int  # over all groups, the sum of π times the number of defectors; each costs αΔ/4
    bonds: int  # pairs of a cooperator and a neighbouring defector
    columns_c: int  # values of x at which all players cooperate
    columns_d: int  # and at which all defect


def observables(counts: np.ndarray, points: Sequence[Point], size: int) -> np.ndarray:
    """Turn counts over (point, field of LatticeCounts, time) into the observables of a run file."""
    sites = size**2
    wholes = LatticeCounts(
        cooperators=sites,
        punishers=sites,
        activity=sites,
        sanctions=sites,
        bonds=2 * sites,
        columns_c=size,
        columns_d=size,
    )
    series = counts / np.array(wholes)[:, None]

    cost_of_a_sanction = np.array([point.alpha * point.delta / 4 for point in points])
    series[:, LatticeCounts._fields.index("sanctions")] *= cost_of_a_sanction[:, None]
    return series


def census(lattice: np.ndarray) -> LatticeCounts:
    """Count plainly. The fast engines have their own ways, which must agree with this one."""
    defects = (lattice == DEFECTOR).astype(np.int64)
    cooperates = 1 - defects
    activity = np.maximum(lattice, 0).astype(np.int64)
    defectors_in_group = _sum_over_group(defects)
    return LatticeCounts(
        cooperators=int(cooperates.sum()),
        punishers=int((activity > 0).sum()),
        activity=int(activity.sum()),
        sanctions=int((_sum_over_group(activity) * defectors_in_group).sum()),
        bonds=int((cooperates * defectors_in_group).sum()),
        columns_c=int(cooperates.all(axis=0).sum()),
        columns_d=int(defects.all(axis=0).sum()),
    )


def _sum_over_group(field: np.ndarray) -> np.ndarray:
    """Return for each site the sum over itself and its four neighbours."""
    total = field.copy()
    for axis in (0, 1):
        total += np.roll(field, 1, axis)
        total += np.roll(field, -1, axis)
    return total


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
