"""Which strategies only drift against each other. That follows from their payoffs, and no run could prove it."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.payoffs import possible_groups
from spatialpgg.model.lattices import LATTICES

SIZES_ON_A_GRAPH = (2, 3, 5, 8)  # of the groups that are compared
Points = Sequence[Sequence[float]]


def neutral_pairs(game: FormulaDefinition, lattice: str, point: Sequence[float]) -> set[frozenset[str]]:
    """Return the pairs that earn the same where there are no others."""
    pairs = combinations(game.strategies, 2)
    return {frozenset(pair) for pair in pairs if _are_alike(game, lattice, [point], pair, alone=True)}


def twins(game: FormulaDefinition, lattice: str, points: Points) -> dict[str, str]:
    """Return each strategy that no payoff tells from an earlier one at any of the points, with the first of those."""
    found: dict[str, str] = {}
    for earlier, later in combinations(game.strategies, 2):
        if later not in found and _are_alike(game, lattice, points, (earlier, later), alone=False):
            found[later] = earlier
    return found


def _are_alike(game: FormulaDefinition, lattice: str, points: Points, pair: tuple[str, ...], alone: bool) -> bool:
    """Whether nobody's payoff changes when all players of the second take the first."""
    (first, second), count = map(game.strategies.index, pair), len(game.strategies)
    for size in [LATTICES[lattice].group_size] if lattice in LATTICES else SIZES_ON_A_GRAPH:
        groups = possible_groups(count, range(count), size, 10**5)
        groups = groups[:, groups[first] + groups[second] == size - 1] if alone else groups
        merged, constants = groups.copy(), game.payoffs.constants(np.array(points, float), size)[..., None]
        merged[first], merged[second] = groups[first] + groups[second], 0
        for own in (first, second) if alone else range(count):
            earned = game.payoffs.earned(own, groups[:, None], constants)
            after = game.payoffs.earned(first if own == second else own, merged[:, None], constants)
            if not np.allclose(earned, after, rtol=0, atol=1e-6 * np.abs(earned).max(initial=1)):
                return False
    return True
