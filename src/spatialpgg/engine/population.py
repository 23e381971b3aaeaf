"""What the engines of the games of one's own measure alike: the census, and who has died out.

A census holds the share of each strategy, the share of the columns that each fills alone, the share of the bonds that
join different strategies, and then the mean of each trait. A lane's `extinct` holds a round for each strategy, and
then the round from which nothing can change.
"""

from typing import Any

import numpy as np

from spatialpgg.engine.vector import strip, to_int32, where, width_of
from spatialpgg.model.lattices import Groups
from spatialpgg.model.observables import NEVER
from spatialpgg.package.compiled import compiled, inlined

STRETCH = 120  # sites whose count fits a byte
LARGE = 10**4  # sites from which NumPy counts one population faster than a loop does


@inlined
def note_absence(extinct: np.ndarray, place: int, absent: bool, round_: int) -> None:
    """Keep the round since which it has been absent without a break."""
    if not absent:
        extinct[place] = NEVER
    elif extinct[place] == NEVER:
        extinct[place] = round_


def plain_census(strategy: np.ndarray, groups: Groups, strategies: int) -> np.ndarray:
    """Of one population. `Census` must agree with this."""
    shares = [np.count_nonzero(strategy == each) / groups.sites for each in range(strategies)]
    if groups.lattice is None:
        first, members = groups.table()
        unlike: Any = np.count_nonzero(strategy[members] != np.repeat(strategy, np.diff(first)))
        return np.array([*shares, *[0] * strategies, unlike / groups.ends])
    axes = tuple(range(len(groups.lattice.bonds[0]) - 2))
    cells, unlike = strategy.reshape(*[groups.columns] * len(axes), -1), 0
    for one, other, *step in groups.lattice.bonds:
        unlike += 2 * np.count_nonzero(np.roll(cells[..., one], step, axes) != cells[..., other])
    rows = strategy.reshape(-1, groups.columns * groups.basis)
    lowest, highest = (
        extreme(extreme(rows, axis=0).reshape(groups.columns, -1), axis=1) for extreme in (np.min, np.max)
    )
    pure = np.bincount(lowest[lowest == highest], minlength=strategies) / groups.columns
    return np.array([*shares, *pure, unlike / groups.ends])


class Census:
    """Of `cells` over (site, lane)."""

    def __init__(self, cells: np.ndarray, groups: Groups, strategies: int, width: int) -> None:
        extremes = np.zeros((2, max(1, groups.columns) * width), cells.dtype)
        self._totals = np.zeros((2 * strategies + 1, width), np.int32)
        structure = groups.begin, groups.steps, groups.sites, groups.size, groups.columns, groups.basis
        self._arguments = cells, width_of(width), *structure, extremes, self._totals
        wholes = [groups.sites] * strategies + [max(1, groups.columns)] * strategies + [groups.ends]
        self._wholes = np.array(wholes, float)
        self._alone = (cells, groups, strategies) if width == 1 and groups.sites > LARGE else None

    def __call__(self) -> np.ndarray:
        """Over (lane, field)."""
        if self._alone:
            return plain_census(*self._alone)[None]
        _count(*self._arguments)
        return self._totals.T / self._wholes


@compiled
def _count(
    cells: np.ndarray,
    width: tuple,
    begin: np.ndarray,
    steps: np.ndarray,
    sites: int,
    size: int,
    columns: int,
    basis: int,
    extremes: np.ndarray,
    totals: np.ndarray,
) -> None:
    lanes, strategies = len(width), len(totals) // 2
    population, sums = strip(cells, width), strip(totals, width)
    lowest, highest, zero = strip(extremes[0], width), strip(extremes[1], width), population[0] * 0
    for field in range(len(totals)):
        sums[field * lanes] = to_int32(zero)
    for first in range(0, sites, STRETCH):
        for counted in range(strategies):
            found = zero
            for site in range(first, min(first + STRETCH, sites)):
                found += where(population[site * lanes] == counted, 1, zero)
            sums[counted * lanes] += to_int32(found)
    bonds = to_int32(zero)
    for site in range(sites):
        own, unlike, at = population[site * lanes], zero, np.uint64(begin[np.uint64(site)])
        for place in range(1, size if size else np.int64(begin[site + 1] - begin[site])):
            unlike += where(population[(site + steps[at + np.uint64(place)]) * lanes] != own, 1, zero)
        bonds += to_int32(unlike)
    sums[2 * strategies * lanes] = bonds
    for x in range(columns):
        lowest[x * lanes] = highest[x * lanes] = population[x * basis * lanes]
    for row in range(0, sites if columns else 0, max(1, columns * basis)):
        for within in range(basis):
            for x in range(columns):
                cell = population[(row + x * basis + within) * lanes]
                lowest[x * lanes], highest[x * lanes] = min(lowest[x * lanes], cell), max(highest[x * lanes], cell)
    for x in range(columns):
        for counted in range(strategies):
            pure = (lowest[x * lanes] == counted) & (highest[x * lanes] == counted)
            sums[(strategies + counted) * lanes] += to_int32(where(pure, 1, zero))
