"""What each strategy earns from each possible group, as the card looks it up."""

import math

import numpy as np

from spatialpgg.games.formulas.payoffs import MOST_GROUPS, Payoffs, possible_groups


def composition_count(strategies: int, group_size: int) -> int:
    """Count the ways in which the other members of a group can divide among the strategies."""
    return math.comb(group_size - 1 + strategies - 1, strategies - 1)


def payoff_tables(payoffs: Payoffs, strategies: int, group_size: int, points: np.ndarray) -> np.ndarray:
    """Return each formula's value over (point, formula, composition)."""
    groups = possible_groups(strategies, range(strategies), group_size, MOST_GROUPS)
    in_order = groups[:, np.argsort(composition_numbers(groups))]
    constants = payoffs.constants(points, group_size)[..., None]
    tables = [payoffs.earned(formula, in_order[:, None], constants) for formula in range(len(payoffs.formulas))]
    return np.stack(tables, axis=1)


def composition_numbers(groups: np.ndarray) -> np.ndarray:
    """Number the groups over (strategy, group) without gaps, in the combinatorial number system."""
    strategies = len(groups)
    numbers = np.zeros(groups.shape[1], int)
    for strategy in range(strategies - 1):
        players_above = groups[strategy + 1 :].sum(axis=0)
        strategies_above = strategies - 1 - strategy
        numbers += [math.comb(players + strategies_above - 1, strategies_above) for players in players_above]
    return numbers
