"""The compiled loop of the formula engine: blocks of attempts, and then a look for extinctions, round by round."""

from typing import Any

import numpy as np

from spatialpgg.engine.population import note_absence
from spatialpgg.engine.state import NEVER
from spatialpgg.engine.vector import bits, pointer, strip, where
from spatialpgg.games.formulas.lanes.births import build_tree, no_tree, play_births
from spatialpgg.games.formulas.lanes.board import (
    BLOCK,
    MUTATION_CHANCE,
    NODE,
    Board,
    Tree,
    adopt,
    group_size,
    member,
    record,
    strategy,
)
from spatialpgg.games.formulas.lanes.codegen import if_births
from spatialpgg.games.formulas.lanes.kernel import MODEL, play_block
from spatialpgg.model.attempts import draw_attempts, i64
from spatialpgg.package.compiled import compiled, inlined

CACHE_BYTES = 2**19  # records beyond this are fetched ahead
NOT_COUNTED = -1  # as the number of lanes that are changing, it makes the loop count the groups first
LOOP_STATE = np.dtype(
    [
        ("seed", np.uint64),
        ("sites", np.int64),
        ("round", np.int64),  # whole rounds played
        ("attempt", np.int64),  # attempts made since
        ("changing", np.int64),  # lanes that are not absorbed; -1 until the groups are counted
    ]
)


@inlined
def count_groups(board: Board, sites: int) -> None:
    for site in range(sites):
        for counted in range(1, board.design.strategies):
            total = strategy(board, site) * 0
            for place in range(group_size(board, site)):
                total = where(strategy(board, member(board, site, place)) == counted, total + 1, total)
            board.counts[record(board, site) + (counted - 1) * board.design.width] = total


@inlined
def find_extinctions(board: Board, sites: int, extinct: np.ndarray, mutations: np.ndarray, round_: int) -> int:
    """Return the lanes that can still change. The search for a strategy ends once each lane has shown it."""
    for sought in range(board.design.strategies):
        missing = 0
        for lane in range(len(extinct)):
            missing |= i64(extinct[lane, sought] == NEVER or mutations[lane] > 0) << lane
        for site in range(sites):
            if missing == 0:
                break
            missing &= ~bits(strategy(board, site) == sought)
        for lane in range(len(extinct)):
            if extinct[lane, sought] == NEVER or mutations[lane] > 0:
                note_absence(extinct[lane], sought, missing >> lane & 1 != 0, round_)
    changing = 0
    for lane in range(len(extinct)):
        alive = 0
        for sought in range(board.design.strategies):
            alive += extinct[lane, sought] == NEVER
        note_absence(extinct[lane], board.design.strategies, alive == 1 and mutations[lane] == 0, round_)
        changing += extinct[lane, -1] == NEVER
    return changing


@compiled
def play_rounds(
    design: Any,
    width: tuple,
    cells: np.ndarray,
    counts: np.ndarray,
    begin: np.ndarray,
    steps: np.ndarray,
    size_class: np.ndarray,
    constants: np.ndarray,
    prices: np.ndarray,
    upcoming: np.ndarray,
    imitation_terms: np.ndarray,
    nodes: np.ndarray,
    queue: np.ndarray,
    is_waiting: np.ndarray,
    faults: np.ndarray,
    words: np.ndarray,
    logistic_noise: np.ndarray,
    extinct: np.ndarray,
    loop_state: np.ndarray,
    until: int,
    budget: int,
) -> None:
    """Play on towards the end of round `until`, for about `budget` attempts or until all lanes are absorbed."""
    tree = Tree(loop_state[0].sites, pointer(nodes), pointer(queue), pointer(is_waiting))
    board = Board(
        design, strip(cells, width), strip(counts, width), pointer(begin), pointer(steps), pointer(size_class),
        strip(constants, width), strip(prices, width), strip(upcoming, width), strip(imitation_terms, width), tree,
        pointer(faults),
    )  # fmt: skip
    now, mutations, far = loop_state[0], prices[MUTATION_CHANCE], counts.size * counts.itemsize > CACHE_BYTES
    play = if_births(design, play_births, play_block)
    is_new = now.changing < 0
    if is_new:
        count_groups(board, now.sites)
        if_births(design, build_tree, no_tree)(board)
    while is_new or (now.round < until and now.changing and budget > 0):
        if not is_new:
            count = min(BLOCK, now.sites - now.attempt)
            draw_attempts(now.seed, now.round + 1, now.attempt, count, now.sites, words, logistic_noise)
            play(board, pointer(words), pointer(logistic_noise), now.seed, now.round + 1, now.attempt, count, far)
            now.attempt, budget = now.attempt + count, budget - count
            if now.attempt < now.sites:
                continue
            now.round, now.attempt = now.round + 1, 0
            for site in range(now.sites if design.at_once else 0):
                adopt(board, site, board.upcoming[site * design.width])
        now.changing, is_new = find_extinctions(board, now.sites, extinct, mutations, now.round), False


def empty_tree(sites: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the arrays of a `Tree`."""
    return np.zeros(2 * sites * NODE), np.zeros(2 * sites, np.int32), np.zeros(2 * sites, np.uint8)


def empty_block() -> tuple[np.ndarray, np.ndarray]:
    return np.zeros((MODEL + 1, BLOCK), np.uint32), np.zeros(BLOCK, np.float32)
