"""The events engine's attempts, judged 32 at a time and carried out in their order.

One attempt after another would keep the CPU waiting for memory, and for branches that it cannot guess. So a batch is
first judged on the lattice as it stands. A verdict holds unless an earlier change of the batch lies close enough to
bear on it; such an attempt is judged again when its turn comes. The outcome is that of one attempt after another.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spatialpgg.engine.vector import Lanes, bits, prefetch, strip, width_of
from spatialpgg.games.punishment.events.bonds import enlist, near_end
from spatialpgg.games.punishment.events.contests import MOST_PROPOSALS, change, weigh, y_changes
from spatialpgg.games.punishment.events.tiles import (
    REACH,
    TILE,
    Tiling,
    i64,
    inland_frame,
    is_inland,
    ring_sum,
    rings,
    u64,
    wrapped_frame,
)
from spatialpgg.games.punishment.events.waiting import BLOCK, PICK
from spatialpgg.package.compiled import inlined

BATCH = 32
BEARING = REACH + 2  # the farthest that a change can bear on a verdict: a defeat alters cells two steps from y
CACHED_CELLS = 2**20  # a lattice beyond this is fetched ahead
NO_CHANGE, REDO, CHANGE = range(3)  # verdicts
X, Y = range(2)

BATCH_WIDE, FOUR_WIDE = width_of(BATCH), width_of(4)


class Workspace(NamedTuple):
    """Working space. It carries nothing from one block to the next."""

    block: np.ndarray  # as `draw_hits` fills it
    logistic_noise: np.ndarray  # (hit of the block)
    places: np.ndarray  # (X or Y, hit of the block): the index of the cell
    coordinates: np.ndarray  # the row of y for each hit of the block, and then its column
    verdicts: np.ndarray  # (hit of the block)
    players: np.ndarray  # (X or Y, own cell or sum of the tips, hit of the batch)
    boxes: np.ndarray  # (X or Y, hit of the batch, column), flat: the three rows around the player, summed
    proposals: np.ndarray  # bonds that wait to be listed


@inlined
def new_workspace() -> Workspace:
    return Workspace(
        np.empty((3, BLOCK), np.uint32),
        np.empty(BLOCK, np.float32),
        np.empty((2, BLOCK), np.uint32),
        np.empty(2 * BLOCK, np.int16),
        np.empty(BLOCK, np.int8),
        np.empty((2, 2, BATCH), np.uint32),
        np.empty(2 * BATCH * 4, np.int32),
        np.empty(BLOCK + MOST_PROPOSALS + 1, np.uint32),
    )


@inlined
def ends(layout: Tiling, bond: int, pick: int) -> tuple[int, int, int, int]:
    """The row and column of x and of y. At the far edge, one of them is L instead of 0."""
    i, j, down = near_end(layout, bond)
    far = pick & 1
    return i + (down & ~far), j + (1 - down & ~far), i + (down & far), j + (~down & far)


@inlined
def locate(bonds: np.ndarray, count: int, layout: Tiling, picks: np.ndarray, hits: int, workspace: Workspace) -> None:
    """Find x and y. A hit on a spare slot or near an edge is left to REDO, and till then sets a cell against itself."""
    places, coordinates, verdicts = workspace.places, workspace.coordinates, workspace.verdicts
    step = layout.across * TILE
    for n in range(hits):
        places[X, n] = bonds[u64(picks[n] >> 1)]
    for n in range(hits):
        xi, xj, i, j = ends(layout, i64(places[X, n]), i64(picks[n]))
        ready = is_inland(layout, i, j) & (i64(picks[n]) >> 1 < count)
        places[X, n] = xi * step + xj if ready else 2 * step + 2
        places[Y, n] = i * step + j if ready else 2 * step + 2
        coordinates[n], coordinates[u64(BLOCK + n)], verdicts[n] = i, j, NO_CHANGE if ready else REDO


@inlined
def fetch(cells: np.ndarray, layout: Tiling, places: np.ndarray, first: int, last: int) -> None:
    lattice, step = strip(cells, FOUR_WIDE), layout.across * TILE
    for n in range(first, last):
        for row in range(-2, 3):
            prefetch(lattice, places[Y, u64(n)] + row * step)


@inlined
def gather(
    cells: np.ndarray, layout: Tiling, places: np.ndarray, first: int, players: np.ndarray, boxes: np.ndarray
) -> None:
    """Read what `weigh` reads, in half as many loads."""
    lattice, sums, step = strip(cells, FOUR_WIDE), strip(boxes, FOUR_WIDE), layout.across * TILE
    for n in range(BATCH):
        for who in range(2):
            at = i64(places[who, u64(first + n)])
            sums[4 * (who * BATCH + n)] = lattice[at - step - 1] + lattice[at - 1] + lattice[at + step - 1]
            players[who, 0, n], players[who, 1, n] = cells[u64(at)], ring_sum(cells, rings(inland_frame(layout, at))[2])


@inlined
def weigh_gathered(players: np.ndarray, pairs: np.ndarray, who: int, n: int) -> tuple[int, int]:
    """`pairs` is `boxes`, two columns to a word, since LLVM vectorises a loop only if it reads every element."""
    own, left, right = i64(players[who, 0, n]), pairs[u64(2 * (who * BATCH + n))], pairs[u64(2 * (who * BATCH + n) + 1)]
    box = (left & 0xFFFFFFFF) + (left >> 32) + (right & 0xFFFFFFFF)
    return own, 2 * (box - own) + i64(players[who, 1, n])


@inlined
def distances(coordinates: Lanes, origin: int, size: int) -> Lanes:
    apart = max(coordinates - origin, (coordinates - origin) * -1)
    return min(apart, apart * -1 + size)


@inlined
def play_hits(
    cells: np.ndarray,
    wrapped: np.ndarray,
    listed: np.ndarray,
    awake: np.ndarray,
    bonds: np.ndarray,
    layout: Tiling,
    prices: tuple,
    adaptive: bool,
    workspace: Workspace,
    hits: int,
    slots: int,
    count: int,
) -> tuple[int, int, int]:
    """Make so many drawn attempts, but stop after one with which the list outgrows its `slots`.

    Return how many were made, the length of the list, and the highest cell that was raised.
    """
    picks = workspace.block[PICK]
    locate(bonds, count, layout, picks, -(-hits // BATCH) * BATCH, workspace)
    _, logistic_noise, places, coordinates, verdicts, players, boxes, proposals = workspace
    pairs, judged, positions = boxes.view(np.int64), strip(verdicts, BATCH_WIDE), strip(coordinates, BATCH_WIDE)
    highest = pending = i64(0)
    for first in range(0, hits, BATCH):
        if len(cells) > CACHED_CELLS:
            fetch(cells, layout, places, first + BATCH if first else 0, min(first + 2 * BATCH, hits))
        gather(cells, layout, places, first, players, boxes)
        for turn in range(BATCH):
            x, y = weigh_gathered(players, pairs, i64(X), turn), weigh_gathered(players, pairs, i64(Y), turn)
            verdicts[u64(first + turn)] |= CHANGE * y_changes(x, y, prices, logistic_noise[u64(first + turn)])
        due = (1 << min(hits - first, BATCH)) - 1
        waiting, redo = bits(judged[first] != NO_CHANGE) & due, bits(judged[first] == REDO)
        while waiting:
            turn = trailing_zeros(waiting)
            waiting &= waiting - 1
            n = u64(first + turn)
            if redo >> turn & 1:
                pick = i64(picks[n])
                if pick >> 1 >= count:  # a pending bond may have filled the slot
                    count, pending = enlist(listed, awake, bonds, count, proposals, pending), i64(0)
                    if pick >> 1 >= count:
                        continue
                xi, xj, i, j = ends(layout, i64(bonds[u64(pick >> 1)]), pick)
                frame, x = wrapped_frame(layout, wrapped, i, j), weigh(cells, wrapped_frame(layout, wrapped, xi, xj))
                if not y_changes(x, weigh(cells, frame), prices, logistic_noise[n]):
                    continue
                pending, raised = change(cells, proposals, pending, frame, x[0], adaptive)
                if raised:  # witnesses can fill the narrow tile that ends a row, and then activate none of its bonds
                    for row in range(-2, 3):
                        awake[u64((frame[0][row] + layout.size - 1) // TILE)] = 1
            else:
                i, j = i64(coordinates[n]), i64(coordinates[n + u64(BLOCK)])
                frame = inland_frame(layout, i64(places[Y, n]))
                pending, raised = change(cells, proposals, pending, frame, i64(players[X, 0, u64(turn)]), adaptive)
            highest = max(highest, raised)
            steps = distances(positions[first], i, layout.size) + distances(positions[BLOCK + first], j, layout.size)
            close = bits(steps < BEARING + 1) & due & -2 << turn
            if close != 0 or count + pending > slots:  # seldom, so the next turn need not wait for the distances
                waiting, redo = waiting | close, redo | close
                count, pending = enlist(listed, awake, bonds, count, proposals, pending), i64(0)
                if count > slots:
                    return first + turn + 1, count, highest
    return hits, enlist(listed, awake, bonds, count, proposals, pending), highest
