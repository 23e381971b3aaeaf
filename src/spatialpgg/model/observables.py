"""What is counted on a lattice, and when. All counts are integers, so they do not depend on the order of summation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spatialpgg.model.compiled import inlined
from spatialpgg.model.parameters import DEFECTOR, Point

SAMPLES_PER_STRIDE = 384

KINDS = ("defectors", "plain_cooperators", "punishers")
DEFECTORS, PLAIN, PUNISHERS = range(len(KINDS))
NEVER = -1  # the round of an extinction that has not happened


class Census(NamedTuple):
    cooperators: int
    punishers: int
    activity: int  # the sum of π
    sanctions: int  # over all groups, the sum of π times the number of defectors; each costs αΔ/4
    bonds: int  # pairs of a cooperator and a neighbouring defector
    columns_c: int  # values of x at which all players cooperate
    columns_d: int  # and at which all defect


OBSERVABLES = {  # one for each field of Census, in its order
    "rho_c": "share of sites with a cooperator of any kind",
    "rho_punishers": "share of sites with punishing activity above 0",
    "mean_activity": "punishing activity per site",
    "punishment_cost": "cost of punishing per site, in payoff",
    "rho_bonds": "share of bonds that join a cooperator and a defector",
    "columns_c": "share of columns in which all cooperate",
    "columns_d": "share of columns in which all defect",
}


def observables(counts: np.ndarray, points: Sequence[Point], size: int) -> np.ndarray:
    """Turn counts over (point, field of Census, time) into OBSERVABLES."""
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


def sample_times(rounds: int) -> np.ndarray:
    """Every round at first, then multiples of 3, 9, 27 and so on, and the last round.

    A longer run extends a shorter one. The strides are odd, so the samples alternate between both teeth of the
    sawtooth that decay makes of π. Each stride divides the next, so any run holds an evenly spaced series.
    """
    stretches, begin, stride = [], 0, 1
    while begin < rounds:
        end = SAMPLES_PER_STRIDE * stride
        stretches.append(np.arange(begin, min(end, rounds), stride))
        begin, stride = end, 3 * stride
    return np.concatenate([*stretches, [rounds]]).astype(np.int64)
