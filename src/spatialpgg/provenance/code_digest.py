"""Digests of the package's own code, blind to comments, docstrings and layout.

They key the compiled code, and tell which results are outdated. Only the standard library is imported here, since
every cluster job parses the Snakefile again.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).parents[1]
TEMPLATES = PACKAGE / "templates"  # of a study's page


class _Module(NamedTuple):
    digest: str  # of its own code
    imports: frozenset[str]  # the modules of this package that it imports directly


@cache
def code_digest(module: str, without: tuple[str, ...] = ()) -> str:
    """Digest a module together with all the `modules_used` by it."""
    names = sorted(modules_used(module, without))
    lines = [f"{name} {_read(name).digest}" for name in names]
    return _text_digest("\n".join(lines))


def templates_digest() -> str:
    """Digest the page's templates and its style sheet. Here every character counts."""
    paths = sorted([*TEMPLATES.glob("[a-z]*.html"), *TEMPLATES.glob("[a-z]*.css")])  # and no editor's hidden files
    lines = [f"{path.name} {path.read_text(encoding='utf-8')}" for path in paths]
    return _text_digest("\n".join(lines))


def syntax_digest(tree: ast.AST) -> str:
    """Digest parsed code. Run files identify users' rules by this, so its values must never change."""
    return _text_digest(_spelling(tree))


def modules_used(module: str, without: tuple[str, ...] = ()) -> set[str]:
    """Return a module and all of this package that it imports, directly or not.

    An import is not followed if its name begins with an entry of `without`.
    """
    found = {module}
    waiting = [module]
    while waiting:
        for imported in _read(waiting.pop()).imports:
            if imported not in found and not imported.startswith(without):
                found.add(imported)
                waiting.append(imported)
    return found


@cache
def _read(module: str) -> _Module:
    tree = ast.parse(_path(module).read_bytes())
    imports = frozenset(name for name in _imported_names(tree) if _is_own_module(name))
    return _Module(syntax_digest(tree), imports)


def _path(module: str) -> Path:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _is_own_module(name: str) -> bool:
    return name.startswith("spatialpgg.") and _path(name).is_file()


def _imported_names(tree: ast.AST) -> Iterator[str]:
    """Yield each dotted name that is imported, also inside functions. It may be a module, or something in one."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield alias.name
        elif isinstance(node, ast.ImportFrom):
            yield str(node.module)
            for alias in node.names:
                yield f"{node.module}.{alias.name}"
        elif not isinstance(node, ast.expr):  # expressions are most of a tree, and hold no imports
            yield from _imported_names(node)


def _spelling(node: object) -> str:
    """Spell a syntax tree out. ast.dump would do, but its text differs between versions of Python."""
    if isinstance(node, list):
        items = [_spelling(item) for item in node if not _is_docstring(item)]
        return f"[{','.join(items)}]"
    if isinstance(node, ast.AST):
        fields = [f"{name}={_spelling(value)}" for name, value in ast.iter_fields(node) if value not in (None, [])]
        return f"{type(node).__name__}({','.join(fields)})"
    return ascii(node)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _text_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
