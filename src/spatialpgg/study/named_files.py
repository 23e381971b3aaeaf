"""The files that a study names as `game`, `lattice` and `start`. Only a user's own study comes here, never a record."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments, reading
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.inputs.paths import entered
from spatialpgg.model.lattices import GRAPH, LATTICES

KEYS = ("game", "lattice", "start")


def anchored(config: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """With the full path of each file that is found from `folder`."""

    def whole(key: str, value: Any) -> Any:
        is_name = not isinstance(value, str) or len(value) > 1000 or value.startswith("{") or value in LATTICES
        if is_name or (key == "start" and not reading.is_array_file(value)):
            return value
        if (path := folder / entered(value)).is_file():
            return str(path.absolute())
        if key == "lattice" and value.startswith(reading.UNDIRECTED):
            return reading.UNDIRECTED + whole(key, value.removeprefix(reading.UNDIRECTED))
        return value

    return _changed(config, whole, "")


def with_files_read(config: Mapping[str, Any]) -> dict[str, Any]:
    """With a game's one spelling, and the names of `attachments`, in place of files. A Python file is run."""
    graph_files: dict[str, str] = {}
    read = partial(_read, graph_files=graph_files)
    of_text = cache(read)
    changed = _changed(config, lambda key, value: (of_text if isinstance(value, str) else read)(key, value), "")
    if graph_files and isinstance(known := changed.get("graph_files") or {}, Mapping):
        changed["graph_files"] = graph_files | dict(known)
    return changed


def _changed(keys: Any, change: Callable[[str, Any], Any], place: str) -> Any:
    if isinstance(keys, list):
        return [_changed(each, change, f"{place[:-1]}[{number}].") for number, each in enumerate(keys)]
    if not isinstance(keys, Mapping):
        return keys
    changed = dict(keys)
    for key, value in keys.items():
        if key in ("products", "cases"):
            changed[key] = _changed(value, change, f"{place}{key}.")
        elif key in KEYS and value is not None:
            is_list = key != "game" and isinstance(value, list) and not _is_array(value)
            try:
                changed[key] = [change(key, each) for each in value] if is_list else change(key, value)
            except Refusal as refusal:
                named = str(refusal).startswith(key)
                raise Refusal(f"{place}{'' if named else f'{key}: '}{refusal}") from None
    return changed


def _is_array(value: Any) -> bool:
    """Written out in the study, and no list of starts."""
    return (
        isinstance(value, list) and bool(value) and all(isinstance(each, list) or str(each).isdigit() for each in value)
    )


def _read(key: str, value: Any, graph_files: dict[str, str]) -> Any:
    """Notes each graph's file in `graph_files`."""
    if key == "game":
        if isinstance(value, str) and value.startswith("{"):
            return value
        if isinstance(game := reading.read_game(value), RulesFile):
            attachments.attach(game)
            return game.game.text
        return game.text
    if key == "lattice":
        lattice = value if GRAPH.fullmatch(str(value)) else reading.read_lattice(value)
        if isinstance(lattice, str):
            return lattice
        name = attachments.attach(replace(lattice, file_name=""))  # no run of a study depends on it
        if lattice.file_name:
            graph_files.setdefault(name, lattice.file_name)
        return name
    if isinstance(value, Mapping) and value and all(str(each).isidentifier() for each in value.values()):
        pairs = sorted((str(site), strategy) for site, strategy in value.items())
        return attachments.attach(np.array(pairs, str))
    if isinstance(value, Mapping):
        return reading.named_shares(value)
    if reading.is_array_file(value):
        return attachments.attach(reading.read_array(entered(value)))
    return attachments.attach(_array(value)) if _is_array(value) else value


def _array(rows: list) -> np.ndarray:
    try:
        array = np.array(rows, str)
    except ValueError:
        raise Refusal("start: the rows differ in length") from None
    return (
        array.astype(np.int64) if all(each.lstrip("-").isdecimal() and len(each) < 12 for each in array.flat) else array
    )
