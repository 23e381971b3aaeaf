"""The events engine's attempts, judged 32 at a time and carried out in their order.

One attempt after another would keep the CPU waiting for memory and for branches that it cannot guess. So a batch is
first judged on the lattice as it stands. A verdict holds unless an earlier change of the batch lies close enough to
bear on it; such an attempt is judged again when its turn comes. The outcome is that of one attempt after another.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spatialpgg.engine.events_bonds import enlist, near_end
from spatialpgg.engine.events_contests import change, weigh, y_changes
from spatialpgg.engine.events_tiles import REACH, TILE, Layout, i64, inland_frame, is_inland, u64, wrapped_frame
from spatialpgg.engine.vector import Lanes, bits, prefetch, strip, width_of
from spatialpgg.model.compiled import inlined, subroutine

BATCH = 32
BEARING = REACH + 2  # a defeat alters cells up to two steps from y
HOLDS, REDO, CHANGES = 0, 1, 2
CACHED_CELLS = 2**18

BATCH_WIDE, SINGLE = width_of(BATCH), width_of(1)


@inlined
def ends(layout: Layout, bond: int, pick: int) -> tuple[int, int, int, int]:
    """The row and column of x and of y. At the far edge, one of them is L instead of 0."""
    i, j, down = near_end(layout, bond)
    far = pick & 1
    return i + (down & ~far), j + (1 - down & ~far), i + (down & far), j + (~down & far)


@subroutine
def locate(
    bonds: np.ndarray,
    count: int,
    layout: Layout,
    picks: np.ndarray,
    hits: int,
    places: np.ndarray,
    coordinates: np.ndarray,
    verdicts: np.ndarray,
) -> None:
    """Find the cells of x and y, and the coordinates of y. Hits on a spare slot or near an edge wait for their turn."""
    of_x, of_y, rows, columns = places[0], places[1], coordinates[0], coordinates[1]
    step = layout.across * TILE
    for n in range(hits):
        of_x[n] = bonds[u64(min(i64(picks[n]) >> 1, count - 1))]
    for n in range(hits):
        xi, xj, i, j = ends(layout, i64(of_x[n]), i64(picks[n]))
        ready = is_inland(layout, i, j) & (i64(picks[n]) >> 1 < count)
        of_x[n], of_y[n] = (xi * step + xj if ready else 2 * step + 2), (i * step + j if ready else 2 * step + 2)
        rows[n], columns[n], verdicts[n] = i, j, HOLDS if ready else REDO


@inlined
def judge(
    cells: np.ndarray,
    layout: Layout,
    prices: tuple,
    places: np.ndarray,
    luck: np.ndarray,
    sums: np.ndarray,
    verdicts: np.ndarray,
    first: int,
    ahead: int,
) -> None:
    lattice, step = strip(cells, SINGLE), layout.across * TILE
    for n in range(BATCH):
        for row in range(-2, 3):
            prefetch(lattice, places[1, u64(ahead + n)] + row * step)
        sums[0, n], sums[1, n] = weigh(cells, inland_frame(layout, i64(places[0, u64(first + n)])))
        sums[2, n], sums[3, n] = weigh(cells, inland_frame(layout, i64(places[1, u64(first + n)])))
    for n in range(BATCH):
        changes = y_changes((sums[0, n], sums[1, n]), (sums[2, n], sums[3, n]), prices, luck[u64(first + n)])
        verdicts[u64(first + n)] |= CHANGES * changes


@inlined
def distances(coordinates: Lanes, origin: int, size: int) -> Lanes:
    apart = max(coordinates - origin, (coordinates - origin) * -1)
    return min(apart, apart * -1 + size)


@subroutine
def play_hits(
    cells: np.ndarray,
    wrapped: np.ndarray,
    listed: np.ndarray,
    awake: np.ndarray,
    bonds: np.ndarray,
    layout: Layout,
    prices: tuple,
    adaptive: bool,
    picks: np.ndarray,
    luck: np.ndarray,
    scratch: tuple,
    hits: int,
    slots: int,
    count: int,
) -> tuple[int, int, int]:
    """Make so many drawn attempts, but stop after one with which the list outgrows its `slots`.

    Return how many were made, the length of the list, and the highest cell that was raised.
    """
    places, coordinates, verdicts, sums, proposals = scratch
    locate(bonds, count, layout, picks, -(-hits // BATCH) * BATCH, places, coordinates, verdicts)
    judged, rows, columns = (
        strip(verdicts, BATCH_WIDE),
        strip(coordinates[0], BATCH_WIDE),
        strip(coordinates[1], BATCH_WIDE),
    )
    highest = pending = i64(0)
    for first in range(0, hits, BATCH):
        judge(
            cells, layout, prices, places, luck, sums, verdicts, first, first + BATCH if first + BATCH < hits else first
        )
        wanted = (1 << min(hits - first, BATCH)) - 1
        waiting, redo = bits(judged[first] != HOLDS) & wanted, bits(judged[first] == REDO) & wanted
        while waiting:
            turn = trailing_zeros(waiting)
            waiting &= waiting - 1
            n = u64(first + turn)
            if redo >> turn & 1:
                count, pending = enlist(listed, awake, bonds, count, proposals, pending), i64(0)
                pick = i64(picks[n])
                if pick >> 1 >= count:
                    continue
                xi, xj, i, j = ends(layout, i64(bonds[u64(pick >> 1)]), pick)
                frame, x = wrapped_frame(layout, wrapped, i, j), weigh(cells, wrapped_frame(layout, wrapped, xi, xj))
                if not y_changes(x, weigh(cells, frame), prices, luck[n]):
                    continue
                pending, raised = change(cells, proposals, pending, frame, x[0], adaptive)
                if raised:  # witnesses can fill the narrow tile that ends a row, and then activate none of its bonds
                    for row in range(-2, 3):
                        awake[u64((frame[0][row] + layout.size - 1) >> 5)] = 1
            else:
                i, j = i64(coordinates[0, n]), i64(coordinates[1, n])
                frame = inland_frame(layout, i64(places[1, n]))
                pending, raised = change(cells, proposals, pending, frame, i64(cells[places[0, n]]), adaptive)
            highest = max(highest, raised)
            close = bits(
                distances(rows[first], i, layout.size) + distances(columns[first], j, layout.size) < BEARING + 1
            )
            close &= wanted & -2 << turn
            if close != 0 or count + pending > slots:
                waiting, redo = waiting | close, redo | close
                count, pending = enlist(listed, awake, bonds, count, proposals, pending), i64(0)
                if count > slots:
                    return first + turn + 1, count, highest
    return hits, enlist(listed, awake, bonds, count, proposals, pending), highest
