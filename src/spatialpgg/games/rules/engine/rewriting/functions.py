"""Rewrites each function of a file: its arguments, its expressions and what it returns."""

import ast
from collections.abc import Iterator
from types import CodeType
from typing import Any

from spatialpgg.games.rules.definition import WORLD_METHODS, RulesFile
from spatialpgg.games.rules.engine.rewriting.calls import ORDERING, library_call
from spatialpgg.games.rules.engine.rewriting.nodes import (
    PREFIX,
    KeepingLines,
    each_through,
    is_number,
    load,
    operation,
    through,
)
from spatialpgg.games.rules.engine.rewriting.stores import CheckingStores
from spatialpgg.games.rules.engine.rewriting.unset import MarkingVariables
from spatialpgg.games.rules.syntax import Function, RulesSyntax, arguments_of, local_names, root_of

DEPTH = f"{PREFIX}depth"  # a further argument of a recursive function


def rewritten_code(rules: RulesFile) -> dict[CodeType, CodeType]:
    """Return the new code of each function in the file, by its old code. Nothing is run."""
    tree = ast.parse(rules.source)
    old = compile(tree, str(rules.path), "exec")
    syntax = RulesSyntax(tree)
    stores = CheckingStores(syntax)
    _CheckingExpressions(syntax, rules.definition.imitates).visit(tree)
    stores.visit(tree)
    new = compile(ast.fix_missing_locations(tree), str(rules.path), "exec")
    return dict(zip(_code_within(old), _code_within(new), strict=True))


def _code_within(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _code_within(constant)


class _CheckingExpressions(KeepingLines):
    def __init__(self, syntax: RulesSyntax, imitates: bool) -> None:
        self._syntax = syntax
        self._payoff = syntax.functions.get("payoff") if imitates else None
        self._recursive = {syntax.functions[name] for name in syntax.recursive_functions()}
        self._functions: list[Function] = []  # around the node at hand, from the outermost
        self._locals: set[str] = set()

    # Functions

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.FunctionDef:
        MarkingVariables(node).rewrite()
        self._visit_function(node)
        if node is self._payoff:
            ending = ast.Return(through("no_payoff"))
            node.body.append(ast.copy_location(ending, node))
        return node

    def visit_Lambda(self, node: ast.Lambda) -> ast.Lambda:
        self._visit_function(node)
        if node is self._payoff:
            node.body = through("finite_payoff", node.body)
        return node

    def _visit_function(self, node: Function) -> None:
        outer_locals = self._locals
        self._locals = outer_locals | local_names(node)
        self._functions.append(node)
        self.generic_visit(node)
        self._functions.pop()
        self._locals = outer_locals
        _make_positional(node.args)
        if self._counts_depth(node):
            self._add_depth(node)

    def _counts_depth(self, function: Function | None) -> bool:
        return isinstance(function, ast.FunctionDef) and function in self._recursive and not function.args.vararg

    def _add_depth(self, function: Any) -> None:
        function.args.args.append(ast.arg(DEPTH))
        function.args.defaults.append(ast.Constant(0))
        function.body.insert(0, ast.copy_location(ast.Expr(through("check_depth", load(DEPTH))), function))

    def visit_Return(self, node: ast.Return) -> ast.Return:
        self.generic_visit(node)
        if self._functions[-1] is self._payoff:
            node.value = through("finite_payoff", node.value or through("no_payoff"))
        return node

    # Expressions

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        return operation(node.op, self.visit(node.left), self.visit(node.right))

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        operand = node.operand = self.visit(node.operand)
        match node.op:
            case ast.USub() if is_number(operand):
                return ast.Constant(-operand.value)
            case ast.USub():
                return through("negative", operand)
            case ast.UAdd():
                return through("as_number", operand)
            case ast.Invert():
                return through("inverted", operand)
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.Compare:
        self.generic_visit(node)
        if any(isinstance(sign, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for sign in node.ops):
            node.left, *node.comparators = each_through("no_nan", [node.left, *node.comparators])
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.Subscript:
        self.generic_visit(node)
        indices = _indices_of(node)
        may_be_tuple = not isinstance(root_of(node), ast.Attribute)
        if isinstance(node.ctx, ast.Load) and may_be_tuple and self._is_variable(node.slice):
            node.value = through("of_one_type", node.value)
        checked = [through("as_index", index) if self._is_variable(index) else index for index in indices]
        node.slice = ast.Tuple(checked, ast.Load()) if isinstance(node.slice, ast.Tuple) else checked[0]
        return node

    def _is_variable(self, index: ast.expr) -> bool:
        if isinstance(index, ast.Name):
            return index.id in self._locals
        return not isinstance(index, ast.Constant | ast.Slice | ast.Tuple | ast.Starred)

    def visit_For(self, node: ast.For) -> list[ast.stmt]:
        self.generic_visit(node)
        may_be_sites = isinstance(node.iter, ast.Call) and getattr(node.iter.func, "attr", "") in WORLD_METHODS
        if not isinstance(node.target, ast.Name) or not (may_be_sites or isinstance(node.iter, ast.Name | ast.Tuple)):
            return [node]
        among = f"{PREFIX}among_{node.lineno}_{node.col_offset}"
        kept = ast.Assign([ast.Name(among, ast.Store())], through("of_one_type", node.iter))
        node.iter = load(among)
        if self._functions and "world" in arguments_of(self._functions[-1]):
            note = ast.Expr(through("note_site", load(node.target.id), load(among), load("world")))
            node.body.insert(0, ast.copy_location(note, node))
        return [kept, node]

    def visit_Call(self, node: ast.Call) -> ast.expr:
        name = self._syntax.library_name(node.func, self._locals)
        self.generic_visit(node)
        if name:
            return library_call(name, node)
        match node.func:
            case ast.Attribute(attr=method) if method in ORDERING:
                node.func.value = through("no_nan", node.func.value)
            case ast.Attribute(attr="prod"):
                node.func.value = through("factors", node.func.value)
            case ast.Name(id=called) if called not in self._locals and self._functions:
                caller = self._functions[0]
                if self._counts_depth(caller) and self._counts_depth(self._syntax.functions.get(called)):
                    deeper = ast.BinOp(load(DEPTH), ast.Add(), ast.Constant(1))
                    node.keywords.append(ast.keyword(DEPTH, deeper))
        return node


def _indices_of(node: ast.Subscript) -> list[ast.expr]:
    return node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]


def _make_positional(arguments: ast.arguments) -> None:
    """numba knows no keyword-only arguments. As ordinary ones they can be given in the same way."""
    if arguments.vararg:
        return
    for argument, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        arguments.args.append(argument)
        if default or arguments.defaults:
            arguments.defaults.append(default or ast.Constant(None))
    arguments.kwonlyargs = []
    arguments.kw_defaults = []
