"""Attempts on several populations at once, one in each SIMD lane. It follows `model.formula_reference`.

All lanes share an attempt's random numbers. Each site keeps how many members of the group around it play each strategy
but the first, so a payoff reads one record for each group, and no neighbourhood.
"""

from typing import Any, NamedTuple

import numpy as np

from spatialpgg.engine.traced import by_rule, from_group, from_sums, room_for_counts
from spatialpgg.engine.vector import Lanes, bits, prefetch, where
from spatialpgg.model.attempts import CHANCE, MUTATION, SITE, WAY, gumbel, i64, mutant, pick, uniform
from spatialpgg.model.formulas import Node
from spatialpgg.package.compiled import inlined, subroutine

BLOCK, LOOKAHEAD = 512, 8  # attempts that are drawn at once; and between fetching their records and using them
MODEL = 4  # a further row of a block: the neighbour that each attempt picks
NOISE, MUTATION_CHANCE, MARGIN, WEIGHTS = range(4)  # the rows of `prices`
LOWEST, HIGHEST, TERMS = range(3)  # the rows of `constants`, for each size of group


class Design(NamedTuple):
    """What a kernel is compiled for."""

    formulas: tuple[Node, ...]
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


class Draw(NamedTuple):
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
def groups_of(board: Board, site: int) -> int:
    """Their centres are its first members."""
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
def estimate(board: Board, player: int, own: Lanes) -> Lanes:
    width, sums = board.design.width, room_for_counts(board.design, board.counts)
    for at in range(0, (board.design.strategies - 1) * width, width):
        total = board.counts[record(board, player) + at]
        for place in range(1, groups_of(board, player)):
            total += board.counts[record(board, member(board, player, place)) + at]
        sums[at] = total
    return from_sums(board.design, own, sums, 0, 0, board.prices, WEIGHTS * width)


@inlined
def fermi(board: Board, learner: int, draw: Draw) -> Lanes:
    """Each rule returns the learner's next strategy."""
    own, other = strategy(board, learner), strategy(board, draw.model)
    threshold = price(board, NOISE) * draw.logistic_noise
    if board.design.has_shortcut:
        gap = estimate(board, learner, own) - estimate(board, draw.model, other) - threshold
        if bits(max(gap, gap * -1) < price(board, MARGIN)) & bits(own != other) == 0:
            return where(gap < 0, other, own)
    return where(payoff(board, learner) - payoff(board, draw.model) < threshold, other, own)


@inlined
def bound(board: Board, player: int, row: int) -> Lanes:
    total = board.constants[row_of(board, player, row)]
    for place in range(1, groups_of(board, player)):
        total += board.constants[row_of(board, member(board, player, place), row)]
    return total


@inlined
def proportional(board: Board, learner: int, draw: Draw) -> Lanes:
    own, other = strategy(board, learner), strategy(board, draw.model)
    most = max(bound(board, draw.model, HIGHEST) - bound(board, learner, LOWEST), 0)
    return where(payoff(board, draw.model) - payoff(board, learner) > most * uniform(draw.chance), other, own)


@inlined
def is_surrounded(board: Board, site: int, by: Lanes) -> bool:
    for place in range(1, group_size(board, site)):
        if bits(strategy(board, member(board, site, place)) != by):
            return False
    return True


@inlined
def death_birth(board: Board, learner: int, draw: Draw) -> Lanes:
    heir = strategy(board, member(board, learner, 1))
    if is_surrounded(board, learner, heir):
        return heir
    highest = price(board, NOISE) - np.inf
    for place in range(1, group_size(board, learner)):
        rival = member(board, learner, place)
        score = payoff(board, rival) + price(board, NOISE) * gumbel(draw.seed, draw.round, draw.attempt, place - 1)
        heir, highest = where(score > highest, strategy(board, rival), heir), max(score, highest)
    return heir


@inlined
def best(board: Board, learner: int, draw: Draw) -> Lanes:
    chosen, neighbours = strategy(board, learner), group_size(board, learner) - 1
    if is_surrounded(board, learner, chosen):
        return chosen
    highest, first = payoff(board, learner), i64(pick(draw.way, neighbours))
    for turn in range(first, first + neighbours):
        rival = member(board, learner, 1 + (turn if turn < neighbours else turn - neighbours))
        earned = payoff(board, rival)
        chosen, highest = where(earned > highest, strategy(board, rival), chosen), max(earned, highest)
    return chosen


@inlined
def adopt(board: Board, site: int, new: Lanes) -> None:
    old, width = strategy(board, site), board.design.width
    board.cells[site * width] = new
    for place in range(group_size(board, site)):
        at = record(board, member(board, site, place))
        for counted in range(1, board.design.strategies):
            change = where(new == counted, 1, old * 0) - where(old == counted, 1, old * 0)
            board.counts[at + (counted - 1) * width] += change


@inlined
def fetch_around(board: Board, site: int) -> None:
    for place in range(groups_of(board, site) if board.design.size else 1):
        prefetch(board.counts, record(board, member(board, site, place)))


@subroutine
def play_block(
    board: Board, words: Any, logistic_noise: Any, seed: np.uint64, round_: int, first: int, count: int, far: bool
) -> None:
    """`words` and `logistic_noise` point to a block. Records that are `far` from the cache are fetched ahead."""
    design, rule = board.design, by_rule(board.design, fermi, proportional, death_birth, best)
    for n in range(count):
        learner = i64(words[SITE * BLOCK + n])
        way = i64(pick(words[WAY * BLOCK + n], group_size(board, learner) - 1))
        words[MODEL * BLOCK + n] = learner + board.steps[board.begin[learner] + 1 + way]
    for n in range(count):
        if far and n + 2 * LOOKAHEAD < count:  # the two strategies come first, and tell whether the rest is needed
            prefetch(board.cells, i64(words[SITE * BLOCK + n + 2 * LOOKAHEAD]) * design.width)
            prefetch(board.cells, i64(words[MODEL * BLOCK + n + 2 * LOOKAHEAD]) * design.width)
            one, other = i64(words[SITE * BLOCK + n + LOOKAHEAD]), i64(words[MODEL * BLOCK + n + LOOKAHEAD])
            if bits(strategy(board, one) != strategy(board, other)):
                fetch_around(board, one)
                fetch_around(board, other)
        learner, way_word = first + n if design.at_once else i64(words[SITE * BLOCK + n]), words[WAY * BLOCK + n]
        model, chance = i64(words[MODEL * BLOCK + n]), words[CHANCE * BLOCK + n]
        old = new = strategy(board, learner)
        if is_open := not design.in_pairs or bits(old != strategy(board, model)) != 0:
            new = rule(board, learner, Draw(seed, round_, first + n, model, way_word, chance, logistic_noise[n]))
        if design.mutates:
            mutates = price(board, MUTATION_CHANCE) >= uniform(words[MUTATION * BLOCK + n])
            new = where(mutates, mutant(way_word, group_size(board, learner) - 1, design.strategies), new)
        if design.at_once:
            board.upcoming[learner * design.width] = new
        elif bits(old != new) if design.mutates or not design.size else is_open:  # the CPU learns late of a change
            adopt(board, learner, new)
