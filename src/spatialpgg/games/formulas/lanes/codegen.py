"""A game's formulas as vector instructions, straight from their trees. No source code is generated."""

import hashlib
import operator
from collections.abc import Callable
from functools import cache, reduce
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from spatialpgg.engine.vector import WORD, Typed, spread
from spatialpgg.games.formulas.arithmetic import Operations, value_of
from spatialpgg.games.formulas.parsing import Node


class Known:
    """A tuple that is part of its type. Its numbers are constants in compiled code, which is cached by its content."""

    def __init__(self, value: tuple) -> None:
        self._numba_type_ = _KnownType(value)


class _KnownType(types.Dummy):
    def __init__(self, value: Any) -> None:
        self.value = value
        super().__init__(f"Known({hashlib.sha256(repr(value).encode()).hexdigest()[:32]})")


register_model(_KnownType)(models.OpaqueModel)
unbox(_KnownType)(lambda _type, _object, c: NativeValue(c.context.get_dummy_value()))


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _KnownType

    def generic_resolve(self, known: _KnownType, name: str) -> Any:
        return numba.typeof(getattr(known.value, name))


@lower_getattr_generic(_KnownType)
def _attribute(context: Any, _builder: Any, known: _KnownType, _value: Any, name: str) -> Any:
    constant = getattr(known.value, name)
    return context.get_constant(numba.typeof(constant), constant)


def _returning_argument(place: int, argument_types: tuple) -> Typed:
    signature = argument_types[place](*argument_types)
    return signature, lambda context, builder, _, values: values[place]


@intrinsic
def by_rule(_: Any, known: Any, first: Any, second: Any, third: Any, fourth: Any, fifth: Any) -> Typed:
    """Return the one of five functions that is at `known.rule`. The others are not compiled."""
    return _returning_argument(1 + known.value.rule, (known, first, second, third, fourth, fifth))


@intrinsic
def if_births(_: Any, known: Any, with_births: Any, without: Any) -> Typed:
    """Return the one of two functions that suits `known.has_births`. The other is not compiled."""
    return _returning_argument(1 if known.value.has_births else 2, (known, with_births, without))


@intrinsic
def by_precision(_: Any, known: Any, rough: Any, precise: Any) -> Typed:
    """Return the one of two functions that suits `known.is_precise`. The other is not compiled."""
    return _returning_argument(2 if known.value.is_precise else 1, (known, rough, precise))


@intrinsic
def first_lane(_: Any, vector: Any) -> Typed:
    return vector.dtype(vector), lambda context, builder, _, values: builder.extract_element(values[0], WORD(0))


@intrinsic
def room_for_counts(_: Any, known: Any, like: Any) -> Typed:
    """Return a strip for one site's counts. It is on the stack, so LLVM can keep it in registers."""
    vectors = known.value.strategies - 1

    def emit(context: Any, builder: Any, *_: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.ArrayType(context.get_value_type(like.vector), vectors))
        made = context.make_helper(builder, like)
        made.data = builder.bitcast(room, made.data.type)
        made.size = context.get_constant(types.intp, vectors * like.vector.width)
        return made._getvalue()

    return like(known, like), emit


def _operator(instruction: str) -> Any:
    def apply(self: "_Emitter", other: Any) -> "_Emitter":
        return self.made(getattr(self.builder, instruction)(self.value, self.like(other).value, flags=self.flags))

    return apply


def _comparison(sign: str) -> Any:
    def apply(self: "_Emitter", other: Any) -> "_Emitter":
        compare = self.builder.fcmp_unordered if sign == "!=" else self.builder.fcmp_ordered
        return self.made(compare(sign, self.value, self.like(other).value))

    return apply


