"""What the kernel of a game of formulas plays on, and how it reads a strategy, a group and a payoff there."""

from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.vector import Lanes, bits, where
from spatialpgg.games.formulas.lanes.codegen import from_group
from spatialpgg.games.formulas.parsing import Node
from spatialpgg.model.attempts import i64
from spatialpgg.package.compiled import inlined, subroutine

NOISE, MUTATION_CHANCE, MARGIN, WEIGHTS = range(4)  # the rows of `prices`
LOWEST, HIGHEST, TERMS = range(3)  # the rows of `constants`, for each size of group


class Design(NamedTuple):
    """What a kernel is compiled for."""

    formulas: tuple[Node, ...]
    magnitudes: tuple[Node, ...]  # of their terms, if it is precise
    is_precise: bool  # it works in double precision, and knows ties
    shortcut: tuple[Node, ...]
    has_shortcut: bool
    strategies: int
    size: int  # of every group; 0 on a graph
    own: bool  # a player is only in its own group
    rule: int  # its place in RULES
    in_pairs: bool  # the learner meets one neighbour
    at_once: bool
    mutates: bool
    width: int
    rows: int  # of `constants`, for each size of group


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
    overflow: Any  # its first element is set if a payoff was not finite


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
        board.overflow[0] = 1  # around a hub, not every group could be checked beforehand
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
