"""A formula as a checked tree. Python's parser reads the text, and nothing here or elsewhere runs it."""

import ast
import math
import re
import unicodedata
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from spatialpgg.inputs.validation_errors import likely

GROUP_SIZE = "G"
FUNCTIONS = ("min", "max", "abs", "exp")
ALLOWED = "numbers, names, + - * / **, comparisons, and, or, not, `a if test else b`, min, max, abs and exp"

MOST_CHARACTERS = 1000  # of one formula
MOST_PARTS = 200  # of one formula; a part is a number, a name or an operation
TOO_LONG = f"a formula has at most {MOST_PARTS} numbers, names and operations"
TOO_LARGE_A_NUMBER = 1e30
LARGEST_WITHOUT_POINT = 1e15  # a whole number below this is spelled as an integer

SIGNS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.And: "and",
    ast.Or: "or",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
FORBIDDEN_CHARACTER = re.compile(r"[^\w .,()<>=!+*/-]")
ADVICE_ON_CHARACTERS = {"^": "write a power as **", "×": "write *", "·": "write *"}
NUMBER_BEFORE_NAME = re.compile(r"(?<![\w.])[\d.]+(?![eE][+-]?\d)[^\W\d]")  # 2C, but not 2e3


@dataclass(frozen=True)
class Node:
    """An operation with its arguments, or a leaf: a number, a parameter, a count or the size of the group.

    A leaf refers to a name by its place in the game, so the tree holds none of a user's text but for its messages.
    """

    kind: str
    arguments: tuple["Node", ...] = ()
    value: float = 0
    text: str = field(default="", compare=False, repr=False)

    def parts(self) -> Iterator["Node"]:
        """Yield this node, and all below it."""
        yield self
        for argument in self.arguments:
            yield from argument.parts()

    def places(self, kind: str) -> set[int]:
        """Return the places of the parameters, or of the counts, that it uses."""
        return {int(part.value) for part in self.parts() if part.kind == kind}


@dataclass(frozen=True)
class Vocabulary:
    """The names that one kind of formula may use."""

    leaves: Mapping[str, Node]
    further_functions: tuple[str, ...] = ()  # beyond FUNCTIONS; each takes one argument, and is the kind of its node
    advice_on_new_name: str = ", and a new one belongs in parameters"


def parse_formula(typed: str, strategies: Sequence[str], parameters: Sequence[str], is_new: bool = True) -> Node:
    """Return the tree of a payoff."""
    return parse_with(typed, Vocabulary(_leaves_by_name(strategies, parameters)), is_new)


def parse_with(typed: str, vocabulary: Vocabulary, is_new: bool = True) -> Node:
    """Return the tree, whose `text` is the one spelling of the formula. Raises a ValueError that names the place.

    Only a new formula is held to the limits on its length, and no stored one.
    """
    text = _normalise(typed)
    if is_new and len(text) > MOST_CHARACTERS:
        raise ValueError(f"a formula has at most {MOST_CHARACTERS} characters")
    _check_characters(text)

    syntax = _python_syntax(text)
    parts = sum(isinstance(part, ast.expr) for part in ast.walk(syntax))
    if is_new and parts > MOST_PARTS:
        raise ValueError(TOO_LONG)
    return _TreeBuilder(text, vocabulary, is_new).build(syntax)


def _normalise(typed: str) -> str:
    """Return the text on one line, with plain minus signs and single spaces."""
    words = re.sub("[−–]", "-", typed).split()
    return unicodedata.normalize("NFC", " ".join(words))  # an accent may be typed as a character of its own


def _check_characters(text: str) -> None:
    found = FORBIDDEN_CHARACTER.search(text)
    if found:
        advice = ADVICE_ON_CHARACTERS.get(found[0], f"a formula has {ALLOWED}")
        raise ValueError(f"{found[0]} {_place(text, found.start())} is not allowed; {advice}")


