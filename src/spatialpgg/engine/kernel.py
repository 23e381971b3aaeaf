"""Attempts on several lattices at once, one in each SIMD lane.

`cells` is flat over (row, column, lane). All lanes share the site, the direction and the luck of an attempt, so each
is exactly the reference's run with that seed. A player's five groups cover its own site and three rings of four,
which count once for each group that they are in:

            1
        2   2   2           edges: the four neighbours
    1   2   5   2   1       corners: the four diagonal sites
        2   2   2           tips: the four at distance two
            1
"""

from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.stream import MARGIN, Frame, draw_block, frame_of, site
from spatialpgg.engine.vector import (
    Lanes,
    add_saturating,
    bits,
    pointer,
    prefetch,
    strip,
    to_float32,
    where,
    widen,
    widen_unsigned,
)
from spatialpgg.model.compiled import compiled, inlined
from spatialpgg.model.parameters import NEIGHBOURS, ONCE, PER_GROUP, UNLESS_RAISED, Rules
from spatialpgg.model.reference import imitates

MOST_IN_A_BYTE = 63  # so that the π of a ring add up within a byte
MOST_GAIN = 3  # what one defeat can add to a witness's π
BLOCK = 480  # attempts drawn at once
LOOKAHEAD = 16  # attempts between fetching a neighbourhood and using it


class Tactics(NamedTuple):
    """Ways to save time, none of which changes a result. A skip pays only if the CPU can guess it."""

    skip_equal: bool  # look first whether x and y differ in any lane
    skip_calm: bool  # look first whether any lane saw a defeat
    fetch_ahead: bool  # for a lattice that is larger than the cache


def witness_gains(size: int, rules: Rules) -> tuple[int, int, int]:
    """What a defeat adds to π on the edges, corners and tips.

    At L = 4 opposite tips are one site, and at L = 3 each tip is also an edge, whose gain is written last.
    """
    shared_groups = (3 if size == 3 else 2), 2, (2 if size == 4 else 1)
    return {ONCE: (1, 1, 1), PER_GROUP: shared_groups, NEIGHBOURS: (1, 0, 0)}[rules.witnesses]


@inlined
def rings(frame: Frame, at: int) -> tuple:
    """Where the edges, corners and tips around (at, 0) are."""
    return (
        (site(frame, at, -1), site(frame, at, 1), site(frame, at - 1, 0), site(frame, at + 1, 0)),
        (site(frame, at - 1, -1), site(frame, at - 1, 1), site(frame, at + 1, -1), site(frame, at + 1, 1)),
        (site(frame, at, -2), site(frame, at, 2), site(frame, at - 2, 0), site(frame, at + 2, 0)),
    )


@inlined
def read(lattice: Any, ring: tuple) -> tuple:
    return lattice[ring[0]], lattice[ring[1]], lattice[ring[2]], lattice[ring[3]]


@inlined
def read_rings(lattice: Any, around: tuple) -> tuple:
    return read(lattice, around[0]), read(lattice, around[1]), read(lattice, around[2])


@inlined
def tally(players: tuple) -> tuple[Lanes, Lanes]:
    """Minus the number of defectors in a ring, and its sum of π."""
    a, b, c, d = players
    missing = (min(a, 0) + min(b, 0)) + (min(c, 0) + min(d, 0))
    return missing, widen_unsigned((a + b) + (c + d) - missing)


@inlined
def account(own: Lanes, around: tuple) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """`reference.account`, with the shares less 25."""
    edges, corners, tips = tally(around[0]), tally(around[1]), tally(around[2])
    missing = (edges[0] + corners[0]) * 2 + tips[0]
    activity = (edges[1] + corners[1]) * 2 + tips[1]
    withheld = where(own < 0, -5, own * 0)
    return missing + withheld, withheld + 5, widen(missing * -1) * widen(max(own, 0)), where(own < 0, activity, 0)


@inlined
def y_imitates(x: tuple, y: tuple, prices: tuple, luck: np.float32) -> Lanes:
    shares, contributions = to_float32(y[0] - x[0]), to_float32(y[1] - x[1])
    return imitates(shares, contributions, to_float32(y[2] - x[2]), to_float32(y[3] - x[3]), prices, luck)


@inlined
def raise_ring(lattice: Any, ring: tuple, players: tuple, gain: Lanes) -> None:
    """Defectors stay as they are."""
    lattice[ring[0]], lattice[ring[1]] = add_saturating(players[0], gain), add_saturating(players[1], gain)
    lattice[ring[2]], lattice[ring[3]] = add_saturating(players[2], gain), add_saturating(players[3], gain)