class _Emitter:
    """A vector whose operators emit their instructions."""

    def __init__(self, builder: Any, value: Any, flags: tuple[str, ...]) -> None:
        self.builder = builder
        self.value = value
        self.flags = flags

    __add__, __sub__, __mul__, __truediv__ = map(_operator, ("fadd", "fsub", "fmul", "fdiv"))
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = map(_comparison, ("<", "<=", ">", ">=", "==", "!="))

    def made(self, value: Any) -> "_Emitter":
        return _Emitter(self.builder, value, self.flags)

    def like(self, other: Any) -> "_Emitter":
        kind = self.value.type
        if not isinstance(other, _Emitter):
            return self.made(ir.Constant(kind, [float(other)] * kind.count))
        if other.value.type == kind:
            return other
        is_truth = isinstance(other.value.type.element, ir.IntType)
        convert = self.builder.uitofp if is_truth else self.builder.fptrunc
        return self.made(convert(other.value, kind))

    def double(self) -> "_Emitter":
        return self.made(self.builder.fpext(self.value, ir.VectorType(ir.DoubleType(), self.value.type.count)))

    def where(self, yes: "_Emitter", no: "_Emitter") -> "_Emitter":
        return self.made(self.builder.select(self.value, yes.value, no.value))

    def call(self, name: str) -> "_Emitter":
        """Apply LLVM's function of this name. The vector must hold doubles."""
        kind = self.value.type
        full_name = f"llvm.{name}.v{kind.count}f64"
        function = cgutils.get_or_insert_function(self.builder.module, ir.FunctionType(kind, [kind]), full_name)
        return self.made(self.builder.call(function, [self.value]))


VECTORS = Operations(
    where=_Emitter.where,
    like=lambda value, model: model.like(value),
    double=_Emitter.double,
    sqrt=lambda value: value.call("sqrt"),
    floor=lambda value: value.call("floor"),
)


def _payoff_by(field: str, flags: tuple[str, ...]) -> Any:
    @intrinsic
    def earned(_: Any, known: Any, own: Any, counts: Any, at: Any, size: Any, constants: Any, row: Any) -> Typed:
        """From `counts[at]` on stand the members with each strategy but the first; from `constants[row]`, the terms."""
        trees = getattr(known.value, field)
        width = own.width

        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            def loaded(place: int, view: Any, number: int) -> Any:
                load = context.get_function(operator.getitem, view.vector(view, types.int64))
                return load(builder, (values[place], builder.add(values[place + 1], ir.IntType(64)(number * width))))

            def plays(strategy: int) -> Any:
                return builder.icmp_signed("==", values[1], ir.Constant(values[1].type, [strategy] * width))

            @cache
            def members(strategy: int) -> Any:
                if strategy:
                    return loaded(2, counts, strategy - 1)
                whole = spread(context, builder, values[4], size, own)
                return reduce(builder.sub, map(members, range(1, len(trees))), whole)

            floats = context.get_value_type(constants.vector)
            leaves: dict[str, Callable[[int], Any]] = {
                "constant": lambda place: loaded(5, constants, place),
                "number": lambda number: ir.Constant(floats, [float(number)] * width),
                "members": lambda place: builder.sitofp(members(place), floats),
                "count": lambda place: builder.sitofp(
                    builder.add(members(place), builder.sext(plays(place), values[1].type)), floats
                ),
            }

            @cache
            def leaf(node: Node) -> _Emitter:
                return _Emitter(builder, leaves[node.kind](int(node.value)), flags)

            chosen = value_of(trees[0], leaf, VECTORS).value
            for strategy, tree in enumerate(trees[1:], start=1):
                chosen = builder.select(plays(strategy), value_of(tree, leaf, VECTORS).value, chosen)
            return chosen

        return constants.vector(known, own, counts, types.int64, size, constants, types.int64), emit

    return earned


@intrinsic
def chance_to_copy(_: Any, known: Any, terms: Any, payoffs: Any, degrees: Any, magnitudes: Any) -> Typed:
    """Return the formula `imitation` in double precision. Each pair is the learner's, and then the model's."""
    (tree,) = known.value.imitation
    doubles = terms.vector

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        counts = []
        for pair, kind in zip(values[2:], (payoffs, degrees, magnitudes), strict=True):
            for number in cgutils.unpack_tuple(builder, pair):
                counts.append(_Emitter(builder, spread(context, builder, number, kind.dtype, doubles), ()).double())
        load = context.get_function(operator.getitem, doubles(terms, types.int64))

        @cache
        def leaf(node: Node) -> _Emitter:
            if node.kind == "count":
                return counts[int(node.value)]
            if node.kind == "number":
                return counts[0].like(node.value)
            return counts[0].made(load(builder, (values[1], ir.IntType(64)(int(node.value) * doubles.width))))

        return value_of(tree, leaf, VECTORS).value

    return doubles(known, terms, payoffs, degrees, magnitudes), emit


from_group = _payoff_by("formulas", ())  # what players of the strategies `own` earn, by the game's `Payoffs`
magnitude_in_group = _payoff_by("magnitudes", ())  # what that would be if no terms cancelled
from_sums = _payoff_by("shortcut", ("contract",))  # nearly that over all their groups; it may fuse and round at will
