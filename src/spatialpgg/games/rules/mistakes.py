"""Usual mistakes in a file of rules that Python itself would let pass. They are sought once the file has been run."""

import ast
import inspect
import logging
from collections.abc import Iterator
from typing import Any

from spatialpgg.games.rules.definition import HOOKS, RulesDefinition
from spatialpgg.games.rules.syntax import Problem, name_defined_by
from spatialpgg.inputs.validation_errors import likely

DECLARATIONS = ("strategies", "parameters", "traits")
SPECIAL_NAMES = (*HOOKS, *DECLARATIONS)
HOOKS_WITH_A_VALUE = ("payoff", "alike", "finished")

log = logging.getLogger(__name__)


def check_functions(names: dict[str, Any], tree: ast.Module) -> None:
    """Check the `names` that the file has defined. Raises a ValueError that begins with the name at fault."""
    used = _names_read_in(tree)
    _check_unused_names(names, tree, used)
    _check_arguments(names)
    _check_returns(tree)
    _check_choice_of_hooks(names, used)


def _names_read_in(tree: ast.Module) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}


def _check_unused_names(names: dict[str, Any], tree: ast.Module, used: set[str]) -> None:
    """Refuse one that looks like a misspelled hook or declaration, and warn of any other function."""
    missing = [name for name in SPECIAL_NAMES if name not in names]
    for statement in tree.body:
        name = name_defined_by(statement)
        if name in used or name in HOOKS:
            continue
        meant = likely(name, missing, {})
        if meant and name not in DECLARATIONS:
            raise ValueError(f"{name}: is never used; did you mean {meant}?")
        if inspect.isfunction(names.get(name)):
            log.warning("the function %s is never called; those that a run calls are %s", name, ", ".join(HOOKS))


def _check_arguments(names: dict[str, Any]) -> None:
    for hook, arguments in HOOKS.items():
        if hook not in names:
            continue
        function = getattr(names[hook], "py_func", names[hook])  # the user may have compiled it
        if not inspect.isfunction(function) or function.__code__.co_argcount != len(arguments.split(",")):
            raise ValueError(f"{hook}: should be a function, as in `def {hook}({arguments}):`")


def _check_returns(tree: ast.Module) -> None:
    for statement in tree.body:
        if isinstance(statement, ast.FunctionDef) and statement.name in HOOKS_WITH_A_VALUE:
            has_return = any(isinstance(node, ast.Return) for node in ast.walk(statement))
            if not has_return:
                raise ValueError(f"{statement.name}: returns nothing; end it with `return` and its value")


def _check_choice_of_hooks(names: dict[str, Any], used: set[str]) -> None:
    if "update" in names:
        for hook in ("imitate", "alike"):
            if hook in names and hook not in used:
                raise ValueError(f"{hook}: would never be called, since update replaces the whole step")
    elif "payoff" not in names:
        heading = f"def payoff({HOOKS['payoff']}):"
        raise ValueError(f"payoff: is missing; write `{heading}`, which returns what a player earns")


def lost_fractions(tree: ast.Module, definition: RulesDefinition) -> Iterator[Problem]:
    """Yield the plain cases of a fraction that is put into an integer trait. NumPy and numba drop it in silence."""
    floats = definition.float_names | {"random"}
    for node in ast.walk(tree):
        if not isinstance(node, ast.Assign | ast.AugAssign):
            continue
        name = _field_set_by(node)
        if name in definition.traits and name not in floats and _has_fraction(node.value, floats):
            message = f"the trait {name} is an integer, so a fraction would be lost; declare it as 0.0, or use int()"
            yield Problem(node.lineno, message)


def _field_set_by(assignment: ast.Assign | ast.AugAssign) -> str | None:
    """Return `age` for `world.age[site] = ...`."""
    target = assignment.targets[0] if isinstance(assignment, ast.Assign) else assignment.target
    match target:
        case ast.Subscript(value=ast.Attribute(attr=name)):
            return name
    return None


def _has_fraction(node: ast.expr, floats: set[str]) -> bool:
    match node:
        case ast.BinOp(op=ast.Div()):
            return True
        case ast.BinOp(op=ast.FloorDiv()):
            return False
        case ast.BinOp():
            return _has_fraction(node.left, floats) or _has_fraction(node.right, floats)
        case ast.Subscript(value=source) | ast.Call(func=source):
            return _has_fraction(source, floats)
        case ast.Attribute(attr=name):
            return name in floats
        case ast.Constant(value=float() as number):
            return not number.is_integer()
    return False
