"""The attempts of `randomness.draw_attempt`, drawn a block at a time in the form that the lanes kernel uses.

An attempt has a frame, in which x is at (0, 0) and y at (1, 0). One table holds the offsets into `cells` along each
of the four directions, so a frame is two places in that table, and neither direction nor wrapping needs a branch.
"""

from typing import Any

import numpy as np

from spatialpgg.model.compiled import inlined, subroutine
from spatialpgg.model.randomness import FOR_ATTEMPTS, below, logit, random_words

MARGIN = 3  # the farthest that an attempt reaches from x
BLOCK_ROOM = 512  # the most attempts in a block
ALONG, ACROSS, DIRECTION, CHANCE = range(4)  # the rows of a block

Frame = tuple[Any, np.uint64, np.uint64]
u32, u64 = np.uint32, np.uint64  # unsigned indices spare numba's test for negative ones


def offset_table(size: int, width: int) -> np.ndarray:
    """Down, up, right and left, as in `reference.group`, each with wrapped margins."""
    wrapped = np.arange(-MARGIN, size + MARGIN) % size * width
    return np.concatenate([wrapped * size, wrapped[::-1] * size, wrapped, wrapped[::-1]]).astype(u64)


@subroutine
def draw_block(seed: int, round_: int, first: int, count: int, size: int, block: np.ndarray, luck: np.ndarray) -> None:
    """Short loops, which LLVM vectorises and the CPU overlaps. `count` is rounded up to a multiple of 32."""
    count, span = -(-count // 32) * 32, size + 2 * MARGIN
    alongs, acrosses, directions, chances = block[ALONG], block[ACROSS], block[DIRECTION], block[CHANCE]
    for n in range(count):
        a, b, c, d = random_words(seed, FOR_ATTEMPTS, round_, first + n)
        alongs[n], acrosses[n], directions[n], chances[n] = below(a, size), below(b, size), c, d
    for n in range(count):
        luck[n] = logit(u64(chances[n]))
    for n in range(count):
        row, column, direction = alongs[n], acrosses[n], u32(directions[n] >> 30)
        along, acrosses[n] = (row, u32(column + 2 * span)) if direction < 2 else (column, row)
        alongs[n] = u32(u32(size - 1 - along) if direction & 1 else along) + u32(direction * span)


@inlined
def frame_of(offsets: Any, block: Any, n: int) -> Frame:
    """`offsets` and `block` are pointers."""
    return offsets, u64(block[ALONG * BLOCK_ROOM + n]), u64(block[ACROSS * BLOCK_ROOM + n])


@inlined
def site(frame: Frame, along: int, across: int) -> np.uint64:
    offsets, origin_along, origin_across = frame
    return offsets[origin_along + u64(along + MARGIN)] + offsets[origin_across + u64(across + MARGIN)]
