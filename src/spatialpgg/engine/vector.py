"""Explicit SIMD vectors for numba. Only this file and `formulas.lanes.codegen` write LLVM's instructions.

`strip(array, WIDTH)` views a flat array so that `view[at]` loads or stores the elements from `at` on as one vector.
Operators work lane by lane, keep the type of their left operand, wrap as machine integers do, and spread a scalar on
the right over all lanes. LLVM splits a vector to fit the CPU, so the results do not depend on it.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, models, register_model

Lanes = Any  # a vector, in annotations of compiled functions
Typed = tuple[Any, Callable[..., Any]]  # what an intrinsic returns: its signature, and what emits its code
WORD = ir.IntType(32)
HUGE_PAGE = 2**21  # bytes


class Vector(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(f"Vector({dtype}, {width})")


class Strip(types.Type):
    """A borrowed pointer. numba frees a local array after its last use, so take strips of arguments only."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.vector = dtype, Vector(dtype, width)
        super().__init__(f"Strip({dtype}, {width})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.dtype).get_value_type(), vector.width))


@register_model(Strip)
class _StripModel(models.StructModel):
    def __init__(self, manager: Any, view: Strip) -> None:
        super().__init__(manager, view, [("data", types.CPointer(view.dtype)), ("size", types.intp)])


def aligned_zeros(count: int, kind: type) -> np.ndarray:
    """No vector straddles two cache lines. NumPy asks for huge pages from 4 MiB on, and they spare TLB misses."""
    length = count * np.dtype(kind).itemsize
    alignment = HUGE_PAGE if length > HUGE_PAGE // 16 else 64
    raw = np.zeros(length + 2 * alignment, np.int8)
    return raw[-raw.ctypes.data % alignment :][:length].view(kind)


def width_of(lanes: int) -> tuple[bool, ...]:
    """A width, as a value whose type tells it to the compiler."""
    return (False,) * lanes


@intrinsic
def strip(_: Any, array: Any, width: Any) -> Typed:
    """The strip of None is None, so that numba can drop the code for an array that is not needed."""
    if array == types.none:
        return array(array, width), lambda context, *_: context.get_dummy_value()
    view = Strip(array.dtype, width.count)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        source = context.make_array(array)(context, builder, values[0])
        made = context.make_helper(builder, view)
        made.data, made.size = source.data, source.nitems
        return made._getvalue()

    return view(array, width), emit


@intrinsic
def pointer(_: Any, array: Any) -> Typed:
    """Like `strip`, for single elements. An array in a tuple would have its references counted at every step."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return context.make_array(array)(context, builder, values[0]).data

    return types.CPointer(array.dtype)(array), emit


def _address(context: Any, builder: Any, given: Any, values: Any) -> Any:
    view, at = given.args[0], context.cast(builder, values[1], given.args[1], types.intp)
    parts = context.make_helper(builder, view, values[0])
    if numba.config.BOUNDSCHECK:
        for index in (at, builder.add(at, at.type(view.vector.width - 1))):
            cgutils.do_boundscheck(context, builder, index, parts.size)
    return builder.bitcast(builder.gep(parts.data, [at]), context.get_value_type(view.vector).as_pointer())


def spread(context: Any, builder: Any, value: Any, given: Any, wanted: Vector) -> Any:
    if isinstance(given, Vector):
        return value
    blank = ir.Constant(context.get_value_type(wanted), None)
    first = builder.insert_element(blank, context.cast(builder, value, given, wanted.dtype), WORD(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(WORD, wanted.width), None))


def _define(function: Any, pattern: tuple, result: Callable[..., Any], emit: Callable[..., Any]) -> None:
    """Teach numba an operator directly; its `overload` compiles a function for each use, which takes seconds."""

    @infer_global(function)
    class Typing(AbstractTemplate):
        def generic(self, given: tuple, _: Any) -> Any:
            matches = len(given) == len(pattern) and all(map(isinstance, given, pattern))
            return signature(result(*given), *given) if matches else None

    lower_builtin(function, *pattern)(emit)


def _store(context: Any, builder: Any, given: Any, values: Any) -> Any:
    builder.store(values[2], _address(context, builder, given, values), align=1)
    return context.get_dummy_value()


def _load(context: Any, builder: Any, given: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, given, values), align=1)


_define(operator.getitem, (Strip, types.Integer), lambda view, at: view.vector, _load)
_define(operator.setitem, (Strip, types.Integer, Vector), lambda *_: types.void, _store)


def _binary(functions: tuple, apply: Callable[..., Any], compares: bool = False) -> None:
    def emit(context: Any, builder: Any, given: Any, values: Any) -> Any:
        left, right = given.args
        is_float = isinstance(left.dtype, types.Float)
        return apply(builder, is_float, values[0], spread(context, builder, values[1], right, left))

    def result(left: Vector, _: Any) -> Vector:
        return Vector(types.boolean, left.width) if compares else left

    for function in functions:
        for right in (Vector, types.Number, types.Boolean):
            _define(function, (Vector, right), result, emit)


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, is_float, a, b: getattr(builder, "f" * is_float + name)(a, b)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, is_float, a, b: (builder.fcmp_ordered if is_float else builder.icmp_signed)(sign, a, b)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, is_float, a, b: builder.select(_comparison(sign)(builder, is_float, a, b), a, b)


def shift_unsigned(vector: Lanes, places: int) -> Lanes:
    """Like `>>`, but the top bit is part of the number and not its sign."""
    raise TypeError("vectors exist in compiled code only")


_binary((operator.add, operator.iadd), _arithmetic("add"))
_binary((operator.sub, operator.isub), _arithmetic("sub"))
_binary((operator.mul,), _arithmetic("mul"))
_binary((operator.and_,), _arithmetic("and_"))
_binary((operator.or_, operator.ior), _arithmetic("or_"))
_binary((operator.rshift,), _arithmetic("ashr"))
_binary((shift_unsigned,), _arithmetic("lshr"))
_binary((max,), _choice(">"))
_binary((min,), _choice("<"))
for _sign, _function in {"<": "lt", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}.items():
    _binary((getattr(operator, _function),), _comparison(_sign), compares=True)


@intrinsic
def where(_: Any, mask: Any, yes: Any, no: Any) -> Typed:
    """One of `yes` and `no` may be a scalar."""
    result = yes if isinstance(yes, Vector) else no

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        choices = [spread(context, builder, *given, result) for given in zip(values[1:], (yes, no), strict=True)]
        return builder.select(values[0], *choices)

    return result(mask, yes, no), emit


@intrinsic
def add_saturating(_: Any, left: Any, right: Any) -> Typed:
    """Add as unsigned integers that stop at the top. Read as signed, -1 stays -1 whatever is added."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind, name = values[0].type, f"llvm.uadd.sat.v{left.width}i{left.dtype.bitwidth}"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind] * 2), name), values
        )

    return left(left, right), emit


