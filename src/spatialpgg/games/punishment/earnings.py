"""What each kind of player earns together in the paper's game: equations 1 and 2, summed over all groups."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.punishment.parameters import DEFECTOR, Point
from spatialpgg.package.compiled import compiled

GROUP = 5  # members; a player is in as many groups
NEIGHBOURS = 4


def earnings(points: Sequence[Point], state: State) -> np.ndarray:
    """Return the earnings per site over (lane, kind), of the defectors, the plain cooperators and the punishers."""
    rows = []
    for point, lattice in zip(points, state.lattices, strict=True):
        wrapped = np.pad(lattice, 1, mode="wrap").astype(np.int32, order="C")
        of_defectors, of_plain, of_punishers, sanctions = _sum_over_groups(wrapped)
        share = point.r / GROUP
        fines = sanctions * point.delta / NEIGHBOURS
        defectors = share * of_defectors - fines
        plain = share * of_plain - GROUP * np.count_nonzero(lattice == 0)
        punishers = share * of_punishers - GROUP * np.count_nonzero(lattice > 0) - point.alpha * fines
        rows.append([defectors, plain, punishers])
    return np.array(rows) / state.lattices[0].size


@compiled
def _sum_over_groups(wrapped: np.ndarray) -> tuple[int, int, int, int]:
    """Count the shares of a contribution that each kind of player takes, and the sanctions, which are units of π.

    The lattice has a further row and column on each side, from its other end.
    """
    of_defectors = of_plain = of_punishers = sanctions = 0
    for row in range(len(wrapped) - 2):
        above, middle, below = wrapped[row], wrapped[row + 1], wrapped[row + 2]
        for x in range(len(middle) - 2):
            defectors = plain = activity = 0
            for cell in (above[x + 1], middle[x], middle[x + 1], middle[x + 2], below[x + 1]):
                defectors += cell == DEFECTOR
                plain += cell == 0
                activity += max(cell, 0)
            cooperators = GROUP - defectors
            of_defectors += defectors * cooperators
            of_plain += plain * cooperators
            of_punishers += (cooperators - plain) * cooperators
            sanctions += defectors * activity
    return of_defectors, of_plain, of_punishers, sanctions
