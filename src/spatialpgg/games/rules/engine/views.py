"""Views of arrays with what the compiler needs to know to make a user's plain loops quick. They change no result."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl, lower_builtin
from numba.extending import intrinsic, models, register_model, type_callable

from spatialpgg.engine.vector import Typed
from spatialpgg.games.rules.definition import WORLD_FIELDS


class _Sites(types.Array):
    """An array of sites. A loop over it yields numbers that are known not to be negative, so no index wraps around."""

    def __init__(self) -> None:
        super().__init__(types.int32, 1, "C", readonly=True, name="sites")

    @property
    def iterator_type(self) -> "_SiteIterator":
        return _SiteIterator("iter(sites)", types.int64)


class _SiteIterator(types.SimpleIteratorType):
    pass


register_model(_Sites)(models.ArrayModel)


@register_model(_SiteIterator)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: Any, kind: _SiteIterator) -> None:
        fields = (
            ("data", types.CPointer(types.int32)),
            ("length", types.intp),
            ("at", types.EphemeralPointer(types.intp)),
        )
        super().__init__(manager, kind, fields)


@lower_builtin("getiter", _Sites)
def _begin(context: Any, builder: Any, given: Any, values: Any) -> Any:
    array = context.make_array(given.args[0])(context, builder, values[0])
    loop = context.make_helper(builder, given.return_type)
    loop.data = array.data
    loop.length = array.nitems
    loop.at = cgutils.alloca_once_value(builder, cgutils.intp_t(0))
    return loop._getvalue()


@lower_builtin("iternext", _SiteIterator)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, given: Any, values: Any, result: Any) -> None:
    loop = context.make_helper(builder, given.args[0], values[0])
    at = builder.load(loop.at)
    goes_on = builder.icmp_signed("<", at, loop.length)
    result.set_valid(goes_on)
    with builder.if_then(goes_on):
        site = builder.load(builder.gep(loop.data, [at]))
        result.yield_(builder.zext(site, cgutils.intp_t))
        builder.store(cgutils.increment_index(builder, at), loop.at)


@intrinsic
def stretch(_: Any, members: Any, begin: Any, length: Any) -> Typed:
    """Return a slice of borrowed members, without the checks that would hide its length."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        view = context.make_array(members)(context, builder, values[0])
        view.data = builder.gep(view.data, [values[1]])
        view.nitems = values[2]
        view.shape = cgutils.pack_array(builder, [values[2]])
        return view._getvalue()

    return _Sites()(members, types.int64, types.int64), emit


def note_site(site: Any, among: Any, world: Any) -> None:
    """Tell the compiler that a member of a group is a site, so that it need not check it as an index."""


type_callable(note_site)(lambda _: lambda site, among, world: types.none)


@lower_builtin(note_site, types.Any, types.Any, types.Any)
def _assume_site(context: Any, builder: Any, given: Any, values: Any) -> Any:
    """A user's function is optimised before it is inlined, when each array over the sites still has its own length."""
    site, among, world = given.args
    is_world = isinstance(world, types.BaseNamedTuple) and hasattr(world.instance_class, "GROUP_SIZE")
    if is_world and isinstance(among, _Sites) and site == types.int64:
        fields = cgutils.unpack_tuple(builder, values[2], len(world))
        lengths = [fields[WORLD_FIELDS.index("sites")]]
        for name, kind, value in zip(world.fields, world, fields, strict=True):
            if isinstance(kind, types.Array) and (name == "strategy" or name not in WORLD_FIELDS):
                shape = context.make_array(kind)(context, builder, value).shape
                lengths.append(builder.extract_value(shape, 0))
        for length in lengths:
            builder.assume(builder.icmp_signed("<", values[0], length))
    return context.get_dummy_value()


@intrinsic
def borrowed(_: Any, arrays: Any, sites: Any) -> Typed:
    """Return a tuple of arrays that the caller keeps alive, so that no step counts their references.

    If all are over so many `sites`, one check of an index serves them all. Else give None.
    """

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        views = []
        for kind, array in zip(arrays, cgutils.unpack_tuple(builder, values[0], len(arrays)), strict=True):
            view = context.make_array(kind)(context, builder, array)
            view.meminfo = cgutils.get_null_value(view.meminfo.type)
            if sites != types.none:
                view.shape = builder.insert_value(view.shape, values[1], 0)
            views.append(view._getvalue())
        return context.make_tuple(builder, arrays, views)

    return arrays(arrays, sites), emit
