"""Joins a user's functions to the loop, compiled or as they are."""

import inspect
from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any

import numba

from spatialpgg.engine.python_rules import loop
from spatialpgg.engine.python_rules.world import world_class
from spatialpgg.model.python_game import HOOKS, RulesFile
from spatialpgg.package.compiled import compiled

_BOUND: dict[tuple[str, str, int], Callable[..., None]] = {}
MOST_KEPT = 16


def bound_loop(rules: RulesFile, rule: str, group_size: int, compiles: bool) -> Callable[..., None]:
    """`loop.play`, with these rules. Compiled code is kept by the rules' digest, here and on disk."""
    key = rules.game.digest, rule, group_size
    if not compiles:
        return _bound(rules, rule, group_size, lambda function, _: function, {"borrowed": lambda arrays, _: arrays})
    if key not in _BOUND:
        if len(_BOUND) >= MOST_KEPT:
            _BOUND.clear()
        _BOUND[key] = compiled(_bound(rules, rule, group_size, _jitted, {}), repr(key))
    return _BOUND[key]


def _jitted(function: Callable[..., Any], is_users: bool) -> Any:
    """A user's code checks every index, and raises on a division by zero, as Python does."""
    checks = {"boundscheck": True} if is_users else {"error_model": "numpy"}
    return numba.njit(forceinline=True, **checks)(function)


def _bound(
    rules: RulesFile, rule: str, group_size: int, prepare: Callable[[Any, bool], Any], more: dict[str, Any]
) -> Any:
    # Cached code is loaded by its module, which must exist, and linked by its name, which must tell games apart.
    theirs, ours = rules.names | {"__name__": __name__}, vars(loop) | more
    within = partial(_within, suffix=f"{rules.game.digest}_{rule}_{group_size}")
    for name, value in rules.names.items():
        function = getattr(value, "py_func", value)
        if inspect.isfunction(function) and function.__globals__ is rules.names:
            theirs[name] = prepare(within(function, theirs), True)
    for name, function in vars(loop).items():
        if inspect.isfunction(function) and function.__module__ == loop.__name__:
            ours[name] = prepare(within(function, ours), False)
    if "imitate" in theirs:  # which may also change a player that is like its model
        ours["alike"] = ours["never_alike"]
    ours |= {name: theirs[name] for name in HOOKS if name in theirs}
    fields = [*rules.game.traits, *rules.game.parameters, *["noise"] * rules.game.imitates]
    ours |= {"World": world_class(fields, group_size), "STRATEGIES": len(rules.game.strategies)}
    ours["step"] = ours[rule if rules.game.imitates else "own_update"]
    return within(loop.play, ours)


def _within(function: Any, names: dict[str, Any], suffix: str) -> Any:
    made = FunctionType(function.__code__, names, function.__name__, function.__defaults__, function.__closure__)
    made.__qualname__ = f"{function.__name__}_{suffix}"
    return made
