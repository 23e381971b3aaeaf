"""What the engines of the games of one's own measure alike: the census, and who has died out.

A census holds the share of each strategy, the share of the columns that each fills alone, the share of the bonds that
join different strategies, and then the mean of each trait. A lane's `extinct` holds a round for each strategy, and
then the round from which nothing can change.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from spatialpgg.engine.state import NEVER
from spatialpgg.engine.vector import strip, to_int32, where, width_of
from spatialpgg.model.lattices import Groups, Lattice
from spatialpgg.package.compiled import compiled, inlined

STRETCH = 120  # sites whose count fits a byte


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
        self._count: Callable[[], None] = partial(_count, cells, width_of(width), *structure, extremes, self._totals)
        if width == 1 and groups.lattice:
            self._count = _counter_by_rows(cells, groups.lattice, groups.columns, self._totals[:, 0])
        wholes = [groups.sites] * strategies + [max(1, groups.columns)] * strategies + [groups.ends]
        self._wholes = np.array(wholes, float)

    def __call__(self) -> np.ndarray:
        """Over (lane, field)."""
        self._count()
        return self._totals.T / self._wholes


def _counter_by_rows(cells: np.ndarray, lattice: Lattice, size: int, totals: np.ndarray) -> Callable[[], None]:
    """A single population has no lanes to fill a vector with, so its rows do that."""
    planes = np.moveaxis(cells.reshape(-1, size, size, len(lattice.places)), -1, 0)
    bonds = np.array(lattice.bonds)
    if "z" not in lattice.dims:
        bonds = np.insert(bonds, 2, 0, axis=1)
    return lambda: _count_rows(np.ascontiguousarray(planes), bonds, totals)


@compiled
def _count_rows(cells: np.ndarray, bonds: np.ndarray, totals: np.ndarray) -> None:
    """`cells` is over (place in the unit cell, z, y, x). A bond is two such places and a step along z, y and x."""
    strategies = len(totals) // 2
    _, depth, height, size = cells.shape
    totals[:] = 0

    sites = cells.reshape(-1)
    for counted in range(strategies):
        found = 0
        for site in range(len(sites)):
            found += sites[site] == counted
        totals[counted] = found

    rows = cells.reshape(-1, size)
    mixed = np.zeros(size, np.bool_)
    for row in range(len(rows)):
        for x in range(size):
            mixed[x] |= rows[row, x] != rows[0, x]
    for x in range(size):
        totals[strategies + rows[0, x]] += not mixed[x]

    for one, other, step_z, step_y, step_x in bonds:
        shift = step_x % size
        for z in range(depth):
            for y in range(height):
                here = cells[one, z, y]
                there = cells[other, (z + step_z) % depth, (y + step_y) % height]
                unlike = _unlike(here, there[shift:]) + _unlike(here[size - shift :], there[:shift])
                totals[-1] += 2 * unlike


@inlined
def _unlike(cells: np.ndarray, others: np.ndarray) -> int:
    """How many of `others` differ from the cell at the same place."""
    found = 0
    for place in range(len(others)):
        found += cells[place] != others[place]
    return found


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
