"""Reads and runs a user's Python file of rules. Only a user's own naming of the file leads here, and never a record."""

import ast
import inspect
import logging
import tokenize
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.games.rules.data_files import NUMPY_READERS, DataFiles
from spatialpgg.games.rules.definition import HOOKS, RulesDefinition, RulesFile, place_in, place_of, plain_words
from spatialpgg.games.rules.digest import digest_of_code, digest_of_rules, has_digest
from spatialpgg.games.rules.syntax import Function, RulesSyntax, local_names, root_of
from spatialpgg.inputs.validation_errors import likely

LIBRARIES = ("math", "numpy", "numba", "typing", "__future__")
CHANGING_METHODS = ("append", "extend", "insert", "pop", "remove", "clear", "add", "update", "setdefault", "fill")
DECLARATIONS = ("strategies", "parameters", "traits")
log = logging.getLogger(__name__)
OWN_STREAM = "these random numbers do not follow the run's seed; draw with world.random() or world.integer(n)"


def read_rules(path: Path, wanted: str | None = None) -> RulesFile:
    """With the digest that is `wanted`, a file with other code is refused before it is run."""
    try:
        with tokenize.open(path) as file:
            source = file.read()
        tree = ast.parse(source, str(path))
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        if line := getattr(error, "lineno", None):
            raise Refusal(f"{path}, line {line}: {getattr(error, 'msg', error)}") from None
        raise Refusal(f"{path}: is not Python in UTF-8; save it with that encoding") from None
    if wanted and not wanted.startswith(digest_of_code(tree)):
        raise Refusal(f"game: {path} is not the code that made this run; only comments and layout may differ")
    syntax = RulesSyntax(tree)
    for line, problem in chain(_forbidden(tree), _foreign_streams(syntax), _outside_state(syntax)):
        raise Refusal(f"{place_in(path, source, line)}: {problem}")
    names: dict[str, Any] = {"__name__": "rules"}
    data_files = DataFiles(path)
    try:
        with data_files.serving(names):
            exec(compile(tree, str(path), "exec"), names)
    except Exception as error:
        raise Refusal(f"{place_of(error, path, source)}: {plain_words(error)}") from None
    try:
        _check_functions(names, tree)
        if wanted and not has_digest(wanted, syntax, names, data_files.contents):
            raise ValueError("its constants have other values than those that made this run")
        digest = wanted or digest_of_rules(syntax, names, data_files.contents)
        declared = (names.get(name, {}) for name in DECLARATIONS)
        game = RulesDefinition.checked(*declared, "update" not in names, digest)  # type: ignore[call-arg]
    except ValueError as error:
        lines = [node.lineno for node in tree.body if _defines(node) == str(error).split(":")[0].split(".")[0]]
        raise Refusal(f"{path}{f', line {lines[-1]}' if lines else ''}: {error}") from None
    for line, problem in _lost_fractions(tree, game):
        raise Refusal(f"{place_in(path, source, line)}: {problem}")
    return RulesFile(game, path, source, names, data_files.contents)


def _defines(node: ast.stmt) -> str:
    target = node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", node)
    return getattr(target, "id", getattr(target, "name", ""))


