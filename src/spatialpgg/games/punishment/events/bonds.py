"""The events engine's list of bonds. It holds every active bond, one between two sites that differ, exactly once.

A cell owns the bond to its right and the one below it. Their numbers are twice the cell's index, plus RIGHT or DOWN.
`listed` has a word for each tile, with a bit for each of its 64 bonds that is in the list.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spatialpgg.engine.vector import bits, strip, where
from spatialpgg.games.punishment.events.tiles import (
    AWAKE_WIDE,
    ONE_PI,
    PLAIN_CELL,
    SHIFT,
    TILE,
    TILE_WIDE,
    TILES_AT_ONCE,
    Tiling,
    centre,
    corner,
    i64,
    ring_sum,
    rings,
    u64,
    wrapped_frame,
)
from spatialpgg.package.compiled import compiled, inlined, subroutine

RIGHT, DOWN = i64(0), i64(1)
STRETCH = 8  # bonds that the survey writes at once, since the CPU could not guess where a tile's end


@inlined
def near_end(layout: Tiling, bond: int) -> tuple[int, int, int]:
    """The row and column of a bond's upper or left site, and its way."""
    row, column = corner(layout, bond >> 6)
    return row, column + (bond >> 1 & TILE - 1), bond & 1


@inlined
def propose(proposals: np.ndarray, pending: int, near: np.uint64, way: int, wanted: bool) -> int:
    """Note a bond for `enlist`, and return how many are pending. No branch, since the CPU could not guess it."""
    proposals[u64(pending)] = 2 * i64(near) + way
    return pending + wanted


@inlined
def enlist(
    listed: np.ndarray, awake: np.ndarray, bonds: np.ndarray, count: int, proposals: np.ndarray, pending: int
) -> int:
    """Append those of the pending bonds that are not yet listed, and return the length of the list."""
    for n in range(pending):
        bond = i64(proposals[u64(n)])
        tile, place = u64(bond >> 6), bond & 63
        before = listed[tile]
        listed[tile], awake[tile], bonds[u64(count)] = before | 1 << place, 1, bond
        count += ~before >> place & 1
    return count


@inlined
def ones(word: int) -> int:
    """The number of set bits. LLVM knows this loop, and uses one instruction for it."""
    count = 0
    while word:
        word, count = word & word - 1, count + 1
    return count


@subroutine
def survey(
    cells: np.ndarray,
    listed: np.ndarray,
    awake: np.ndarray,
    bonds: np.ndarray,
    flags: np.ndarray,
    layout: Tiling,
    adaptive: bool,
) -> tuple[int, tuple[bool, bool, bool]]:
    """List exactly the active bonds, by rising number, so that the list follows from the lattice alone.

    Return their count, and whether each of KINDS is present: a kind either fills the lattice, or has a site that
    differs from the one below it or to its right, and whose tile is thus awake.
    """
    tiles, awake_flags, stride = strip(cells, TILE_WIDE), strip(awake, AWAKE_WIDE), layout.across * TILE
    defectors, plain, punishers = i64(cells[0] == 0), i64(cells[0] == PLAIN_CELL), i64(cells[0] > PLAIN_CELL)
    pairs, singles = strip(flags, TILE_WIDE), strip(flags.view(np.int8), AWAKE_WIDE)
    count, zero = 0, pairs[0] * 0
    for first in range(0, len(awake), TILES_AT_ONCE):
        waiting = bits(awake_flags[first] != 0)
        while waiting:
            tile = first + trailing_zeros(waiting)
            waiting &= waiting - 1
            row, column = corner(layout, tile)
            at = tile * TILE
            here, below = tiles[at], tiles[at + stride if row + 1 < layout.size else column]
            # Two bytes for each cell, read back one by one, put the bonds in the order of their numbers.
            pairs[0] = where(here != tiles[at + 1], 1, zero) | where(here != below, 256, zero)
            active, inside = bits(singles[0] != 0), -1
            if column + TILE >= layout.size:  # the row ends here, and its last bond wraps
                last = layout.size - 1 - column
                wraps = i64(cells[u64(at + last)] != cells[u64(at - column)])
                inner, down = active & (1 << 2 * last) - 1, active & 2 << 2 * last
                active, inside = inner | down | wraps << 2 * last, (2 << last) - 1
            punishing = bits(here > PLAIN_CELL)
            defectors |= bits(here == 0) & inside
            plain |= bits(here == PLAIN_CELL)
            punishers |= punishing
            listed[u64(tile)], awake[u64(tile)] = active, (active | punishing * adaptive) != 0
            write, count = count, count + ones(active)
            while write < count:
                for n in range(STRETCH):
                    bonds[u64(write + n)] = 2 * at + trailing_zeros(active)
                    active &= active - 1
                write += STRETCH
    return count, (defectors != 0, plain != 0, punishers != 0)


@compiled
def count_from_bonds(
    cells: np.ndarray, wrapped: np.ndarray, bonds: np.ndarray, layout: Tiling, out: np.ndarray
) -> None:
    """`census.census`, from the first row, the first column and the active bonds.

    Summed by parts, a row's total of any f is L f(0) plus (j + 1) (f(j) - f(j + 1)) for each bond from j to j + 1.
    A group that pays sanctions has a bond between a cooperator and a defector at its centre: one for each defector if
    the centre cooperates, and else one for each cooperator.
    """
    size = layout.size
    cooperators = punishers = activity = sanctions = borders = columns_c = columns_d = 0
    mixed = np.zeros(size, np.uint8)
    for bond in bonds:
        i, j, down = near_end(layout, i64(bond))
        frames = wrapped_frame(layout, wrapped, i, j), wrapped_frame(layout, wrapped, i + down, j + 1 - down)
        near, far = cells[centre(frames[0])], cells[centre(frames[1])]
        weight = (j + 1) * (1 - down)
        cooperators += weight * ((near & 1) - (far & 1))
        punishers += weight * (i64(near > PLAIN_CELL) - i64(far > PLAIN_CELL))
        activity += weight * ((near >> SHIFT) - (far >> SHIFT))
        border = (near ^ far) & 1
        borders += border
        mixed[u64(j)] |= border & down
        groups = near + ring_sum(cells, rings(frames[0])[0]), far + ring_sum(cells, rings(frames[1])[0])
        of_c, of_d = (groups[0], groups[1]) if near else (groups[1], groups[0])
        sanctions += border * ((of_c >> SHIFT) + (near + far >> SHIFT) * (5 - (of_d & ONE_PI - 1)))
    for n in range(size):
        leftmost, topmost = cells[n * layout.across * TILE], cells[n]
        cooperators += size * (leftmost & 1)
        punishers += size * (leftmost > PLAIN_CELL)
        activity += size * (leftmost >> SHIFT)
        columns_c += (mixed[n] == 0) & (topmost != 0)
        columns_d += (mixed[n] == 0) & (topmost == 0)
    out[0], out[1], out[2], out[3] = cooperators, punishers, activity, sanctions
    out[4], out[5], out[6] = borders, columns_c, columns_d
