"""Passes over the whole of `cells` in the lanes engine: decay, extinctions, and the census.

They take SPAN cells at a time whatever the number of lanes, so that a single lattice is vectorised too. Position p of
such a vector belongs to lane p mod width.
"""

import numpy as np

from spatialpgg.engine.vector import bits, strip, to_int64, where, width_of
from spatialpgg.games.punishment.census import LatticeCounts, is_frozen, note_extinctions
from spatialpgg.games.punishment.lanes.cells import SHIFT, SPAN, activity_in, defectors_in, shift_of, summable
from spatialpgg.package.compiled import compiled, subroutine

WIDE = width_of(SPAN)
FIELDS = len(LatticeCounts._fields)
COOPERATORS, PUNISHERS, ACTIVITY, SANCTIONS, BONDS, COLUMNS_C, COLUMNS_D = range(FIELDS)
STRETCH = 48 * SPAN  # a group's sanctions are at most 6 π, so those of 48 groups add up within a cell


@subroutine
def decay(cells: np.ndarray, marks: np.ndarray | None, spreads: np.ndarray | None, width: int) -> None:
    """`marks` spares sites and `spreads` whole lanes. Both are cleared."""
    lattice, raised, spread = strip(cells, WIDE), strip(marks, WIDE), strip(spreads, WIDE)
    step = lattice[0] * 0 + (1 << shift_of(lattice))
    if spreads is not None:
        for position in range(width, SPAN):
            spreads[position] = spreads[position - width]
        step, spread[0] = where(spread[0] == 0, step, 0), spread[0] * 0
    for at in range(0, len(cells) - SPAN, SPAN):
        decays = lattice[at] > 0
        if marks is not None:
            decays, raised[at] = decays & (raised[at] == 0), raised[at] * 0
        lattice[at] = where(decays, lattice[at] - step, lattice[at])


@subroutine
def find_extinctions(cells: np.ndarray, extinct: np.ndarray, width: int, adaptive: bool, round_: int) -> int:
    """Update `extinct` over (lane, kind), and return the number of its lanes that can still change."""
    lattice, count = strip(cells, WIDE), len(cells) - SPAN
    whole, left_over = count - count % SPAN, (1 << count % SPAN) - 1
    kinds = lattice[0] * 0  # bit k is set if KINDS[k] occurs
    for at in range(0, whole, SPAN):
        kinds |= where(lattice[at] > 0, 4, lattice[at] + 2)
    defectors = bits((kinds & 1) != 0) | bits(lattice[whole] < 0) & left_over
    plain = bits((kinds & 2) != 0) | bits(lattice[whole] == 0) & left_over
    punishers = bits((kinds & 4) != 0) | bits(lattice[whole] > 0) & left_over
    changing = first_lane = 0  # the second gets a bit for each of that lane's positions
    for position in range(0, SPAN, width):
        first_lane |= 1 << position
    for lane in range(len(extinct)):
        positions = first_lane << lane
        present = defectors & positions != 0, plain & positions != 0, punishers & positions != 0
        note_extinctions(extinct[lane], present, adaptive, round_)
        changing += not is_frozen(extinct[lane])
    return changing


def census_scratch(cells: np.ndarray, size: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Room for `count_lanes`. It is made once, since a small lattice takes less time to count than to allocate for."""
    rows = np.zeros((4, (size + 2) * width + SPAN), cells.dtype)
    rows[0, : size * width] = 1
    return rows, np.zeros((FIELDS, SPAN), np.int64)


@compiled
def count_lanes(
    cells: np.ndarray, size: int, width: int, rows: np.ndarray, totals: np.ndarray, lanes: np.ndarray, out: np.ndarray
) -> None:
    """Write the `census.census` of each slot into its row `out[lanes[slot]]`."""
    length, lattice, sums = size * width, strip(cells, WIDE), strip(totals, WIDE)
    inside, wrapped = strip(rows[0], WIDE), strip(rows[1], WIDE)  # a row, with a site from its other end on each side
    lowest, highest = strip(rows[2], WIDE), strip(rows[3], WIDE)  # in each column
    zero = summable(lattice[0]) * 0
    for field in range(FIELDS):
        sums[field * SPAN] = to_int64(zero)
    for at in range(0, length, SPAN):
        lowest[at] = highest[at] = lattice[at]
    for i in range(size):
        here, above, below = i * length, (i - 1) % size * length, (i + 1) % size * length
        wrapped[0] = lattice[here + length - width]
        for at in range(0, length, SPAN):
            wrapped[width + at] = lattice[here + at]
        wrapped[width + length] = lattice[here]
        for begin in range(0, length, STRETCH):
            cooperators = punishers = activity = sanctions = bonds = zero
            for at in range(begin, min(begin + STRETCH, length), SPAN):
                cell, counts = lattice[here + at], inside[at] != 0
                own = summable(cell)
                group = own + summable(lattice[above + at]) + summable(lattice[below + at])
                group += summable(wrapped[at]) + summable(wrapped[at + 2 * width])
                defectors, cooperates = where(counts, defectors_in(group), 0), counts & (own >= 0)
                lowest[at], highest[at] = min(lowest[at], cell), max(highest[at], cell)
                cooperators = where(cooperates, cooperators + 1, cooperators)
                punishers = where(counts & (own > 0), punishers + 1, punishers)
                activity += where(cooperates, own >> SHIFT, 0)
                sanctions += activity_in(group) * defectors
                bonds += where(cooperates, defectors, 0)
            sums[COOPERATORS * SPAN] += to_int64(cooperators)
            sums[PUNISHERS * SPAN] += to_int64(punishers)
            sums[ACTIVITY * SPAN] += to_int64(activity)
            sums[SANCTIONS * SPAN] += to_int64(sanctions)
            sums[BONDS * SPAN] += to_int64(bonds)
    for at in range(0, length, SPAN):
        sums[COLUMNS_C * SPAN] += to_int64(where(lowest[at] >= 0, inside[at], 0))
        sums[COLUMNS_D * SPAN] += to_int64(where(highest[at] < 0, inside[at], 0))
    for slot in range(len(lanes)):
        for field in range(FIELDS):
            count = 0
            for position in range(slot, SPAN, width):
                count += totals[field, position]
            out[lanes[slot], field] = count
