"""Which strategies only drift against each other. That follows from their payoffs, and no run could prove it."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.payoffs import possible_groups
from spatialpgg.model.lattices import LATTICES

SIZES_FOR_NEUTRALITY = (2, 3, 5, 8)  # of the groups that are compared, for a graph
MOST_COMPARED_GROUPS = 10**5  # of one size
SAME_PAYOFF = 1e-6  # as a share of the largest payoff


def neutral_pairs(definition: FormulaDefinition, lattice: str, point: Sequence[float]) -> set[frozenset[str]]:
    """Return the pairs that earn the same where there are no others."""
    found = set()
    for pair in combinations(definition.strategies, 2):
        if _are_alike(definition, lattice, [point], pair, alone=True):
            found.add(frozenset(pair))
    return found


def twins(definition: FormulaDefinition, lattice: str, points: Sequence[Sequence[float]]) -> dict[str, str]:
    """Return each strategy that no payoff tells from an earlier one at any of the points, with the first of those."""
    found: dict[str, str] = {}
    for earlier, later in combinations(definition.strategies, 2):
        if later not in found and _are_alike(definition, lattice, points, (earlier, later), alone=False):
            found[later] = earlier
    return found


def _are_alike(
    definition: FormulaDefinition, lattice: str, points: Sequence[Sequence[float]], pair: tuple[str, str], alone: bool
) -> bool:
    """Tell whether nobody's payoff changes when all players of the pair's second strategy take its first.

    If the two are `alone`, only groups without any other strategy count.
    """
    payoffs = definition.payoffs
    strategies = len(definition.strategies)
    first, second = map(definition.strategies.index, pair)
    present = (first, second) if alone else range(strategies)

    for size in _group_sizes(lattice):
        groups = possible_groups(strategies, range(strategies), size, MOST_COMPARED_GROUPS)
        if alone:
            groups = groups[:, groups[first] + groups[second] == size - 1]
        merged = groups.copy()
        merged[first] += groups[second]
        merged[second] = 0

        constants = payoffs.constants(np.array(points, float), size)[..., None]
        for own in present:
            own_after = first if own == second else own
            before = payoffs.earned(own, groups[:, None], constants)
            after = payoffs.earned(own_after, merged[:, None], constants)
            if not _are_equal(before, after):
                return False
    return True


def _group_sizes(lattice: str) -> Sequence[int]:
    if lattice in LATTICES:
        return [LATTICES[lattice].group_size]
    return SIZES_FOR_NEUTRALITY


def _are_equal(payoffs: np.ndarray, others: np.ndarray) -> bool:
    largest = np.abs(payoffs).max(initial=1)
    return np.allclose(payoffs, others, rtol=0, atol=SAME_PAYOFF * largest)
