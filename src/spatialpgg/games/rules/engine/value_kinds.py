"""The kinds of value that rules compute with, told alike from a Python value and from numba's type for it."""

from collections.abc import Callable
from enum import IntEnum, auto
from functools import cache, wraps
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from spatialpgg.games.rules.engine.jitable import JIT_OPTIONS


class Kind(IntEnum):
    TRUTH = auto()
    INTEGER = auto()
    UNSIGNED = auto()  # of 64 bits
    SINGLE = auto()  # a float of 32 bits
    FLOAT = auto()
    TRUTHS = auto()  # this and the next two are arrays
    INTEGERS = auto()
    FLOATS = auto()
    INTEGER_LIST = auto()
    LIST = auto()
    TUPLE = auto()
    MIXED_TUPLE = auto()  # of integers and floats
    OTHER = auto()


WHOLE = frozenset({Kind.TRUTH, Kind.INTEGER, Kind.UNSIGNED})
FRACTIONAL = frozenset({Kind.SINGLE, Kind.FLOAT})
NUMBERS = WHOLE | FRACTIONAL
WHOLE_ARRAYS = frozenset({Kind.TRUTHS, Kind.INTEGERS})
ARRAYS = WHOLE_ARRAYS | {Kind.FLOATS}


def by_kinds(choose: Callable[..., Callable[..., Any]]) -> Callable[..., Any]:
    """Make one function for plain and for compiled rules. `choose` returns its body for the kinds of its arguments."""
    chosen = cache(choose)
    for_numbers: dict[tuple[type, ...], Callable[..., Any]] = {}  # a number's kind follows from its type alone

    @wraps(choose)
    def call(*values: Any) -> Any:
        classes = tuple(map(type, values))
        body = for_numbers.get(classes)
        if body is None:
            kinds = tuple(map(kind_of, values))
            body = chosen(*kinds)
            if NUMBERS.issuperset(kinds):
                for_numbers[classes] = body
        return body(*values)

    @wraps(choose)
    def typed(*numba_types: Any) -> Callable[..., Any]:
        return chosen(*map(_kind_of_type, numba_types))

    overload(call, strict=False, jit_options=JIT_OPTIONS)(typed)
    return call


def kind_of(value: Any) -> Kind:
    if isinstance(value, np.ndarray):
        return _kind_of_array(value.dtype) if value.ndim else Kind.OTHER
    if isinstance(value, list):
        is_whole = all(kind_of(item) is Kind.INTEGER for item in value)
        return Kind.INTEGER_LIST if is_whole else Kind.LIST
    if isinstance(value, tuple):
        return _kind_of_tuple(_kinds_within(value, kind_of, tuple))
    number: type = type(value)
    return _kind_of_number(number)


def _kind_of_type(given: Any) -> Kind:
    given = types.unliteral(given)
    if isinstance(given, types.Array):
        is_plain = given.ndim and isinstance(given.dtype, types.Number | types.Boolean)
        return _kind_of_array(np.dtype(given.dtype.name)) if is_plain else Kind.OTHER
    if isinstance(given, types.List):
        return Kind.INTEGER_LIST if isinstance(given.dtype, types.Integer) else Kind.LIST
    if isinstance(given, types.BaseTuple):
        return _kind_of_tuple(_kinds_within(given, _kind_of_type, types.BaseTuple))
    if isinstance(given, types.Number | types.Boolean):
        return _kind_of_number(np.dtype(given.name).type)
    return Kind.OTHER


@cache
def _kind_of_number(number: type) -> Kind:
    classes_of_kinds = {  # in this order, since a bool is also an int
        Kind.TRUTH: (bool, np.bool_),
        Kind.UNSIGNED: (np.uint64,),
        Kind.INTEGER: (int, np.integer),
        Kind.SINGLE: (np.float32,),
        Kind.FLOAT: (float, np.floating),
    }
    for kind, classes in classes_of_kinds.items():
        if issubclass(number, classes):
            return kind
    return Kind.OTHER


@cache
def _kind_of_array(dtype: np.dtype) -> Kind:
    if dtype == np.uint64:
        return Kind.OTHER
    by_numpy_letter = {"b": Kind.TRUTHS, "i": Kind.INTEGERS, "u": Kind.INTEGERS, "f": Kind.FLOATS}
    return by_numpy_letter.get(dtype.kind, Kind.OTHER)


def _kinds_within(items: Any, kind: Callable[[Any], Kind], nested: type) -> set[Kind]:
    """Return the kinds in a tuple, and in the tuples within it, which are of the class `nested`."""
    found: set[Kind] = set()
    for item in items:
        if isinstance(item, nested):
            found |= _kinds_within(item, kind, nested)
        else:
            found.add(kind(item))
    return found


def _kind_of_tuple(kinds: set[Kind]) -> Kind:
    if not kinds <= NUMBERS:
        return Kind.OTHER
    return Kind.MIXED_TUPLE if kinds & WHOLE and kinds & FRACTIONAL else Kind.TUPLE
