"""Payoffs that are equal as typed are a tie, although 1 + 3 × 0.3 is not 1.9 in binary.

A game of formulas is played in 32 bits wherever their rounding decides nothing. At any other point it is played in
double precision, and there a difference counts as 0 if it is tiny against the terms that were added up to give it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from spatialpgg.games.formulas.arithmetic import COMPARISONS, whole_power
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.parsing import Node
from spatialpgg.games.formulas.payoffs import AT_ONCE, Payoffs, possible_groups
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.model.lattices import LATTICES

FELT = 2.0**-16  # a noise below this share of the terms is less than 256 times the rounding of one step in 32 bits
USUAL_SIZE = 5  # stands for the groups of a graph, where the noise is held against the payoffs
SIZES_ON_A_GRAPH = range(2, 65)  # in which a formula's own comparisons are tried
MOST_GROUPS, MOST_LARGE_GROUPS = 10_000, 500  # that are tried for one size; a lattice has fewer than the first
LARGEST_ON_A_LATTICE = max(lattice.group_size for lattice in LATTICES.values())
ZERO = Node("number", (), 0.0)


@lru_cache(maxsize=64)
def precise_payoffs(game: FormulaDefinition) -> Payoffs:
    """Return each strategy's formula in double precision, and after those the size of its terms."""
    formulas = game.payoffs.whole_formulas()
    values = [_as_typed(formula) for formula in formulas]
    magnitudes = [_magnitude(formula) for formula in formulas]
    return Payoffs.of([*values, *magnitudes], np.float64)


def _as_typed(node: Node) -> Node:
    """Return the formula with comparisons and tests that rounding cannot tip."""
    if node.kind in COMPARISONS and not _is_whole(Node("-", node.arguments)):
        return Node(node.kind, (_as_test(Node("-", node.arguments)), ZERO))
    arguments = [_as_typed(argument) for argument in node.arguments]
    if node.kind in ("if", "and", "or", "not"):
        arguments[0] = _as_test(node.arguments[0])
    return replace(node, arguments=tuple(arguments))


def _as_test(node: Node) -> Node:
    """Return the formula, but with exactly 0 where it is 0 as typed."""
    if _is_whole(node) or not node.arguments:
        return _as_typed(node)
    tolerance = Node("*", (Node("number", (), TIE), _magnitude(node)))
    return Node("zero within", (_as_typed(node), tolerance))


def _is_whole(node: Node) -> bool:
    if node.kind in ("count", "size", "not", *COMPARISONS):
        return True
    if node.kind == "number":
        return node.value == int(node.value)
    keeps_whole = node.kind in ("+", "-", "*", "negative", "abs", "min", "max", "and", "or")
    return keeps_whole and all(map(_is_whole, node.arguments))


def _magnitude(node: Node) -> Node:
    """Return a formula for what this one would be if nothing in it cancelled. Its rounding is in proportion to that."""
    arguments = node.arguments
    match node.kind:
        case "+" | "-":
            return Node("+", tuple(map(_magnitude, arguments)))
        case "*":
            return Node("*", tuple(map(_magnitude, arguments)))
        case "/":
            return Node("/", (_magnitude(arguments[0]), Node("abs", (_as_typed(arguments[1]),))))
        case "negative" | "abs":
            return _magnitude(arguments[0])
        case "**" if whole_power(node):
            return Node("**", (_magnitude(arguments[0]), arguments[1]))
        case "min" | "max":
            is_first = Node("<=" if node.kind == "min" else ">=", tuple(map(_as_typed, arguments)))
            return Node("if", (is_first, *map(_magnitude, arguments)))
        case "if":
            return Node("if", (_as_test(arguments[0]), *map(_magnitude, arguments[1:])))
        case "and":
            return Node("and", (_as_test(arguments[0]), _magnitude(arguments[1])))
        case "or":
            return Node("if", (_as_test(arguments[0]), *map(_magnitude, arguments)))
    return Node("abs", (_as_typed(node),))


