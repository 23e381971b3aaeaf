"""What the players of each strategy earn together, in a game of formulas. The reference's `payoff` says what that is.

A payoff depends only on how many members of a group play each strategy. Where there are few such kinds of group, each
is worked out once and then looked up.
"""

import math
from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.ties import precise_payoffs
from spatialpgg.model.lattices import Groups
from spatialpgg.package.compiled import compiled

MOST_IN_TABLE = 20_000  # kinds of group


class Earnings:
    """A census of the populations at these points. Its sums are in double precision, and in one fixed order."""

    def __init__(self, definition: FormulaDefinition, groups: Groups, points: Sequence[tuple[float, ...]]) -> None:
        self._payoffs = precise_payoffs(definition)
        self._strategies = len(definition.strategies)
        self._pays_all = definition.groups == "all"
        self._sites = groups.sites
        self._structure = groups.begin, groups.steps, groups.size

        self._sizes = np.array([groups.size]) if groups.size else np.unique(np.diff(groups.begin).clip(min=2))
        by_size = [self._payoffs.constants(np.array(points, float), size) for size in self._sizes.tolist()]
        self._constants = np.array(by_size).T  # over (point, term, size)

        # The number of a kind of group has the count of each strategy as a digit.
        base = int(self._sizes[-1]) + 1
        self._table = None
        if base**self._strategies <= MOST_IN_TABLE:
            self._digit_values = base ** np.arange(self._strategies)
            counts = np.arange(base**self._strategies) // self._digit_values[:, None] % base
            self._table = np.array([self._paid(counts, lane) for lane in range(len(points))])

    def __call__(self, state: State) -> np.ndarray:
        """Return the earnings per site, over (lane, strategy)."""
        totals = []
        for lane, lattice in enumerate(state.lattices):
            cells = np.array(lattice, np.int8).reshape(-1)
            totals.append(self._by_formulas(cells, lane) if self._table is None else self._by_table(cells, lane))
        return np.array(totals) / self._sites

    def _by_table(self, cells: np.ndarray, lane: int) -> np.ndarray:
        assert self._table is not None
        return _look_up(cells, *self._structure, self._digit_values, self._table[lane], self._pays_all)

    def _by_formulas(self, cells: np.ndarray, lane: int) -> np.ndarray:
        paid = self._paid(_count_members(cells, *self._structure, self._strategies), lane)
        totals = []
        for strategy, in_each_group in enumerate(paid.T):
            earned = in_each_group if self._pays_all else in_each_group[cells == strategy]
            totals.append(math.fsum(earned.tolist()))
        return np.array(totals)

    def _paid(self, counts: np.ndarray, lane: int) -> np.ndarray:
        """Return over (group, strategy) what a group pays to all such members, or to its centre if that is one.

        `counts` has all the members, over (strategy, group). A site that is alone plays in no group.
        """
        sizes = counts.sum(axis=0)
        paid = np.zeros(counts.T.shape)
        for strategy in range(self._strategies):
            plays = np.isin(sizes, self._sizes) & (counts[strategy] > 0)
            others = counts[:, plays]
            others[strategy] -= 1
            constants = self._constants[lane][:, np.searchsorted(self._sizes, sizes[plays])]
            members_paid = counts[strategy, plays] if self._pays_all else 1
            paid[plays, strategy] = members_paid * self._payoffs.earned(strategy, others, constants)
        return paid


@compiled
def _look_up(
    cells: np.ndarray,
    begin: np.ndarray,
    steps: np.ndarray,
    size: int,
    digit_values: np.ndarray,
    table: np.ndarray,
    pays_all: bool,
) -> np.ndarray:
    totals = np.zeros(len(digit_values))
    for centre in range(len(cells)):
        first = np.int64(begin[centre])
        end = first + size if size else np.int64(begin[centre + 1])
        kind = 0
        for place in range(first, end):
            member = np.uint64(centre + steps[np.uint64(place)])  # unsigned indices are quicker
            kind += digit_values[np.uint64(cells[member])]
        for strategy in range(len(totals)):
            is_paid = pays_all | (strategy == cells[centre])
            totals[strategy] += table[np.uint64(kind), strategy] if is_paid else 0.0
    return totals


@compiled
def _count_members(cells: np.ndarray, begin: np.ndarray, steps: np.ndarray, size: int, strategies: int) -> np.ndarray:
    """Return the members over (strategy, group)."""
    counts = np.zeros((strategies, len(cells)), np.int64)
    for centre in range(len(cells)):
        first = np.int64(begin[centre])
        end = first + size if size else np.int64(begin[centre + 1])
        for place in range(first, end):
            counts[cells[centre + steps[place]], centre] += 1
    return counts
