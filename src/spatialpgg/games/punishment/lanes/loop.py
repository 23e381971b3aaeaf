"""The compiled loop of the lanes engine: blocks of attempts, then decay and a look for extinctions, round by round."""

import numpy as np

from spatialpgg.engine.vector import pointer, strip
from spatialpgg.games.punishment.lanes import whole_lattice
from spatialpgg.games.punishment.lanes.cells import CACHE_BYTES
from spatialpgg.games.punishment.lanes.kernel import LOOKAHEAD, Shortcuts, passes, play_block
from spatialpgg.games.punishment.lanes.sifting import GROUP_WIDE, reach_for
from spatialpgg.games.punishment.lanes.stream import BLOCK_ROOM, MARGIN, draw_block, frame_of, renumber
from spatialpgg.games.punishment.parameters import EVERY_ROUND
from spatialpgg.package.compiled import compiled

BLOCK = BLOCK_ROOM - 2 * LOOKAHEAD
# A skip pays while at most this share is left to do. The CPU learns late of a defeat, so a wrong guess costs more.
FEW_CONTESTS, FEW_DEFEATS = 0.6, 0.25

# One record holds the numbers that the loop needs and those that it keeps, since each argument slows a call down.
LOOP_STATE = np.dtype(
    [
        ("seed", np.uint64),
        ("gains", np.int64, 4),
        ("decay", np.int64),
        ("most", np.int64),  # the highest π that the cells may hold
        ("round", np.int64),  # whole rounds played
        ("attempt", np.int64),  # attempts made since
        ("changing", np.int64),  # lanes that are not frozen
        ("adaptive", bool),
        ("in_bands", bool),
        ("skip_equal", bool),
        ("skip_calm", bool),
    ],
    align=True,
)


@compiled
def play_rounds(
    cells: np.ndarray,
    marks: np.ndarray | None,
    spreads: np.ndarray | None,
    extinct: np.ndarray,
    width: tuple,
    offsets: np.ndarray,
    price_rows: np.ndarray,
    loop_state: np.ndarray,
    until: int,
    budget: int,
) -> bool:
    """Play on towards the end of round `until`, for about `budget` attempts or until all lanes are frozen
    after an even round.

    Return whether a π went beyond the most; then that attempt was the last. With no round to play, only look for
    extinctions.
    """
    now, size, lanes = loop_state[0], len(offsets) // 4 - 2 * MARGIN, len(width)
    lattice, raised, spread = strip(cells, width), strip(marks, width), strip(spreads, width)
    table, places = strip(price_rows, width), pointer(offsets)
    gains = now.gains[0], now.gains[1], now.gains[2], now.gains[3]
    prices = table[0], table[lanes], table[2 * lanes], table[3 * lanes], table[4 * lanes]
    block, logistic_noise = np.empty((4, BLOCK_ROOM), np.uint32), np.empty(BLOCK_ROOM, np.float32)
    angles = np.zeros(2 * BLOCK_ROOM, np.int8)
    far = cells.size * cells.itemsize > CACHE_BYTES
    if now.round == until:
        now.changing = whole_lattice.find_extinctions(cells, extinct, lanes, now.adaptive, now.round)
    while now.round < until and (now.changing or now.round % 2) and budget > 0:
        count, contests, defeats = min(BLOCK, size * size - now.attempt), 0, 0
        done = count * 0  # numba would compile the kernel once more for a literal 0
        drawn = count + 2 * LOOKAHEAD * far
        draw_block(now.seed, now.round + 1, now.attempt, drawn, size, block, logistic_noise, angles)
        if now.in_bands:
            renumber(places, pointer(block), drawn)
        shortcuts = Shortcuts(now.skip_equal, now.skip_calm, far, reach_for(size))
        while done < count:
            done, more_contests, more_defeats, stopped = play_block(
                lattice, raised, spread, places, pointer(block), pointer(logistic_noise),
                (strip(angles, GROUP_WIDE), pointer(angles)), width, prices, gains,
                now.adaptive, shortcuts, now.most, done, count,
            )  # fmt: skip
            contests, defeats = contests + more_contests, defeats + more_defeats
            if stopped and passes(lattice, frame_of(places, pointer(block), done - 1), now.most):
                now.attempt += done
                return True
        now.skip_equal, now.skip_calm = contests < FEW_CONTESTS * count, defeats < FEW_DEFEATS * contests
        now.attempt, budget = now.attempt + count, budget - count
        if now.attempt == size * size:
            now.round, now.attempt = now.round + 1, 0
            if now.adaptive and (now.round % 2 == 0 or now.decay == EVERY_ROUND):
                whole_lattice.decay(cells, marks, spreads, lanes)
            now.changing = whole_lattice.find_extinctions(cells, extinct, lanes, now.adaptive, now.round)
    return False
