"""A game whose rules are a Python file: what it declares, which records hold, and the file once it has been run."""

import ast
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.own.names import (
    check_new_parameters,
    check_new_strategies,
    check_new_traits,
    checked_names,
    checked_parameters,
    checked_strategies,
)
from spatialpgg.games.rules.messages import name_at_fault, place_of_error, place_of_line, python_words
from spatialpgg.inputs.validation_errors import likely
from spatialpgg.model.description import trait_dims

HOOKS = {  # the functions that the engine calls, with their arguments
    "payoff": "world, site",
    "imitate": "world, learner, model",
    "alike": "world, learner, model",
    "update": "world, site",
    "after_round": "world",
    "start": "world",
    "finished": "world",
}
WORLD_FIELDS = ("strategy", "first", "members", "drawn", "sites", "round", "seed")
WORLD_METHODS = ("group", "neighbours", "random", "integer")
MOST_WORDS = 256  # numbers in all the traits of one player
TINY_NOISE = 1e-9  # below it, the rounding of a payoff could decide an attempt
DIGEST = re.compile("[0-9a-f]{32}")


@dataclass(frozen=True, eq=False)
class RulesDefinition:
    """What a file declares. The names and the order of these fields are part of `text`, and so of every run's name."""

    strategies: tuple[str, ...]
    parameters: dict[str, float]
    traits: dict[str, np.ndarray]  # what each player starts with
    imitates: bool  # else the file has an update of its own
    digest: str  # of the file's code and constants

    @classmethod
    def checked(cls, strategies: Any, parameters: Any, traits: Any, imitates: Any, digest: Any) -> Self:
        """Build it from the declarations as they were typed. Raises a ValueError that begins with the declaration.

        A game that a user gives must also `check_as_new`.
        """
        if not isinstance(strategies, list | tuple) or not all(isinstance(name, str) for name in strategies):
            raise ValueError('strategies: should be a list of names, as in strategies = ["D", "C"]')
        if not isinstance(traits, Mapping):
            raise ValueError('traits: should be names with their first values, as in traits = {"activity": 0}')
        if not isinstance(imitates, bool) or not DIGEST.fullmatch(str(digest)):
            raise ValueError("digest: is not that of a Python file")
        try:
            names = checked_strategies(strategies)
        except ValueError as error:
            raise ValueError(f"strategies: {error}") from None
        defaults = checked_parameters(parameters, names)
        try:
            initial = _checked_traits(traits, taken=[*names, *defaults])
        except ValueError as error:
            raise ValueError(f"traits.{error}") from None
        return cls(names, defaults, initial, imitates, digest)

    def check_as_new(self) -> None:
        """Apply today's forbidden names and limits. Raises a ValueError that begins with the declaration."""
        reserved = dict.fromkeys([*WORLD_FIELDS, *WORLD_METHODS, "index", "GROUP_SIZE"], "a part of every world")
        for name, initial in self.traits.items():
            reserved |= dict.fromkeys(trait_dims(name, initial), f"a dimension of the trait {name} in run files")
        try:
            check_new_strategies(self.strategies, self.traits)
        except ValueError as error:
            raise ValueError(f"strategies: {error}") from None
        check_new_parameters(self.parameters, self.strategies, self.traits, reserved)
        check_new_traits(self.traits, self.strategies, reserved)
        words = sum(initial.size for initial in self.traits.values())
        if words > MOST_WORDS:
            raise ValueError(f"traits: a player holds at most {MOST_WORDS} numbers")

    @property
    def text(self) -> str:
        """The one spelling of the game, as JSON. Records hold it, and digests cover it."""
        traits = {name: initial.tolist() for name, initial in self.traits.items()}
        return json.dumps(vars(self) | {"traits": traits}, ensure_ascii=False)

    @property
    def name(self) -> str:
        return f"rules-{self.digest}"

    @property
    def float_names(self) -> set[str]:
        """The names for which `world.NAME` holds floats."""
        float_traits = [name for name, initial in self.traits.items() if initial.dtype == float]
        return {"noise", *self.parameters, *float_traits}


def _checked_traits(typed: Mapping[Any, Any], taken: list[str]) -> dict[str, np.ndarray]:
    """Return the first values, sorted by name, so that the order in which they were typed changes nothing."""
    names = checked_names(typed, "trait", taken)
    initial = {}
    for name, value in zip(names, typed.values(), strict=True):
        initial[name] = _initial_value(name, value)
    return {name: initial[name] for name in sorted(initial)}


def _initial_value(name: str, value: Any) -> np.ndarray:
    unfit = ValueError(f"{name}: should be an integer, a float, or a small array of either")
    try:
        array = np.array(value)
    except ValueError:  # its rows differ in length
        raise unfit from None
    holds_numbers = array.dtype.kind in "biuf" and array.size > 0
    if not holds_numbers or array.ndim > 3 or not np.isfinite(array).all():
        raise unfit
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64)


@dataclass(frozen=True, eq=False)
class RulesFile:
    """A file of rules that has been run."""

    definition: RulesDefinition
    path: Path
    source: str
    names: dict[str, Any]  # all that it has defined
    data: dict[str, bytes]  # the files that it has loaded, by their paths as it spells them

    def place(self, line: int) -> str:
        return place_of_line(self.path, self.source, line)

    def check_as_new(self) -> None:
        """Apply today's forbidden names and limits, which a replay does not."""
        try:
            self.definition.check_as_new()
        except ValueError as error:
            line = self._last_line_setting(name_at_fault(error))
            raise Refusal(f"{self.path}, line {line}: {error}") from None

    def refusal(self, error: Exception, when: str) -> Refusal:
        """Return the message for an error that the rules raised in a run."""
        place = place_of_error(error, self.path, self.source)
        if isinstance(error, AttributeError) and type(error.obj).__name__ == "World":
            return Refusal(f"{place}: {when}: world has no {error.name}; {self._advice_on(error.name)}")
        return Refusal(f"{place}: {when}: {python_words(error)}")

    def _last_line_setting(self, name: str) -> int:
        last = 1
        for node in ast.walk(ast.parse(self.source)):
            if isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store):
                last = max(last, node.lineno)
        return last

    def _advice_on(self, unknown: Any) -> str:
        offered = ["strategy", *self.definition.traits, *self.definition.parameters, *WORLD_METHODS, "sites", "round"]
        meant = likely(unknown, offered, {"neighbours": ("neighbors",)})
        if meant:
            return f"did you mean {meant}?"
        return f"it has {', '.join(offered)}"
