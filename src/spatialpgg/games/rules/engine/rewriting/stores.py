"""Rewrites `=`, `+=` and their like, so that nothing is lost where a value goes into an array or a list."""

import ast
import itertools

from spatialpgg.games.rules.engine.rewriting.nodes import PREFIX, KeepingLines, load, operation, through
from spatialpgg.games.rules.syntax import RulesSyntax, root_of


class CheckingStores(KeepingLines):
    """A trait may be infinite for a moment only in a file that speaks of infinity itself."""

    def __init__(self, syntax: RulesSyntax) -> None:
        self._allows_infinity = _speaks_of_infinity(syntax.tree)
        self._dictionaries = _names_of_dictionaries(syntax.tree)
        self._numbers = itertools.count()

    def visit_Expr(self, node: ast.Expr) -> list[ast.stmt]:
        match node.value:
            case ast.Call(func=ast.Attribute(attr="fill", value=array), args=[value]):
                whole = ast.Subscript(array, ast.Slice(), ast.Store())
                return self.visit(ast.copy_location(ast.Assign([whole], value), node))
        return [node]

    def visit_Assign(self, node: ast.Assign) -> list[ast.stmt]:
        if not any(map(_has_subscript, node.targets)):
            return [node]
        statements: list[ast.stmt] = []
        value = self._kept(node.value, statements, always=True)
        for target in node.targets:
            self._assign(target, value, statements)
        return statements

    def visit_AnnAssign(self, node: ast.AnnAssign) -> list[ast.stmt]:
        if node.value is None or not isinstance(node.target, ast.Subscript):
            return [node]
        return self.visit_Assign(ast.Assign([node.target], node.value))

    def _assign(self, target: ast.expr, value: ast.expr, statements: list[ast.stmt]) -> None:
        if isinstance(target, ast.Tuple | ast.List) and not any(isinstance(each, ast.Starred) for each in target.elts):
            names = [self._new_name() for _ in target.elts]
            unpacked = ast.Tuple([ast.Name(name, ast.Store()) for name in names], ast.Store())
            statements.append(ast.Assign([unpacked], value))
            for part, name in zip(target.elts, names, strict=True):
                self._assign(part, load(name), statements)
        elif isinstance(target, ast.Subscript):
            is_in_world = isinstance(root_of(target), ast.Attribute)
            target.value = self._kept(target.value, statements)
            statements.append(ast.Assign([target], self._storable(target.value, value, is_in_world)))
        else:
            statements.append(ast.Assign([target], value))

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        target = node.target
        if isinstance(node.value, ast.List | ast.ListComp) or isinstance(target, ast.Attribute):
            return [node]
        if isinstance(target, ast.Name):
            result = operation(node.op, load(target.id), node.value)
            return [ast.Assign([target], through("updated", load(target.id), result))]
        statements: list[ast.stmt] = []
        is_in_world = isinstance(root_of(target), ast.Attribute)
        target.value = self._kept(target.value, statements)
        target.slice = self._kept_index(target.slice, statements)
        result = operation(node.op, ast.Subscript(target.value, target.slice, ast.Load()), node.value)
        return [*statements, ast.Assign([target], self._storable(target.value, result, is_in_world))]

    def _storable(self, container: ast.expr, value: ast.expr, is_in_world: bool) -> ast.expr:
        if isinstance(container, ast.Name) and container.id in self._dictionaries:
            return value  # numba learns a dictionary's type only from this store
        checked = through("storable", container, value)
        if is_in_world and not self._allows_infinity:
            return through("finite", checked)
        return checked

    def _kept(self, node: ast.expr, statements: list[ast.stmt], always: bool = False) -> ast.expr:
        """Return a name for the value, so that it is worked out only once."""
        if isinstance(node, ast.Constant) or (isinstance(node, ast.Name) and not always):
            return node
        name = self._new_name()
        statements.append(ast.Assign([ast.Name(name, ast.Store())], node))
        return load(name)

    def _kept_index(self, index: ast.expr, statements: list[ast.stmt]) -> ast.expr:
        if isinstance(index, ast.Tuple):
            return ast.Tuple([self._kept_index(part, statements) for part in index.elts], ast.Load())
        if isinstance(index, ast.Slice):
            bounds = (index.lower, index.upper, index.step)
            return ast.Slice(*[bound and self._kept(bound, statements) for bound in bounds])
        return self._kept(index, statements)

    def _new_name(self) -> str:
        return f"{PREFIX}value_{next(self._numbers)}"


def _has_subscript(target: ast.expr) -> bool:
    return any(isinstance(part, ast.Subscript) for part in ast.walk(target))


def _speaks_of_infinity(tree: ast.Module) -> bool:
    for node in ast.walk(tree):
        match node:
            case ast.Name(id="inf") | ast.Attribute(attr="inf") | ast.Constant(value="inf"):
                return True
    return False


def _names_of_dictionaries(tree: ast.Module) -> set[str]:
    names = set()
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Dict() | ast.Call(func=ast.Name(id="dict"))):
                names.add(name)
    return names
