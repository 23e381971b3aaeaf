"""The rule of a game that has the formula `imitation`. It follows `formulas.reference`."""

import numpy as np

from spatialpgg.engine.vector import Lanes, bits, where
from spatialpgg.games.formulas.lanes.board import (
    CHANCE_NOT_FINITE,
    LINEAR,
    LOGISTIC,
    NO_LINK,
    OF_LINK,
    SUM_ROUNDING,
    Board,
    LaneDraw,
    estimate,
    group_size,
    payoff,
    price,
    strategy,
)
from spatialpgg.games.formulas.lanes.codegen import chance_to_copy
from spatialpgg.games.formulas.lanes.precise_rules import earnings
from spatialpgg.model.attempts import fine_uniform
from spatialpgg.model.randomness import f32, ln
from spatialpgg.package.compiled import inlined


@inlined
def by_formula(board: Board, learner: int, draw: LaneDraw, payoffs: tuple, magnitudes: tuple) -> Lanes:
    """Return the learner's next strategy. Each pair is the learner's, and then the model's."""
    own, other = strategy(board, learner), strategy(board, draw.model)
    degrees = group_size(board, learner) - 1, group_size(board, draw.model) - 1
    chance = chance_to_copy(board.design, board.imitation_terms, payoffs, degrees, magnitudes)
    if bits(own != other) & ~bits(chance - chance == 0):
        board.faults[CHANCE_NOT_FINITE] = board.faults[CHANCE_NOT_FINITE] or draw.round
    return where(chance > fine_uniform(draw.chance), other, own)


@inlined
def threshold(board: Board, draw: LaneDraw) -> np.float32:
    """Return what the argument of the link must stay below, for the learner to copy. See `links`."""
    if board.design.link == LOGISTIC:
        return draw.logistic_noise
    luck = f32(fine_uniform(draw.chance))
    return -luck if board.design.link == LINEAR else -ln(luck)


@inlined
def size_of(number: Lanes) -> Lanes:
    return max(number, number * -1)


@inlined
def rough(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    if board.design.link != NO_LINK:
        own, other = strategy(board, learner), strategy(board, draw.model)
        is_estimated = board.design.has_shortcut
        of_learner = estimate(board, learner, own) if is_estimated else payoff(board, learner)
        of_model = estimate(board, draw.model, other) if is_estimated else payoff(board, draw.model)
        first = price(board, OF_LINK) * of_learner
        second = price(board, OF_LINK + 1) * of_model
        gap = first + second + price(board, OF_LINK + 2) - threshold(board, draw)
        error = (size_of(first) + size_of(second)) * SUM_ROUNDING + price(board, OF_LINK + 3)
        if bits(own != other) & ~bits(size_of(gap) > error) == 0:
            return where(gap < 0, other, own)
    payoffs = payoff(board, learner), payoff(board, draw.model)
    return by_formula(board, learner, draw, payoffs, payoffs)  # in 32 bits no formula reads the magnitudes


@inlined
def precise(board: Board, learner: int, draw: LaneDraw) -> Lanes:
    of_learner, of_model = earnings(board, learner), earnings(board, draw.model)
    return by_formula(board, learner, draw, (of_learner[0], of_model[0]), (of_learner[1], of_model[1]))
