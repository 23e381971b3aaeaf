"""A parameter that the game never reads would give a flat curve, so it may take only one value."""

import ast
from collections.abc import Collection, Mapping
from types import ModuleType

from spatialpgg.games import attachments
from spatialpgg.games.formulas.definition import FormulaGame
from spatialpgg.games.rules.definition import HOOKS, PythonGame, RulesFile
from spatialpgg.model.game import Game


def check_varied_are_used(game: Game, values: Mapping[str, Collection[float]], rules: RulesFile | None = None) -> None:
    """Raises a ValueError that begins with the parameter. `values` are all that each takes in one call or product.

    In a study, `rules` are those that it has read.
    """
    definition = game.definition
    if isinstance(definition, FormulaGame):
        used = definition.used_parameters
        why = "no formula uses it"
    elif isinstance(definition, PythonGame) and (rules := rules or attachments.if_read(definition.name)):
        used = _read_from_world(rules)
        why = "no function that a run calls reads world.{name}"
    else:
        return
    for name in definition.parameters:
        if name not in used and len(set(values[name])) > 1:
            raise ValueError(f"{name}: {why.format(name=name)}, so it changes nothing; use it, or give it one value")


def _read_from_world(rules: RulesFile) -> set[str]:
    """Return the names that the rules may read as `world.NAME`. The world itself may go by any name."""
    modules = {name for name, value in rules.names.items() if isinstance(value, ModuleType)}
    read = set()
    for node in _reachable_syntax(ast.parse(rules.source)):
        if isinstance(node, ast.Name) and node.id == "getattr":
            return set(rules.game.parameters)
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) not in modules:  # math.e is no world.e
            read.add(node.attr)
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
