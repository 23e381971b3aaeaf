"""What a file of rules may not contain, above all whatever could change a run behind the back of its digest or seed.

It is judged from the text, before the file is run.
"""

import ast
from collections.abc import Iterator

from spatialpgg.games.rules.data_files import NUMPY_READERS
from spatialpgg.games.rules.syntax import Function, Problem, RulesSyntax, local_names, root_of

LIBRARIES = ("math", "numpy", "numba", "typing", "__future__")
CHANGING_METHODS = ("append", "extend", "insert", "pop", "remove", "clear", "add", "update", "setdefault", "fill")

OWN_STREAM = "these random numbers do not follow the run's seed; draw with world.random() or world.integer(n)"
OTHER_LIBRARY = "only math, numpy and numba can be imported, since a run records this file alone"
OTHER_CODE = "no other code can be run, since a run records this file alone"
GLOBAL_NAME = "compiled rules cannot change a global name; keep the value in a trait"
STRATEGY_AS_TEXT = "a strategy is its index, and no text; write a line such as `D, C = 0, 1`, and use those"
FILE_IN_A_RUN = "read a file outside the functions, so that a run can record what it held"


def forbidden_in(syntax: RulesSyntax) -> Iterator[Problem]:
    yield from _forbidden_constructs(syntax.tree)
    yield from _numpy_random_numbers(syntax)
    for function in syntax.functions_in_play():
        yield from _outside_state(function, syntax)


def _forbidden_constructs(tree: ast.Module) -> Iterator[Problem]:
    for node in ast.walk(tree):
        match node:
            case ast.Import() | ast.ImportFrom():
                yield from _forbidden_imports(node)
            case ast.Attribute(value=ast.Attribute(attr="random")):
                yield Problem(node.lineno, OWN_STREAM)
            case ast.Attribute(attr=name, ctx=ast.Store()):
                ways = f"{name}[site] = ... or {name}[:] = ..."
                yield Problem(node.lineno, f"only the values of sites can be set, as in {ways}; parameters are fixed")
            case ast.Compare() if _compares_text(node):
                yield Problem(node.lineno, STRATEGY_AS_TEXT)
            case ast.Global():
                yield Problem(node.lineno, GLOBAL_NAME)
            case ast.Name(id="exec" | "eval" | "__import__"):
                yield Problem(node.lineno, OTHER_CODE)


def _forbidden_imports(node: ast.Import | ast.ImportFrom) -> Iterator[Problem]:
    prefix = ""
    if isinstance(node, ast.ImportFrom):
        prefix = "." * node.level + (node.module or "") + "."
    for alias in node.names:
        parts = (prefix + alias.name).split(".")
        if "random" in parts:
            yield Problem(node.lineno, OWN_STREAM)
        if parts[0] not in LIBRARIES:
            yield Problem(node.lineno, OTHER_LIBRARY)


def _compares_text(comparison: ast.Compare) -> bool:
    """Tell `world.strategy[site] == "C"` and its like, but let `__name__ == "__main__"` pass."""
    for node in ast.walk(comparison):
        if isinstance(node, ast.Name) and node.id == "__name__":
            return False
    operands = [comparison.left, *comparison.comparators]
    return any(isinstance(operand, ast.Constant) and isinstance(operand.value, str) for operand in operands)


def _numpy_random_numbers(syntax: RulesSyntax) -> Iterator[Problem]:
    """Yield each use of them, under whatever name they have been imported."""
    locals_around: dict[ast.AST, set[str]] = {}
    for function in syntax.functions.values():
        locals_around |= dict.fromkeys(ast.walk(function), local_names(function))
    for node in ast.walk(syntax.tree):
        match node:
            case ast.Name(ctx=ast.Load()) | ast.Attribute():
                if syntax.library_name(node, locals_around.get(node, ())) == "numpy.random":
                    yield Problem(node.lineno, OWN_STREAM)
            case ast.Call(func=ast.Name(id="getattr"), args=[_, ast.Constant(value="random")]):
                yield Problem(node.lineno, OWN_STREAM)


def _outside_state(function: Function, syntax: RulesSyntax) -> Iterator[Problem]:
    """Yield each file that it reads, and each constant that it changes. No digest or checkpoint would hold either."""
    own_names: set[str] = set()
    for node in ast.walk(function):
        if isinstance(node, Function):
            own_names |= local_names(node)

    for node in ast.walk(function):
        if isinstance(node, ast.Call) and _reads_file(syntax.library_name(node.func, own_names), node):
            yield Problem(node.lineno, FILE_IN_A_RUN)
        if isinstance(node, ast.Subscript | ast.Attribute):
            changed = _changed_by(node)
            if isinstance(changed, ast.Name) and changed.id not in own_names and not syntax.library_name(changed):
                message = f"{changed.id} is a constant, since it stands outside the functions; use a trait"
                yield Problem(node.lineno, message)


def _changed_by(node: ast.Subscript | ast.Attribute) -> ast.expr | None:
    """Return `table` for `table[1] = ...` and for `table.append`, and None for what changes nothing."""
    match node:
        case ast.Subscript(ctx=ast.Store()):
            return root_of(node)
        case ast.Attribute(attr=method) if method in CHANGING_METHODS:
            return root_of(node.value)
    return None


def _reads_file(function: str, call: ast.Call) -> bool:
    """Tell whether this call of a library's function reads a file. One may be opened for writing, as a log."""
    if function == "builtins.open":
        return "r" in _mode_of(call)
    return function in [f"numpy.{reader}" for reader in NUMPY_READERS]


def _mode_of(call: ast.Call) -> str:
    """Return the mode in a call of `open`. One that the text does not show is taken for reading."""
    given = call.args[1:2]
    given += [keyword.value for keyword in call.keywords if keyword.arg == "mode"]
    if given and isinstance(given[0], ast.Constant):
        return str(given[0].value)
    return "r"
