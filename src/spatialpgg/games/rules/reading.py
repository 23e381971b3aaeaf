"""Reads and runs a user's Python file of rules. Only a user's own naming of the file leads here, and never a record."""

import ast
import tokenize
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.games.rules.data_files import DataFiles
from spatialpgg.games.rules.definition import RulesDefinition, RulesFile
from spatialpgg.games.rules.digest import digest_of_code, digest_of_rules, has_digest
from spatialpgg.games.rules.forbidden import forbidden_in
from spatialpgg.games.rules.messages import name_at_fault, place_of_error, place_of_line, python_words
from spatialpgg.games.rules.mistakes import check_functions, lost_fractions
from spatialpgg.games.rules.syntax import Problem, RulesSyntax, name_defined_by


def read_rules(path: Path, wanted: str | None = None) -> RulesFile:
    """Check the file and run it. With the digest that is `wanted`, a file with other code is refused before that."""
    source, tree = _parse(path)
    if wanted and not wanted.startswith(digest_of_code(tree)):
        raise Refusal(f"game: {path} is not the code that made this run; only comments and layout may differ")
    syntax = RulesSyntax(tree)
    _refuse_first(forbidden_in(syntax), path, source)

    data_files = DataFiles(path)
    names = _run(tree, path, source, data_files)
    try:
        check_functions(names, tree)
        digest = _checked_digest(wanted, syntax, names, data_files.contents)
        definition = _declared_in(names, digest)
    except ValueError as error:
        place = _place_of_definition(name_at_fault(error), tree, path)
        raise Refusal(f"{place}: {error}") from None
    _refuse_first(lost_fractions(tree, definition), path, source)
    return RulesFile(definition, path, source, names, data_files.contents)


def _parse(path: Path) -> tuple[str, ast.Module]:
    """Return the text of the file, and its syntax."""
    try:
        with tokenize.open(path) as file:
            source = file.read()
        return source, ast.parse(source, str(path))
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        if isinstance(error, SyntaxError) and error.lineno:
            raise Refusal(f"{path}, line {error.lineno}: {error.msg}") from None
        raise Refusal(f"{path}: is not Python in UTF-8; save it with that encoding") from None


def _refuse_first(problems: Iterator[Problem], path: Path, source: str) -> None:
    problem = next(problems, None)
    if problem:
        raise Refusal(f"{place_of_line(path, source, problem.line)}: {problem.message}")


def _run(tree: ast.Module, path: Path, source: str, data_files: DataFiles) -> dict[str, Any]:
    """Run the file, and return all that it has defined."""
    names: dict[str, Any] = {"__name__": "rules"}
    try:
        with data_files.serving(names):
            exec(compile(tree, str(path), "exec"), names)
    except Exception as error:
        raise Refusal(f"{place_of_error(error, path, source)}: {python_words(error)}") from None
    return names


def _checked_digest(wanted: str | None, syntax: RulesSyntax, names: dict[str, Any], data: dict[str, bytes]) -> str:
    if not wanted:
        return digest_of_rules(syntax, names, data)
    if not has_digest(wanted, syntax, names, data):
        raise ValueError("its constants have other values than those that made this run")
    return wanted


def _declared_in(names: dict[str, Any], digest: str) -> RulesDefinition:
    return RulesDefinition.checked(
        strategies=names.get("strategies", {}),
        parameters=names.get("parameters", {}),
        traits=names.get("traits", {}),
        imitates="update" not in names,
        digest=digest,
    )


def _place_of_definition(name: str, tree: ast.Module, path: Path) -> str:
    """Return the file, with the last line that defines this name if there is one."""
    for statement in reversed(tree.body):
        if name_defined_by(statement) == name:
            return f"{path}, line {statement.lineno}"
    return str(path)
