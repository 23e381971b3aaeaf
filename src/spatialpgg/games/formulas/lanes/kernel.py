"""Attempts on several populations at once, one in each SIMD lane. It follows `formulas.reference`.

All lanes share an attempt's random numbers. Each site keeps how many members of the group around it play each strategy
but the first, so a payoff reads one record for each group, and no neighbourhood.
"""

from typing import Any

import numpy as np

from spatialpgg.engine.vector import Lanes, bits, prefetch, where
from spatialpgg.games.formulas.lanes import imitation, precise_rules
from spatialpgg.games.formulas.lanes.board import (
    BLOCK,
    HIGHEST,
    LOWEST,
    MARGIN,
    MUTATION_CHANCE,
    NOISE,
    Board,
    LaneDraw,
    adopt,
    bound,
    estimate,
    group_size,
    groups_of,
    is_alone,
    is_surrounded,
    member,
    payoff,
    price,
    record,
    strategy,
)
from spatialpgg.games.formulas.lanes.codegen import by_precision, by_rule
from spatialpgg.model.attempts import CHANCE, MUTATION, SITE, WAY, gumbel, i64, mutant, pick, uniform
from spatialpgg.package.compiled import inlined, subroutine

LOOKAHEAD = 8  # attempts between fetching their records and using them
MODEL = 4  # a further row of a block: the neighbour that each attempt picks


@inlined
def fermi(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    """Each rule returns the learner's next strategy."""
    own, other = strategy(board, learner), strategy(board, draw.model)
    threshold = price(board, NOISE) * draw.logistic_noise
    if board.design.has_shortcut:
        gap = estimate(board, learner, own) - estimate(board, draw.model, other) - threshold
        if bits(max(gap, gap * -1) < price(board, MARGIN)) & bits(own != other) == 0:
            return where(gap < 0, other, own)
    return where(payoff(board, learner) - payoff(board, draw.model) < threshold, other, own)


@inlined
def proportional(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    own, other = strategy(board, learner), strategy(board, draw.model)
    most = max(bound(board, draw.model, HIGHEST) - bound(board, learner, LOWEST), 0)
    return where(payoff(board, draw.model) - payoff(board, learner) > most * uniform(draw.chance), other, own)


@inlined
def death_birth(board: Board, learner: int, draw: LaneDraw) -> Lanes:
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
def best(board: Board, learner: int, draw: LaneDraw) -> Lanes:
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
def fetch_around(board: Board, site: int) -> None:
    for place in range(groups_of(board, site) if board.design.size else 1):
        prefetch(board.counts, record(board, member(board, site, place)))


@subroutine
def play_block(
    board: Board, words: Any, logistic_noise: Any, seed: np.uint64, round_: int, first: int, count: int, far: bool
) -> None:
    """`words` and `logistic_noise` point to a block. Records that are `far` from the cache are fetched ahead."""
    design = board.design
    rough = by_rule(design, fermi, proportional, death_birth, best, imitation.rough)
    precise = by_rule(
        design,
        precise_rules.fermi,
        precise_rules.proportional,
        precise_rules.death_birth,
        precise_rules.best,
        imitation.precise,
    )
    rule = by_precision(design, rough, precise)
    for n in range(count):
        if design.at_once:
            words[SITE * BLOCK + n] = first + n
        learner = i64(words[SITE * BLOCK + n])
        way = i64(pick(words[WAY * BLOCK + n], group_size(board, learner) - 1))
        place = 0 if is_alone(board, learner) else 1 + way  # as its own model, it has nothing to learn
        words[MODEL * BLOCK + n] = learner + board.steps[board.begin[learner] + place]
    for n in range(count):
        if far and n + 2 * LOOKAHEAD < count:  # the two strategies come first, and tell whether the rest is needed
            prefetch(board.cells, i64(words[SITE * BLOCK + n + 2 * LOOKAHEAD]) * design.width)
            prefetch(board.cells, i64(words[MODEL * BLOCK + n + 2 * LOOKAHEAD]) * design.width)
            one, other = i64(words[SITE * BLOCK + n + LOOKAHEAD]), i64(words[MODEL * BLOCK + n + LOOKAHEAD])
            if bits(strategy(board, one) != strategy(board, other)):
                fetch_around(board, one)
                fetch_around(board, other)
        learner, way_word = i64(words[SITE * BLOCK + n]), words[WAY * BLOCK + n]
        model, chance = i64(words[MODEL * BLOCK + n]), words[CHANCE * BLOCK + n]
        old = new = strategy(board, learner)
        is_open = bits(old != strategy(board, model)) != 0 if design.in_pairs else not is_alone(board, learner)
        if is_open:
            new = rule(board, learner, LaneDraw(seed, round_, first + n, model, way_word, chance, logistic_noise[n]))
        if design.mutates and not is_alone(board, learner):
            mutates = price(board, MUTATION_CHANCE) >= uniform(words[MUTATION * BLOCK + n])
            new = where(mutates, mutant(way_word, group_size(board, learner) - 1, design.strategies), new)
        if design.at_once:
            board.upcoming[learner * design.width] = new
        elif bits(old != new) if design.mutates or not design.size else is_open:  # the CPU learns late of a change
            adopt(board, learner, new)
