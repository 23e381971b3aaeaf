"""The events engine's rounds: the attempts that hit a listed bond are made, and all others are skipped.

An attempt between equal sites changes nothing, so the list need only hold every active bond. Within a round it only
grows, and a bond that has fallen quiet is hit to no effect. Each round ends with a fresh list.
"""

from typing import NamedTuple

import numpy as np

from spatialpgg.games.punishment.census import is_frozen, note_extinctions
from spatialpgg.games.punishment.events.batches import BATCH, new_workspace, play_hits
from spatialpgg.games.punishment.events.bonds import survey
from spatialpgg.games.punishment.events.contests import MOST_CELL
from spatialpgg.games.punishment.events.tiles import TILE, Tiling, decay, i64, u64
from spatialpgg.games.punishment.events.waiting import BLOCK, SKIP, draw_hits
from spatialpgg.package.compiled import compiled, inlined


class Clock(NamedTuple):
    """How far a lattice has got."""

    round: int  # whole rounds played
    attempt: int  # attempts of the next round that are made or skipped
    hits: int  # those of them that were drawn
    bonds: int  # the length of the list


@inlined
def slots_for(count: int, all_bonds: int) -> int:
    """Spare slots are hit to no effect. They let the list grow while the chance of a hit stays the same."""
    return min(count + min(count // 8 + 1, BLOCK), all_bonds)


@inlined
def span(block: np.ndarray, hits: int) -> int:
    """The attempts that the first hits of a block take up, with those skipped before them."""
    attempts = hits
    for n in range(hits):
        attempts += i64(block[SKIP, n])
    return attempts


@compiled
def play(
    cells: np.ndarray,
    wrapped: np.ndarray,
    listed: np.ndarray,
    awake: np.ndarray,
    bonds: np.ndarray,
    extinct: np.ndarray,
    layout: Tiling,
    prices: tuple,
    adaptive: bool,
    seed: int,
    attempts: int,
    clock: Clock,
    until: int,
    effort: int,
) -> tuple[int, int, int, int, bool]:
    """Play rounds of so many `attempts` up to round `until`, but pause after about `effort` hits.

    Return the clock, and whether a π has grown too large. A clock with -1 bonds asks for a first survey.
    """
    round_, attempt, hits, count = clock
    workspace = new_workspace()
    block, flags, all_bonds = workspace.block, np.zeros(TILE, np.int16), 2 * layout.size**2
    while True:
        if count < 0:
            count, present = survey(cells, listed, awake, bonds, flags, layout, adaptive)
            note_extinctions(extinct, present, adaptive, round_)
            effort -= BLOCK + len(awake) // 16
        if is_frozen(extinct):
            round_ = until
        if round_ >= until or effort <= 0:
            return round_, attempt, hits, count, False
        if count == 0:  # all are punishers with the same π, which only decays
            attempt = attempts
        else:
            slots = slots_for(count, all_bonds)
            expected = (attempts - attempt) * slots // all_bonds
            drawn = min((expected // BATCH + 1) * BATCH, BLOCK)
            draw_hits(seed, round_ + 1, hits, drawn, slots, all_bonds, block, workspace.logistic_noise)
            # The geometric law has no memory, so the draws beyond the round or beyond a full list can be dropped.
            due, end = drawn, attempt + span(block, drawn)
            while end > attempts:
                due, end = due - 1, end - block[SKIP, u64(due - 1)] - 1
            made, count, highest = play_hits(
                cells, wrapped, listed, awake, bonds, layout, prices, adaptive, workspace, due, slots, count
            )
            if highest > MOST_CELL:
                return round_, attempt, hits, count, True
            if count > slots:
                end = attempt + span(block, made)
            elif due < drawn:
                end = attempts
            attempt, hits, effort = end, hits + made, effort - drawn
        if attempt == attempts:
            round_, attempt, hits, count = round_ + 1, 0, 0, -1
            if adaptive and round_ % 2 == 0:
                decay(cells, awake)
