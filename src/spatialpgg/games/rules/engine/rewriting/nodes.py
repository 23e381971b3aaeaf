"""The pieces of syntax that rewritten rules are made of."""

import ast
from typing import Any

import numpy as np

from spatialpgg.games.rules.engine import guards, operators, views

PREFIX = "_checked_"  # of every name that is added
_OUR_NAMES = vars(guards) | vars(operators) | vars(views)
ADDED_NAMES = {PREFIX + name: value for name, value in _OUR_NAMES.items()}
OPERATORS = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.FloorDiv: "floor_divide",
    ast.Mod: "remainder",
    ast.Pow: "power",
    ast.LShift: "shift_left",
    ast.RShift: "shift_right",
    ast.BitAnd: "bitwise_and",
    ast.BitOr: "bitwise_or",
    ast.BitXor: "bitwise_xor",
}


class KeepingLines(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> Any:
        """What takes the place of a node keeps its line."""
        made = super().visit(node)
        replacements = made if isinstance(made, list) else [made]
        for replacement in replacements:
            if replacement is not node:
                ast.copy_location(replacement, node)
        return made


def load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def through(function: str, *arguments: ast.expr) -> ast.Call:
    """Return a call of this function of `guards`, `operators` or `views`."""
    return ast.Call(load(PREFIX + function), list(arguments), [])


def each_through(guard: str, nodes: list[ast.expr]) -> list[ast.expr]:
    is_left_alone = ast.Starred | ast.GeneratorExp | ast.Constant
    return [node if isinstance(node, is_left_alone) else through(guard, node) for node in nodes]


def is_number(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, int | float)


def operation(sign: ast.operator, left: ast.expr, right: ast.expr) -> ast.expr:
    """Return what takes the place of a binary operator. Both operands have been rewritten."""
    name = OPERATORS.get(type(sign))
    if name is None:
        return ast.BinOp(left, sign, right)
    if is_number(left) and is_number(right):
        constant = _folded(name, left, right)
        if constant:
            return constant
    if name == "power" and _has_minus(right):
        name = "fractional_power"
    return through(name, left, right)


def _has_minus(exponent: ast.expr) -> bool:
    """Tell `-2`, `-k`, and a product that begins so."""
    match exponent:
        case ast.Constant(value=int() | float() as value):
            return value < 0
        case ast.Call(func=ast.Name(id=name)) if name == f"{PREFIX}multiply":
            return any(map(_has_minus, exponent.args))
        case ast.Call(func=ast.Name(id=name)):
            return name == f"{PREFIX}negative"
    return False


def _folded(name: str, left: Any, right: Any) -> ast.Constant | None:
    """Work out an operation on two numbers now, as Python's compiler does. One that fails is left to the run."""
    a = left.value
    b = right.value
    is_power_of_floats = name == "power" and (b < 0 or isinstance(a + b, float))
    try:
        with np.errstate(all="ignore"):
            value = a**b if is_power_of_floats else getattr(operators, name)(a, b)
    except (ArithmeticError, ValueError, TypeError):
        return None
    if isinstance(value, complex):
        return None
    return ast.Constant(float(value) if isinstance(value, float) else value)
