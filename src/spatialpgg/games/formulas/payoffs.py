"""The payoff of a game of formulas from one group, in the one order of operations that every engine follows.

Terms without a count are worked out beforehand in double precision, and rounded. The rest is 32-bit arithmetic,
but where `precision` finds that too coarse.
"""

import itertools
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from spatialpgg.games.formulas.arithmetic import value_of, whole_power
from spatialpgg.games.formulas.non_finite import LeafValues, has_non_finite_step, innermost_non_finite_step
from spatialpgg.games.formulas.parsing import Node

MOST_GROUPS = 1_000_000  # that are checked for one formula, over all sizes of group
AT_ONCE = 2**20  # numbers in one array of the check


class NonFinitePayoff(NamedTuple):
    strategy: int
    part: Node  # of its formula
    point: int
    others: np.ndarray  # how many other members of the group play each strategy


@dataclass(frozen=True)
class Payoffs:
    formulas: tuple[Node, ...]  # of each strategy; a leaf is a count, or a "constant" with its place among the terms
    terms: tuple[Node, ...]  # of the parameters and the size of the group alone
    precision: type = np.float32

    @classmethod
    def of(cls, formulas: Sequence[Node], precision: type = np.float32) -> Self:
        places_of_terms: dict[Node, int] = {}
        without_terms = tuple(_take_out_terms(formula, places_of_terms) for formula in formulas)
        return cls(without_terms, tuple(places_of_terms), precision)

    def whole_formulas(self) -> list[Node]:
        """Return the formulas with their terms written out."""
        return [_put_in_terms(formula, self.terms) for formula in self.formulas]

    def parts(self) -> Iterator[Node]:
        for tree in (*self.formulas, *self.terms):
            yield from tree.parts()

    def constants(self, points: np.ndarray, size: int) -> np.ndarray:
        """Return the terms over (term, point), from parameters over (point, parameter), for groups of this size.

        A term with a step that is not finite is NaN.
        """
        leaf = _leaves_of_terms(points, size)
        constants: np.ndarray = np.empty((len(self.terms), len(points)), self.precision)
        with np.errstate(all="ignore"):
            for place, term in enumerate(self.terms):
                constants[place] = np.where(has_non_finite_step(term, leaf), np.nan, value_of(term, leaf))
        return constants

    def unchecked_terms(self, points: np.ndarray) -> np.ndarray:
        """Return terms that do not depend on the size of a group as `constants` does, but whatever their steps."""
        leaf = _leaves_of_terms(points, size=0)
        with np.errstate(all="ignore"):
            values = [value_of(term, leaf) for term in self.terms]
        return np.array(values, self.precision).reshape(len(self.terms), len(points))

    def earned(self, strategy: int, others: np.ndarray, constants: np.ndarray) -> np.ndarray:
        """Return what a player earns from a group in which `others` counts the other members with each strategy.

        The dimensions of `others` and `constants` after the first are broadcast.
        """
        with np.errstate(all="ignore"):
            value = value_of(self.formulas[strategy], _leaves_of_formulas(others, constants))
        shape = np.broadcast_shapes(others.shape[1:], constants.shape[1:])
        return np.broadcast_to(value, shape)

    def extremes(self, constants: np.ndarray, size: int, strategies: int) -> np.ndarray:
        """Return the lowest and the highest payoff in a group whose other members are all alike, over (2, point)."""
        groups = uniform_groups(strategies, size)[..., None]
        earned = np.concatenate([self.earned(strategy, groups, constants) for strategy in range(strategies)])
        return np.array([earned.min(axis=0), earned.max(axis=0)])

    def first_non_finite(self, points: np.ndarray, sizes: Collection[int]) -> NonFinitePayoff | None:
        """Search the possible groups of these sizes for a payoff that is not finite."""
        for size in sizes:
            constants = self.constants(points, size)
            for strategy, formula in enumerate(self.formulas):
                groups = possible_groups(len(self.formulas), formula.places("count"), size, MOST_GROUPS // len(sizes))
                with np.errstate(all="ignore"):
                    found = self._first_non_finite_in(groups, strategy, constants)
                if found:
                    return found
        return None

    def _first_non_finite_in(self, groups: np.ndarray, strategy: int, constants: np.ndarray) -> NonFinitePayoff | None:
        formula = self.formulas[strategy]
        points_at_once = max(1, AT_ONCE // groups.shape[1])
        for first in range(0, constants.shape[1], points_at_once):
            some_constants = constants[:, first : first + points_at_once, None]
            is_faulty = has_non_finite_step(formula, _leaves_of_formulas(groups[:, None], some_constants))
            if is_faulty.any():
                offset, group = np.argwhere(is_faulty)[0]
                point = first + offset
                others = groups[:, group]
                part = innermost_non_finite_step(formula, _leaves_of_formulas(others, constants[:, point]))
                return NonFinitePayoff(strategy, part, point, others)
        return None


def _take_out_terms(node: Node, places: dict[Node, int]) -> Node:
    """Return the formula with a "constant" for each part that has no count. New such terms are added to `places`."""
    if not node.places("count"):
        place = places.setdefault(node, len(places))
        return Node("constant", value=place, text=node.text)
    if whole_power(node):  # its exponent must stay a number, to tell how many factors the product has
        base, exponent = node.arguments
        return replace(node, arguments=(_take_out_terms(base, places), exponent))
    arguments = tuple(_take_out_terms(argument, places) for argument in node.arguments)
    return replace(node, arguments=arguments)


def _put_in_terms(node: Node, terms: Sequence[Node]) -> Node:
    if node.kind == "constant":
        return terms[int(node.value)]
    arguments = tuple(_put_in_terms(argument, terms) for argument in node.arguments)
    return replace(node, arguments=arguments)


def _leaves_of_terms(points: np.ndarray, size: int) -> LeafValues:
    def leaf(node: Node) -> np.ndarray:
        if node.kind == "parameter":
            return points[:, int(node.value)]
        value = size if node.kind == "size" else node.value
        return np.full(len(points), value, float)

    return leaf


def _leaves_of_formulas(others: np.ndarray, constants: np.ndarray) -> LeafValues:
    def leaf(node: Node) -> np.ndarray:
        if node.kind == "count":
            return np.asarray(others[int(node.value)], constants.dtype)
        if node.kind == "constant":
            return np.asarray(constants[int(node.value)])
        return np.asarray(node.value, constants.dtype)

    return leaf


def uniform_groups(strategies: int, size: int) -> np.ndarray:
    """Return the other members over (strategy, group), of the groups in which they all play one strategy."""
    return (size - 1) * np.eye(strategies, dtype=int)


def possible_groups(strategies: int, counted: Collection[int], size: int, most: int) -> np.ndarray:
    """Return the other members over (strategy, group): every way in which the `counted` strategies can differ.

    Where those are more than `most`, as around a hub, they are a seeded sample that favours small counts.
    """
    varied = list(counted)
    uncounted = [strategy for strategy in range(strategies) if strategy not in counted]
    if uncounted:
        varied.append(uncounted[0])  # it stands for all of them

    cuts = len(varied) - 1
    ways = math.comb(size - 1 + cuts, cuts)
    counts = _every_division(size, cuts, ways) if ways <= most else _sampled_divisions(size, len(varied), most)
    groups = np.zeros((strategies, len(counts)), int)
    groups[varied] = counts.T
    return groups


def _every_division(size: int, cuts: int, ways: int) -> np.ndarray:
    """Return the lengths of the pieces, over (way, piece), when a row of the other members is cut so many times."""
    every_way = itertools.combinations_with_replacement(range(size), cuts)
    places_of_cuts = np.fromiter(itertools.chain.from_iterable(every_way), int).reshape(ways, cuts)
    return np.diff(places_of_cuts, prepend=0, append=size - 1)


def _sampled_divisions(size: int, strategies: int, samples: int) -> np.ndarray:
    """Return counts of the other members over (sample, strategy). The uniform groups are always among them."""
    generator = np.random.default_rng(0)
    shares = generator.dirichlet([0.2] * strategies, samples)
    counts = generator.multinomial(size - 1, shares)
    counts[:strategies] = uniform_groups(strategies, size)
    return counts
