"""A quick decision for the usual shapes of `imitation`, which needs no exp.

In those the chance is a monotone function, the link, of a sum a P_learner + b P_model + c. So the learner copies if
the sum is below a threshold, which all lanes share. That rounds otherwise than the formula does. So the kernel trusts
it only where the sum is further from the threshold than it can be in error, and else works the formula out in full.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.imitation import Imitation, with_counts
from spatialpgg.games.formulas.lanes.board import EXPONENTIAL, LINEAR, LOGISTIC, NO_LINK, SUM_ROUNDING
from spatialpgg.games.formulas.lanes.shortcut import is_linear, linear_form
from spatialpgg.games.formulas.parsing import Node
from spatialpgg.games.formulas.payoffs import Payoffs

ZERO, ONE = Node("number", value=0.0), Node("number", value=1.0)
THRESHOLD_ERROR = 2.0**-15  # more than a threshold is off in 32 bits, and the formula in double precision


class Link(NamedTuple):
    kind: int
    rows: np.ndarray  # over (row, point): a, b, c, and the error that does not grow with the payoffs


def no_link(points: int) -> Link:
    return Link(NO_LINK, np.zeros((4, points), np.float32))


def link_of(imitation: Imitation, points: np.ndarray, size: int, payoff_error: np.ndarray) -> Link:
    """`size` is that of every group, and 0 on a graph. A payoff that the kernel puts in is off by `payoff_error`."""
    tree = _with_degree(imitation.played, size - 1) if size else imitation.played
    kind, argument = _link_and_argument(tree)
    formula = Payoffs.of([with_counts(argument)], np.float64)
    if argument.places("count") or not is_linear(formula.formulas[0]):
        return no_link(len(points))

    form = linear_form(formula.formulas[0], formula.unchecked_terms(points), strategies=2, size=2)
    weights = np.abs(form.coefficients[:2]).sum(axis=0)
    error = weights * payoff_error + form.bound * SUM_ROUNDING + THRESHOLD_ERROR
    return Link(kind, np.array([*form.coefficients, error], np.float32))


def _with_degree(node: Node, degree: int) -> Node:
    if node.kind == "count":
        return Node("number", value=degree)
    return replace(node, arguments=tuple(_with_degree(argument, degree) for argument in node.arguments))


def _link_and_argument(node: Node, is_capped: bool = False) -> tuple[int, Node]:
    """Return the kind of link, and the formula that makes the chance fall as it rises."""
    if inner := _beside(ONE, "min", node):
        return _link_and_argument(inner, is_capped=True)
    if inner := _beside(ZERO, "max", node):
        return _link_and_argument(inner, is_capped)
    if node.kind == "exp" and is_capped:  # else it could overflow, which is an error
        return EXPONENTIAL, Node("negative", node.arguments)
    if node.kind == "/" and node.arguments[0] == ONE:
        inner = _beside(ONE, "+", node.arguments[1])
        if inner and inner.kind == "exp":
            return LOGISTIC, inner.arguments[0]
    return LINEAR, Node("negative", (node,))


def _beside(number: Node, kind: str, node: Node) -> Node | None:
    """Return the other argument, if the node is this operation and has this number on either side."""
    if node.kind != kind or number not in node.arguments:
        return None
    first, second = node.arguments
    return second if first == number else first
