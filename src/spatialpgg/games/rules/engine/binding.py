"""Joins a user's functions to the loop, compiled or as they are.

Both the user's file and `loop` get a copy of their global names, and copies of their functions that look there. In the
loop's copy, the user's hooks then take the place of the functions of the same name.
"""

import ast
import inspect
from collections.abc import Callable
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

import numba
import numpy as np

from spatialpgg.games.rules.definition import HOOKS, RulesDefinition, RulesFile
from spatialpgg.games.rules.engine import loop
from spatialpgg.games.rules.engine.deep_calls import on_large_stack, with_raised_limit
from spatialpgg.games.rules.engine.rewriting.functions import DEPTH, rewritten_code
from spatialpgg.games.rules.engine.rewriting.nodes import ADDED_NAMES
from spatialpgg.games.rules.engine.world import world_class
from spatialpgg.games.rules.syntax import RulesSyntax
from spatialpgg.package.compiled import LOADING, compiled, inlined
from spatialpgg.provenance.code_digest import code_digest

MOST_KEPT = 16  # loops of each kind, in one process
_COMPILED_LOOPS: dict[tuple[str, str, int, str], Callable[..., None]] = {}

Namespace = dict[str, Any]


def bound_loop(
    rules: RulesFile, rule: str, group_size: int, compiles: bool, entry: str = "play"
) -> Callable[..., None]:
    """Return the function `entry` of `loop`, with these rules. Compiled code is kept by their digest, also on disk."""
    with LOADING:  # Python 3.11 may fail if two threads parse code at once
        return _kept_compiled_loop(rules, rule, group_size, entry) if compiles else _plain_loop(rules, rule, entry)


def _kept_compiled_loop(rules: RulesFile, rule: str, group_size: int, entry: str) -> Callable[..., None]:
    key = (rules.definition.digest, rule, group_size, entry)
    if key not in _COMPILED_LOOPS:
        if len(_COMPILED_LOOPS) >= MOST_KEPT:
            _COMPILED_LOOPS.clear()
        _COMPILED_LOOPS[key] = _compiled_loop(rules, rule, group_size, entry)
    return _COMPILED_LOOPS[key]


@lru_cache(maxsize=MOST_KEPT)
def _plain_loop(rules: RulesFile, rule: str, entry: str) -> Callable[..., None]:
    play = _join(rules, rule, group_size=0, compiles=False, entry=entry)
    return with_raised_limit(play) if _is_recursive(rules) else play


def _compiled_loop(rules: RulesFile, rule: str, group_size: int, entry: str) -> Callable[..., None]:
    play = _join(rules, rule, group_size, compiles=True, entry=entry)
    if _is_recursive(rules):  # numba's cache cannot link such code again, and would crash the process that loads it
        return on_large_stack(compiled(play, is_cached=False))
    given_code = repr((rules.definition.digest, rule, group_size, code_digest(__name__)))
    return compiled(play, given_code)


def _is_recursive(rules: RulesFile) -> bool:
    syntax = RulesSyntax(ast.parse(rules.source))
    return bool(syntax.recursive_functions())


def _join(rules: RulesFile, rule: str, group_size: int, compiles: bool, entry: str) -> Callable[..., None]:
    """Return a copy of that function which calls these rules. If it `compiles`, all it calls is marked for numba."""
    definition = rules.definition
    # Cached code is linked by its name, which must tell games apart.
    suffix = f"{definition.digest}_{rule}_{group_size}"
    of_user = _users_namespace(rules, suffix, compiles)
    of_loop = _loop_namespace(suffix, compiles)

    if "imitate" in of_user:  # which may also change a player that is like its model
        of_loop["alike"] = of_loop["never_alike"]
    for hook in HOOKS:
        if hook in of_user:
            of_loop[hook] = of_user[hook]
    of_loop["World"] = world_class(_own_fields(definition), group_size)
    of_loop["STRATEGIES"] = len(definition.strategies)
    of_loop["step"] = of_loop[rule if definition.imitates else "own_update"]
    function = getattr(loop, entry)
    return _copy_function(function, function.__code__, of_loop, suffix)


def _users_namespace(rules: RulesFile, suffix: str, compiles: bool) -> Namespace:
    names = {name: _read_only(value) for name, value in rules.names.items()}
    names |= ADDED_NAMES
    names["__name__"] = __name__  # cached code is loaded by its module, which must exist

    checking_each_index = numba.njit(forceinline=True, boundscheck=True)
    new_code = rewritten_code(rules)
    for name, value in rules.names.items():
        function = getattr(value, "py_func", value)  # the user may have compiled it
        if inspect.isfunction(function) and function.__globals__ is rules.names:
            copy = _copy_function(function, new_code[function.__code__], names, suffix)
            names[name] = checking_each_index(copy) if compiles else copy
    return names


def _loop_namespace(suffix: str, compiles: bool) -> Namespace:
    names = dict(vars(loop))
    if not compiles:
        names["borrowed"] = lambda arrays, _sites: arrays  # the true one is only a hint to the compiler
    for name, function in vars(loop).items():
        if inspect.isfunction(function) and function.__module__ == loop.__name__:
            copy = _copy_function(function, function.__code__, names, suffix)
            names[name] = inlined(copy) if compiles else copy
    return names


def _own_fields(definition: RulesDefinition) -> list[str]:
    fields = [*definition.traits, *definition.parameters]
    if definition.imitates:
        fields.append("noise")
    return fields


def _read_only(constant: Any) -> Any:
    """Return a view of an array that refuses a change. That would outlast the run, and no checkpoint would hold it."""
    if not isinstance(constant, np.ndarray):
        return constant
    view = constant.view()
    view.flags.writeable = False
    return view


def _copy_function(function: Any, code: CodeType, names: Namespace, suffix: str) -> FunctionType:
    """Return a function like this one, but with that code and those global names."""
    copy = FunctionType(code, names, function.__name__, _defaults(function, code), function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__ if code.co_kwonlyargcount else None
    copy.__qualname__ = f"{function.__name__}_{suffix}"
    return copy


def _defaults(function: Any, code: CodeType) -> tuple | None:
    """Return the defaults for the new code, in which keyword-only arguments have become ordinary ones."""
    keyword_defaults = {DEPTH: 0} | (function.__kwdefaults__ or {})
    defaults = list(function.__defaults__ or ())
    added_arguments = code.co_varnames[function.__code__.co_argcount : code.co_argcount]
    for name in added_arguments:
        if name in keyword_defaults or defaults:  # after one default, every argument needs one
            defaults.append(keyword_defaults.get(name))
    return tuple(defaults) or None
