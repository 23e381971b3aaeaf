"""The payoff of a game of formulas from one group, in the one order of operations that every engine follows.

Terms without a count are worked out beforehand in double precision, and rounded. The rest is 32-bit arithmetic,
but where `ties` finds that too coarse.
"""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from spatialpgg.games.formulas.arithmetic import value_of, whole_power
from spatialpgg.games.formulas.parsing import Node

MOST_PAYOFF = 1e30  # sums over groups then stay within 32-bit floats
MOST_GROUPS = 1_000_000  # that are checked for one formula, over all sizes of group
AT_ONCE = 2**20  # numbers in one array of the check


@dataclass(frozen=True)
class Payoffs:
    formulas: tuple[Node, ...]  # of each strategy; a leaf is a count, or a "constant" with its place among the terms
    terms: tuple[Node, ...]  # of the parameters and the size of the group alone
    precision: type = np.float32

    @classmethod
    def of(cls, formulas: Sequence[Node], precision: type = np.float32) -> Self:
        terms: dict[Node, int] = {}

        def split(node: Node) -> Node:
            if not node.places("count"):
                return Node("constant", (), terms.setdefault(node, len(terms)), node.text)
            kept = node.arguments[1:] if whole_power(node) else ()
            return replace(node, arguments=(*map(split, node.arguments[: len(node.arguments) - len(kept)]), *kept))

        return cls(tuple(map(split, formulas)), tuple(terms), precision)

    def whole_formulas(self) -> list[Node]:
        """Return the formulas with their terms written out."""

        def whole(node: Node) -> Node:
            if node.kind == "constant":
                return self.terms[int(node.value)]
            return replace(node, arguments=tuple(map(whole, node.arguments)))

        return [whole(formula) for formula in self.formulas]

    def parts(self) -> Iterator[Node]:
        for tree in (*self.formulas, *self.terms):
            yield from tree.parts()

    def constants(self, points: np.ndarray, size: int) -> np.ndarray:
        """Over (term, point), from parameters over (point, parameter). A term with a step that is not finite is NaN."""

        def leaf(node: Node) -> np.ndarray:
            if node.kind == "parameter":
                return points[:, int(node.value)]
            return np.full(len(points), size if node.kind == "size" else node.value, float)

        with np.errstate(all="ignore"):
            values = [np.where(_faults(term, leaf), np.nan, value_of(term, leaf)) for term in self.terms]
            return np.array(values, self.precision).reshape(len(values), len(points))

    def earned(self, strategy: int, others: np.ndarray, constants: np.ndarray) -> np.ndarray:
        """`others` holds the number of other members with each strategy. Later dimensions of both are broadcast."""
        with np.errstate(all="ignore"):
            value = value_of(self.formulas[strategy], _leaves(others, constants))
        return np.broadcast_to(value, np.broadcast_shapes(others.shape[1:], constants.shape[1:]))

    def extremes(self, constants: np.ndarray, size: int, count: int) -> np.ndarray:
        """The lowest and the highest payoff in a group whose other members are all alike, over (2, point).

        `count` is the number of strategies.
        """
        alike = (size - 1) * np.eye(count, dtype=int)[..., None]
        earned = np.concatenate([self.earned(strategy, alike, constants) for strategy in range(count)])
        return np.array([earned.min(axis=0), earned.max(axis=0)])

    def first_fault(self, points: np.ndarray, sizes: Collection[int]) -> tuple[int, Node, int, np.ndarray] | None:
        """A strategy, the part of its formula that is not finite, the point, and the other members of such a group."""
        for size in sizes:
            constants = self.constants(points, size)
            for strategy, formula in enumerate(self.formulas):
                groups = possible_groups(len(self.formulas), formula.places("count"), size, MOST_GROUPS // len(sizes))
                step = max(1, AT_ONCE // groups.shape[1])
                for first in range(0, len(points), step):
                    some = constants[:, first : first + step, None]
                    with np.errstate(all="ignore"):
                        found = _faults(formula, _leaves(groups[:, None], some))
                        if found.any():
                            point, group = np.argwhere(found)[0]
                            part = _innermost(formula, _leaves(groups[:, group], some[:, point, 0]))
                            return strategy, part, first + point, groups[:, group]
        return None


def possible_groups(strategies: int, counted: Collection[int], size: int, most: int) -> np.ndarray:
    """The other members over (strategy, group): every way in which the `counted` strategies can differ.

    Where those are more than `most`, as around a hub, they are a seeded sample that favours small counts.
    """
    kinds = [*counted, *[each for each in range(strategies) if each not in counted][:1]]
    cuts, others = len(kinds) - 1, size - 1
    if (ways := math.comb(others + cuts, cuts)) <= most:
        every = itertools.chain.from_iterable(itertools.combinations_with_replacement(range(size), cuts))
        counts = np.diff(np.fromiter(every, int).reshape(ways, cuts), prepend=0, append=others)
    else:
        generator = np.random.default_rng(0)
        counts = generator.multinomial(others, generator.dirichlet([0.2] * len(kinds), most))
        counts[: len(kinds)] = others * np.eye(len(kinds), dtype=int)
    groups = np.zeros((strategies, len(counts)), int)
    groups[kinds] = counts.T
    return groups


def _leaves(others: np.ndarray, constants: np.ndarray) -> Callable[[Node], Any]:
    def leaf(node: Node) -> np.ndarray:
        table = {"count": others, "constant": constants}.get(node.kind)
        return np.asarray(node.value if table is None else table[int(node.value)], constants.dtype)

    return leaf


def _taken(node: Node, leaf: Callable[[Node], Any]) -> list[Any]:
    """Whether each argument counts towards the value."""
    if node.kind not in ("if", "and", "or"):
        return [True] * len(node.arguments)
    true = value_of(node.arguments[0], leaf) != 0
    return {"if": [True, true, ~true], "and": [True, true], "or": [True, ~true]}[node.kind]


def _faults(node: Node, leaf: Callable[[Node], Any]) -> np.ndarray:
    """Where a step that counts is not finite. A comparison or a minimum could hide that."""
    found = ~(np.abs(value_of(node, leaf)) < MOST_PAYOFF)
    for argument, taken in zip(node.arguments, _taken(node, leaf), strict=True):
        found = found | (taken & _faults(argument, leaf))
    return found


def _innermost(node: Node, leaf: Callable[[Node], Any]) -> Node:
    for argument, taken in zip(node.arguments, _taken(node, leaf), strict=True):
        if taken and _faults(argument, leaf) and (inner := _innermost(argument, leaf)).text:
            return inner
    return node
