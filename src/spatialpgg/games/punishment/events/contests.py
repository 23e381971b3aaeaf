"""One attempt on the events engine's cells: whether y imitates x, and what follows from it."""

import numpy as np

from spatialpgg.games.punishment.events.bonds import DOWN, RIGHT, propose
from spatialpgg.games.punishment.events.tiles import ONE_PI, PLAIN_CELL, SHIFT, Frame, centre, i64, ring_sum, rings, u64
from spatialpgg.games.punishment.parameters import MOST_ACTIVITY
from spatialpgg.games.punishment.reference import imitates
from spatialpgg.package.compiled import inlined

MOST_CELL = PLAIN_CELL + MOST_ACTIVITY * ONE_PI
MOST_PROPOSALS = 24  # by one change: the bonds of y, and those that leave its 12 witnesses

i32, f32 = np.int32, np.float32


@inlined
def read(cells: np.ndarray, ring: tuple) -> tuple:
    return cells[ring[0]], cells[ring[1]], cells[ring[2]], cells[ring[3]]


@inlined
def weigh(cells: np.ndarray, frame: Frame) -> tuple[int, int]:
    """A player's cell, and the sum of the others' in its groups, each once for every group that they share."""
    edges, corners, tips = rings(frame)
    return i64(cells[centre(frame)]), 2 * (ring_sum(cells, edges) + ring_sum(cells, corners)) + ring_sum(cells, tips)


@inlined
def account(own: int, others: int) -> tuple[int, int, int, int]:
    """`reference.account`, from what `weigh` returns."""
    cooperates = own & 1
    shares = (others & ONE_PI - 1) + 5 * cooperates
    return shares, 5 * cooperates, (25 - shares) * (own >> SHIFT), others >> SHIFT & cooperates - 1


@inlined
def y_changes(x: tuple[int, int], y: tuple[int, int], prices: tuple, logistic_noise: np.float32) -> bool:
    of_x, of_y = account(x[0], x[1]), account(y[0], y[1])
    shares, contributions = f32(i32(of_y[0] - of_x[0])), f32(i32(of_y[1] - of_x[1]))
    costs, fines = f32(i32(of_y[2] - of_x[2])), f32(i32(of_y[3] - of_x[3]))
    return (x[0] != y[0]) & imitates(shares, contributions, costs, fines, prices, logistic_noise)


@inlined
def propose_borders(cells: np.ndarray, proposals: np.ndarray, pending: int, frame: Frame, way: int) -> int:
    """A bond that leaves the witnesses along a line of the frame becomes active if it joins equal cooperators."""
    i, j = frame
    pending = propose_equal(cells, proposals, pending, i[-2], (j[-1], j[0], j[0], j[1]), way)
    pending = propose_equal(cells, proposals, pending, i[-1], (j[-2], j[-1], j[1], j[2]), way)
    pending = propose_equal(cells, proposals, pending, i[0], (j[-3], j[-2], j[2], j[3]), way)
    pending = propose_equal(cells, proposals, pending, i[1], (j[-2], j[-1], j[1], j[2]), way)
    return propose_equal(cells, proposals, pending, i[2], (j[-1], j[0], j[0], j[1]), way)


@inlined
def propose_equal(cells: np.ndarray, proposals: np.ndarray, pending: int, line: int, pairs: tuple, way: int) -> int:
    a, b, c, d = u64(line + pairs[0]), u64(line + pairs[1]), u64(line + pairs[2]), u64(line + pairs[3])
    pending = propose(proposals, pending, a, way, cells[b] & (cells[a] == cells[b]))
    return propose(proposals, pending, c, way, cells[c] & (cells[c] == cells[d]))


@inlined
def raise_ring(cells: np.ndarray, ring: tuple, before: tuple) -> int:
    highest = 0
    for n in range(4):
        cells[ring[n]] = after = before[n] + (before[n] & 1) * ONE_PI
        highest = max(highest, after)
    return highest


@inlined
def change(
    cells: np.ndarray, proposals: np.ndarray, pending: int, frame: Frame, x: int, adaptive: bool
) -> tuple[int, int]:
    """Let the centre imitate a player with the cell `x`, and propose the bonds that this makes active.

    Return how many proposals are pending, and the highest cell that was raised.
    """
    at, (edges, corners, tips) = centre(frame), rings(frame)
    y = cells[at]
    pending = propose(proposals, pending, edges[0], DOWN, cells[edges[0]] == y)
    pending = propose(proposals, pending, at, DOWN, cells[edges[1]] == y)
    pending = propose(proposals, pending, edges[2], RIGHT, cells[edges[2]] == y)
    pending = propose(proposals, pending, at, RIGHT, cells[edges[3]] == y)
    cells[at] = min(x, PLAIN_CELL if adaptive & (y == 0) else MOST_CELL)
    if x != 0 or not adaptive:
        return pending, 0
    pending = propose_borders(cells, proposals, pending, frame, RIGHT)
    pending = propose_borders(cells, proposals, pending, (frame[1], frame[0]), DOWN)
    before = read(cells, edges), read(cells, corners), read(cells, tips)  # below L = 5, some are the same site
    highest = max(raise_ring(cells, edges, before[0]), raise_ring(cells, corners, before[1]))
    return pending, max(highest, raise_ring(cells, tips, before[2]))
