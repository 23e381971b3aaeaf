"""Finds where a function may read a variable that it has not set."""

import ast
from collections.abc import Sequence

from spatialpgg.games.rules.engine.rewriting.nodes import PREFIX, load, through
from spatialpgg.games.rules.syntax import arguments_of, local_names, outside_functions

COMPREHENSIONS = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def doubtful_reads(function: ast.FunctionDef) -> list[ast.Name]:
    """Return each use of a variable to which some path leads that does not set it."""
    found: list[ast.Name] = []
    unset = local_names(function) - set(arguments_of(function))
    for node in ast.walk(function):
        if isinstance(node, ast.Nonlocal):  # an inner function may set it, which no path here shows
            unset -= set(node.names)
    _follow(function.body, unset, found)
    return found


def names_set_by(node: ast.AST) -> set[str]:
    if isinstance(node, ast.Name):
        return {node.id}
    if isinstance(node, ast.Tuple | ast.List | ast.Starred):
        return {name for child in ast.iter_child_nodes(node) for name in names_set_by(child)}
    return set()


def _follow(statements: Sequence[ast.stmt], unset: set[str], found: list[ast.Name]) -> set[str]:
    """Return the variables that may still be unset after these statements."""
    for statement in statements:
        match statement:
            case ast.If():
                unset = _read(statement.test, unset, found)
                unset = _follow(statement.body, unset, found) | _follow(statement.orelse, unset, found)
            case ast.For():
                unset = _read(statement.iter, unset, found)
                _follow(statement.body, unset - names_set_by(statement.target), found)
                _follow(statement.orelse, unset, found)
            case ast.While():
                unset = _read(statement.test, unset, found)
                _follow(statement.body, unset, found)
                _follow(statement.orelse, unset, found)
            case ast.Try():
                for block in (statement.body + statement.orelse, statement.finalbody):
                    _follow(block, unset, found)
                for handler in statement.handlers:
                    _follow(handler.body, unset, found)
            case ast.With():
                unset = _follow(statement.body, unset, found)
            case ast.Match():
                for case in statement.cases:
                    _follow(case.body, unset, found)
            case ast.Return() | ast.Raise() | ast.Break() | ast.Continue():
                _read(statement, unset, found)
                unset = set()  # no path goes on from here
            case ast.FunctionDef():
                unset = unset - {statement.name}
            case _:
                unset = _read(statement, unset, found) - names_assigned_by(statement)
    return unset


def names_assigned_by(statement: ast.AST) -> set[str]:
    match statement:
        case ast.Assign():
            return {name for target in statement.targets for name in names_set_by(target)}
        case ast.AugAssign() | ast.AnnAssign() if statement.value:
            return names_set_by(statement.target)
    return set()


def _read(node: ast.AST, unset: set[str], found: list[ast.Name]) -> set[str]:
    """Note the doubtful reads in an expression or a simple statement. It may set variables too, with `:=`."""
    parts = [node, *outside_functions(node)]
    own: set[str] = set()
    for part in parts:
        if isinstance(part, ast.comprehension):
            own |= names_set_by(part.target)
    for part in parts:
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load) and part.id in unset - own:
            found.append(part)
    if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name) and node.target.id in unset:
        found.append(node.target)
    return unset - _surely_named_in(node)


def _surely_named_in(node: ast.AST) -> set[str]:
    """Return the variables that a `:=` sets on every path through an expression."""
    match node:
        case ast.BoolOp():
            return _surely_named_in(node.values[0])
        case ast.IfExp():
            return _surely_named_in(node.test)
        case ast.NamedExpr():
            return {node.target.id} | _surely_named_in(node.value)
    if isinstance(node, COMPREHENSIONS | ast.Lambda):
        return set()
    return {name for child in ast.iter_child_nodes(node) for name in _surely_named_in(child)}


def _mark_of(name: str) -> str:
    return f"{PREFIX}is_set_{name}"


class MarkingVariables(ast.NodeTransformer):
    """Gives each doubtful variable of one function a mark that says whether it has been set, and checks that."""

    def __init__(self, function: ast.FunctionDef) -> None:
        self._function = function
        self._reads = set(doubtful_reads(function))
        self._names = {read.id for read in self._reads}

    def rewrite(self) -> None:
        if self._names:
            self.generic_visit(self._function)
            self._function.body[:0] = self._marks(self._names, False, self._function)

    def _marks(self, names: set[str], is_set: bool, place: ast.AST) -> list[ast.stmt]:
        marks: list[ast.stmt] = []
        for name in sorted(names & self._names):
            mark = ast.Assign([ast.Name(_mark_of(name), ast.Store())], ast.Constant(is_set))
            marks.append(ast.copy_location(mark, place))
        return marks

    def _guarded(self, node: ast.Name) -> ast.expr:
        return ast.copy_location(through("if_set", load(_mark_of(node.id)), load(node.id)), node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._guarded(node) if node in self._reads and isinstance(node.ctx, ast.Load) else node

    def visit_Assign(self, node: ast.stmt) -> list[ast.AST]:
        return [self.generic_visit(node), *self._marks(names_assigned_by(node), True, node)]

    visit_AnnAssign = visit_Assign

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.AST]:
        self.generic_visit(node)
        if isinstance(node.target, ast.Name) and node.target in self._reads:
            return [ast.copy_location(ast.Expr(self._guarded(node.target)), node), node]
        return [node]

    def visit_For(self, node: ast.For) -> ast.For:
        self.generic_visit(node)
        node.body[:0] = self._marks(names_set_by(node.target), True, node)
        return node

    def visit_NamedExpr(self, node: ast.NamedExpr) -> ast.expr:
        """`(x := value)` becomes `now_set((x := value), (mark := True))`."""
        self.generic_visit(node)
        if node.target.id not in self._names:
            return node
        mark = ast.NamedExpr(ast.Name(_mark_of(node.target.id), ast.Store()), ast.Constant(True))
        return ast.copy_location(through("now_set", node, mark), node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> list[ast.AST]:
        return [node, *self._marks({node.name}, True, node)]
