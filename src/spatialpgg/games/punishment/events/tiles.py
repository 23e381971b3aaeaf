"""The events engine's lattice.

A cell is 0 for a defector and else 1 + 32π, so one weighted sum over a neighbourhood holds both its cooperators (at
most 25) and its activity. `cells` is flat, with each row padded to whole tiles of 32 cells. `awake` has a byte for each
tile, which is set if a cell may differ from the one below it or to its right, or hold a π that decays. The work at the
end of a round passes all other tiles by.
"""

from typing import NamedTuple, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spatialpgg.engine.vector import bits, strip, where, width_of
from spatialpgg.package.compiled import inlined, subroutine

SHIFT = 5
PLAIN_CELL, ONE_PI = 1, 1 << SHIFT
TILE = 32
TILES_AT_ONCE = 64  # tiles whose `awake` is read at once
REACH = 3  # the farthest from y that an attempt reads
MARGIN = REACH + 1

TILE_WIDE, AWAKE_WIDE = width_of(TILE), width_of(TILES_AT_ONCE)
u64 = np.uint64  # unsigned indices spare numba's test for negative ones
i64 = cast(type[int], np.int64)  # also for constants, or numba compiles a function again for each that it is given
INLAND_COLUMNS = tuple(map(i64, (0, 1, 2, 3, -3, -2, -1)))

# A site's surroundings: the cell i rows down and j columns right is at `rows[i] + columns[j]`, for -3 ≤ i, j ≤ 3.
Frame = tuple[tuple[int, ...], tuple[int, ...]]


class Tiling(NamedTuple):
    size: int
    across: int  # tiles in a row
    reciprocal: int  # of `across`, times 2⁴⁰

    @classmethod
    def of(cls, size: int) -> "Tiling":
        across = -(-size // TILE) | 1  # odd, or the cells of a column would crowd into a few sets of the cache
        return cls(size, across, 2**40 // across + 1)

    def wrapped(self) -> np.ndarray:
        """The coordinates from -MARGIN on, on the torus."""
        return np.arange(-MARGIN, self.size + MARGIN) % self.size


@inlined
def corner(layout: Tiling, tile: int) -> tuple[int, int]:
    """The row and column of a tile's first cell."""
    row = tile * layout.reciprocal >> 40
    return row, (tile - row * layout.across) * TILE


@inlined
def is_inland(layout: Tiling, i: int, j: int) -> bool:
    return (min(i, j) >= REACH) & (max(i, j) < layout.size - REACH)


@inlined
def inland_frame(layout: Tiling, at: int) -> Frame:
    """The frame of a cell that is at least REACH from every edge."""
    step = layout.across * TILE
    return (at, at + step, at + 2 * step, at + 3 * step, at - 3 * step, at - 2 * step, at - step), INLAND_COLUMNS


@inlined
def wrapped_frame(layout: Tiling, wrapped: np.ndarray, i: int, j: int) -> Frame:
    """The frame of any site."""
    return around(wrapped, i, layout.across * TILE), around(wrapped, j, i64(1))


@inlined
def around(wrapped: np.ndarray, origin: int, step: int) -> tuple[int, ...]:
    at = origin + MARGIN
    ahead = wrapped[u64(at + 1)] * step, wrapped[u64(at + 2)] * step, wrapped[u64(at + 3)] * step
    behind = wrapped[u64(at - 3)] * step, wrapped[u64(at - 2)] * step, wrapped[u64(at - 1)] * step
    return wrapped[u64(at)] * step, ahead[0], ahead[1], ahead[2], behind[0], behind[1], behind[2]


@inlined
def centre(frame: Frame) -> np.uint64:
    return u64(frame[0][0] + frame[1][0])


@inlined
def rings(frame: Frame) -> tuple:
    """Where the 12 sites are that share a group with the centre: four neighbours, four corners, four tips."""
    i, j = frame
    return (
        (u64(i[-1] + j[0]), u64(i[1] + j[0]), u64(i[0] + j[-1]), u64(i[0] + j[1])),
        (u64(i[-1] + j[-1]), u64(i[-1] + j[1]), u64(i[1] + j[-1]), u64(i[1] + j[1])),
        (u64(i[-2] + j[0]), u64(i[2] + j[0]), u64(i[0] + j[-2]), u64(i[0] + j[2])),
    )


@inlined
def ring_sum(cells: np.ndarray, ring: tuple) -> int:
    return i64(np.uint32(cells[ring[0]] + cells[ring[1]] + cells[ring[2]] + cells[ring[3]]))  # spares widening each


@subroutine
def decay(cells: np.ndarray, awake: np.ndarray) -> None:
    """Lower every π by one. That never sets two equal neighbours apart, so it wakes no tile."""
    tiles, awake_flags = strip(cells, TILE_WIDE), strip(awake, AWAKE_WIDE)
    for first in range(0, len(awake), TILES_AT_ONCE):
        waiting = bits(awake_flags[first] != 0)
        while waiting:
            at = (first + trailing_zeros(waiting)) * TILE
            waiting &= waiting - 1
            tiles[at] = where(tiles[at] > PLAIN_CELL, tiles[at] - ONE_PI, tiles[at])
