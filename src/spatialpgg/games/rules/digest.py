"""The digest by which a Python file of rules is known: 16 digits for its code, and 16 for what that leaves open."""

import ast
import hashlib
import inspect
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from spatialpgg.games.rules.syntax import RulesSyntax
from spatialpgg.provenance.code_digest import syntax_digest

HALF = 16  # digits
INEXACT = frozenset(  # functions whose last bit differs between CPUs or between versions of a library
    """
    exp exp2 expm1 log log2 log10 log1p logaddexp logaddexp2 pow power float_power cbrt hypot logspace geomspace
    sin cos tan sinh cosh tanh asin acos atan atan2 asinh acosh atanh arcsin arccos arctan arctan2 arcsinh arccosh
    arctanh sinc i0 erf erfc gamma lgamma dot vdot inner matmul tensordot einsum convolve correlate linalg fft polyfit
    """.split()  # noqa: SIM905
)


def digest_of_code(tree: ast.Module) -> str:
    return syntax_digest(tree)[:HALF]


def digest_of_rules(syntax: RulesSyntax, names: dict[str, Any], data: Mapping[str, bytes]) -> str:
    """Return both halves. Where the constants could differ by machine, the data that they are made from stand in."""
    if constants_may_vary(syntax):
        contents = [hashlib.sha256(content).hexdigest() for content in data.values()]
        return digest_of_code(syntax.tree) + _digest(contents)
    return digest_of_code(syntax.tree) + _digest_of_constants(names)


def has_digest(wanted: str, syntax: RulesSyntax, names: dict[str, Any], data: Mapping[str, bytes]) -> bool:
    """Tell whether these are the rules of a stored run. Those of 0.3.0 were known by their constants in every case."""
    code = digest_of_code(syntax.tree)
    if constants_may_vary(syntax) and not data:
        return wanted.startswith(code)
    return wanted in (digest_of_rules(syntax, names, data), code + _digest_of_constants(names))


def _digest_of_constants(names: dict[str, Any]) -> str:
    """Digest their values, since they may have been read from other files."""
    found: dict[str, Any] = {}
    for name, value in names.items():
        function = getattr(value, "py_func", value)
        if inspect.isfunction(function):
            found[name] = _constants_of(function)
        elif not name.startswith("__") and not isinstance(value, ModuleType):
            found[name] = value
    return _digest(found)


def _constants_of(function: FunctionType) -> list[Any]:
    """Return a function's defaults and its closure."""
    cells = function.__closure__ or ()
    constants: list[Any] = [function.__defaults__, [cell.cell_contents for cell in cells]]
    if function.__kwdefaults__:
        constants.append(function.__kwdefaults__)
    return constants


def constants_may_vary(syntax: RulesSyntax) -> bool:
    """Tell whether the last bit of a constant could depend on the CPU, or on the version of a library."""
    for node in syntax.nodes_run_on_reading():
        match node:
            case ast.ImportFrom(module="numpy", names=[ast.alias(name="*")]):  # each version brings other names
                return True
            case ast.BinOp(op=ast.MatMult()) | ast.AugAssign(op=ast.MatMult()) | ast.Attribute(attr="dot"):
                return True
            case ast.BinOp(op=ast.Pow(), right=exponent) | ast.AugAssign(op=ast.Pow(), value=exponent):
                if not _is_square(exponent) and not _has_only_numbers(node):
                    return True
            case ast.Name() | ast.Attribute():
                function = syntax.library_name(node).rpartition(".")[2]
                if function in INEXACT:
                    return True
    return False


def _is_square(exponent: ast.expr) -> bool:
    return isinstance(exponent, ast.Constant) and exponent.value == 2


def _has_only_numbers(node: ast.AST) -> bool:
    return not any(isinstance(part, ast.Name) for part in ast.walk(node))


def _digest(value: Any) -> str:
    return hashlib.sha256(_spelled(value).encode()).hexdigest()[:HALF]


def _spelled(value: Any) -> str:
    """Return a text for the value that is the same in every process. Of an unknown object only the type counts."""
    if isinstance(value, dict):
        return _spelled([(str(key), item) for key, item in value.items()])
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_spelled, value))}]"
    if isinstance(value, np.ndarray | np.generic):
        type_without_byte_order = value.dtype.str[1:]
        return f"{type_without_byte_order}{value.tolist()!r}"
    if isinstance(value, int | float | complex | str | bytes | None):
        return repr(value)
    return type(value).__name__
