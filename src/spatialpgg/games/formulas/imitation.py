"""The chance that a learner copies its model, as a game's own formula. It is worked out in double precision."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.formulas import ties
from spatialpgg.games.formulas.arithmetic import value_of
from spatialpgg.games.formulas.parsing import Node, Vocabulary, parse_with
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.own.updating import VANISHING_NOISE

# `Payoffs` works the formula out, and takes these numbers as its counts. Each is the learner's, and then the model's.
PAYOFFS, DEGREES, MAGNITUDES = 0, 2, 4
OF_THE_PAIR = {
    "P_learner": Node("payoff", value=0),
    "P_model": Node("payoff", value=1),
    "k_learner": Node("count", value=DEGREES),
    "k_model": Node("count", value=DEGREES + 1),
}
TRIED_PAYOFFS = ((1.0, 1.0, 1.1), (1.0, 1.1, 1.0))  # of learners, and of their models
SUMS = ("+", "-")
KEEP_SLOPE = (*SUMS, "negative", "abs", "min", "max", "exp")  # exp as a share of its value


class NonFiniteChance(Refusal):
    @classmethod
    def in_round(cls, round_: int) -> Self:
        return cls(
            f"game: imitation: the chance was not finite in round {round_}; if the formula divides by zero, "
            "guard it as in `a / b if b else 0`, and if it overflows, write `min(1, ...)`"
        )


@dataclass(frozen=True)
class Imitation:
    tree: Node
    noise: Node  # its leaf, which follows those of the game's parameters, as in a point

    @classmethod
    def parse(cls, typed: str, parameters: Sequence[str], is_new: bool) -> Self:
        """Raises a ValueError that names the place."""
        for name in OF_THE_PAIR:
            if name in parameters:
                raise ValueError(f"{name} has a meaning of its own here; give the parameter another name")
        leaves = {name: Node("parameter", value=place) for place, name in enumerate([*parameters, "noise"])}
        return cls(parse_with(typed, Vocabulary(OF_THE_PAIR | leaves), is_new), leaves["noise"])

    @property
    def has_noise(self) -> bool:
        return self.noise in self.tree.parts()

    @cached_property
    def played(self) -> Node:
        """The formula, in which a division by a noise of 0 gives its limit."""
        return self._with_limit(self.tree, divides=False)

    def formula(self, is_precise: bool) -> Payoffs:
        """Return it ready to be worked out. If it is precise, a sum of payoffs that is 0 as typed is exactly 0."""
        tree = ties.as_typed(_with_exact_zeros(self.played)) if is_precise else self.played
        return Payoffs.of([with_counts(tree)], np.float64)

    def slope(self, points: np.ndarray, degree: int) -> np.ndarray:
        """Return for each point about how much the chance changes with a payoff. It is infinite if that may jump."""
        return _slope(self.played, points, degree) + np.zeros(len(points))

    def is_never_finite(self, points: np.ndarray, degree: int) -> np.ndarray:
        """Return for each point whether the chance is finite for none of a few pairs of payoffs."""
        formula = self.formula(is_precise=False)
        pairs = np.array([*TRIED_PAYOFFS, [degree] * 3, [degree] * 3])
        chances = formula.earned(0, pairs[:, None], formula.unchecked_terms(points)[..., None])
        return ~np.isfinite(chances).any(axis=-1)

    def _with_limit(self, node: Node, divides: bool) -> Node:
        if node == self.noise and divides:
            return Node("or", (node, Node("number", value=VANISHING_NOISE)))
        arguments = []
        for place, argument in enumerate(node.arguments):
            is_divisor = node.kind == "/" and place == 1
            arguments.append(self._with_limit(argument, divides or is_divisor))
        return replace(node, arguments=tuple(arguments))


def with_counts(node: Node) -> Node:
    """Return the formula with the payoffs and their magnitudes as counts, at the places that are named above."""
    if node.kind == "payoff":
        return Node("count", value=PAYOFFS + node.value)
    if node.kind == "magnitude":
        return Node("count", value=MAGNITUDES + node.value)
    return replace(node, arguments=tuple(map(with_counts, node.arguments)))


def _with_exact_zeros(node: Node) -> Node:
    if node.kind in SUMS and node.places("payoff") and not _has_exp(node):
        return ties.as_test(node)
    return replace(node, arguments=tuple(map(_with_exact_zeros, node.arguments)))


def _has_exp(node: Node) -> bool:
    return any(part.kind == "exp" for part in node.parts())


def _slope(node: Node, points: np.ndarray, degree: int) -> np.ndarray | float:
    def leaf(part: Node) -> np.ndarray:
        if part.kind == "parameter":
            return points[:, int(part.value)]
        return np.full(len(points), degree if part.kind == "count" else part.value, float)

    if not node.places("payoff"):
        return 0.0
    if node.kind == "payoff":
        return 1.0
    slope = sum(_slope(argument, points, degree) for argument in node.arguments)
    fixed = [argument for argument in node.arguments if not argument.places("payoff")]
    if node.kind == "*" and fixed:
        return slope * np.abs(value_of(fixed[0], leaf))
    if node.kind == "/" and node.arguments[1] in fixed:
        return slope / np.abs(value_of(fixed[0], leaf))
    is_ratio_of_weights = node.kind == "/" and _has_exp(node.arguments[1])
    return slope if node.kind in KEEP_SLOPE or is_ratio_of_weights else math.inf