@intrinsic
def bits(_: Any, mask: Any) -> Typed:
    """A mask as an integer, which is zero if no lane is set."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(mask.width)), ir.IntType(64))

    return types.int64(mask), emit


def _conversion(target: Callable[[Any], Any], instruction: str) -> Any:
    @intrinsic
    def convert(_: Any, vector: Any) -> Typed:
        result = Vector(target(vector.dtype), vector.width)

        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return getattr(builder, instruction)(values[0], context.get_value_type(result))

        return result(vector), emit

    return convert


def _roomy(dtype: Any) -> Any:
    return types.int16 if dtype.bitwidth < 16 else dtype


widen = _conversion(_roomy, "sext")  # bytes become 16 bits; wider integers stay
widen_unsigned = _conversion(_roomy, "zext")  # the same, for bytes that hold 0 ... 255
to_int32 = _conversion(lambda _: types.int32, "sext")
to_int64 = _conversion(lambda _: types.int64, "sext")
to_float32 = _conversion(lambda _: types.float32, "sitofp")


@intrinsic
def if_bytes(_: Any, lanes: Any, yes: Any, no: Any) -> Typed:
    """Choose, while compiling, by whether a vector or strip holds bytes. The choices may be functions."""
    chosen = 1 if lanes.dtype.bitwidth == 8 else 2
    return (lanes, yes, no)[chosen](lanes, yes, no), lambda context, builder, _, values: values[chosen]


@intrinsic
def prefetch(_: Any, view: Any, at: Any) -> Typed:
    def emit(context: Any, builder: Any, given: Any, values: Any) -> None:
        target = builder.bitcast(_address(context, builder, given, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [target.type, WORD, WORD, WORD])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [target, WORD(0), WORD(3), WORD(1)])  # for reading, into all caches, as data

    return types.void(view, at), emit
