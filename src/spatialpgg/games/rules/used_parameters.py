"""Which parameters a file of rules may read, judged from its text."""

import ast
from types import ModuleType

from spatialpgg.games.rules.definition import HOOKS, RulesFile


def read_from_world(rules: RulesFile) -> set[str]:
    """Return the names that the rules may read as `world.NAME`. The world itself may go by any name."""
    modules = {name for name, value in rules.names.items() if isinstance(value, ModuleType)}
    read = set()
    for node in _reachable_syntax(ast.parse(rules.source)):
        match node:
            case ast.Name(id="getattr"):  # it could read any of them
                return set(rules.definition.parameters)
            case ast.Attribute(value=ast.Name(id=owner)) if owner in modules:  # math.e is no world.e
                continue
            case ast.Attribute(attr=name):
                read.add(name)
    return read


def _reachable_syntax(tree: ast.Module) -> list[ast.AST]:
    """Return all the nodes of a file, but those of functions that nothing leads to."""
    waiting: list[ast.stmt] = []
    uncalled: dict[str, list[ast.stmt]] = {}
    for statement in tree.body:
        if isinstance(statement, ast.FunctionDef) and statement.name not in HOOKS:
            uncalled.setdefault(statement.name, []).append(statement)
        else:
            waiting.append(statement)
    nodes = []
    while waiting:
        for node in ast.walk(waiting.pop()):
            nodes.append(node)
            if isinstance(node, ast.Name):
                waiting += uncalled.pop(node.id, [])
    return nodes
