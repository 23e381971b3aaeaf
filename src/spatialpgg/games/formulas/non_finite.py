"""Finds the steps of a formula that are not finite. A comparison or a minimum could hide them from its value."""

from collections.abc import Callable

import numpy as np

from spatialpgg.games.formulas.arithmetic import value_of
from spatialpgg.games.formulas.parsing import Node

MOST_PAYOFF = 1e30  # sums over groups then stay within 32-bit floats

LeafValues = Callable[[Node], np.ndarray]


def has_non_finite_step(node: Node, leaf: LeafValues) -> np.ndarray:
    """Return where a step that counts towards the value is not finite."""
    is_finite = np.abs(value_of(node, leaf)) < MOST_PAYOFF  # false for a NaN
    found = ~is_finite
    for argument, counts in zip(node.arguments, _which_arguments_count(node, leaf), strict=True):
        found = found | (counts & has_non_finite_step(argument, leaf))
    return found


def innermost_non_finite_step(node: Node, leaf: LeafValues) -> Node:
    """Return the part to show to the user, for leaves that are single numbers. A link of a chain has no text."""
    for argument, counts in zip(node.arguments, _which_arguments_count(node, leaf), strict=True):
        if counts and has_non_finite_step(argument, leaf):
            inner = innermost_non_finite_step(argument, leaf)
            if inner.text:
                return inner
    return node


def _which_arguments_count(node: Node, leaf: LeafValues) -> list[bool | np.ndarray]:
    """Return for each argument where it counts towards the value. A branch that is not taken does not."""
    if node.kind not in ("if", "and", "or"):
        return [True] * len(node.arguments)
    first_is_true = value_of(node.arguments[0], leaf) != 0
    if node.kind == "and":
        return [True, first_is_true]
    if node.kind == "or":
        return [True, ~first_is_true]
    return [True, first_is_true, ~first_is_true]
