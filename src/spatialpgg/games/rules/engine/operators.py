"""What the operators mean in rules. Plain and compiled rules both run this code, so they give the same or both stop.

Numbers behave as in Python: a truth counts as 1 or 0, and a division by zero is an error. But an integer has 64 bits,
and a float that grows too large is infinite. Arrays of floats behave as in NumPy.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from spatialpgg.games.rules.engine.guards import no_nan
from spatialpgg.games.rules.engine.integers import (
    LIMIT,
    TOO_LARGE,
    add_integers,
    as_integer,
    multiply_integers,
    subtract_integers,
    widened,
)
from spatialpgg.games.rules.engine.jitable import jitable
from spatialpgg.games.rules.engine.value_kinds import ARRAYS, NUMBERS, WHOLE, WHOLE_ARRAYS, Kind, by_kinds

Binary = Callable[[Any, Any], Any]

BY_ZERO = "division by zero"
NEGATIVE_POWER = "an integer to a negative power; write the base as a float, such as 2.0"
NEGATIVE_SHIFT = "negative shift count"
SUM_OF_TRUTHS = "NumPy cannot count with two arrays of truths; use .astype(np.int64) to count, or | for either"
MOST_FACTORS = 2**16  # a power with a whole exponent up to this is a product


def _operator(native: Binary, of_integers: Binary, of_floats: Binary, of_integer_arrays: Binary) -> Binary:
    """Return an operator that picks one of these functions by the kinds of its operands."""

    def as_written(a: Any, b: Any) -> Any:
        return native(a, b)

    def choose(a: Kind, b: Kind) -> Binary:
        if a is b is Kind.SINGLE or a is b is Kind.UNSIGNED:  # the author has asked for these types
            return as_written
        if {a, b} <= WHOLE:
            return lambda a, b: of_integers(as_integer(a), as_integer(b))
        if {a, b} <= NUMBERS:
            return lambda a, b: of_floats(np.float64(a), np.float64(b))
        if {a, b} <= {Kind.TRUTH, Kind.TRUTHS} and native is operator.mul:  # it may serve as a mask
            return as_written
        if a is b is Kind.TRUTHS and native in (operator.add, operator.sub):
            return _refuse_truths
        if {a, b} <= WHOLE | WHOLE_ARRAYS:
            return lambda a, b: of_integer_arrays(widened(a), widened(b))
        return as_written

    return by_kinds(choose)


def _refuse_truths(a: Any, b: Any) -> Any:
    if a.size:  # numba needs a path that returns, to know the type of the result
        raise TypeError(SUM_OF_TRUTHS)
    return widened(a) + widened(b)


@by_kinds
def _largest(value: Kind) -> Callable[[Any], float]:
    """Return the largest absolute value in an array, or that of a number, as a float."""

    def of_array(value: Any) -> float:
        largest = 0.0
        for number in value.flat:
            largest = max(largest, abs(np.float64(number)))
        return largest

    if value in ARRAYS:
        return of_array
    return lambda value: abs(np.float64(value))


def _without_overflow(native: Binary) -> Binary:
    """Return the operation for arrays of integers. Only where they are large is it tried in floats first."""

    @jitable
    def checked(a: Any, b: Any) -> Any:
        is_small = (_largest(a) + 2) * (_largest(b) + 2) < LIMIT
        if not is_small and _largest(native(a * 1.0, b * 1.0)) >= LIMIT:
            raise OverflowError(TOO_LARGE)
        return native(a, b)

    return checked


@jitable
def _is_zero(number: Any) -> bool:
    return number == 0


@jitable
def _holds_a_zero(values: Any) -> bool:
    return not np.all(np.asarray(values))


def _checked_division(native: Binary, is_forbidden: Callable[[Any], bool]) -> Binary:
    """Return the division, but one that stops at a forbidden divisor."""

    @jitable
    def checked(a: Any, b: Any) -> Any:
        if is_forbidden(b):
            raise ZeroDivisionError(BY_ZERO)
        return native(a, b)

    return checked


_divide_floats = _checked_division(operator.truediv, _is_zero)
_floor_divide_numbers = _checked_division(operator.floordiv, _is_zero)
_remainder_of_numbers = _checked_division(operator.mod, _is_zero)
_floor_divide_arrays = _checked_division(operator.floordiv, _holds_a_zero)
_remainder_of_arrays = _checked_division(operator.mod, _holds_a_zero)


@jitable
def _divide_integers(a: int, b: int) -> float:
    return _divide_floats(np.float64(a), np.float64(b))


@jitable
def _floor_divide_integers(a: int, b: int) -> int:
    if b == -1:  # the one divisor that can overflow
        return subtract_integers(0, a)
    return _floor_divide_numbers(a, b)


@jitable
def _power_of_integers(base: int, exponent: int) -> int:
    if exponent < 0 and abs(base) != 1:
        raise ValueError(NEGATIVE_POWER)
    remaining = exponent if exponent >= 0 else exponent % 2
    result = 1
    while remaining:
        if remaining & 1:
            result = multiply_integers(result, base)
        remaining >>= 1
        if remaining:
            base = multiply_integers(base, base)
    return result


@jitable
def _power_of_floats(base: float, exponent: float) -> float:
    if base == 0 and exponent < 0:
        raise ZeroDivisionError(BY_ZERO)
    return no_nan(base**exponent)


@jitable
def _whole_power_of_float(base: float, exponent: int) -> float:
    """Return the power by products, which have the same last bit on every machine."""
    if base == 0 or not -MOST_FACTORS <= exponent <= MOST_FACTORS:
        return _power_of_floats(base, np.float64(exponent))
    remaining = abs(exponent)
    result = np.float64(1)
    while remaining:
        if remaining & 1:
            result *= base
        remaining >>= 1
        base *= base
    return 1 / result if exponent < 0 else result


@jitable
def _power_of_integer_arrays(base: Any, exponent: Any) -> Any:
    if np.any(np.asarray(exponent < 0)):
        raise ValueError(NEGATIVE_POWER)
    if _largest((base * 1.0) ** (exponent * 1.0)) >= LIMIT:
        raise OverflowError(TOO_LARGE)
    return base**exponent


@jitable
def _shift_integer_left(a: int, places: int) -> int:
    if places < 0:
        raise ValueError(NEGATIVE_SHIFT)
    if a != 0 and (places > 63 or (a << places) >> places != a):
        raise OverflowError(TOO_LARGE)
    return widened(a << min(places, 63))


@jitable
def _shift_integer_right(a: int, places: int) -> int:
    if places < 0:
        raise ValueError(NEGATIVE_SHIFT)
    return a >> min(places, 63)


@jitable
def _shift_integer_arrays_left(a: Any, places: Any) -> Any:
    """Either operand may be a single integer."""
    if np.any(np.asarray(places < 0)):
        raise ValueError(NEGATIVE_SHIFT)
    within_64_bits = np.minimum(places, 63)
    shifted = a << within_64_bits
    loses_some_bits = (shifted >> within_64_bits) != a
    loses_all_bits = (places > 63) & (a != 0)
    if np.any(loses_some_bits | loses_all_bits):
        raise OverflowError(TOO_LARGE)
    return shifted


@jitable
def _shift_integer_arrays_right(a: Any, places: Any) -> Any:
    """Either operand may be a single integer."""
    if np.any(np.asarray(places < 0)):
        raise ValueError(NEGATIVE_SHIFT)
    return a >> np.minimum(places, 63)


def _bitwise(native: Binary) -> Binary:
    def choose(a: Kind, b: Kind) -> Binary:
        if (a is not b and {a, b} <= WHOLE) or a is b is Kind.INTEGER:
            return lambda a, b: native(widened(a), widened(b))
        return lambda a, b: native(a, b)

    return by_kinds(choose)


add = _operator(operator.add, add_integers, operator.add, _without_overflow(operator.add))
subtract = _operator(operator.sub, subtract_integers, operator.sub, _without_overflow(operator.sub))
multiply = _operator(operator.mul, multiply_integers, operator.mul, _without_overflow(operator.mul))
divide = _operator(operator.truediv, _divide_integers, _divide_floats, operator.truediv)
floor_divide = _operator(operator.floordiv, _floor_divide_integers, _floor_divide_numbers, _floor_divide_arrays)
remainder = _operator(operator.mod, _remainder_of_numbers, _remainder_of_numbers, _remainder_of_arrays)
shift_left = _operator(operator.lshift, _shift_integer_left, operator.lshift, _shift_integer_arrays_left)
shift_right = _operator(operator.rshift, _shift_integer_right, operator.rshift, _shift_integer_arrays_right)
bitwise_and = _bitwise(operator.and_)
bitwise_or = _bitwise(operator.or_)
bitwise_xor = _bitwise(operator.xor)
_power = _operator(operator.pow, _power_of_integers, _power_of_floats, _power_of_integer_arrays)


@by_kinds
def power(base: Kind, exponent: Kind) -> Binary:
    if base is Kind.FLOAT and exponent in WHOLE:
        return lambda base, exponent: _whole_power_of_float(np.float64(base), widened(exponent))
    return lambda base, exponent: _power(base, exponent)


@by_kinds
def fractional_power(base: Kind, exponent: Kind) -> Binary:
    """Return the power for an exponent with a minus before it, as in `2 ** -k`. It is a float, whatever k is."""
    if base in WHOLE | WHOLE_ARRAYS:
        return lambda base, exponent: power(multiply(base, 1.0), exponent)
    return lambda base, exponent: power(base, exponent)


@jitable
def quotient_and_remainder(a: Any, b: Any) -> tuple[Any, Any]:
    return floor_divide(a, b), remainder(a, b)


@by_kinds
def negative(value: Kind) -> Callable[[Any], Any]:
    if value in WHOLE | WHOLE_ARRAYS:
        return lambda value: subtract(0, value)
    return lambda value: -value


@by_kinds
def inverted(value: Kind) -> Callable[[Any], Any]:
    """`~` before a truth is `not`, as in NumPy."""
    if value is Kind.TRUTH:
        return lambda value: not value
    return lambda value: ~value
