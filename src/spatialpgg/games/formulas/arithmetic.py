"""The value of a formula, from operations that IEEE 754 fixes, so that it has the same bits on every machine.

The same steps serve NumPy's arrays and the vectors of the lanes engine. A comparison gives 1 or 0.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.games.formulas.parsing import Node

BASIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
MOST_FACTORS = 8  # a power with a whole number up to this is a product
HALVINGS, ROOTS = 12, 8  # bring the arguments of exp and ln close enough to 0 and to 1 for a short series


class Operations(NamedTuple):
    """What a kind of number offers beside its operators."""

    where: Callable[[Any, Any, Any], Any]
    like: Callable[[Any, Any], Any]  # a number, or a truth as 1 or 0, in the precision of the second argument
    double: Callable[[Any], Any]
    sqrt: Callable[[Any], Any]
    floor: Callable[[Any], Any]


NUMPY = Operations(np.where, lambda x, as_: np.asarray(x, as_.dtype), lambda x: x.astype(float), np.sqrt, np.floor)


def value_of(node: Node, leaf: Callable[[Node], Any], of: Operations = NUMPY) -> Any:
    """It has the precision of the leaves. Both branches of a choice are worked out, and one is dropped."""
    if not node.arguments:
        return leaf(node)
    a, *others = (value_of(argument, leaf, of) for argument in node.arguments)
    b = others[0] if others else a
    match node.kind:
        case "+" | "-" | "*" | "/":
            return BASIC[node.kind](a, b)
        case "negative":
            return a * -1
        case "abs":
            return of.where(a < 0, a * -1, a)
        case "zero within":
            return of.where(of.where(a < 0, a * -1, a) <= b, of.like(0, a), a)
        case "min":
            return of.where(b < a, b, a)
        case "max":
            return of.where(b > a, b, a)
        case "not":
            return of.like(a == 0, a)
        case "and":
            return of.where(a == 0, a, b)
        case "or":
            return of.where(a == 0, b, a)
        case "if":
            return of.where(a == 0, others[1], b)
        case "exp":
            return of.like(_exp(of.double(a), of), a)
        case "**" if factors := whole_power(node):
            return math.prod([a] * (factors - 1), start=a)
        case "**":
            return of.like(_power(of.double(a), of.double(b), of), a)
    return of.like(getattr(operator, COMPARISONS[node.kind])(a, b), a)


def whole_power(node: Node) -> int:
    """The exponent of `x ** 2` and its like, and 0 for any other node."""
    exponent = node.arguments[1] if node.kind == "**" else node
    return int(exponent.value) if exponent.kind == "number" and exponent.value in range(1, MOST_FACTORS + 1) else 0


def _exp(x: Any, of: Operations) -> Any:
    """Good to far more than 32 bits. The last bit of a library's exp varies by platform."""
    small = of.where(x < -800, of.like(-800, x), of.where(x > 800, of.like(800, x), x)) * 2.0**-HALVINGS
    excess = of.like(0, x)  # over 1
    for order in range(11, 0, -1):
        excess = (excess + 1 / math.factorial(order)) * small
    for _ in range(HALVINGS // 2):
        excess = excess * (excess + 2)
    whole = excess + 1
    for _ in range(HALVINGS // 2):
        whole = whole * whole
    return whole


def _ln(x: Any, of: Operations) -> Any:
    for _ in range(ROOTS):
        x = of.sqrt(x)
    s, series = (x - 1) / (x + 1), of.like(0, x)  # ln(x) = 2 artanh(s)
    for order in range(17, 0, -2):
        series = series * (s * s) + 2 / order
    return series * s * 2.0**ROOTS


def _power(base: Any, exponent: Any, of: Operations) -> Any:
    """As in Python: 0 ** 0 is 1, and a negative base needs a whole exponent."""
    size, half = of.where(base < 0, base * -1, base), exponent * 0.5
    of_zero = of.where(exponent > 0, size, of.like(exponent <= 0, size) / of.like(exponent == 0, size))
    value = of.where(size == 0, of_zero, _exp(exponent * _ln(size, of), of))
    signed = of.where(of.floor(half) == half, value, value * -1)
    return of.where(base < 0, of.where(of.floor(exponent) == exponent, signed, of.like(math.nan, size)), value)
