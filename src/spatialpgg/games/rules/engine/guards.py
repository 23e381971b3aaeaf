"""Checks on the values that rules store, compare and pass on. Plain and compiled rules both run this code."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from spatialpgg.games.rules.engine.integers import LIMIT, TOO_LARGE, widened
from spatialpgg.games.rules.engine.jitable import JIT_OPTIONS, jitable
from spatialpgg.games.rules.engine.value_kinds import ARRAYS, FRACTIONAL, WHOLE, WHOLE_ARRAYS, Kind, by_kinds

Unary = Callable[[Any], Any]
Binary = Callable[[Any, Any], Any]

NOT_A_NUMBER = "a value is not a number (NaN), as from inf / inf, 0 * inf or the root of a negative number"
INFINITE = "a value is infinite"
NO_PAYOFF = "a payoff is not a finite number; does `payoff` return one in every branch?"
LOST_FRACTION = "this holds integers, so a fraction would be lost; declare it with 0.0, or use int() or //"
DOES_NOT_FIT = "the number is too large for the integers of this array"
OTHER_SHAPE = "the result has another shape than the array that is to hold it"
NOT_SET = "a variable is used before it has been set"
MOST_CALLS = 50_000  # of a function within itself
TOO_DEEP = f"a function has called itself {MOST_CALLS:,} levels deep; write a loop over a list of waiting sites"


def _unchanged(value: Any) -> Any:
    return value


def _as_given(container: Any, value: Any) -> Any:
    return value


def _demanding(is_sound: Callable[[Any], Any], error: type[Exception], message: str) -> Unary:
    """Return a function that passes a value on, and stops if a float in it is not sound."""
    holds = jitable(is_sound)

    def of_number(value: Any) -> Any:
        if not holds(value):
            raise error(message)
        return value

    def of_array(value: Any) -> Any:
        for number in value.flat:
            if not holds(number):
                raise error(message)
        return value

    def choose(value: Kind) -> Unary:
        if value in FRACTIONAL:
            return of_number
        return of_array if value is Kind.FLOATS else _unchanged

    return by_kinds(choose)


no_nan = _demanding(lambda x: x == x, FloatingPointError, NOT_A_NUMBER)
_no_infinity = _demanding(lambda x: abs(x) != np.inf, FloatingPointError, INFINITE)
finite_payoff = _demanding(lambda x: abs(x) < np.inf, FloatingPointError, NO_PAYOFF)
_no_fraction = _demanding(lambda x: x == np.floor(x), ValueError, LOST_FRACTION)
_within_64_bits = _demanding(lambda x: -LIMIT <= x < LIMIT, OverflowError, TOO_LARGE)


@jitable
def finite(value: Any) -> Any:
    return _no_infinity(no_nan(value))


@jitable
def roundable(value: Any) -> Any:
    """Return the value, if an integer of 64 bits can hold its whole part."""
    return _within_64_bits(no_nan(value))


@by_kinds
def storable(container: Kind, value: Kind) -> Binary:
    """Return the value, if it can be put into the array or list without loss."""

    def number_into_integers(container: Any, value: Any) -> Any:
        limits = np.iinfo(container.dtype)
        if not limits.min <= _no_fraction(roundable(value)) <= limits.max:
            raise OverflowError(DOES_NOT_FIT)
        return value

    def array_into_integers(container: Any, value: Any) -> Any:
        for number in value.flat:
            storable(container, number)
        return value

    def sequence_into_array(container: Any, value: Any) -> Any:
        return storable(container, np.array(value))

    def into_integer_list(container: Any, value: Any) -> Any:
        return int(_no_fraction(roundable(value)))

    if container in ARRAYS and value in (Kind.TUPLE, Kind.MIXED_TUPLE, Kind.LIST, Kind.INTEGER_LIST):
        return sequence_into_array
    if container is Kind.INTEGERS and value in FRACTIONAL | {Kind.INTEGER}:
        return number_into_integers
    if container is Kind.INTEGERS and value in (Kind.INTEGERS, Kind.FLOATS):
        return array_into_integers
    if container is Kind.INTEGER_LIST and value in FRACTIONAL:
        return into_integer_list
    if container is Kind.FLOATS:
        return lambda container, value: no_nan(value)
    return _as_given


@by_kinds
def updated(old: Kind, new: Kind) -> Binary:
    """Return what a name holds after `+=` or its like. An array or a list is changed in place."""

    def of_array(old: Any, new: Any) -> Any:
        if new.shape != old.shape:
            raise ValueError(OTHER_SHAPE)
        for index in np.ndindex(old.shape):  # a slice would take seconds to compile
            old[index] = storable(old, new[index])
        return old

    def of_list(old: Any, new: Any) -> Any:
        old[:] = new
        return old

    if old in ARRAYS:
        return of_array
    return of_list if old in (Kind.LIST, Kind.INTEGER_LIST) else _as_given


@by_kinds
def as_index(value: Kind) -> Unary:
    """Return a truth as 1 or 0. NumPy would take it for a mask."""
    if value is Kind.TRUTH:
        return lambda value: widened(value)
    return _unchanged


@by_kinds
def as_number(value: Kind) -> Unary:
    """Return a whole number in 64 bits. NumPy's functions would compute with a truth in 16, and with a site in 32."""
    if value in WHOLE - {Kind.UNSIGNED}:
        return lambda value: widened(value)
    return _unchanged


@by_kinds
def of_one_type(value: Kind) -> Unary:
    """Return a tuple such as (0, 0.5) as an array. Compiled code can pick from it only once all entries are floats."""
    if value is Kind.MIXED_TUPLE:
        return lambda value: np.array(value)
    return _unchanged


@by_kinds
def factors(value: Kind) -> Unary:
    """Return an array whose product is wanted, if that fits."""

    def of_integers(value: Any) -> Any:
        roundable(np.prod(value * 1.0))
        return value

    return of_integers if value in WHOLE_ARRAYS else _unchanged


@jitable
def if_set(is_set: bool, value: Any) -> Any:
    """Return the value of a variable, if it has been set. Compiled code would else read 0."""
    if not is_set:
        raise UnboundLocalError(NOT_SET)
    return value


@jitable
def now_set(value: Any, mark: bool) -> Any:
    """Return the value. The second argument is only there so that an expression can set a variable's mark."""
    return value


@jitable
def check_depth(depth: int) -> None:
    if depth > MOST_CALLS:
        raise RecursionError(TOO_DEEP)


@jitable
def no_payoff() -> float:
    return finite_payoff(np.nan)


def growing(function: Callable[[float], float], value: float) -> float:
    """Return `math.exp` or its like. What is too large for a float is infinite, so 1 / (1 + exp(x)) is then 0."""
    try:
        return no_nan(function(value))
    except OverflowError:
        return math.copysign(math.inf, value) if function is math.sinh else math.inf


@overload(growing, strict=False, jit_options=JIT_OPTIONS)
def _compiled_growing(function: Any, value: Any) -> Binary:
    return lambda function, value: no_nan(function(value))
