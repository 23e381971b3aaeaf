"""Joins a user's functions to the loop, compiled or as they are."""

import ast
import inspect
from collections.abc import Callable
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import Any

import numba
import numpy as np

from spatialpgg.games.rules.definition import HOOKS, RulesFile
from spatialpgg.games.rules.engine import loop
from spatialpgg.games.rules.engine.deep_calls import on_large_stack, with_raised_limit
from spatialpgg.games.rules.engine.rewriting.functions import DEPTH, rewritten_code
from spatialpgg.games.rules.engine.rewriting.nodes import ADDED_NAMES
from spatialpgg.games.rules.engine.world import world_class
from spatialpgg.games.rules.syntax import RulesSyntax
from spatialpgg.package.compiled import compiled
from spatialpgg.provenance.code_digest import code_digest

_BOUND: dict[tuple[str, str, int], Callable[..., None]] = {}
MOST_KEPT = 16


def bound_loop(rules: RulesFile, rule: str, group_size: int, compiles: bool) -> Callable[..., None]:
    """Return `loop.play`, with these rules. Compiled code is kept by the rules' digest, here and on disk."""
    if not compiles:
        return _plain_loop(rules, rule)
    key = rules.definition.digest, rule, group_size
    if key not in _BOUND:
        if len(_BOUND) >= MOST_KEPT:
            _BOUND.clear()
        _BOUND[key] = _compiled_loop(rules, rule, group_size)
    return _BOUND[key]


@lru_cache(maxsize=MOST_KEPT)
def _plain_loop(rules: RulesFile, rule: str) -> Callable[..., None]:
    play = _bound(rules, rule, 0, lambda function, _: function, {"borrowed": lambda arrays, _: arrays})
    return with_raised_limit(play) if _is_recursive(rules) else play


def _compiled_loop(rules: RulesFile, rule: str, group_size: int) -> Callable[..., None]:
    play = _bound(rules, rule, group_size, _jitted, {})
    if _is_recursive(rules):  # numba's cache cannot link such code again, and would crash the process that loads it
        return on_large_stack(compiled(play, is_cached=False))
    return compiled(play, repr((rules.definition.digest, rule, group_size, code_digest(__name__))))


def _is_recursive(rules: RulesFile) -> bool:
    return bool(RulesSyntax(ast.parse(rules.source)).recursive_functions())


def _jitted(function: Callable[..., Any], is_users: bool) -> Any:
    """A user's code checks every index."""
    checks = {"boundscheck": True} if is_users else {"error_model": "numpy"}
    return numba.njit(forceinline=True, **checks)(function)


def _bound(
    rules: RulesFile, rule: str, group_size: int, prepare: Callable[[Any, bool], Any], more: dict[str, Any]
) -> Any:
    # Cached code is loaded by its module, which must exist, and linked by its name, which must tell games apart.
    theirs = {name: _read_only(value) for name, value in rules.names.items()} | ADDED_NAMES | {"__name__": __name__}
    ours = vars(loop) | more
    within = partial(_within, suffix=f"{rules.definition.digest}_{rule}_{group_size}")
    new_code = rewritten_code(rules)
    for name, value in rules.names.items():
        function = getattr(value, "py_func", value)
        if inspect.isfunction(function) and function.__globals__ is rules.names:
            theirs[name] = prepare(within(function, new_code[function.__code__], theirs), True)
    for name, function in vars(loop).items():
        if inspect.isfunction(function) and function.__module__ == loop.__name__:
            ours[name] = prepare(within(function, function.__code__, ours), False)
    if "imitate" in theirs:  # which may also change a player that is like its model
        ours["alike"] = ours["never_alike"]
    ours |= {name: theirs[name] for name in HOOKS if name in theirs}
    fields = [*rules.definition.traits, *rules.definition.parameters, *["noise"] * rules.definition.imitates]
    ours |= {"World": world_class(fields, group_size), "STRATEGIES": len(rules.definition.strategies)}
    ours["step"] = ours[rule if rules.definition.imitates else "own_update"]
    return within(loop.play, loop.play.__code__, ours)


def _read_only(constant: Any) -> Any:
    """A change to a constant would outlast the run, and no checkpoint would hold it."""
    if not isinstance(constant, np.ndarray):
        return constant
    view = constant.view()
    view.flags.writeable = False
    return view


def _within(function: Any, code: CodeType, names: dict[str, Any], suffix: str) -> Any:
    made = FunctionType(code, names, function.__name__, _defaults(function, code), function.__closure__)
    made.__kwdefaults__ = function.__kwdefaults__ if code.co_kwonlyargcount else None
    made.__qualname__ = f"{function.__name__}_{suffix}"
    return made


def _defaults(function: Any, code: CodeType) -> tuple | None:
    """Return the defaults for the new code, in which keyword-only arguments have become ordinary ones."""
    given = {DEPTH: 0} | (function.__kwdefaults__ or {})
    defaults = list(function.__defaults__ or ())
    for name in code.co_varnames[function.__code__.co_argcount : code.co_argcount]:
        if name in given or defaults:
            defaults.append(given.get(name))
    return tuple(defaults) or None
