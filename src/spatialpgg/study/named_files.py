"""The files that a study names as `game`, `lattice` and `start`. Only a user's own study comes here, never a record."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments, reading
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.inputs.paths import entered
from spatialpgg.model.graph_ensembles import kind_in
from spatialpgg.model.lattices import GRAPH, LATTICES

FILE_KEYS = ("game", "lattice", "start")
NESTING_KEYS = ("products", "cases", "figure", "series", "points", "of")  # whose values have file keys of their own
LONGEST_PATH = 1000  # characters
MOST_DIGITS = 11  # of a cell in a start that is written out

Change = Callable[[str, Any], Any]  # from a file key and one value of it to the new value


def resolve_paths(config: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Return the config with the full path of each file that is found from `folder`."""
    return _map_file_keys(config, lambda key, value: _full_path(key, value, folder))


def with_files_read(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config with a game's one spelling, and the names of `attachments`, in place of files.

    A Python file is run. An ensemble of graphs with lists of numbers becomes a list of ensembles.
    """
    reader = _FileReader()
    config_read = _map_file_keys(config, reader.read)
    named_by_user = config_read.get("graph_files") or {}
    if reader.graph_files and isinstance(named_by_user, Mapping):
        config_read["graph_files"] = reader.graph_files | dict(named_by_user)
    return config_read


def _map_file_keys(keys: Any, change: Change, path: str = "") -> Any:
    """Return a copy with each value of a file key changed. `path` leads to `keys`, as in products[0]."""
    if isinstance(keys, list):
        return [_map_file_keys(each, change, f"{path}[{number}]") for number, each in enumerate(keys)]
    if not isinstance(keys, Mapping):
        return keys
    prefix = f"{path}." if path else ""
    changed = dict(keys)
    for key, value in keys.items():
        if key in NESTING_KEYS:
            changed[key] = _map_file_keys(value, change, prefix + key)
        elif key in FILE_KEYS and value is not None and not _picks_ensembles(path, key, value):
            try:
                changed[key] = _change_each(key, value, change)
            except Refusal as refusal:
                message = str(refusal) if str(refusal).startswith(key) else f"{key}: {refusal}"
                raise Refusal(prefix + message) from None
    return changed


def _picks_ensembles(path: str, key: str, value: Any) -> bool:
    """Whether it says which curves of a figure are meant. Part of an ensemble's name will do for that."""
    if key != "lattice" or not path.endswith(".of"):
        return False
    words = value if isinstance(value, list) else [value]
    return all(isinstance(word, str) and kind_in(word) for word in words)


def _change_each(key: str, value: Any, change: Change) -> Any:
    """A lattice or a start may be a list of them, and one lattice may become several."""
    if key == "game" or not isinstance(value, list) or _is_array(value):
        return change(key, value)
    changed: list[Any] = []
    for each in value:
        new = change(key, each)
        is_expanded = isinstance(each, str) and isinstance(new, list)
        changed += new if is_expanded else [new]
    return changed


def _is_array(value: Any) -> bool:
    """Whether it is one start that is written out in the study, and no list of starts."""
    if not isinstance(value, list) or not value:
        return False
    return all(isinstance(each, list) or str(each).isdigit() for each in value)


def _full_path(key: str, value: Any, folder: Path) -> Any:
    """Return the full path of the file that a value names, or the value if it names none."""
    if not _may_be_path(key, value):
        return value
    path = folder / entered(value)
    if path.is_file():
        return str(path.absolute())
    if key == "lattice" and value.startswith(reading.UNDIRECTED):
        return reading.UNDIRECTED + _full_path(key, value.removeprefix(reading.UNDIRECTED), folder)
    return value


def _may_be_path(key: str, value: Any) -> bool:
    if not isinstance(value, str) or len(value) > LONGEST_PATH:
        return False
    if _is_spelled_game(value) or value in LATTICES:
        return False
    return key != "start" or reading.is_array_file(value)


def _is_spelled_game(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("{")


class _FileReader:
    """Reads each file once, however many products name it."""

    def __init__(self) -> None:
        self.graph_files: dict[str, str] = {}  # the name of each graph's file, by the graph's own name
        self._already_read: dict[tuple[str, str], Any] = {}

    def read(self, key: str, value: Any) -> Any:
        read_value = {"game": _read_game, "lattice": self._read_lattice, "start": _read_start}[key]
        if not isinstance(value, str):
            return read_value(value)
        if (key, value) not in self._already_read:
            self._already_read[key, value] = read_value(value)
        return self._already_read[key, value]

    def _read_lattice(self, value: Any) -> str | list[str]:
        ensembles = reading.ensembles_in(value)
        if len(ensembles) > 1:
            return ensembles
        lattice = value if GRAPH.fullmatch(str(value)) else reading.read_lattice(value)
        if isinstance(lattice, str):
            return lattice
        name = attachments.attach(replace(lattice, file_name=""))  # no run of a study depends on the file's name
        if lattice.file_name:
            self.graph_files.setdefault(name, lattice.file_name)
        return name


def _read_game(value: Any) -> str:
    if _is_spelled_game(value):
        return value
    game = reading.read_game(value)
    if isinstance(game, RulesFile):
        attachments.attach(game)
    return reading.text_of(game)


def _read_start(value: Any) -> Any:
    if isinstance(value, Mapping):
        return _read_labelled_start(value)
    if reading.is_array_file(value):
        return attachments.attach(reading.read_array(entered(value)))
    if _is_array(value):
        return attachments.attach(_written_array(value))
    return value


def _read_labelled_start(start: Mapping[Any, Any]) -> str:
    """Return the name of a start that gives each site a strategy, or each strategy a share."""
    holds_strategies = bool(start) and all(str(each).isidentifier() for each in start.values())
    if not holds_strategies:
        return reading.named_shares(start)
    pairs = sorted((str(site), strategy) for site, strategy in start.items())
    return attachments.attach(np.array(pairs, str))


def _written_array(rows: list) -> np.ndarray:
    """Return the cells as whole numbers if they all are such, and else as text."""
    try:
        cells = np.array(rows, str)
    except ValueError:
        raise Refusal("start: the rows differ in length") from None
    if all(cell.lstrip("-").isdecimal() and len(cell) <= MOST_DIGITS for cell in cells.flat):
        return cells.astype(np.int64)
    return cells
