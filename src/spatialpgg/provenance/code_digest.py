"""Digests of the package's own code, blind to comments, docstrings and layout.

They key the compiled code, and tell which results are outdated. Only the standard library is imported here, since
every cluster job parses the Snakefile again.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
TEMPLATES = PACKAGE / "templates"  # of a study's page


@cache
def code_digest(module: str, without: tuple[str, ...] = ()) -> str:
    """Digest a module with all of this package that it imports, directly or not, but for names that begin so."""
    lines = (f"{name} {_read(name)[0]}" for name in sorted(modules_used(module, without)))
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def templates_digest() -> str:
    """Digest the page's templates and its style sheet. Here every character counts."""
    paths = sorted([*TEMPLATES.glob("[a-z]*.html"), *TEMPLATES.glob("[a-z]*.css")])  # and no editor's hidden files
    lines = (f"{path.name} {path.read_text(encoding='utf-8')}" for path in paths)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def modules_used(module: str, without: tuple[str, ...] = ()) -> set[str]:
    found: set[str] = set()
    waiting = {module}
    while waiting:
        found |= waiting
        waiting = {used for name in waiting for used in _read(name)[1] if not used.startswith(without)} - found
    return found


def _path(module: str) -> Path:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def syntax_digest(tree: ast.AST) -> str:
    return _digest_and_imports(tree)[0]


@cache
def _read(module: str) -> tuple[str, frozenset[str]]:
    """Return one module's digest, and the modules of this package that it imports."""
    digest, names = _digest_and_imports(ast.parse(_path(module).read_bytes()))
    return digest, frozenset(name for name in names if name.startswith("spatialpgg.") and _path(name).is_file())


def _digest_and_imports(tree: ast.AST) -> tuple[str, set[str]]:
    names: set[str] = set()

    # ast.dump would do, but its text differs between versions of Python.
    def spell(node: object) -> str:
        if isinstance(node, list):
            return "[" + ",".join(spell(item) for item in node if not _is_docstring(item)) + "]"
        if not isinstance(node, ast.AST):
            return ascii(node)
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names.update([str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)])
        fields = (f"{name}={spell(value)}" for name, value in ast.iter_fields(node) if value not in (None, []))
        return f"{type(node).__name__}({','.join(fields)})"

    return hashlib.sha256(spell(tree).encode()).hexdigest(), names


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
