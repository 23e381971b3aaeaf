"""What the text of a file of rules tells of an expression: surely whole, surely a float, or perhaps a truth."""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from spatialpgg.games.rules.definition import HOOKS, RulesDefinition
from spatialpgg.games.rules.engine.rewriting.unset import names_set_by
from spatialpgg.games.rules.syntax import Function, RulesSyntax, arguments_of, local_names

GIVE_INTEGERS = {"len", "int", "range", "integer", "neighbours", "group", "argmax", "argmin", "count_nonzero", "bool"}
GIVE_FLOATS = {"float", "float64", "random", "mean", "zeros", "ones"}  # the last two unless they are given a type
KEEP_TYPE = {"min", "max", "abs", "sum", "copy", "enumerate"}
SITE = ast.Constant(0)  # stands for an argument that the engine gives
UNKNOWN = ast.Constant(None)
RETURNED = "return"  # stands for the name of a variable that holds what a function returns

TypeTest = Callable[[ast.expr], bool]


class _Variable(NamedTuple):
    function: Function | None  # in which it is local
    name: str


class StaticTypes:
    def __init__(self, syntax: RulesSyntax, definition: RulesDefinition) -> None:
        self._functions = syntax.functions
        self._float_fields = definition.float_names
        self._integer_fields = {"strategy", "sites", "round", *definition.traits} - self._float_fields
        self._owners: dict[ast.Name, Function] = {}  # of each use of a local name
        self._values: dict[_Variable, list[ast.expr]] = defaultdict(list)  # all that a variable is ever given
        self._under_test: set[tuple[_Variable, TypeTest]] = set()
        for name, function in syntax.functions.items():
            self._note_function(name, function)
        for node in ast.walk(syntax.tree):
            self._note_assignments(node)

    def is_whole(self, node: ast.expr) -> bool:
        variable = self._variable_of(node)
        if variable:
            return self._test_values(variable, self.is_whole, all)
        match node:
            case ast.Constant():
                return isinstance(node.value, int)
            case ast.Attribute():
                return node.attr in self._integer_fields
            case ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return True
            case ast.BinOp(op=ast.Div()):
                return False
            case ast.Call() if last_name(node) == "round":
                return len(node.args) == 1
            case ast.Call() if last_name(node) in (*GIVE_INTEGERS, "floor", "ceil"):
                return True
        sources = _sources_of(node)
        return bool(sources) and all(map(self.is_whole, sources))

    def is_float(self, node: ast.expr) -> bool:
        variable = self._variable_of(node)
        if variable:
            return self._test_values(variable, self.is_float, all)
        match node:
            case ast.Constant():
                return isinstance(node.value, float)
            case ast.Attribute():
                return node.attr in self._float_fields
            case ast.BinOp():
                return isinstance(node.op, ast.Div) or self.is_float(node.left) or self.is_float(node.right)
            case ast.Call() if last_name(node) in GIVE_FLOATS:
                return len(node.args) + len(node.keywords) <= 1
        sources = _sources_of(node)
        return bool(sources) and all(map(self.is_float, sources))

    def may_be_truth(self, node: ast.expr) -> bool:
        variable = self._variable_of(node)
        if variable:
            return self._test_values(variable, self.may_be_truth, any)
        match node:
            case ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return True
            case ast.BinOp():
                is_logic = isinstance(node.op, ast.BitAnd | ast.BitOr | ast.BitXor | ast.Mult)
                return is_logic and self.may_be_truth(node.left) and self.may_be_truth(node.right)
            case ast.Call():
                return last_name(node) in ("any", "all")
        return any(map(self.may_be_truth, _sources_of(node)))

    def _variable_of(self, node: ast.expr) -> _Variable | None:
        """Return the variable for a name, or for a call of one of the file's own functions."""
        match node:
            case ast.Name(id=name):
                return _Variable(self._owners.get(node), name)
            case ast.Call(func=ast.Name(id=name)) if name in self._functions:
                return _Variable(self._functions[name], RETURNED)
        return None

    def _test_values(self, variable: _Variable, test: TypeTest, join: Callable[[Iterable[bool]], bool]) -> bool:
        """Test all that a variable is given, and join the answers."""
        if (variable, test) in self._under_test:  # it feeds itself, so its other values decide
            return join([])
        self._under_test.add((variable, test))
        values = self._values[variable] or [UNKNOWN]
        answer = join(map(test, values))
        self._under_test.remove((variable, test))
        return answer

    def _note_function(self, name: str, function: Function) -> None:
        given = SITE if name in HOOKS else UNKNOWN
        for argument in arguments_of(function):
            self._values[_Variable(function, argument)].append(given)

        own_names = local_names(function)
        returned = []
        for node in ast.walk(function):
            if isinstance(node, ast.Name) and node.id in own_names:
                self._owners[node] = function
            elif isinstance(node, ast.Return):
                returned.append(node.value or UNKNOWN)
        self._values[_Variable(function, RETURNED)] = returned

    def _note_assignments(self, node: ast.AST) -> None:
        match node:
            case ast.Assign():
                for target in node.targets:
                    self._note_value(target, node.value)
            case ast.AugAssign():
                self._note_value(node.target, ast.BinOp(node.target, node.op, node.value))
            case ast.AnnAssign(value=ast.expr() as value) | ast.NamedExpr(value=value):
                self._note_value(node.target, value)
            case ast.For() | ast.comprehension():
                self._note_value(node.target, node.iter)

    def _note_value(self, target: ast.expr, value: ast.expr) -> None:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple) and len(target.elts) == len(value.elts):
            for part, its_value in zip(target.elts, value.elts, strict=True):
                self._note_value(part, its_value)
            return
        for node in ast.walk(target):
            if isinstance(node, ast.Name) and node.id in names_set_by(target):
                self._values[_Variable(self._owners.get(node), node.id)].append(value)


def last_name(node: ast.expr) -> str:
    """Return `sum` for `sum`, `np.sum` and a call of either, and "" for any other expression."""
    function = node.func if isinstance(node, ast.Call) else node
    match function:
        case ast.Attribute(attr=name) | ast.Name(id=name):
            return name
    return ""


def _sources_of(node: ast.expr) -> list[ast.expr]:
    """Return the expressions whose type this one takes."""
    match node:
        case ast.BinOp():
            return [node.left, node.right]
        case ast.UnaryOp():
            return [node.operand]
        case ast.BoolOp():
            return node.values
        case ast.IfExp():
            return [node.body, node.orelse]
        case ast.Subscript():
            return [node.value]
        case ast.Tuple() | ast.List():
            return node.elts
        case ast.Call(func=ast.Attribute(value=array), args=[]) if last_name(node) in KEEP_TYPE:
            return [array]
        case ast.Call() if last_name(node) in (*KEEP_TYPE, "array"):
            if node.keywords:  # one of them may set the type
                return [*node.args, UNKNOWN]
            return node.args
    return []
