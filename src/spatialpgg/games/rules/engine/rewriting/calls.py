"""Rewrites the calls of `math`, NumPy and Python's own functions on which plain and compiled code could disagree."""

import ast

import numpy as np

from spatialpgg.games.rules.engine.rewriting.nodes import PREFIX, each_through, load, operation, through

CALLS_FOR_OPERATORS: dict[str, ast.operator] = {
    "builtins.pow": ast.Pow(),
    "numpy.pow": ast.Pow(),
    "numpy.power": ast.Pow(),
    "numpy.add": ast.Add(),
    "numpy.subtract": ast.Sub(),
    "numpy.multiply": ast.Mult(),
    "numpy.floor_divide": ast.FloorDiv(),
    "numpy.mod": ast.Mod(),
    "numpy.remainder": ast.Mod(),
}
GROWING = {"math.exp", "math.exp2", "math.expm1", "math.sinh", "math.cosh"}
WITH_POLES = {f"math.{name}" for name in ("log", "log2", "log10", "log1p", "atanh", "gamma", "lgamma", "pow", "ldexp")}
ROUNDING = {"builtins.int", "builtins.round", "numpy.int64", "math.floor", "math.ceil", "math.trunc"}
TAKE_LISTS = {"builtins.sum", "builtins.min", "builtins.max"}  # numba compiles them for a list, and for no generator
ORDERING = ("min", "max", "argmin", "argmax", "argsort", "sort", "sorted", "searchsorted")  # would pass over a NaN


def library_call(name: str, node: ast.Call) -> ast.expr:
    """Return what takes the place of a call of the function with this name, such as "math.exp"."""
    library, _, function = name.rpartition(".")
    is_plain = not node.keywords and not any(isinstance(each, ast.Starred) for each in node.args)
    count = len(node.args) if is_plain else None
    if name in TAKE_LISTS and count == 1 and isinstance(node.args[0], ast.GeneratorExp):
        node.args = [ast.ListComp(node.args[0].elt, node.args[0].generators)]
    if name in CALLS_FOR_OPERATORS and count == 2:
        return operation(CALLS_FOR_OPERATORS[name], *node.args)
    if name == "builtins.divmod":
        return through("quotient_and_remainder", *node.args)
    if name in GROWING:
        return through("growing", node.func, *each_through("as_number", node.args))
    if name in ("numpy.empty", "numpy.empty_like"):  # else a run could depend on what was in the memory
        node.func = ast.Attribute(load(f"{PREFIX}np"), function.replace("empty", "zeros"), ast.Load())
    elif name in ROUNDING and count == 1:
        node.args = [through("roundable", through("as_number", node.args[0]))]
    elif name == "numpy.prod":
        node.args[:1] = each_through("factors", node.args[:1])
    elif function in ORDERING:
        node.args = each_through("no_nan", each_through("as_number", node.args))
    elif library == "math" or name == "builtins.abs" or _is_arithmetic_of_numpy(library, function):
        node.args = each_through("as_number", node.args)
    if library == "math":
        return through("finite" if name in WITH_POLES else "no_nan", node)
    return node


def _is_arithmetic_of_numpy(library: str, function: str) -> bool:
    is_logic = function.startswith(("logical", "bitwise", "invert"))
    return library == "numpy" and isinstance(getattr(np, function, None), np.ufunc) and not is_logic
