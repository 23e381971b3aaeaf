"""What the text of a Python file of rules tells, without being run: what its names mean, and what calls what."""

import ast
import builtins
import importlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spatialpgg.games.rules.definition import HOOKS

Function = ast.FunctionDef | ast.Lambda


def outside_functions(node: ast.AST) -> Iterator[ast.AST]:
    """Yield all that is within a node, in the order of the text, but not the bodies of its functions."""
    for child in ast.iter_child_nodes(node):
        yield child
        if isinstance(child, Function):
            yield from outside_functions(child.args)
        else:
            yield from outside_functions(child)


def arguments_of(function: Function) -> list[str]:
    return [node.arg for node in ast.iter_child_nodes(function.args) if isinstance(node, ast.arg)]


def local_names(function: Function) -> set[str]:
    names = set(arguments_of(function))
    shared: set[str] = set()
    for node in outside_functions(function):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef):
            names.add(node.name)
        elif isinstance(node, ast.Nonlocal):
            shared.update(node.names)
    return names - shared


def root_of(node: ast.expr) -> ast.expr:
    """Return `table` for `table[1][2]`."""
    while isinstance(node, ast.Subscript):
        node = node.value
    return node


def name_defined_by(statement: ast.stmt) -> str:
    """Return the name of the function or the variable that a statement defines, or "" for another statement."""
    match statement:
        case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name), *_]):
            return name
        case ast.AnnAssign() | ast.AugAssign() | ast.For() if isinstance(statement.target, ast.Name):
            return statement.target.id
    return ""


class Problem(NamedTuple):
    """Something in the text for which a file is refused."""

    line: int
    message: str


class RulesSyntax:
    """The syntax tree of a file, with its functions and the names that it takes from libraries."""

    def __init__(self, tree: ast.Module) -> None:
        self.tree = tree
        self.functions: dict[str, Function] = {}  # those outside any other, by name
        self._library_names = {name: f"builtins.{name}" for name in dir(builtins)}
        for node in outside_functions(tree):
            self._note_names(node)

    def _note_names(self, node: ast.AST) -> None:
        match node:
            case ast.Import():
                for alias in node.names:
                    self._note_import(alias)
            case ast.ImportFrom(names=[ast.alias(name="*")], module=str() as module):
                self._library_names |= {name: f"{module}.{name}" for name in _names_in(module)}
            case ast.ImportFrom():
                for alias in node.names:
                    self._library_names[alias.asname or alias.name] = f"{node.module}.{alias.name}"
            case ast.FunctionDef(name=name):
                self.functions[name] = node
                self._library_names.pop(name, None)
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                self._library_names[name] = self.library_name(value)
                if isinstance(value, ast.Lambda):
                    self.functions[name] = value

    def _note_import(self, alias: ast.alias) -> None:
        if alias.asname:
            self._library_names[alias.asname] = alias.name
        else:
            package = alias.name.partition(".")[0]  # `import numpy.linalg` brings the name numpy
            self._library_names[package] = package

    def library_name(self, node: ast.AST, hidden: Iterable[str] = ()) -> str:
        """Return "numpy.exp" for `np.exp`, and "" for what is not a library's. Local names are `hidden`."""
        if isinstance(node, ast.Name) and node.id not in hidden:
            return self._library_names.get(node.id, "")
        if isinstance(node, ast.Attribute):
            owner = self.library_name(node.value, hidden)
            if owner:
                return f"{owner}.{node.attr}"
        return ""

    def reached_from(self, nodes: Iterable[ast.AST]) -> set[str]:
        """Return the functions that these nodes name, and all that those name in turn."""
        found: set[str] = set()
        waiting = list(nodes)
        while waiting:
            node = waiting.pop()
            match node:
                case ast.Name(id=name, ctx=ast.Load()) if name in self.functions and name not in found:
                    found.add(name)
                    waiting += self._global_names_in(self.functions[name])
        return found

    def _global_names_in(self, function: Function) -> list[ast.AST]:
        hidden = local_names(function)
        return [node for node in ast.walk(function) if isinstance(node, ast.Name) and node.id not in hidden]

    def called_by(self, name: str) -> set[str]:
        """Return the functions that this one can call, directly or not."""
        return self.reached_from(self._global_names_in(self.functions[name]))

    def recursive_functions(self) -> set[str]:
        return {name for name in self.functions if name in self.called_by(name)}

    def functions_in_play(self) -> list[Function]:
        """Return the functions that a run can call."""
        names = {name for name in HOOKS if name in self.functions}
        for hook in list(names):
            names |= self.called_by(hook)
        return [function for name, function in self.functions.items() if name in names]

    def nodes_run_on_reading(self) -> list[ast.AST]:
        """Return all that can take part in working out the file's constants."""
        nodes = list(outside_functions(self.tree))
        for name in sorted(self.reached_from(nodes)):
            nodes += ast.walk(self.functions[name])
        return nodes


def _names_in(module: str) -> list[str]:
    """Return what `from module import *` brings. A stored text may name any module, so only these two are looked at."""
    if module not in ("math", "numpy"):
        return []
    library = importlib.import_module(module)
    public = [name for name in dir(library) if not name.startswith("_")]
    return getattr(library, "__all__", public)
