"""Whether release 0.3.0 can have played a file of rules otherwise than it was meant, judged from the text alone.

That release checked no operation. Where the text leaves a doubt, a run that it stored is not used again.
"""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

from spatialpgg.games.rules.definition import HOOKS, RulesDefinition
from spatialpgg.games.rules.engine.rewriting.unset import doubtful_reads, names_set_by
from spatialpgg.games.rules.syntax import Function, RulesSyntax, arguments_of, local_names, root_of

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
GIVE_INTEGERS = {"len", "int", "range", "integer", "neighbours", "group", "argmax", "argmin", "count_nonzero", "bool"}
GIVE_FLOATS = {"float", "float64", "random", "mean", "zeros", "ones"}  # the last two unless they are given a type
KEEP_TYPE = {"min", "max", "abs", "sum", "copy", "enumerate"}
LARGE = 2**16  # a factor that soon makes an integer overflow
SITE = ast.Constant(0)  # stands for an argument that the engine gives
UNKNOWN = ast.Constant(None)


@lru_cache(maxsize=64)
def doubts_about(source: str, game: RulesDefinition, is_compiled: bool) -> list[str]:
    """Return what that release may have done wrong."""
    syntax = RulesSyntax(ast.parse(source))
    text = _Text(syntax, game)
    found: list[str] = []
    if "start" in syntax.functions and not game.traits:
        found.append(START)
    for function in syntax.functions_in_play():
        if isinstance(function, ast.FunctionDef) and is_compiled and doubtful_reads(function):
            found.append(UNSET)
        found += text.doubts_in(function, is_compiled)
    return list(dict.fromkeys(found))


def _called(node: ast.AST) -> str:
    function = node.func if isinstance(node, ast.Call) else node
    return getattr(function, "attr", getattr(function, "id", ""))


