"""A game whose rules are a Python file: what it declares, which records hold, and the file once it has been run."""

import ast
import json
import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.own.names import (
    check_new_names,
    check_new_parameters,
    check_new_strategies,
    checked_names,
    checked_parameters,
    checked_strategies,
)
from spatialpgg.inputs.validation_errors import likely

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
    strategies: tuple[str, ...]
    parameters: dict[str, float]
    traits: dict[str, np.ndarray]  # what each player starts with
    imitates: bool  # else the file has an update of its own
    digest: str  # of the file's code and constants

    @classmethod
    def checked(cls, strategies: Any, parameters: Any, traits: Any, imitates: Any, digest: Any) -> Self:
        """Raises a ValueError that begins with the declaration. A game that a user gives must also `check_as_new`."""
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
            keys = checked_names(traits, "trait", [*names, *defaults])
            initial = {name: _initial(name, value) for name, value in zip(keys, traits.values(), strict=True)}
        except ValueError as error:
            raise ValueError(f"traits.{error}") from None
        return cls(names, defaults, dict(sorted(initial.items())), imitates, digest)

    def check_as_new(self) -> None:
        """Apply today's forbidden names and limits. Raises a ValueError that begins with the declaration."""
        taken = [*WORLD_FIELDS, *WORLD_METHODS, "index"]
        for name, initial in self.traits.items():
            taken += trait_dims(name, initial)
        try:
            check_new_strategies(self.strategies, self.traits)
        except ValueError as error:
            raise ValueError(f"strategies: {error}") from None
        check_new_parameters(self.parameters, taken)
        try:
            check_new_names(self.traits, "trait", [*taken, "state"])  # its last values would replace final_state
        except ValueError as error:
            raise ValueError(f"traits.{error}") from None
        if sum(each.size for each in self.traits.values()) > MOST_WORDS:
            raise ValueError(f"traits: a player holds at most {MOST_WORDS} numbers")

    @property
    def text(self) -> str:
        """As JSON. Records hold it, and digests cover it."""
        traits = {name: each.tolist() for name, each in self.traits.items()}
        return json.dumps(vars(self) | {"traits": traits}, ensure_ascii=False)

    @property
    def name(self) -> str:
        return f"rules-{self.digest}"


def trait_dims(name: str, initial: np.ndarray) -> list[str]:
    """Return the dimensions that a trait which is a table has in a run file, beside those of the lattice."""
    return [f"{name}_{axis}" for axis in range(initial.ndim)]


def _initial(name: str, value: Any) -> np.ndarray:
    try:
        array = np.array(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "biuf" or not array.size or array.ndim > 3 or not np.isfinite(array).all():
        raise ValueError(f"{name}: should be an integer, a float, or a small array of either")
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64)


@dataclass(frozen=True, eq=False)
class RulesFile:
    definition: RulesDefinition
    path: Path
    source: str
    names: dict[str, Any]  # all that it has defined
    data: dict[str, bytes]  # the files that it has loaded, by their paths as it spells them

    def place(self, line: int) -> str:
        return place_in(self.path, self.source, line)

    def check_as_new(self) -> None:
        """Apply today's forbidden names and limits, which a replay does not."""
        try:
            self.definition.check_as_new()
        except ValueError as error:
            declaration = re.split("[.:]", str(error))[0]
            names = (node for node in ast.walk(ast.parse(self.source)) if isinstance(node, ast.Name))
            lines = [name.lineno for name in names if name.id == declaration and isinstance(name.ctx, ast.Store)]
            line = max(lines, default=1)
            raise Refusal(f"{self.path}, line {line}: {error}") from None

    def refusal(self, error: Exception, when: str) -> Refusal:
        text = plain_words(error)
        if isinstance(error, AttributeError) and type(error.obj).__name__ == "World":
            offered = [
                "strategy",
                *self.definition.traits,
                *self.definition.parameters,
                *WORLD_METHODS,
                "sites",
                "round",
            ]
            meant = likely(error.name, offered, {"neighbours": ("neighbors",)})
            text = f"world has no {error.name}; " + (
                f"did you mean {meant}?" if meant else f"it has {', '.join(offered)}"
            )
        return Refusal(f"{place_of(error, self.path, self.source)}: {when}: {text}")


def place_in(path: Path, source: str, line: int) -> str:
    return f"{path}, line {line}, `{''.join(source.split(chr(10))[line - 1 : line]).strip()[:100]}`"


def place_of(error: Exception, path: Path, source: str) -> str:
    """The innermost line of the file that an error came through."""
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == str(path)]
    return place_in(path, source, lines[-1]) if lines else str(path)


def plain_words(error: Exception) -> str:
    """Python's own, with the name that it suggests."""
    return traceback.format_exception(error, limit=0)[-1].strip()[:300]
