"""The value of a formula, from operations that IEEE 754 fixes, so that it has the same bits on every machine.

The same steps serve NumPy's arrays and the vectors of the lanes engine, which is why a value is `Any` here. Those
vectors have no unary minus, and take a plain number only on the right. A comparison gives 1 or 0.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.games.formulas.parsing import Node

BASIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
MOST_FACTORS = 8  # a power with a whole number up to this is a product
LARGEST_EXPONENT = 800  # beyond it, exp is infinite or 0 in double precision
HALVINGS = 12  # bring the argument of exp close enough to 0 for a short series
ROOTS = 8  # likewise bring that of ln close enough to 1


class Operations(NamedTuple):
    """What a kind of number offers beside its operators."""

    where: Callable[[Any, Any, Any], Any]
    like: Callable[[Any, Any], Any]  # a number, or a truth as 1 or 0, in the precision of the second argument
    double: Callable[[Any], Any]
    sqrt: Callable[[Any], Any]
    floor: Callable[[Any], Any]


NUMPY = Operations(
    where=np.where,
    like=lambda value, model: np.asarray(value, model.dtype),
    double=lambda value: value.astype(float),
    sqrt=np.sqrt,
    floor=np.floor,
)


def value_of(node: Node, leaf: Callable[[Node], Any], ops: Operations = NUMPY) -> Any:
    """Return the value in the precision of the leaves. Both branches of a choice are worked out, and one is dropped."""
    if not node.arguments:
        return leaf(node)
    values = [value_of(argument, leaf, ops) for argument in node.arguments]
    if node.kind == "if":
        test, if_true, if_false = values
        return ops.where(test == 0, if_false, if_true)
    if len(values) == 1:
        return _apply_to_one(node, values[0], ops)
    return _apply_to_two(node, values[0], values[1], ops)


def whole_power(node: Node) -> int:
    """Return the exponent of `x ** 2` and its like, and 0 for any other operation."""
    if node.kind != "**":
        return 0
    exponent = node.arguments[1]
    if exponent.kind == "number" and exponent.value in range(1, MOST_FACTORS + 1):
        return int(exponent.value)
    return 0


def _apply_to_one(node: Node, a: Any, ops: Operations) -> Any:
    match node.kind:
        case "negative":
            return a * -1
        case "abs":
            return _abs(a, ops)
        case "not":
            return ops.like(a == 0, a)
        case "exp":
            return ops.like(_exp(ops.double(a), ops), a)
    raise KeyError(node.kind)


def _apply_to_two(node: Node, a: Any, b: Any, ops: Operations) -> Any:
    match node.kind:
        case "+" | "-" | "*" | "/":
            return BASIC[node.kind](a, b)
        case "zero within":
            return ops.where(_abs(a, ops) - b <= 0, ops.like(0, a), a)  # so that infinity is not within infinity
        case "min":
            return ops.where(b < a, b, a)
        case "max":
            return ops.where(b > a, b, a)
        case "and":
            return ops.where(a == 0, a, b)
        case "or":
            return ops.where(a == 0, b, a)
        case "**" if whole_power(node):
            return _product(a, whole_power(node))
        case "**":
            return ops.like(_power(ops.double(a), ops.double(b), ops), a)
    return ops.like(COMPARISONS[node.kind](a, b), a)


def _abs(x: Any, ops: Operations) -> Any:
    return ops.where(x < 0, x * -1, x)


def _product(factor: Any, count: int) -> Any:
    product = factor
    for _ in range(count - 1):
        product = product * factor
    return product


def _exp(x: Any, ops: Operations) -> Any:
    """Return exp(x), good to far more than 32 bits. The last bit of a library's exp varies by platform."""
    clipped = ops.where(x > LARGEST_EXPONENT, ops.like(LARGEST_EXPONENT, x), x)
    clipped = ops.where(x < -LARGEST_EXPONENT, ops.like(-LARGEST_EXPONENT, x), clipped)
    small = clipped * 2.0**-HALVINGS

    excess = ops.like(0, x)  # exp(small) - 1, by Taylor's series
    for order in range(11, 0, -1):
        excess = (excess + 1 / math.factorial(order)) * small

    # Each squaring undoes a halving. The first ones keep the 1 apart, or the last digits of the excess would be lost.
    for _ in range(HALVINGS // 2):
        excess = excess * (excess + 2)
    whole = excess + 1
    for _ in range(HALVINGS // 2):
        whole = whole * whole
    return whole


def _ln(x: Any, ops: Operations) -> Any:
    for _ in range(ROOTS):
        x = ops.sqrt(x)
    s = (x - 1) / (x + 1)  # ln(x) = 2 artanh(s)
    series = ops.like(0, x)
    for order in range(17, 0, -2):
        series = series * (s * s) + 2 / order
    return series * s * 2.0**ROOTS


def _power(base: Any, exponent: Any, ops: Operations) -> Any:
    """Return the power as in Python: 0 ** 0 is 1, and a negative base needs a whole exponent."""
    size = _abs(base, ops)
    one_or_infinite = ops.like(exponent <= 0, size) / ops.like(exponent == 0, size)
    of_zero = ops.where(exponent > 0, size, one_or_infinite)
    of_size = ops.where(size == 0, of_zero, _exp(exponent * _ln(size, ops), ops))

    half = exponent * 0.5
    is_even = ops.floor(half) == half
    is_whole = ops.floor(exponent) == exponent
    signed = ops.where(is_even, of_size, of_size * -1)
    of_negative = ops.where(is_whole, signed, ops.like(math.nan, size))
    return ops.where(base < 0, of_negative, of_size)
