"""Whether release 0.3.0 can have played a file of rules otherwise than it was meant, judged from the text alone.

That release checked no operation. Where the text leaves a doubt, a run that it stored is not used again.
"""

import ast
from collections.abc import Iterator
from functools import lru_cache

from spatialpgg.games.rules.definition import RulesDefinition
from spatialpgg.games.rules.engine.rewriting.unset import doubtful_reads
from spatialpgg.games.rules.engine.static_types import UNKNOWN, StaticTypes, last_name
from spatialpgg.games.rules.syntax import Function, RulesSyntax, local_names, root_of

POWER = "an integer to a negative power was 0, and the last bit of a power depended on the engine"
UNSET = "a variable that had not been set was read as 0"
TRUTHS = "the sum of two truths could be 1 where it is 2"
FRACTION = "a fraction that was stored among integers was dropped"
OVERFLOW = "an integer that passed 64 bits wrapped around"
NAN = "a value that was not a number could pass unnoticed"
START = "`start` could be run twice in a game without traits"
TYPES = "some of NumPy's types and functions depended on the engine"

MAKE_NAN = {"log", "log2", "log10", "log1p", "sqrt", "asin", "acos", "arcsin", "arccos", "nan", "exp", "sinh", "cosh"}
OF_ODD_TYPES = {"float32", "uint64", "empty", "empty_like", "pow", "power", "prod", "add", "fill"}
LARGE = 2**16  # a factor that soon makes an integer overflow


@lru_cache(maxsize=64)
def doubts_about(source: str, definition: RulesDefinition, is_compiled: bool) -> list[str]:
    """Return what that release may have done wrong, each once."""
    syntax = RulesSyntax(ast.parse(source))
    finder = _DoubtFinder(syntax, StaticTypes(syntax, definition), is_compiled)
    found: list[str] = []
    if "start" in syntax.functions and not definition.traits:
        found.append(START)
    for function in syntax.functions_in_play():
        if isinstance(function, ast.FunctionDef) and is_compiled and doubtful_reads(function):
            found.append(UNSET)
        found += finder.in_function(function)
    return list(dict.fromkeys(found))


class _DoubtFinder:
    def __init__(self, syntax: RulesSyntax, types: StaticTypes, is_compiled: bool) -> None:
        self._syntax = syntax
        self._types = types
        self._is_compiled = is_compiled

    def in_function(self, function: Function) -> Iterator[str]:
        own_names = local_names(function)
        harmless: set[ast.AST] = set()
        for node in ast.walk(function):
            harmless.update(_exp_in_fermi_function(node))

        for node in ast.walk(function):
            match node:
                case ast.BinOp():
                    yield from self._in_operation(node)
                case ast.AugAssign():
                    operation = ast.BinOp(node.target, node.op, node.value)
                    yield from self._in_operation(operation)
                    yield from self._in_store(node.target, operation)
                case ast.Assign():
                    for target in node.targets:
                        yield from self._in_store(target, node.value)
                case ast.AnnAssign():
                    yield from self._in_store(node.target, node.value or UNKNOWN)
                case ast.Name() | ast.Attribute() if node not in harmless:
                    yield from self._in_name(node, own_names)

    def _in_name(self, node: ast.Name | ast.Attribute, own_names: set[str]) -> Iterator[str]:
        function = self._syntax.library_name(node, own_names).rpartition(".")[2]
        is_odd_method = isinstance(node, ast.Attribute) and node.attr in ("fill", "prod")
        if function in MAKE_NAN:
            yield NAN
        elif function in OF_ODD_TYPES or is_odd_method:
            yield TYPES

    def _in_operation(self, node: ast.BinOp) -> Iterator[str]:
        types = self._types
        match node:
            case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=2)):
                return
            case ast.BinOp(op=ast.Pow()):
                was_a_product = self._is_compiled and types.is_float(node.left) and types.is_whole(node.right)
                if not was_a_product:
                    yield POWER
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                if types.may_be_truth(node.left) and types.may_be_truth(node.right):
                    yield TRUTHS
            case ast.BinOp(op=ast.LShift()):
                yield OVERFLOW
            case ast.BinOp(op=ast.Mult()):
                if not types.is_float(node) and _has_large_integer(node):
                    yield OVERFLOW
            case ast.BinOp(op=ast.Div()) if last_name(node.right) == "sum":  # an array's 0 / 0
                yield NAN

    def _in_store(self, target: ast.expr, value: ast.expr) -> Iterator[str]:
        if isinstance(target, ast.Tuple):
            for part, its_value in zip(target.elts, _unpacked(value, len(target.elts)), strict=True):
                yield from self._in_store(part, its_value)
            return
        if self._types.is_float(target):
            return
        if isinstance(target, ast.Subscript) and not self._types.is_whole(value):
            yield FRACTION
        if not self._types.is_float(value) and _grows_by_itself(ast.unparse(root_of(target)), value):
            yield OVERFLOW


def _unpacked(value: ast.expr, count: int) -> list[ast.expr]:
    """Return an expression for each of so many targets. Where the text shows no parts, the whole stands for each."""
    if isinstance(value, ast.Tuple) and len(value.elts) == count:
        return value.elts
    return [value] * count


def _has_large_integer(node: ast.expr) -> bool:
    for part in ast.walk(node):
        if isinstance(part, ast.Constant) and isinstance(part.value, int) and part.value >= LARGE:
            return True
    return False


def _exp_in_fermi_function(node: ast.AST) -> list[ast.AST]:
    """Return the name `exp` in `a / (1 + exp(x))`, which is a number however large x is."""
    match node:
        case ast.BinOp(op=ast.Div(), right=ast.BinOp(op=ast.Add(), left=one, right=other)):
            if isinstance(one, ast.Constant) or isinstance(other, ast.Constant):
                return [term.func for term in (one, other) if isinstance(term, ast.Call) and last_name(term) == "exp"]
    return []


def _grows_by_itself(name: str, value: ast.expr) -> bool:
    """Tell whether a new value is a product or a power of the old one, or a sum of several old ones."""
    for node in ast.walk(value):
        match node:
            case ast.BinOp(op=ast.Mult() | ast.Pow()) if _uses(node, name):
                return True
            case ast.BinOp(op=ast.Add() | ast.Sub()) if _uses(node.left, name) and _uses(node.right, name):
                return True
    return False


def _uses(node: ast.expr, name: str) -> bool:
    return any(isinstance(part, ast.Name | ast.Attribute) and ast.unparse(part) == name for part in ast.walk(node))
