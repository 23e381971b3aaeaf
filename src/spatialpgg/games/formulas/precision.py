"""At which points a game of formulas needs double precision. It is played in 32 bits where those decide nothing."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.payoffs import AT_ONCE, Payoffs, possible_groups, uniform_groups
from spatialpgg.games.formulas.ties import precise_payoffs
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.model.lattices import LATTICES

FELT = 2.0**-16  # a noise below this share of the terms is less than 256 times the rounding of one step in 32 bits
USUAL_SIZE = 5  # stands for the groups of a graph, where the noise is held against the payoffs
SIZES_FOR_COMPARISONS = range(2, 65)  # of the groups in which a formula's own comparisons are tried, for a graph
LARGEST_ON_A_LATTICE = max(lattice.group_size for lattice in LATTICES.values())
MOST_SMALL_GROUPS = 10_000  # that are tried for a size up to that; a lattice has fewer
MOST_LARGE_GROUPS = 500  # for each larger size


class _PayoffTables(NamedTuple):
    """Each is over (point, strategy and group)."""

    rough: np.ndarray  # in 32 bits
    precise: np.ndarray
    magnitudes: np.ndarray


def needs_double(definition: FormulaDefinition, rule: str, size: int, points: Sequence[Sequence[float]]) -> np.ndarray:
    """Return for each point whether the rounding of 32 bits could decide an attempt.

    `size` is that of every group, and 0 on a graph. A point holds the game's parameters, the noise and the mutation.
    """
    hashable_points = tuple(map(tuple, points))
    return _cached_needs(definition, rule, size, hashable_points).copy()


@lru_cache(maxsize=256)
def _cached_needs(
    definition: FormulaDefinition, rule: str, size: int, points: tuple[tuple[float, ...], ...]
) -> np.ndarray:
    values = np.array(points, float)
    with np.errstate(all="ignore"):
        if rule == "birth_death":  # it plays one population at a time, so 32 bits would gain nothing
            return np.ones(len(points), bool)
        if rule == "best":
            needed = _has_false_order(definition, size, values)
        else:
            needed = _rounding_is_felt(definition, rule, size or USUAL_SIZE, values)
        if _compares_fractions(definition):
            sizes = [size] if size else SIZES_FOR_COMPARISONS
            for tried_size in sizes:
                needed |= _has_false_comparison(definition, tried_size, values)
    return needed


def _compares_fractions(definition: FormulaDefinition) -> bool:
    return any(part.kind == "zero within" for part in precise_payoffs(definition).parts())


def _rounding_is_felt(definition: FormulaDefinition, rule: str, size: int, points: np.ndarray) -> np.ndarray:
    """Return where the scale that the rule holds a lead against is too fine for 32 bits."""
    groups = uniform_groups(len(definition.strategies), size)
    tables = _tables_for(definition, groups, size, points)
    finest_scale = FELT * tables.magnitudes.max(axis=1)
    if rule == "proportional":
        return np.ptp(tables.precise, axis=1) < finest_scale
    groups_of_a_player = size if definition.groups == "all" else 1
    if definition.chance:
        is_unfelt = definition.chance.slope(points, size - 1) * groups_of_a_player * finest_scale < 1
        return ~is_unfelt  # also for a NaN
    noise = points[:, -2]
    return (noise < groups_of_a_player * finest_scale) | (noise.astype(np.float32) == 0)


def _has_false_order(definition: FormulaDefinition, size: int, points: np.ndarray) -> np.ndarray:
    """Return where 32 bits put two payoffs in the wrong order. If those are too many to list, that may be anywhere."""
    if definition.groups == "all" or not size:
        return np.ones(len(points), bool)
    found = []
    for tables in _tables_for_every_group(definition, size, points):
        order = tables.precise.argsort(axis=1)
        rough = np.take_along_axis(tables.rough, order, axis=1)
        precise = np.take_along_axis(tables.precise, order, axis=1)
        magnitudes = np.take_along_axis(tables.magnitudes, order, axis=1)

        truly_rises = np.diff(precise) > TIE * (magnitudes[:, 1:] + magnitudes[:, :-1])
        is_false = np.sign(np.diff(rough)) != truly_rises
        found.append(is_false.any(axis=1))
    return np.concatenate(found)


def _has_false_comparison(definition: FormulaDefinition, size: int, points: np.ndarray) -> np.ndarray:
    """Return where a payoff is further off than rounding explains, as it is when a comparison has been tipped."""
    found = []
    for tables in _tables_for_every_group(definition, size, points):
        is_false = np.abs(tables.rough - tables.precise) > FELT * tables.magnitudes
        found.append(is_false.any(axis=1))
    return np.concatenate(found)


def _tables_for_every_group(definition: FormulaDefinition, size: int, points: np.ndarray) -> Iterator[_PayoffTables]:
    """Yield them for some of the points at a time."""
    groups = _every_group(len(definition.strategies), size)
    points_at_once = max(1, AT_ONCE // groups.size)
    for first in range(0, len(points), points_at_once):
        yield _tables_for(definition, groups, size, points[first : first + points_at_once])


@lru_cache(maxsize=128)
def _every_group(strategies: int, size: int) -> np.ndarray:
    most = MOST_SMALL_GROUPS if size <= LARGEST_ON_A_LATTICE else MOST_LARGE_GROUPS
    return possible_groups(strategies, range(strategies), size, most)


def _tables_for(definition: FormulaDefinition, groups: np.ndarray, size: int, points: np.ndarray) -> _PayoffTables:
    def table(payoffs: Payoffs, formulas: range) -> np.ndarray:
        constants = payoffs.constants(points, size)[..., None]
        by_formula = [payoffs.earned(formula, groups[:, None], constants) for formula in formulas]
        return np.concatenate(by_formula, axis=1)

    strategies = len(definition.strategies)
    precise = precise_payoffs(definition)
    return _PayoffTables(
        rough=table(definition.payoffs, range(strategies)),
        precise=table(precise, range(strategies)),
        magnitudes=table(precise, range(strategies, 2 * strategies)),
    )
