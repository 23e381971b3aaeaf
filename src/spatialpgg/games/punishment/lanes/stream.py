"""The attempts of `randomness.draw_attempt`, drawn a block at a time in the form that the lanes kernel uses.

An attempt has a frame, in which x is at (0, 0) and y at (1, 0). One table holds the offsets into `cells` along each
of the four directions, so a frame is two places in that table, and neither direction nor wrapping needs a branch.
"""

from typing import Any

import numpy as np

from spatialpgg.model.randomness import FOR_ATTEMPTS, below, logit, random_words
from spatialpgg.package.compiled import inlined, subroutine

MARGIN = 3  # the farthest that an attempt reaches from x
BLOCK_ROOM = 512  # the most attempts in a block
ALONG, ACROSS, X, Y = range(4)  # the rows of a block: an attempt's frame, and the numbers of its two sites

Frame = tuple[Any, np.uint64, np.uint64]
u32, u64 = np.uint32, np.uint64  # unsigned indices spare numba's test for negative ones


def offset_table(size: int, width: int, band: int) -> np.ndarray:
    """Down, up, right and left, as in `reference.group`, each with wrapped margins."""
    wrapped = np.arange(-MARGIN, size + MARGIN) % size
    rows, columns = wrapped // band * band * size + wrapped % band, wrapped * band
    return np.concatenate([rows, rows[::-1], columns, columns[::-1]]).astype(u64) * u64(width)


@subroutine
def draw_block(
    seed: int,
    round_: int,
    first: int,
    count: int,
    size: int,
    block: np.ndarray,
    logistic_noise: np.ndarray,
    angles: np.ndarray,
) -> None:
    """Short loops, which LLVM vectorises and the CPU overlaps. `count` is rounded up to a multiple of 32.

    `angles` gets the rows of x and then its columns, each as 256ths of the way around the lattice.
    """
    count, span = -(-count // 32) * 32, size + 2 * MARGIN
    alongs, acrosses, xs, ys = block[ALONG], block[ACROSS], block[X], block[Y]
    rows, columns, directions, chances = alongs, acrosses, xs, ys  # until the last loop replaces them
    for n in range(count):
        a, b, c, d = random_words(seed, FOR_ATTEMPTS, round_, first + n)
        rows[n], columns[n], directions[n], chances[n] = below(a, size), below(b, size), c, d
        angles[n], angles[BLOCK_ROOM + n] = a >> u64(24), b >> u64(24)
    for n in range(count):
        logistic_noise[n] = logit(u64(chances[n]))
    last = u32(size - 1)
    for n in range(count):
        row, column, direction = rows[n], columns[n], u32(directions[n] >> 30)
        along, acrosses[n] = (row, u32(column + 2 * span)) if direction < 2 else (column, row)
        ahead = u32(last - along) if direction & 1 else along
        step = u32(-last if ahead == last else 1) * u32(size if direction < 2 else 1)
        alongs[n], xs[n] = ahead + u32(direction * span), row * size + column
        ys[n] = xs[n] - step if direction & 1 else xs[n] + step


@inlined
def renumber(offsets: Any, block: Any, count: int) -> None:
    """Give x and y their numbers in a single lattice whose bands have several rows."""
    for n in range(count):
        frame = frame_of(offsets, block, n)
        block[X * BLOCK_ROOM + n], block[Y * BLOCK_ROOM + n] = site(frame, 0, 0), site(frame, 1, 0)


@inlined
def pair_of(block: Any, n: int, width: int) -> tuple[np.uint64, np.uint64]:
    """Where x and y are. It is quicker than their frame, which most attempts on a quiet lattice never need."""
    return u64(block[X * BLOCK_ROOM + n]) * u64(width), u64(block[Y * BLOCK_ROOM + n]) * u64(width)


@inlined
def frame_of(offsets: Any, block: Any, n: int) -> Frame:
    """`offsets` and `block` are pointers."""
    return offsets, u64(block[ALONG * BLOCK_ROOM + n]), u64(block[ACROSS * BLOCK_ROOM + n])


@inlined
def site(frame: Frame, along: int, across: int) -> np.uint64:
    offsets, origin_along, origin_across = frame
    return offsets[origin_along + u64(along + MARGIN)] + offsets[origin_across + u64(across + MARGIN)]
