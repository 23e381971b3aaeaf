"""Passes over the whole of `cells` in the lanes engine: decay, extinctions, and the census.

They take SPAN cells at a time whatever the number of lanes, which divides it, so that a single lattice is vectorised
too. Position p of such a vector belongs to lane p mod width. Arrays end in SPAN cells of slack for the last load.
"""

import numpy as np

from spatialpgg.engine.vector import strip, to_int32, to_int64, where, widen, width_of
from spatialpgg.model.compiled import compiled
from spatialpgg.model.observables import NEVER, Census, note_extinctions
from spatialpgg.model.parameters import EVERY_ROUND, UNLESS_RAISED, UNLESS_SPREAD, Rules

SPAN = 32
WIDE = width_of(SPAN)
FIELDS = len(Census._fields)


@compiled
def decay(cells: np.ndarray, marks: np.ndarray, spreads: np.ndarray, rules: Rules, round_: int) -> None:
    if not rules.adaptive or (round_ % 2 == 1 and rules.decay != EVERY_ROUND):
        return
    steps = np.ones(SPAN, cells.dtype)
    for position in range(SPAN):
        if rules.decay == UNLESS_SPREAD and spreads[position % len(spreads)]:
            steps[position] = 0
    lattice, raised, step = strip(cells, WIDE), strip(marks, WIDE), strip(steps, WIDE)[0]
    for at in range(0, len(cells) - SPAN, SPAN):
        decays = lattice[at] > 0
        if rules.decay == UNLESS_RAISED:
            decays, raised[at] = decays & (raised[at] == 0), raised[at] * 0
        lattice[at] = where(decays, lattice[at] - step, lattice[at])
    for lane in range(len(spreads)):
        spreads[lane] = steps[lane] = 0


@compiled
def find_extinctions(cells: np.ndarray, extinct: np.ndarray, width: int, adaptive: bool, round_: int) -> int:
    """Update `extinct` over (lane, kind), and return the number of its lanes that can still change."""
    found = np.zeros(SPAN, cells.dtype)  # bit k is set if KINDS[k] occurs
    lattice, kinds = strip(cells, WIDE), strip(found, WIDE)[0]
    count = len(cells) - SPAN
    for at in range(0, count - SPAN + 1, SPAN):
        kinds |= where(lattice[at] > 0, 4, min(lattice[at], 0) + 2)
    strip(found, WIDE)[0] = kinds
    for at in range(count - count % SPAN, count):
        found[at % SPAN] |= 4 if cells[at] > 0 else cells[at] + 2
    changing = 0
    for lane in range(len(extinct)):
        seen = 0
        for position in range(lane, SPAN, width):
            seen |= found[position]
        note_extinctions(extinct[lane], (seen & 1 != 0, seen & 2 != 0, seen & 4 != 0), adaptive, round_)
        changing += int(extinct[lane, 0] == NEVER) + int(extinct[lane, 1] == NEVER) + int(extinct[lane, 2] == NEVER) > 1
    return changing


@compiled
def count_lanes(cells: np.ndarray, size: int, width: int) -> np.ndarray:
    """`observables.census` over (lane, field). A row's π and sanctions are summed in 64 bits if cells are wide."""
    length = size * width
    totals = np.zeros((FIELDS, SPAN), np.int64)
    wrapped = np.zeros(length + 2 * width + SPAN, cells.dtype)  # one row, with a site from its other end on each side
    inside = np.zeros(length + SPAN, cells.dtype)
    inside[:length] = 1
    in_column = np.zeros(length + SPAN, np.int32)
    lattice, row, sums = strip(cells, WIDE), strip(wrapped, WIDE), strip(totals, WIDE)
    valid, columns = strip(inside, WIDE), strip(in_column, WIDE)
    stretch = SPAN * (30 if cells.itemsize == 1 else 1)  # as many sites as the narrow sums below can take
    for i in range(size):
        here, above, below = i * length, (i - 1) % size * length, (i + 1) % size * length
        for at in range(0, length, SPAN):
            row[width + at] = lattice[here + at]
        for lane in range(width):
            wrapped[lane], wrapped[width + length + lane] = cells[here + length - width + lane], cells[here + lane]
        for begin in range(0, length, stretch):
            punishers = bonds = valid[0] * 0
            activity, sanctions = widen(bonds), to_int32(bonds)
            for at in range(begin, min(begin + stretch, length), SPAN):
                own, a, b = lattice[here + at], lattice[above + at], lattice[below + at]
                c, d, counts = row[at], row[at + 2 * width], valid[at] != 0
                missing = min(a, 0) + min(b, 0) + min(c, 0) + min(d, 0)
                in_group = widen(a) + widen(b) + widen(c) + widen(d) - widen(missing) + widen(max(own, 0))
                cooperates = counts & (own >= 0)
                columns[at] = where(cooperates, columns[at] + 1, columns[at])
                punishers = where(counts & (own > 0), punishers + 1, punishers)
                activity += widen(where(cooperates, own, 0))
                bonds -= where(cooperates, missing, 0)
                sanctions -= to_int32(in_group * widen(where(counts, missing + min(own, 0), 0)))
            sums[SPAN] += to_int64(punishers)
            sums[2 * SPAN] += to_int64(activity)
            sums[3 * SPAN] += to_int64(sanctions)
            sums[4 * SPAN] += to_int64(bonds)
    for at in range(length):
        totals[0, at % SPAN] += in_column[at]
        totals[5, at % SPAN] += in_column[at] == size
        totals[6, at % SPAN] += in_column[at] == 0
    by_lane = np.zeros((width, FIELDS), np.int64)
    for field in range(FIELDS):
        for position in range(SPAN):
            by_lane[position % width, field] += totals[field, position]
    # Strips do not keep their arrays alive; this last use does.
    wrapped[0] = inside[0] = 0
    return by_lane