@inlined
def mark_witnesses(lattice: Any, raised: Any, frame: Frame, defeated: Lanes, gains: tuple) -> None:
    for n, ring in enumerate(rings(frame, 1)):
        for at in ring:
            raised[at] = where(defeated & (lattice[at] >= 0), raised[at] | min(gains[n], 1), raised[at])


@inlined
def passes(lattice: Any, frame: Frame, most: int) -> bool:
    """Whether a π around y is beyond `most`."""
    found = 0
    for ring in rings(frame, 1):
        for at in ring:
            found |= bits(lattice[at] > most)
    return found != 0


@inlined
def fetch(lattice: Any, frame: Frame, whole: bool) -> None:
    prefetch(lattice, site(frame, 0, 0))
    prefetch(lattice, site(frame, 1, 0))
    if whole:
        for across in (-1, 1):
            for along, reach in ((-1, 1), (0, 1), (1, 1), (2, 1), (0, 2), (1, 2)):
                prefetch(lattice, site(frame, along, across * reach))
        prefetch(lattice, site(frame, -2, 0))
        prefetch(lattice, site(frame, -1, 0))
        prefetch(lattice, site(frame, 2, 0))
        prefetch(lattice, site(frame, 3, 0))


@compiled
def play_attempts(
    cells: np.ndarray,
    marks: np.ndarray,
    spreads: np.ndarray,
    width: tuple,
    offsets: np.ndarray,
    price_rows: np.ndarray,
    gains: tuple[int, int, int],
    rules: Rules,
    tactics: Tactics,
    most: int,
    seed: int,
    round_: int,
    first: int,
    last: int,
) -> tuple[int, int, int, bool]:
    """Make the attempts from `first` up to `last` of a round, but stop after one that takes a π beyond `most`.

    Return the next attempt to make, in how many x and y differed in some lane, how many saw a defeat, and whether
    a π went beyond `most`.
    """
    size = len(offsets) // 4 - 2 * MARGIN
    lattice, raised, table, lanes = strip(cells, width), strip(marks, width), strip(price_rows, width), len(width)
    prices = table[0], table[lanes], table[2 * lanes], table[3 * lanes]
    spread, places, zero = strip(spreads, width), pointer(offsets), lattice[0] * 0
    block, luck = np.zeros((4, BLOCK + 32), np.uint32), np.empty(BLOCK + 32, np.float32)
    always_play, always_raise = np.int64(not tactics.skip_equal), np.int64(not tactics.skip_calm)
    most_for_converts = 0 if rules.adaptive else 1
    contests = defeats = 0
    for begin in range(first, last, BLOCK):
        count = min(BLOCK, last - begin)
        draw_block(seed, round_, begin, count + LOOKAHEAD * tactics.fetch_ahead, size, block, luck)
        for n in range(count):
            if tactics.fetch_ahead:
                fetch(lattice, frame_of(places, block, n + LOOKAHEAD), not tactics.skip_equal)
            frame = frame_of(places, block, n)
            x, y = lattice[site(frame, 0, 0)], lattice[site(frame, 1, 0)]
            if (bits(x != y) | always_play) == 0:
                continue
            contests += bits(x != y) != 0
            around = rings(frame, 1)
            witnesses = read_rings(lattice, around)
            of_x, of_y = account(x, read_rings(lattice, rings(frame, 0))), account(y, witnesses)
            copies = y_imitates(of_x, of_y, prices, luck[n])
            lattice[site(frame, 1, 0)] = where(copies, where(y < 0, min(x, most_for_converts), x), y)
            defeated = copies & (x < 0) & (y >= 0)
            if not rules.adaptive or (bits(defeated) | always_raise) == 0:
                continue
            defeats += bits(defeated) != 0
            raise_ring(lattice, around[2], witnesses[2], where(defeated, gains[2], zero))
            raise_ring(lattice, around[1], witnesses[1], where(defeated, gains[1], zero))
            raise_ring(lattice, around[0], witnesses[0], where(defeated, gains[0], zero))
            if rules.decay >= UNLESS_RAISED:
                spread[0] = where(defeated, 1, spread[0])
                if rules.decay == UNLESS_RAISED:
                    mark_witnesses(lattice, raised, frame, defeated, gains)
            # A ring's sum of π bounds each of its players, so most attempts need no closer look.
            bound = max(max(tally(witnesses[0])[1], tally(witnesses[1])[1]), tally(witnesses[2])[1])
            if bits(bound > most - MOST_GAIN) and passes(lattice, frame, most):
                return begin + n + 1, contests, defeats, True
    return last, contests, defeats, False
