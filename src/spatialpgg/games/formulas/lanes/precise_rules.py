"""The update rules in double precision, where payoffs that are equal as typed are a tie.

They follow `PrecisePopulation` in `formulas.reference`. Each returns the learner's next strategy.
"""

from spatialpgg.engine.vector import Lanes, where
from spatialpgg.games.formulas.lanes.board import (
    HIGHEST,
    LOWEST,
    NOISE,
    TERMS,
    Board,
    LaneDraw,
    bound,
    group_size,
    groups_of,
    is_surrounded,
    member,
    payoff,
    price,
    record,
    row_of,
    strategy,
)
from spatialpgg.games.formulas.lanes.codegen import magnitude_in_group
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.model.attempts import gumbel, i64, pick, uniform
from spatialpgg.package.compiled import inlined, subroutine

Earnings = tuple[Lanes, Lanes]  # a payoff, and what it would be if no terms cancelled


@subroutine
def earnings(board: Board, player: int) -> Earnings:
    own = strategy(board, player)
    magnitude = price(board, NOISE) * 0
    for place in range(groups_of(board, player)):
        centre = member(board, player, place)
        counts, size, terms = record(board, centre), group_size(board, centre), row_of(board, centre, TERMS)
        magnitude += magnitude_in_group(board.design, own, board.counts, counts, size, board.constants, terms)
    return payoff(board, player), magnitude


@inlined
def lead(one: Earnings, other: Earnings) -> Lanes:
    difference = one[0] - other[0]
    return where(max(difference, difference * -1) > (one[1] + other[1]) * TIE, difference, 0)


@inlined
def either(mask: Lanes, yes: Earnings, no: Earnings) -> Earnings:
    return where(mask, yes[0], no[0]), where(mask, yes[1], no[1])


@inlined
def fermi(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    threshold = price(board, NOISE) * draw.logistic_noise
    imitates = lead(earnings(board, learner), earnings(board, draw.model)) < threshold
    return where(imitates, strategy(board, draw.model), strategy(board, learner))


@inlined
def proportional(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    most = max(bound(board, draw.model, HIGHEST) - bound(board, learner, LOWEST), 0)
    imitates = lead(earnings(board, draw.model), earnings(board, learner)) > most * uniform(draw.chance)
    return where(imitates, strategy(board, draw.model), strategy(board, learner))


@inlined
def death_birth(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    first = member(board, learner, 1)
    heir = strategy(board, first)
    if is_surrounded(board, learner, heir):
        return heir
    nothing = price(board, NOISE) * 0
    highest = earnings(board, first)
    luck_of_heir = nothing + gumbel(draw.seed, draw.round, draw.attempt, 0)
    for place in range(2, group_size(board, learner)):
        rival = member(board, learner, place)
        earned = earnings(board, rival)
        luck = nothing + gumbel(draw.seed, draw.round, draw.attempt, place - 1)
        wins = lead(earned, highest) > price(board, NOISE) * (luck_of_heir - luck)
        heir = where(wins, strategy(board, rival), heir)
        highest = either(wins, earned, highest)
        luck_of_heir = where(wins, luck, luck_of_heir)
    return heir


@inlined
def best(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    chosen = strategy(board, learner)
    if is_surrounded(board, learner, chosen):
        return chosen
    neighbours = group_size(board, learner) - 1
    first = i64(pick(draw.way, neighbours))
    highest = earnings(board, learner)
    for turn in range(first, first + neighbours):
        rival = member(board, learner, 1 + (turn if turn < neighbours else turn - neighbours))
        earned = earnings(board, rival)
        wins = lead(earned, highest) > 0
        chosen = where(wins, strategy(board, rival), chosen)
        highest = either(wins, earned, highest)
    return chosen
