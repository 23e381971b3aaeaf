"""The `world` that a user's rules are given. Its methods are the same functions, compiled or not."""

from collections import namedtuple
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload, overload_method

from spatialpgg.games.rules.definition import WORLD_FIELDS
from spatialpgg.games.rules.engine.jitable import JIT_OPTIONS
from spatialpgg.games.rules.engine.views import stretch
from spatialpgg.model.attempts import FOR_RULES
from spatialpgg.model.randomness import random_words
from spatialpgg.package.compiled import inlined

NO_SITE = "there is no such site"


@inlined
def _next_uniform(seed: int, round_: int, drawn: np.ndarray) -> float:
    """Return a random number of 53 bits. `drawn` counts them anew in each round, so a state need not hold it."""
    a, b, _, _ = random_words(seed, FOR_RULES + (drawn[0] >> 32 << 20), round_, drawn[0])
    drawn[0] += 1
    return np.int64(a << np.uint64(21) | b >> np.uint64(11)) * 2.0**-53


def _members(world: Any, site: int, skipped: int) -> np.ndarray:
    """Return the group around a site, without its first `skipped` members."""
    return world.members[world.first[site] + skipped : world.first[site + 1]]


@overload(_members, jit_options={"forceinline": True}, strict=False)
def _compiled_members(world: Any, site: Any, skipped: Any) -> Any:
    """On a lattice the compiler is told the size, so that it unrolls a loop over a group."""
    size = world.instance_class.GROUP_SIZE

    def on_lattice(world: Any, site: int, skipped: int) -> np.ndarray:
        return stretch(world.members, site * size + skipped, size - skipped)

    def on_graph(world: Any, site: int, skipped: int) -> np.ndarray:
        return stretch(world.members, world.first[site] + skipped, world.first[site + 1] - world.first[site] - skipped)

    return on_lattice if size else on_graph


def group(world: Any, site: int) -> np.ndarray:
    """Return the site, and then its neighbours. They are also the centres of the groups that it is in."""
    if not 0 <= site < world.sites:
        raise IndexError(NO_SITE)
    return _members(world, site, 0)


def neighbours(world: Any, site: int) -> np.ndarray:
    if not 0 <= site < world.sites:
        raise IndexError(NO_SITE)
    return _members(world, site, 1)


def random(world: Any) -> float:
    """Return a number from 0 up to, but not including, 1."""
    return _next_uniform(world.seed, world.round, world.drawn)


def integer(world: Any, count: int) -> int:
    """Return one of 0 ... count - 1."""
    if count < 1:
        raise ValueError("integer needs a count of at least 1")
    return int(world.random() * count)


METHODS = (group, neighbours, random, integer)


class _Methods:
    __slots__ = ()
    group = group
    neighbours = neighbours
    random = random
    integer = integer


def world_class(own_fields: Iterable[str], group_size: int) -> Any:
    """Return the class of one game's world. `own_fields` are the game's traits, and then its parameters."""
    fields = namedtuple("World", [*WORLD_FIELDS, *own_fields])  # type: ignore[misc]
    return type("World", (_Methods, fields), {"__slots__": (), "GROUP_SIZE": group_size})


def _register(method: Callable[..., Any]) -> None:
    """Let compiled code call this method of a world."""

    @wraps(method)  # numba reads the arguments from the signature
    def typed(world: Any, *_: Any) -> Any:
        return method if issubclass(world.instance_class, _Methods) else None

    overload_method(types.BaseNamedTuple, method.__name__, strict=False, jit_options=JIT_OPTIONS)(typed)


for _method in METHODS:
    _register(_method)