def _python_syntax(text: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body
    except SyntaxError as error:
        at = error.offset - 1 if error.offset else len(text)
        message = f"bad syntax {_place(text, at)}: {error.msg}"
        if NUMBER_BEFORE_NAME.search(text):
            message += "; write * for a product"
        raise ValueError(message) from None
    except (RecursionError, MemoryError):
        raise ValueError("the formula is nested too deeply") from None


def _leaves_by_name(strategies: Sequence[str], parameters: Sequence[str]) -> dict[str, Node]:
    leaves = {}
    for place, name in enumerate(parameters):
        leaves[name] = Node("parameter", value=place)
    for place, name in enumerate(strategies):
        leaves[name] = Node("count", value=place)
    leaves[GROUP_SIZE] = Node("size")
    return leaves


def _place(text: str, at: int) -> str:
    if at < len(text):
        return f"at character {at + 1} of `{text}`"
    return f"at the end of `{text}`"


class _TreeBuilder:
    """Turns Python's syntax of one formula into nodes, and refuses whatever a formula may not have."""

    def __init__(self, text: str, vocabulary: Vocabulary, is_new: bool) -> None:
        self._text = text
        self._vocabulary = vocabulary
        self._leaves = vocabulary.leaves
        self._functions = (*FUNCTIONS, *vocabulary.further_functions)
        self._is_new = is_new

    def build(self, syntax: ast.expr) -> Node:
        node = self._translate(syntax)
        if self._is_new and _is_too_long(node):
            raise ValueError(TOO_LONG)
        return replace(node, text=ast.unparse(syntax))

    def _build_each(self, syntaxes: Sequence[ast.expr]) -> tuple[Node, ...]:
        return tuple(map(self.build, syntaxes))

    def _translate(self, syntax: ast.expr) -> Node:
        """Return the node without its text."""
        match syntax:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return self._number(syntax, number)
            case ast.Name(id=name) if name in self._leaves:
                return self._leaves[name]
            case ast.Name(id=name):
                raise self._error(syntax, f"is unknown; {self._advice_on(name)}")
            case ast.UnaryOp(op=ast.UAdd()):
                return self._translate(syntax.operand)
            case ast.UnaryOp(op=ast.USub()):
                return Node("negative", (self.build(syntax.operand),))
            case ast.UnaryOp(op=ast.Not()):
                return Node("not", (self.build(syntax.operand),))
            case ast.BinOp() if type(syntax.op) in SIGNS:
                return Node(SIGNS[type(syntax.op)], (self.build(syntax.left), self.build(syntax.right)))
            case ast.BoolOp():
                return _chain(SIGNS[type(syntax.op)], self._build_each(syntax.values))
            case ast.Compare() if all(type(sign) in SIGNS for sign in syntax.ops):
                return self._comparison(syntax)
            case ast.IfExp():
                return Node("if", self._build_each([syntax.test, syntax.body, syntax.orelse]))
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in self._functions:
                return self._call(syntax, name)
            case ast.Call(func=function) if not isinstance(function, ast.Attribute):
                raise self._error(syntax, f"is no call that a formula may make; {self._advice_on_call(function)}")
            case ast.Tuple():
                raise self._error(syntax, "has a comma; the decimal mark is a point")
        raise self._error(syntax, f"is not allowed; a formula has {ALLOWED}")

    def _number(self, syntax: ast.Constant, number: float) -> Node:
        """Also respell the number in the syntax, so that 1.0 and 1 make the same game."""
        if number >= TOO_LARGE_A_NUMBER:
            raise self._error(syntax, "is too large")
        if number == math.floor(number) and number < LARGEST_WITHOUT_POINT:
            syntax.value = int(number)
        else:
            syntax.value = float(number)
        return Node("number", value=float(number))

    def _comparison(self, syntax: ast.Compare) -> Node:
        """Read a < b < c as a < b and b < c."""
        operands = self._build_each([syntax.left, *syntax.comparators])
        comparisons = []
        for sign, pair in zip(syntax.ops, pairwise(operands), strict=True):
            comparisons.append(Node(SIGNS[type(sign)], pair))
        return _chain("and", comparisons)

    def _call(self, syntax: ast.Call, function: str) -> Node:
        arguments = self._build_each(syntax.args)
        if function not in ("min", "max"):
            if len(arguments) != 1:
                raise self._error(syntax, "needs one argument")
            return Node(function, arguments)
        if len(arguments) < 2:
            raise self._error(syntax, "needs two arguments or more")
        return _chain(function, arguments)

    def _advice_on(self, name: str) -> str:
        if name in self._functions:
            return f"write {name}(...)"
        by_lower_case = {known.lower(): known for known in self._leaves}
        meant = likely(name, by_lower_case, {})
        if meant:
            return f"did you mean {by_lower_case[meant]}?"
        return f"the names are {', '.join(self._leaves)}{self._vocabulary.advice_on_new_name}"

    def _advice_on_call(self, function: ast.expr) -> str:
        if isinstance(function, ast.Name) and function.id not in self._leaves:
            return f"the functions are {', '.join(self._functions)}"
        return "write * for a product"

    def _error(self, syntax: ast.expr, problem: str) -> ValueError:
        before = self._text.encode()[: syntax.col_offset].decode()  # Python counts bytes
        culprit = ast.get_source_segment(self._text, syntax)
        return ValueError(f"{culprit} {_place(self._text, len(before))} {problem}")


def _is_too_long(node: Node) -> bool:
    """In a < b < c, b counts twice. Nested, that doubles again and again, so the parts are not counted to the end."""
    beyond_the_limit = islice(node.parts(), 2 * MOST_PARTS, None)
    return any(beyond_the_limit)


def _chain(kind: str, nodes: Sequence[Node]) -> Node:
    """Join the nodes from the left, two at a time."""
    whole = nodes[0]
    for node in nodes[1:]:
        whole = Node(kind, (whole, node))
    return whole
