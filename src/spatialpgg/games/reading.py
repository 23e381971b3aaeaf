"""From what a user gives as `game`, `lattice` and `start` to the things themselves. This opens their files."""

import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.registry import load_definition
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.rules.reading import read_rules
from spatialpgg.games.typed_ensembles import OTHER_KINDS, may_be_ensemble, read_ensembles
from spatialpgg.inputs.paths import entered
from spatialpgg.inputs.validation_errors import likely
from spatialpgg.inputs.yaml_file import read_keys
from spatialpgg.model.graph_ensembles import ENSEMBLES
from spatialpgg.model.lattices import LATTICES, Graph
from spatialpgg.package.shipped_files import example_rules, shipped_games

UNDIRECTED = "undirected "  # before a graph's file, it asks to play every edge both ways
OTHER_NAMES: dict[str, tuple[str, ...]] = {
    "square": ("von_neumann", "von neumann"),
    "cubic": ("cube",),
}
HEXAGONAL = ("hexagonal", "hex")  # papers call two lattices so


def read_game(given: Any) -> FormulaDefinition | RulesFile:
    """Read a game from its keys, its file or its shipped name. A file that ends in .py is run."""
    if isinstance(given, FormulaDefinition):
        return given
    if isinstance(given, Mapping):
        return _of_keys(given, "game.")
    if not isinstance(given, str | os.PathLike):
        raise Refusal(f"game: should be a Game, a file or a shipped game's name (got {given!r:.60})")
    path = _file_of_game(given)
    if path.suffix.lower() == ".py":
        rules = read_rules(path)
        rules.check_as_new()
        return rules
    return _of_keys(read_keys(path), f"{path}: ")


def _file_of_game(given: str | os.PathLike) -> Path:
    """A user's own file comes before a shipped game of that name."""
    path = entered(given)
    shipped = shipped_games() | example_rules()
    name = str(given).strip().lower().replace(" ", "_").replace("-", "_")
    if name in shipped and not path.is_file():
        return shipped[name]
    if not path.suffix and not path.exists():
        raise Refusal(f"game: {str(given)[:60]} is no file and no shipped game; {_advice(name, shipped, {})}")
    return path


def _advice(name: str, known: Collection[str], other_names: Mapping[str, tuple[str, ...]]) -> str:
    meant = likely(name, known, other_names)
    return f"did you mean {meant}?" if meant else f"those are {', '.join(known)}"


def _of_keys(keys: Mapping[Any, Any], place: str) -> FormulaDefinition:
    try:
        return FormulaDefinition(**{str(key): value for key, value in keys.items()})
    except Refusal as refusal:
        raise Refusal(f"{place}{refusal}") from None


def text_of(game: FormulaDefinition | RulesFile) -> str:
    """Return the one spelling of a game that has been read."""
    return game.definition.text if isinstance(game, RulesFile) else game.text


def spelled_game(given: Any) -> str:
    """Return a game's one spelling, from that itself or from its keys. It opens no file, so a record may give it."""
    if isinstance(given, Mapping):
        return _of_keys(given, "game.").text
    try:
        definition = load_definition(given)
    except (TypeError, AttributeError, json.JSONDecodeError):
        raise Refusal(f"game: should be a game's keys, its file or its name (got {given!r:.60})") from None
    if isinstance(definition, FormulaDefinition):
        return _of_keys(json.loads(given), "game.").text
    definition.check_as_new()
    return definition.text


def ensembles_in(given: Any) -> list[str]:
    """Return the names of the ensembles of graphs that a lattice stands for, if any. A user's own file comes first."""
    if not isinstance(given, str) or not may_be_ensemble(given) or given.startswith(UNDIRECTED):
        return []
    if os.path.exists(entered(given)):  # noqa: PTH110  pathlib fails on a text that is too long for a file's name
        return []
    return [ensemble.name for ensemble in read_ensembles(given)]


def read_lattice(given: Any) -> str | Graph:
    """Return the name of a lattice or an ensemble, or a graph from its file or from another library's object."""
    is_text = isinstance(given, str | os.PathLike)
    name = str(given).strip().lower() if is_text else ""
    if name in LATTICES:
        return name
    if ensembles := ensembles_in(given):
        if len(ensembles) > 1:
            raise Refusal(
                f"lattice: a run file holds one ensemble, and this makes {len(ensembles)}; "
                f"ask for one at a time, as in '{ensembles[0]}', or sweep them in a study"
            )
        return ensembles[0]

    from spatialpgg.games import graphs  # loads pandas, which a study on a lattice can be planned without

    if not is_text:
        return graphs.graph_of_object(given)
    path = entered(given)
    if str(given).startswith(UNDIRECTED) and not path.exists():
        return graphs.graph_of_file(entered(str(given).removeprefix(UNDIRECTED)), both_ways=True)
    if not path.suffix and not path.exists():
        raise Refusal(f"lattice: {str(given)[:60]} is no file and no lattice; {_advice_on_lattice(name)}")
    return graphs.graph_of_file(path)


def _advice_on_lattice(name: str) -> str:
    if name in HEXAGONAL:
        return "did you mean honeycomb, with 3 neighbours, or triangular, with 6?"
    return _advice(name, [*LATTICES, *ENSEMBLES], OTHER_NAMES | OTHER_KINDS)


def named_shares(shares: Mapping[Any, Any]) -> str:
    """Name the start that shares stand for: {C: 0.1} is `random C=0.1`."""
    return " ".join(["random", *(f"{name}={share}" for name, share in shares.items())])


def is_array_file(given: Any) -> bool:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and given.lower().endswith(".npy"))


def read_array(path: Path) -> np.ndarray:
    try:
        with path.open("rb") as file:
            return np.lib.format.read_array(file, allow_pickle=False)
    except OSError as error:
        raise Refusal(f"start: {path} cannot be read: {error.strerror or error}") from None
    except (ValueError, TypeError, SyntaxError, TokenError):  # NumPy's own words advise unpickling it
        raise Refusal(
            f"start: {path} is not a whole array of numbers in NumPy's binary format. "
            'Save one with numpy.save("start.npy", array); numpy.loadtxt reads an array from text.'
        ) from None
