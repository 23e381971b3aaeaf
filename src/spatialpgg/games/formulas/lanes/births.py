"""The rule `birth_death`, for one population in double precision. It follows `Parents` in `formulas.reference`.

The tree of the sites' fitness is kept from one attempt to the next, and only what a birth has changed is worked out
again. Each node is a function of the strategies alone, so a run that is resumed has the same tree.
"""

from typing import Any

import numpy as np

from spatialpgg.engine.vector import bits, where
from spatialpgg.games.formulas.lanes.board import (
    BLOCK,
    MUTATION_CHANCE,
    NODE,
    NOISE,
    Board,
    Tree,
    adopt,
    group_size,
    is_alone,
    member,
    price,
    strategy,
)
from spatialpgg.games.formulas.lanes.codegen import first_lane
from spatialpgg.games.formulas.lanes.precise_rules import earnings
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.model.attempts import CHANCE, MUTATION, SITE, WAY, fine_uniform, i64, mutant, pick, uniform
from spatialpgg.model.randomness import exp_of_minus
from spatialpgg.package.compiled import inlined, subroutine

# A node has the payoff of its fittest site, the magnitude of that, the fitness of all its sites in units of that
# site's, and the share of the fitness that lies in its first half.
PAYOFF, MAGNITUDE, FITNESS, SHARE = range(NODE)


@inlined
def weigh_site(board: Board, site: int) -> None:
    nodes, at = board.tree.nodes, (board.tree.sites + site) * NODE
    payoff, magnitude = earnings(board, site)
    nodes[at + PAYOFF] = first_lane(payoff)
    nodes[at + MAGNITUDE] = first_lane(magnitude)
    nodes[at + FITNESS] = 1.0


@inlined
def join_halves(board: Board, node: int) -> None:
    nodes, at = board.tree.nodes, node * NODE
    first, second = 2 * at, 2 * at + NODE
    of_first, of_second = nodes[first + FITNESS], nodes[second + FITNESS]
    lead = nodes[first + PAYOFF] - nodes[second + PAYOFF]
    fittest = first
    if abs(lead) > (nodes[first + MAGNITUDE] + nodes[second + MAGNITUDE]) * TIE:
        handicap = exp_of_minus(abs(lead) / first_lane(price(board, NOISE)))
        if lead > 0:
            of_second *= handicap
        else:
            of_first *= handicap
            fittest = second
    nodes[at + PAYOFF] = nodes[fittest + PAYOFF]
    nodes[at + MAGNITUDE] = nodes[fittest + MAGNITUDE]
    nodes[at + FITNESS] = of_first + of_second
    nodes[at + SHARE] = of_first / (of_first + of_second)


@inlined
def weigh(board: Board, node: int) -> None:
    if node >= board.tree.sites:
        weigh_site(board, node - board.tree.sites)
    else:
        join_halves(board, node)


@subroutine
def build_tree(board: Board) -> None:
    for node in range(2 * board.tree.sites - 1, 0, -1):
        weigh(board, node)


@inlined
def no_tree(board: Board) -> None:
    """What the other rules do in place of `build_tree`."""


@inlined
def next_place(tree: Tree, place: int) -> int:
    """The queue is a ring, with room for every node."""
    return place + 1 if place + 1 < 2 * tree.sites else 0


@inlined
def enqueue(tree: Tree, node: int, end: int) -> int:
    """Add a node unless it waits already, and return the new end of the queue."""
    if tree.is_waiting[node]:
        return end
    tree.is_waiting[node] = 1
    tree.queue[end] = node
    return next_place(tree, end)


@subroutine
def mend_tree(board: Board, changed: int) -> None:
    """Weigh the players who earn from a group with the changed site, and then the nodes above them."""
    tree, begin, end = board.tree, 0, 0
    for place in range(group_size(board, changed)):
        centre = member(board, changed, place)
        for other in range(1 if board.design.own else group_size(board, centre)):
            end = enqueue(tree, tree.sites + member(board, centre, other), end)
    while begin != end:
        node = i64(tree.queue[begin])
        begin = next_place(tree, begin)
        tree.is_waiting[node] = 0
        weigh(board, node)
        if node > 1:
            end = enqueue(tree, node // 2, end)


@inlined
def draw_parent(tree: Tree, luck: float) -> int:
    node = 1
    while node < tree.sites:
        share = tree.nodes[node * NODE + SHARE]
        takes_second = luck >= share and share < 1
        luck = (luck - share) / (1 - share) if takes_second else luck / share
        node = 2 * node + takes_second
    return node - tree.sites


@subroutine
def play_births(
    board: Board, words: Any, logistic_noise: Any, seed: np.uint64, round_: int, first: int, count: int, far: bool
) -> None:
    """Play a block of attempts. It has the arguments of `kernel.play_block`, whose place it takes."""
    for n in range(count):
        luck = (words[SITE * BLOCK + n] + fine_uniform(words[CHANCE * BLOCK + n])) / board.tree.sites
        parent = draw_parent(board.tree, luck)
        if is_alone(board, parent):
            continue
        way, neighbours = words[WAY * BLOCK + n], group_size(board, parent) - 1
        replaced = member(board, parent, 1 + i64(pick(way, neighbours)))
        mutates = price(board, MUTATION_CHANCE) >= uniform(words[MUTATION * BLOCK + n])
        offspring = where(mutates, mutant(way, neighbours, board.design.strategies), strategy(board, parent))
        if bits(offspring != strategy(board, replaced)):
            adopt(board, replaced, offspring)
            mend_tree(board, replaced)