def _is_text(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _lost_fractions(tree: ast.Module, game: RulesDefinition) -> Iterator[tuple[int, str]]:
    """NumPy and numba both drop them in silence. This sees the plain cases."""
    floats = {*game.parameters, "noise", "random", *(name for name, each in game.traits.items() if each.dtype == float)}

    def has_fraction(node: ast.AST) -> bool:
        if isinstance(node, ast.BinOp):
            parts = [] if isinstance(node.op, ast.FloorDiv) else [node.left, node.right]
            return isinstance(node.op, ast.Div) or any(map(has_fraction, parts))
        if isinstance(node, ast.Subscript | ast.Call):
            return has_fraction(node.func if isinstance(node, ast.Call) else node.value)
        value = getattr(node, "value", None)
        return getattr(node, "attr", None) in floats or (isinstance(value, float) and not value.is_integer())

    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.AugAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            name = getattr(getattr(target, "value", None), "attr", None)
            if name in game.traits and name not in floats and has_fraction(node.value):
                yield (
                    node.lineno,
                    f"the trait {name} is an integer, so a fraction would be lost; declare it as 0.0, or use int()",
                )


def _forbidden(tree: ast.Module) -> Iterator[tuple[int, str]]:
    """What could change a run behind the back of its digest or its seed."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = f"{'.' * node.level}{node.module or ''}." if isinstance(node, ast.ImportFrom) else ""
            for parts in (f"{module}{alias.name}".split(".") for alias in node.names):
                if "random" in parts:
                    yield node.lineno, OWN_STREAM
                if parts[0] not in LIBRARIES:
                    yield node.lineno, "only math, numpy and numba can be imported, since a run records this file alone"
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Attribute) and node.value.attr == "random":
            yield node.lineno, OWN_STREAM
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            ways = f"{node.attr}[site] = ... or {node.attr}[:] = ..."
            yield node.lineno, f"only the values of sites can be set, as in {ways}; parameters are fixed"
        elif isinstance(node, ast.Compare) and any(map(_is_text, [node.left, *node.comparators])):
            if not any(getattr(each, "id", "") == "__name__" for each in ast.walk(node)):
                yield (
                    node.lineno,
                    "a strategy is its index, and no text; write a line such as `D, C = 0, 1`, and use those",
                )
        elif isinstance(node, ast.Global):
            yield node.lineno, "compiled rules cannot change a global name; keep the value in a trait"
        elif isinstance(node, ast.Name) and node.id in ("exec", "eval", "__import__"):
            yield node.lineno, "no other code can be run, since a run records this file alone"


def _foreign_streams(syntax: RulesSyntax) -> Iterator[tuple[int, str]]:
    """NumPy's random numbers, under whatever name they have been imported."""
    hidden: dict[ast.AST, set[str]] = {}
    for function in syntax.functions.values():
        hidden |= dict.fromkeys(ast.walk(function), local_names(function))
    for node in ast.walk(syntax.tree):
        match node:
            case ast.Name(ctx=ast.Load()) | ast.Attribute():
                if syntax.library_name(node, hidden.get(node, ())) == "numpy.random":
                    yield node.lineno, OWN_STREAM
            case ast.Call(func=ast.Name(id="getattr"), args=[_, ast.Constant(value="random")]):
                yield node.lineno, OWN_STREAM


def _outside_state(syntax: RulesSyntax) -> Iterator[tuple[int, str]]:
    """A file that is read or a constant that is changed during a run. No digest or checkpoint would hold either."""
    for function in syntax.functions_in_play():
        own = {name for node in ast.walk(function) if isinstance(node, Function) for name in local_names(node)}
        for node in ast.walk(function):
            match node:
                case ast.Call() if _reads_file(syntax.library_name(node.func, own), node):
                    yield node.lineno, "read a file outside the functions, so that a run can record what it held"
                    continue
                case ast.Subscript(ctx=ast.Store()):
                    changed = root_of(node)
                case ast.Attribute(attr=method) if method in CHANGING_METHODS:
                    changed = root_of(node.value)
                case _:
                    continue
            if isinstance(changed, ast.Name) and changed.id not in own and not syntax.library_name(changed):
                yield node.lineno, f"{changed.id} is a constant, since it stands outside the functions; use a trait"


def _reads_file(function: str, call: ast.Call) -> bool:
    """A file may be opened for writing, as a log."""
    if function == "builtins.open":
        modes = [*call.args[1:2], *(keyword.value for keyword in call.keywords if keyword.arg == "mode")]
        return not modes or "r" in str(getattr(modes[0], "value", "r"))
    return function in [f"numpy.{reader}" for reader in NUMPY_READERS]


def _check_functions(names: dict[str, Any], tree: ast.Module) -> None:
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}
    for name in map(_defines, tree.body):
        meant = likely(name, [each for each in (*HOOKS, *DECLARATIONS) if each not in names], {})
        if meant and name not in (*used, *HOOKS, *DECLARATIONS):
            raise ValueError(f"{name}: is never used; did you mean {meant}?")
        if inspect.isfunction(names.get(name)) and name not in (*used, *HOOKS):
            log.warning("the function %s is never called; those that a run calls are %s", name, ", ".join(HOOKS))
    for name, arguments in ((name, arguments) for name, arguments in HOOKS.items() if name in names):
        function = getattr(names[name], "py_func", names[name])
        if not inspect.isfunction(function) or function.__code__.co_argcount != len(arguments.split(",")):
            raise ValueError(f"{name}: should be a function, as in `def {name}({arguments}):`")
    for node in (node for node in tree.body if _defines(node) in ("payoff", "alike", "finished")):
        if isinstance(node, ast.FunctionDef) and not any(isinstance(each, ast.Return) for each in ast.walk(node)):
            raise ValueError(f"{node.name}: returns nothing; end it with `return` and its value")
    if "payoff" not in names and "update" not in names:
        raise ValueError(
            f"payoff: is missing; write `def payoff({HOOKS['payoff']}):`, which returns what a player earns"
        )
    for name in ("imitate", "alike") if "update" in names else ():
        if name in names and name not in used:
            raise ValueError(f"{name}: would never be called, since update replaces the whole step")
