"""The files that a study names: a graph, a start, or rules in Python.

Once read, each goes by a name that holds its digest. Settings and records have only that name, so they hold no path,
and checking them opens nothing. The study's folder keeps a copy under that name, which its jobs read.
"""

import hashlib
import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from spatialpgg.errors import Refusal
from spatialpgg.games.reading import read_array, read_lattice
from spatialpgg.games.registry import load_definition
from spatialpgg.games.rules.definition import RulesDefinition, RulesFile
from spatialpgg.games.rules.reading import read_rules
from spatialpgg.model.lattices import GRAPH, Graph

FOLDER = "inputs"  # within a study's
ARRAY = re.compile(r"given-(\d+)-[0-9a-f]{16}")  # the name of a start: its length and its digest
SUFFIXES = {"graph": ".csv.txt", "given": ".npy", "rules": ".py"}

Attachment = Graph | RulesFile | np.ndarray
_READ: dict[str, Any] = {}  # by this process


def attach(thing: Attachment) -> str:
    _READ[name := name_of(thing)] = thing
    return name


def if_read(name: Any) -> Any:
    return _READ.get(name) if isinstance(name, str) else None


def attached(name: str, study: Path) -> Any:
    """From the folder of the study that is being run."""
    if name not in _READ:
        path = study / file_of(name)
        if name.startswith("rules"):
            thing: Any = read_rules(path, name.removeprefix("rules-"))
        else:
            thing = read_lattice(path) if name.startswith("graph") else read_array(path)
        if attach(thing) != name:
            raise Refusal(f"{path} is no longer what the study was planned with; start the workflow again")
    return _READ[name]


def file_of(name: str) -> str:
    return f"{FOLDER}/{name}{SUFFIXES[name[:5]]}"


def name_in(key: str, value: Any) -> str | None:
    """Of the attachment that the value of a key stands for, if any."""
    if not isinstance(value, str):
        return None
    if key == "game":
        return definition.name if isinstance(definition := load_definition(value), RulesDefinition) else None
    return (
        value if (key == "lattice" and GRAPH.fullmatch(value)) or (key == "start" and ARRAY.fullmatch(value)) else None
    )


def names_in(settings: Any, key: str = "") -> Iterator[str]:
    if isinstance(settings, Mapping | list):
        for inner, value in settings.items() if isinstance(settings, Mapping) else ((key, each) for each in settings):
            yield from names_in(value, inner)
    elif name := name_in(key, settings):
        yield name


def as_file(thing: Attachment) -> bytes:
    if isinstance(thing, RulesFile):
        return thing.source.encode()
    if isinstance(thing, Graph):
        names = np.array([str(site) if isinstance(site, int) else _quoted(site) for site in thing.sites.tolist()])
        heading = ["source", "target"]
        while np.isin(list(map(_quoted, heading)), names).any():
            heading = [f"{word}_id" for word in heading]
        return "\n".join([",".join(heading), *map(",".join, names[thing.edges].tolist()), ""]).encode()
    np.save(buffer := io.BytesIO(), thing)
    return buffer.getvalue()


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def name_of(thing: Attachment) -> str:
    if not isinstance(thing, np.ndarray):
        return thing.name if isinstance(thing, Graph) else thing.definition.name
    values = thing.astype("<f8").tobytes() if thing.dtype.kind in "biuf" else repr(thing.tolist()).encode()
    return f"given-{len(np.atleast_1d(thing))}-{hashlib.sha256(repr(thing.shape).encode() + values).hexdigest()[:16]}"
