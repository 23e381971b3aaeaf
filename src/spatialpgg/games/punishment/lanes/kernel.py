"""Attempts on several lattices at once, one in each SIMD lane.

All lanes share the site, the direction and the noise of an attempt, so each is exactly the reference's run with that
seed. A player's five groups cover its own site and three rings of four, which count once for each group they are in:

            1
        2   2   2           edges: the four neighbours
    1   2   5   2   1       corners: the four diagonal sites
        2   2   2           tips: the four at distance two
            1
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from spatialpgg.engine.vector import (
    Lanes,
    add_saturating,
    bits,
    if_bytes,
    prefetch,
    to_float32,
    where,
    widen,
    widen_unsigned,
)
from spatialpgg.games.punishment.lanes.cells import activity_in, defectors_in, shift_of
from spatialpgg.games.punishment.lanes.sifting import GROUP, differ, differing, near
from spatialpgg.games.punishment.lanes.stream import Frame, frame_of, pair_of, site
from spatialpgg.games.punishment.parameters import NEIGHBOURS, ONCE, PER_GROUP, PunishmentRules
from spatialpgg.games.punishment.reference import imitates
from spatialpgg.package.compiled import inlined, subroutine

MOST_GAIN = 3  # what one defeat can add to a witness's π
LOOKAHEAD = 16  # attempts between fetching a neighbourhood and using it


class Shortcuts(NamedTuple):
    """Ways to save time, none of which changes a result. A skip pays only if the CPU can guess it."""

    skip_equal: bool  # look first whether x and y differ in any lane
    skip_calm: bool  # look first whether any lane saw a defeat
    fetch_ahead: bool  # for a lattice that is larger than the cache
    reach: int  # for `sifting.near`


def witness_gains(size: int, rules: PunishmentRules) -> tuple[int, int, int, int]:
    """What a defeat adds to π on the edges, the corners, two tips at a right angle, and the two opposite them.

    At L = 4 opposite tips are one site, and at L = 3 each tip is also an edge.
    """
    once = 1, 1, int(size > 3), int(size > 4)
    return {ONCE: once, PER_GROUP: (2, 2, 1, 1), NEIGHBOURS: (1, 0, 0, 0)}[rules.witnesses]


@inlined
def rings(frame: Frame, at: int) -> tuple:
    """Where the edges, corners and tips around (at, 0) are."""
    return (
        (site(frame, at, -1), site(frame, at, 1), site(frame, at - 1, 0), site(frame, at + 1, 0)),
        (site(frame, at - 1, -1), site(frame, at - 1, 1), site(frame, at + 1, -1), site(frame, at + 1, 1)),
        (site(frame, at, -2), site(frame, at - 2, 0), site(frame, at, 2), site(frame, at + 2, 0)),
    )


@inlined
def total(lattice: Any, ring: tuple) -> Lanes:
    return (lattice[ring[0]] + lattice[ring[1]]) + (lattice[ring[2]] + lattice[ring[3]])


@inlined
def survey_words(lattice: Any, around: tuple) -> tuple[Lanes, Lanes, Lanes]:
    """Over the groups of a player, the other defectors and the others' π. Then a ring's sum, as a bound on each π."""
    edges, corners, tips = total(lattice, around[0]), total(lattice, around[1]), total(lattice, around[2])
    groups = (edges + corners) * 2 + tips
    return defectors_in(groups), activity_in(groups), max(max(edges, corners), tips)


@inlined
def tally(lattice: Any, ring: tuple) -> tuple[Lanes, Lanes]:
    """Minus the number of defectors in a ring of bytes, and its sum of π."""
    a, b, c, d = lattice[ring[0]], lattice[ring[1]], lattice[ring[2]], lattice[ring[3]]
    missing = (min(a, 0) + min(b, 0)) + (min(c, 0) + min(d, 0))
    return missing, widen_unsigned((a + b) + (c + d) - missing)


@inlined
def survey_bytes(lattice: Any, around: tuple) -> tuple[Lanes, Lanes, Lanes]:
    """The same as `survey_words`."""
    edges, corners, tips = tally(lattice, around[0]), tally(lattice, around[1]), tally(lattice, around[2])
    defectors, activity = ((edges[0] + corners[0]) * 2 + tips[0]) * -1, (edges[1] + corners[1]) * 2 + tips[1]
    return defectors, activity, max(max(edges[1], corners[1]), tips[1])


@inlined
def account(own: Lanes, defectors: Lanes, activity: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """`reference.account`, with the shares less 25 and the contributions less 5."""
    withheld, costs = min(own, 0) * 5, widen(defectors) * widen(max(own, 0) >> shift_of(own))
    return withheld - defectors, withheld, costs, where(own < 0, activity, 0)


@inlined
def y_imitates(x: tuple, y: tuple, prices: tuple, logistic_noise: np.float32) -> Lanes:
    shares, contributions = to_float32(y[0] - x[0]), to_float32(y[1] - x[1])
    return imitates(shares, contributions, to_float32(y[2] - x[2]), to_float32(y[3] - x[3]), prices, logistic_noise)


@inlined
def raise_pair(lattice: Any, one: int, other: int, gain: Lanes) -> None:
    """Defectors stay as they are."""
    lattice[one] = add_saturating(lattice[one], gain)
    lattice[other] = add_saturating(lattice[other], gain)


@inlined
def raise_witnesses(lattice: Any, frame: Frame, defeated: Lanes, gains: tuple) -> None:
    edges, corners, tips = rings(frame, 1)
    raise_pair(lattice, edges[0], edges[1], where(defeated, gains[0], 0))
    raise_pair(lattice, edges[2], edges[3], where(defeated, gains[0], 0))
    raise_pair(lattice, corners[0], corners[1], where(defeated, gains[1], 0))
    raise_pair(lattice, corners[2], corners[3], where(defeated, gains[1], 0))
    raise_pair(lattice, tips[0], tips[1], where(defeated, gains[2], 0))
    raise_pair(lattice, tips[2], tips[3], where(defeated, gains[3], 0))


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
            found |= bits(lattice[at] > most << shift_of(lattice))
    return found != 0


@inlined
def fetch_pair(lattice: Any, pair: tuple) -> None:
    prefetch(lattice, pair[0])
    prefetch(lattice, pair[1])


@inlined
def fetch_around(lattice: Any, frame: Frame) -> None:
    for across in (-1, 1):
        for along, reach in ((-1, 1), (0, 1), (1, 1), (2, 1), (0, 2), (1, 2)):
            prefetch(lattice, site(frame, along, across * reach))
    for along in (-2, -1, 2, 3):
        prefetch(lattice, site(frame, along, 0))


@inlined
def fetch_for(lattice: Any, places: Any, block: Any, n: int, lanes: int, skip_equal: bool) -> None:
    """For attempts after the nth. x and y come first, and tell whether the rest will be needed."""
    fetch_pair(lattice, pair_of(block, n + 2 * LOOKAHEAD, lanes))
    if not skip_equal or differ(lattice, pair_of(block, n + LOOKAHEAD, lanes)):
        fetch_around(lattice, frame_of(places, block, n + LOOKAHEAD))


@subroutine
def play_block(
    lattice: Any,
    raised: Any,
    spread: Any,
    places: Any,
    block: Any,
    logistic_noise: Any,
    angles: tuple,
    width: tuple,
    prices: tuple,
    gains: tuple[int, int, int, int],
    adaptive: bool,
    shortcuts: Shortcuts,
    most: int,
    first: int,
    last: int,
) -> tuple[int, int, int, bool]:
    """Make the attempts from `first` up to `last` of a block, but stop after one that may take a π beyond `most`.

    Return the next attempt to make, in how many x and y differed in some lane, how many saw a defeat, and whether it
    stopped. `raised` and `spread` are None unless the reading asks for them.
    """
    sifts, always_raise = shortcuts.skip_equal and not shortcuts.fetch_ahead, np.int64(not shortcuts.skip_calm)
    survey, unit = if_bytes(lattice, survey_bytes, survey_words), 1 << shift_of(lattice)
    most_for_converts, zero = (0 if adaptive else unit), lattice[0] * 0
    steps = zero + gains[0] * unit, zero + gains[1] * unit, zero + gains[2] * unit, zero + gains[3] * unit
    lanes, contests, defeats = len(width), 0, 0
    for group in range(first, last, GROUP):
        due = within = (1 << min(GROUP, last - group)) - 1
        if sifts:
            due = differing(lattice, block, group, min(GROUP, last - group), lanes)
        while due:
            n, later = group + trailing_zeros(due), within & (due ^ -due)
            due = (due | near(angles, group, n, shortcuts.reach) if sifts else due) & later
            at_x, at_y = pair_of(block, n, lanes)
            x, y = lattice[at_x], lattice[at_y]
            if shortcuts.fetch_ahead:
                fetch_for(lattice, places, block, n, lanes, shortcuts.skip_equal)
                if shortcuts.skip_equal and bits(x != y) == 0:
                    continue
            contests += bits(x != y) != 0
            frame = frame_of(places, block, n)
            around_x, around_y = survey(lattice, rings(frame, 0)), survey(lattice, rings(frame, 1))
            of_x, of_y = account(x, around_x[0], around_x[1]), account(y, around_y[0], around_y[1])
            copies = y_imitates(of_x, of_y, prices, logistic_noise[n])
            lattice[at_y] = where(copies, where(y < 0, min(x, most_for_converts), x), y)
            defeated = copies & (x < 0) & (y >= 0)
            if not adaptive or (bits(defeated) | always_raise) == 0:
                continue
            defeats += bits(defeated) != 0
            raise_witnesses(lattice, frame, defeated, steps)
            if spread is not None:
                spread[0] = where(defeated, 1, spread[0])
            if raised is not None:
                mark_witnesses(lattice, raised, frame, defeated, gains)
            if bits(around_y[2] > (most - MOST_GAIN) * unit):
                return n + 1, contests, defeats, True
    return last, contests, defeats, False
