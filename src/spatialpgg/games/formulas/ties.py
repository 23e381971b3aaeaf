"""Payoffs that are equal as typed are a tie, although 1 + 3 × 0.3 is not 1.9 in binary.

So in double precision a difference counts as 0 if it is tiny against the terms that were added up to give it. This file
rewrites a game's formulas to that effect, and `precision` says at which points they are used.
"""

from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from spatialpgg.games.formulas.arithmetic import COMPARISONS, whole_power
from spatialpgg.games.formulas.parsing import Node
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.own.tie_tolerance import TIE

if TYPE_CHECKING:
    from spatialpgg.games.formulas.definition import FormulaDefinition

ZERO = Node("number", value=0.0)
TEST_THEIR_FIRST = ("if", "and", "or", "not")  # these ask whether their first argument is 0
ALWAYS_WHOLE = ("count", "size", "not", *COMPARISONS)
KEEP_WHOLE = ("+", "-", "*", "negative", "abs", "min", "max", "and", "or")


@lru_cache(maxsize=64)
def precise_payoffs(definition: "FormulaDefinition") -> Payoffs:
    """Return each strategy's formula in double precision, and after those the magnitude of each."""
    formulas = definition.payoffs.whole_formulas()
    values = [as_typed(formula) for formula in formulas]
    magnitudes = [_magnitude(formula) for formula in formulas]
    return Payoffs.of([*values, *magnitudes], np.float64)


def as_typed(node: Node) -> Node:
    """Return the formula with comparisons and tests that rounding cannot tip."""
    if node.kind in COMPARISONS:
        difference = Node("-", node.arguments)
        if not _is_whole(difference):
            return Node(node.kind, (as_test(difference), ZERO))
    arguments = [as_typed(argument) for argument in node.arguments]
    if node.kind in TEST_THEIR_FIRST:
        arguments[0] = as_test(node.arguments[0])
    return replace(node, arguments=tuple(arguments))


def as_test(node: Node) -> Node:
    """Return the formula, but with exactly 0 where it is 0 as typed."""
    if _is_whole(node) or not node.arguments:
        return as_typed(node)
    tolerance = Node("*", (Node("number", value=TIE), _magnitude(node)))
    return Node("zero within", (as_typed(node), tolerance))


def _is_whole(node: Node) -> bool:
    """Tell whether the value is a whole number at every point, and so has no rounding."""
    if node.kind in ALWAYS_WHOLE:
        return True
    if node.kind == "number":
        return node.value == int(node.value)
    return node.kind in KEEP_WHOLE and all(map(_is_whole, node.arguments))


def _magnitude(node: Node) -> Node:
    """Return a formula for what this one would be if nothing in it cancelled. Its rounding is in proportion to that."""
    match node.kind, node.arguments:
        case "+" | "-", (a, b):
            return Node("+", (_magnitude(a), _magnitude(b)))
        case "*", (a, b):
            return Node("*", (_magnitude(a), _magnitude(b)))
        case "/", (a, b):
            return Node("/", (_magnitude(a), _absolute(b)))
        case "payoff", ():  # in the formula of imitation
            return Node("magnitude", value=node.value)
        case ("negative" | "abs", (a,)) | ("zero within", (a, _)):
            return _magnitude(a)
        case "**", (base, exponent) if whole_power(node):
            return Node("**", (_magnitude(base), exponent))
        case "min" | "max", (a, b):
            sign = "<=" if node.kind == "min" else ">="
            takes_first = Node(sign, (as_typed(a), as_typed(b)))
            return Node("if", (takes_first, _magnitude(a), _magnitude(b)))
        case "if", (test, if_true, if_false):
            return Node("if", (as_test(test), _magnitude(if_true), _magnitude(if_false)))
        case "and", (a, b):
            return Node("and", (as_test(a), _magnitude(b)))
        case "or", (a, b):
            return Node("if", (as_test(a), _magnitude(a), _magnitude(b)))
    return _absolute(node)


def _absolute(node: Node) -> Node:
    return Node("abs", (as_typed(node),))