class _Text:
    """Tells of an expression whether it is surely an integer or surely a float, or may be a truth."""

    def __init__(self, syntax: RulesSyntax, game: RulesDefinition) -> None:
        self._syntax = syntax
        self._floats = {"noise", *game.parameters, *(name for name, one in game.traits.items() if one.dtype == float)}
        self._integers = {"strategy", "sites", "round", *game.traits} - self._floats
        self._owner: dict[ast.AST, Function | None] = {}  # of each name: the function in which it is local
        self._values: dict[tuple[Function | None, str], list[ast.expr]] = defaultdict(list)
        self._open: set[tuple] = set()
        for name, function in syntax.functions.items():
            own = local_names(function)
            self._owner |= {node: function for node in ast.walk(function) if getattr(node, "id", "") in own}
            for argument in arguments_of(function):
                self._values[function, argument].append(SITE if name in HOOKS else UNKNOWN)
            returns = (node.value for node in ast.walk(function) if isinstance(node, ast.Return))
            self._values[function, "return"] = [value or UNKNOWN for value in returns]
        for node in ast.walk(syntax.tree):
            match node:
                case ast.Assign():
                    for target in node.targets:
                        self._note(target, node.value)
                case ast.AugAssign():
                    self._note(node.target, ast.BinOp(node.target, node.op, node.value))
                case ast.AnnAssign(value=ast.expr() as value) | ast.NamedExpr(value=value):
                    self._note(node.target, value)
                case ast.For() | ast.comprehension():
                    self._note(node.target, node.iter)

    def _note(self, target: ast.expr, value: ast.expr) -> None:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple) and len(target.elts) == len(value.elts):
            for one, its_value in zip(target.elts, value.elts, strict=True):
                self._note(one, its_value)
            return
        for node in ast.walk(target):
            if isinstance(node, ast.Name) and node.id in names_set_by(target):
                self._values[self._owner.get(node), node.id].append(value)

    def doubts_in(self, function: Function, is_compiled: bool) -> Iterator[str]:
        harmless = {part for node in ast.walk(function) for part in _exp_in_fermi_function(node)}
        hidden = local_names(function)
        for node in ast.walk(function):
            match node:
                case ast.BinOp():
                    yield from self._of_operation(node, is_compiled)
                case ast.AugAssign():
                    operation = ast.BinOp(node.target, node.op, node.value)
                    yield from self._of_operation(operation, is_compiled)
                    yield from self._of_store(node.target, operation)
                case ast.Assign() | ast.AnnAssign():
                    for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                        yield from self._of_store(target, node.value or UNKNOWN)
                case ast.Name() | ast.Attribute() if node not in harmless:
                    name = self._syntax.library_name(node, hidden).rpartition(".")[2]
                    if name in MAKE_NAN:
                        yield NAN
                    elif name in OF_ODD_TYPES or getattr(node, "attr", "") in ("fill", "prod"):
                        yield TYPES

    def _of_operation(self, node: ast.BinOp, is_compiled: bool) -> Iterator[str]:
        left, right = node.left, node.right
        match node.op:
            case ast.Pow() if not (isinstance(right, ast.Constant) and right.value == 2):
                if not (is_compiled and self._is_float(left) and self._is_whole(right)):
                    yield POWER
            case ast.Add() | ast.Sub() if self._may_be_truth(left) and self._may_be_truth(right):
                yield TRUTHS
            case ast.LShift():
                yield OVERFLOW
            case ast.Mult() if not self._is_float(node):
                numbers = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
                if any(isinstance(number, int) and number >= LARGE for number in numbers):
                    yield OVERFLOW
            case ast.Div() if _called(right) == "sum":  # an array's 0 / 0
                yield NAN

    def _of_store(self, target: ast.expr, value: ast.expr) -> Iterator[str]:
        if isinstance(target, ast.Tuple):
            is_paired = isinstance(value, ast.Tuple) and len(value.elts) == len(target.elts)
            for place, one in enumerate(target.elts):
                yield from self._of_store(one, value.elts[place] if is_paired else value)  # type: ignore[attr-defined]
        elif not self._is_float(target):
            if isinstance(target, ast.Subscript) and not self._is_whole(value):
                yield FRACTION
            if not self._is_float(value) and _grows_by_itself(ast.unparse(root_of(target)), value):
                yield OVERFLOW

    def _through_names(self, node: ast.expr, test: Callable[[ast.expr], bool], join: Callable) -> bool | None:
        """Test all that a variable is given, or that a function of the file returns. None for another expression."""
        if isinstance(node, ast.Name):
            key = self._owner.get(node), node.id
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in self._syntax.functions:
            key = self._syntax.functions[node.func.id], "return"
        else:
            return None
        if (key, test) in self._open:  # it feeds itself, so its other values decide
            return join([])
        self._open.add((key, test))
        answer = join(map(test, self._values[key] or [UNKNOWN]))
        self._open.remove((key, test))
        return answer

    def _is_whole(self, node: ast.expr) -> bool:
        if (answer := self._through_names(node, self._is_whole, all)) is not None:
            return answer
        match node:
            case ast.Constant():
                return isinstance(node.value, int)
            case ast.Attribute():
                return node.attr in self._integers
            case ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return True
            case ast.BinOp(op=ast.Div()):
                return False
            case ast.Call() if _called(node) in (*GIVE_INTEGERS, "floor", "ceil", "round"):
                return _called(node) != "round" or len(node.args) == 1
        return bool(parts := _sources_of(node)) and all(map(self._is_whole, parts))

    def _is_float(self, node: ast.expr) -> bool:
        if (answer := self._through_names(node, self._is_float, all)) is not None:
            return answer
        match node:
            case ast.Constant():
                return isinstance(node.value, float)
            case ast.Attribute():
                return node.attr in self._floats
            case ast.BinOp():
                return isinstance(node.op, ast.Div) or self._is_float(node.left) or self._is_float(node.right)
            case ast.Call() if _called(node) in GIVE_FLOATS:
                return len(node.args) + len(node.keywords) <= 1
        return bool(parts := _sources_of(node)) and all(map(self._is_float, parts))

    def _may_be_truth(self, node: ast.expr) -> bool:
        if (answer := self._through_names(node, self._may_be_truth, any)) is not None:
            return answer
        match node:
            case ast.Compare() | ast.UnaryOp(op=ast.Not()):
                return True
            case ast.BinOp():
                is_logic = isinstance(node.op, ast.BitAnd | ast.BitOr | ast.BitXor | ast.Mult)
                return is_logic and self._may_be_truth(node.left) and self._may_be_truth(node.right)
            case ast.Call():
                return _called(node) in ("any", "all")
        return any(map(self._may_be_truth, _sources_of(node)))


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
        case ast.Call(func=ast.Attribute(value=array), args=[]) if _called(node) in KEEP_TYPE:
            return [array]
        case ast.Call() if _called(node) in (*KEEP_TYPE, "array"):
            return [*node.args, *(UNKNOWN for _ in node.keywords)]
    return []


def _exp_in_fermi_function(node: ast.AST) -> list[ast.AST]:
    """`a / (1 + exp(x))` is a number, however large x is."""
    match node:
        case ast.BinOp(op=ast.Div(), right=ast.BinOp(op=ast.Add(), left=one, right=other)):
            calls = [each for each in (one, other) if isinstance(each, ast.Call) and _called(each) == "exp"]
            if isinstance(one, ast.Constant) or isinstance(other, ast.Constant):
                return [call.func for call in calls]
    return []


def _grows_by_itself(name: str, value: ast.expr) -> bool:
    """Tell whether a new value is a product or a power of the old one, or a sum of several old ones."""

    def uses(node: ast.AST) -> int:
        return sum(isinstance(part, ast.Name | ast.Attribute) and ast.unparse(part) == name for part in ast.walk(node))

    for node in ast.walk(value):
        match node:
            case ast.BinOp(op=ast.Mult() | ast.Pow()) if uses(node):
                return True
            case ast.BinOp(op=ast.Add() | ast.Sub()) if uses(node.left) and uses(node.right):
                return True
    return False
