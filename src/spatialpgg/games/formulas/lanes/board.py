"""What the kernel of a game of formulas plays on, and how it reads and changes a strategy or a group there."""

from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.vector import Lanes, bits, where
from spatialpgg.games.formulas.lanes.codegen import from_group, from_sums, room_for_counts
from spatialpgg.games.formulas.parsing import Node
from spatialpgg.model.attempts import i64
from spatialpgg.package.compiled import inlined, subroutine

BLOCK = 512  # attempts that are drawn at once
NOISE, MUTATION_CHANCE, OF_LINK, MARGIN, WEIGHTS = 0, 1, 2, 6, 7  # the rows of `prices`
NO_LINK, LINEAR, LOGISTIC, EXPONENTIAL = range(4)  # the shapes of imitation that `links` knows
SUM_ROUNDING = 2.0**-21  # more than the argument of a link is off in 32 bits, as a share of its terms
PAYOFF_NOT_FINITE, CHANCE_NOT_FINITE = range(2)  # the places in `faults`
NODE = 4  # numbers for each node of a `Tree`
LOWEST, HIGHEST, TERMS = range(3)  # the rows of `constants`, for each size of group


class Design(NamedTuple):
    """What a kernel is compiled for."""

    formulas: tuple[Node, ...]
    magnitudes: tuple[Node, ...]  # of their terms, if it is precise
    is_precise: bool  # it works in double precision, and knows ties
    shortcut: tuple[Node, ...]
    has_shortcut: bool
    imitation: tuple[Node, ...]  # the formula of the chance, if the game has one
    link: int
    strategies: int
    size: int  # of every group; 0 on a graph
    own: bool  # a player is only in its own group
    rule: int  # its place among the rules that have a learner
    has_births: bool  # the rule is birth_death, which has none
    in_pairs: bool  # the learner meets one neighbour
    at_once: bool
    mutates: bool
    width: int
    rows: int  # of `constants`, for each size of group


class Tree(NamedTuple):
    """The fitness of the sites under `birth_death`, as pointers. See `births`."""

    sites: int
    nodes: Any
    queue: Any  # of the nodes that are out of date
    is_waiting: Any  # (node): whether it is in the queue


class Board(NamedTuple):
    """Strips and pointers. The last dimension of each strip is the lane."""

    design: Any
    cells: Any  # (site): the strategy
    counts: Any  # (site, strategy but the first)
    begin: Any  # this and the next as in `Groups`
    steps: Any
    size_class: Any  # (site), on a graph
    constants: Any  # (size of group, row)
    prices: Any  # (row)
    upcoming: Any  # (site): the strategy after this round, if all move at once
    imitation_terms: Any  # (term), in double precision
    tree: Tree
    faults: Any  # set if a payoff was not finite; and the first round in which a chance was not


class LaneDraw(NamedTuple):
    seed: np.uint64
    round: int
    attempt: int
    model: int
    way: np.uint32
    chance: np.uint32
    logistic_noise: np.float32


@inlined
def strategy(board: Board, site: int) -> Lanes:
    return board.cells[site * board.design.width]


@inlined
def price(board: Board, row: int) -> Lanes:
    return board.prices[row * board.design.width]


@inlined
def group_size(board: Board, site: int) -> int:
    return board.design.size if board.design.size else i64(board.begin[site + 1] - board.begin[site])


@inlined
def member(board: Board, site: int, place: int) -> int:
    """The site itself comes first."""
    return site + board.steps[board.begin[site] + place] if place else site


@inlined
def is_alone(board: Board, site: int) -> bool:
    """A site of a graph may have no neighbours. It then plays in no group, and keeps its strategy."""
    return not board.design.size and group_size(board, site) == 1


@inlined
def groups_of(board: Board, site: int) -> int:
    """Their centres are its first members."""
    if is_alone(board, site):
        return 0
    return 1 if board.design.own else group_size(board, site)


@inlined
def record(board: Board, site: int) -> int:
    return site * (board.design.strategies - 1) * board.design.width


@inlined
def row_of(board: Board, centre: int, row: int) -> int:
    return ((0 if board.design.size else board.size_class[centre] * board.design.rows) + row) * board.design.width


@subroutine
def payoff(board: Board, player: int) -> Lanes:
    own, total = strategy(board, player), where(price(board, NOISE) > 0, 0, price(board, NOISE))
    for place in range(groups_of(board, player)):
        centre = member(board, player, place)
        counts, size, terms = record(board, centre), group_size(board, centre), row_of(board, centre, TERMS)
        total += from_group(board.design, own, board.counts, counts, size, board.constants, terms)
    if not board.design.size and bits(total - total == 0) != (1 << board.design.width) - 1:
        board.faults[PAYOFF_NOT_FINITE] = 1  # around a hub, not every group could be checked beforehand
    return total


@inlined
def bound(board: Board, player: int, row: int) -> Lanes:
    total = board.constants[row_of(board, player, row)]
    for place in range(1, groups_of(board, player)):
        total += board.constants[row_of(board, member(board, player, place), row)]
    return total


@inlined
def is_surrounded(board: Board, site: int, by: Lanes) -> bool:
    for place in range(1, group_size(board, site)):
        if bits(strategy(board, member(board, site, place)) != by):
            return False
    return True


@inlined
def estimate(board: Board, player: int, own: Lanes) -> Lanes:
    width, sums = board.design.width, room_for_counts(board.design, board.counts)
    for at in range(0, (board.design.strategies - 1) * width, width):
        total = board.counts[record(board, player) + at]
        for place in range(1, groups_of(board, player)):
            total += board.counts[record(board, member(board, player, place)) + at]
        sums[at] = total
    return from_sums(board.design, own, sums, 0, 0, board.prices, WEIGHTS * width)


@inlined
def adopt(board: Board, site: int, new: Lanes) -> None:
    old, width = strategy(board, site), board.design.width
    board.cells[site * width] = new
    for place in range(group_size(board, site)):
        at = record(board, member(board, site, place))
        for counted in range(1, board.design.strategies):
            change = where(new == counted, 1, old * 0) - where(old == counted, 1, old * 0)
            board.counts[at + (counted - 1) * width] += change
