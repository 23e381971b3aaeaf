"""Sums and products of integers that stop where 64 bits do not hold the result, in plain and in compiled rules."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from spatialpgg.games.rules.engine.jitable import JIT_OPTIONS
from spatialpgg.games.rules.engine.value_kinds import WHOLE_ARRAYS, Kind, by_kinds

LIMIT = 2.0**63
TOO_LARGE = "an integer does not fit 64 bits; compute with floats such as 2.0, or mask its bits first"


def as_integer(value: Any) -> int:
    """Return a truth or an integer of any type as an integer of 64 bits."""
    whole = int(value)
    if not -(2**63) <= whole < 2**63:
        raise OverflowError(TOO_LARGE)
    return whole


@overload(as_integer, strict=False, jit_options=JIT_OPTIONS)
def _compiled_integer(value: Any) -> Callable[[Any], Any]:
    def of_unsigned(value: Any) -> Any:
        if np.int64(value) < 0:
            raise OverflowError(TOO_LARGE)
        return np.int64(value)

    if types.unliteral(value) == types.uint64:
        return of_unsigned
    return lambda value: np.int64(value)


@by_kinds
def widened(value: Kind) -> Callable[[Any], Any]:
    """Return a truth or an integer, or an array of them, as integers of 64 bits."""
    if value in WHOLE_ARRAYS:
        return lambda value: np.asarray(value, np.int64)
    return lambda value: as_integer(value)


def _stopping_at_overflow(operation: Callable[[int, int], int], instruction: str) -> Callable[[int, int], int]:
    """Return the operation with a check for overflow. Compiled, it is this one of LLVM's instructions."""

    def plain(a: int, b: int) -> int:
        return as_integer(operation(a, b))

    @intrinsic
    def checked(_: Any, a: Any, b: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            result = getattr(builder, instruction)(*values)
            overflows = builder.extract_value(result, 1)
            with builder.if_then(overflows, likely=False):
                context.call_conv.return_user_exc(builder, OverflowError, (TOO_LARGE,))
            return builder.extract_value(result, 0)

        return types.int64(types.int64, types.int64), emit

    @overload(plain, strict=False, jit_options=JIT_OPTIONS)
    def _compiled(a: Any, b: Any) -> Callable[[int, int], int]:
        return lambda a, b: checked(a, b)

    return plain


add_integers = _stopping_at_overflow(operator.add, "sadd_with_overflow")
subtract_integers = _stopping_at_overflow(operator.sub, "ssub_with_overflow")
multiply_integers = _stopping_at_overflow(operator.mul, "smul_with_overflow")
