"""A payoff formula as a checked tree. Python's parser reads the text, and nothing here or elsewhere runs it."""

import ast
import math
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from spatialpgg.inputs.validation_errors import likely

GROUP_SIZE = "G"
FUNCTIONS = ("min", "max", "abs", "exp")
MOST_CHARACTERS, MOST_PARTS = 1000, 200  # of one formula; a part is a number, a name or an operation
TOO_LONG = f"a formula has at most {MOST_PARTS} numbers, names and operations"
SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.And: "and", ast.Or: "or"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
}
ALLOWED = "numbers, names, + - * / **, comparisons, and, or, not, `a if test else b`, min, max, abs and exp"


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
        yield self
        for argument in self.arguments:
            yield from argument.parts()

    def places(self, kind: str) -> set[int]:
        """Of the parameters or the counts that it uses."""
        return {int(part.value) for part in self.parts() if part.kind == kind}


def parsed(typed: str, strategies: Sequence[str], parameters: Sequence[str], is_new: bool = True) -> Node:
    """Its `text` is the one spelling of the formula. Raises a ValueError that names the place.

    Only a new formula is held to the limits on its length, and no stored one.
    """
    text = " ".join(re.sub("[−–]", "-", typed).split())
    text = unicodedata.normalize("NFC", text)  # an accent may be typed as a character of its own
    if is_new and len(text) > MOST_CHARACTERS:
        raise ValueError(f"a formula has at most {MOST_CHARACTERS} characters")
    if odd := re.search(r"[^\w .,()<>=!+*/-]", text):
        advice = {"^": "write a power as **", "×": "write *", "·": "write *"}.get(odd[0], f"a formula has {ALLOWED}")
        raise ValueError(f"{odd[0]} {_place(text, odd.start())} is not allowed; {advice}")
    try:
        with warnings.catch_warnings(action="ignore"):
            syntax = ast.parse(text, mode="eval").body
    except SyntaxError as error:
        advice = "; write * for a product" if re.search(r"(?<![\w.])[\d.]+(?![eE][+-]?\d)[^\W\d]", text) else ""
        at = (error.offset or len(text) + 1) - 1
        raise ValueError(f"bad syntax {_place(text, at)}: {error.msg}{advice}") from None
    except (RecursionError, MemoryError):
        raise ValueError("the formula is nested too deeply") from None
    if is_new and sum(isinstance(part, ast.expr) for part in ast.walk(syntax)) > MOST_PARTS:
        raise ValueError(TOO_LONG)
    leaves = {name: ("parameter", place) for place, name in enumerate(parameters)}
    leaves |= {name: ("count", place) for place, name in enumerate(strategies)} | {GROUP_SIZE: ("size", 0)}
    return _Reader(text, leaves, is_new).node(syntax)


def _place(text: str, at: int) -> str:
    return f"at character {at + 1} of `{text}`" if at < len(text) else f"at the end of `{text}`"


class _Reader:
    def __init__(self, text: str, leaves: dict[str, tuple[str, int]], is_new: bool) -> None:
        self.text, self.leaves, self.is_new = text, leaves, is_new

    def node(self, syntax: ast.expr) -> Node:
        kind, arguments, value = self._meaning(syntax)
        node = Node(kind, arguments, value, ast.unparse(syntax))
        if self.is_new and any(islice(node.parts(), 2 * MOST_PARTS, None)):  # in a < b < c, b counts twice
            raise ValueError(TOO_LONG)
        return node

    def _meaning(self, syntax: ast.expr) -> tuple[str, tuple[Node, ...], float]:
        match syntax:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if not number < 1e30:
                    raise self._fault(syntax, "is too large")
                syntax.value = int(number) if number == math.floor(number) < 1e15 else float(number)  # 1.0 is 1
                return "number", (), float(number)
            case ast.Name(id=name) if name in self.leaves:
                return self.leaves[name][0], (), self.leaves[name][1]
            case ast.Name(id=name):
                raise self._fault(syntax, f"is unknown; {self._advice(name)}")
            case ast.UnaryOp(op=ast.UAdd()):
                return self._meaning(syntax.operand)
            case ast.UnaryOp(op=ast.USub() | ast.Not()):
                return "negative" if isinstance(syntax.op, ast.USub) else "not", (self.node(syntax.operand),), 0
            case ast.BinOp() if type(syntax.op) in SIGNS:
                return SIGNS[type(syntax.op)], (self.node(syntax.left), self.node(syntax.right)), 0
            case ast.BoolOp():
                return _chain(SIGNS[type(syntax.op)], list(map(self.node, syntax.values)))
            case ast.Compare() if all(type(sign) in SIGNS for sign in syntax.ops):
                pairs = pairwise(map(self.node, [syntax.left, *syntax.comparators]))
                return _chain("and", [Node(SIGNS[type(op)], pair) for op, pair in zip(syntax.ops, pairs, strict=True)])
            case ast.IfExp():
                return "if", tuple(map(self.node, (syntax.test, syntax.body, syntax.orelse))), 0
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in FUNCTIONS:
                arguments, takes_one = list(map(self.node, syntax.args)), name in ("abs", "exp")
                if not arguments or (len(arguments) == 1) != takes_one:
                    raise self._fault(syntax, f"needs {'one argument' if takes_one else 'two arguments or more'}")
                return (name, tuple(arguments), 0) if takes_one else _chain(name, arguments)
            case ast.Call(func=function) if not isinstance(function, ast.Attribute):
                is_factor = not isinstance(function, ast.Name) or function.id in self.leaves
                advice = "write * for a product" if is_factor else f"the functions are {', '.join(FUNCTIONS)}"
                raise self._fault(syntax, f"is no call that a formula may make; {advice}")
            case ast.Tuple():
                raise self._fault(syntax, "has a comma; the decimal mark is a point")
        raise self._fault(syntax, f"is not allowed; a formula has {ALLOWED}")

    def _advice(self, name: str) -> str:
        if name in FUNCTIONS:
            return f"write {name}(...)"
        lower = {each.lower(): each for each in self.leaves}
        if meant := likely(name, lower, {}):
            return f"did you mean {lower[meant]}?"
        return f"the names are {', '.join(self.leaves)}, and a new one belongs in parameters"

    def _fault(self, syntax: ast.expr, problem: str) -> ValueError:
        at = len(self.text.encode()[: syntax.col_offset].decode())
        return ValueError(f"{ast.get_source_segment(self.text, syntax)} {_place(self.text, at)} {problem}")


def _chain(kind: str, nodes: list[Node]) -> tuple[str, tuple[Node, ...], float]:
    """From the left, two at a time."""
    whole = nodes[0]
    for node in nodes[1:]:
        whole = Node(kind, (whole, node))
    return whole.kind, whole.arguments, 0