def needs_double(game: FormulaDefinition, rule: str, size: int, points: Sequence[Sequence[float]]) -> np.ndarray:
    """Return for each point whether the rounding of 32 bits could decide an attempt.

    `size` is that of every group, and 0 on a graph. A point holds the game's parameters, the noise and the mutation.
    """
    return _needs_double(game, rule, size, tuple(map(tuple, points))).copy()


@lru_cache(maxsize=256)
def _needs_double(game: FormulaDefinition, rule: str, size: int, points: tuple[tuple[float, ...], ...]) -> np.ndarray:
    values = np.array(points, float)
    with np.errstate(all="ignore"):
        if rule == "best":
            needed = _has_false_order(game, size, values)
        else:
            needed = _rounding_is_felt(game, rule, size or USUAL_SIZE, values)
        if any(part.kind == "zero within" for part in precise_payoffs(game).parts()):
            for each in [size] if size else SIZES_ON_A_GRAPH:
                needed |= _has_false_comparison(game, each, values)
    return needed


def _rounding_is_felt(game: FormulaDefinition, rule: str, size: int, points: np.ndarray) -> np.ndarray:
    all_alike = (size - 1) * np.eye(len(game.strategies), dtype=int)
    _, precise, magnitudes = _payoffs_in(game, all_alike, size, points)
    least_scale = FELT * magnitudes.max(axis=1)
    if rule == "proportional":
        return np.ptp(precise, axis=1) < least_scale
    noise = points[:, -2]
    groups_of_a_player = size if game.groups == "all" else 1
    return noise < groups_of_a_player * least_scale


def _has_false_order(game: FormulaDefinition, size: int, points: np.ndarray) -> np.ndarray:
    """Where the possible payoffs are too many to list, some may be in the wrong order."""
    if game.groups == "all" or not size:
        return np.ones(len(points), bool)
    found = []
    for rough, precise, magnitudes in _possible_payoffs(game, size, points):
        order = precise.argsort(axis=1)
        rough, precise, magnitudes = (np.take_along_axis(each, order, 1) for each in (rough, precise, magnitudes))
        rises = np.diff(precise) > TIE * (magnitudes[:, 1:] + magnitudes[:, :-1])
        found.append((np.sign(np.diff(rough)) != rises).any(axis=1))
    return np.concatenate(found)


def _has_false_comparison(game: FormulaDefinition, size: int, points: np.ndarray) -> np.ndarray:
    found = []
    for rough, precise, magnitudes in _possible_payoffs(game, size, points):
        found.append((np.abs(rough - precise) > FELT * magnitudes).any(axis=1))
    return np.concatenate(found)


def _possible_payoffs(game: FormulaDefinition, size: int, points: np.ndarray) -> Iterator[list[np.ndarray]]:
    """Yield `_payoffs_in` every group, for some of the points at a time."""
    groups = _every_group(len(game.strategies), size)
    step = max(1, AT_ONCE // groups.size)
    for first in range(0, len(points), step):
        yield _payoffs_in(game, groups, size, points[first : first + step])


@lru_cache(maxsize=128)
def _every_group(strategies: int, size: int) -> np.ndarray:
    most = MOST_GROUPS if size <= LARGEST_ON_A_LATTICE else MOST_LARGE_GROUPS
    return possible_groups(strategies, range(strategies), size, most)


def _payoffs_in(game: FormulaDefinition, groups: np.ndarray, size: int, points: np.ndarray) -> list[np.ndarray]:
    """Return the payoffs in 32 bits, those in double precision, and their magnitudes.

    Each is over (point, strategy and group).
    """
    count = len(game.strategies)
    precise = precise_payoffs(game)
    tables = []
    for payoffs, first in ((game.payoffs, 0), (precise, 0), (precise, count)):
        constants = payoffs.constants(points, size)[..., None]
        by_strategy = [payoffs.earned(first + own, groups[:, None], constants) for own in range(count)]
        tables.append(np.concatenate(by_strategy, axis=1))
    return tables
