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
    """Keep something that has been read, and return its name."""
    name = name_of(thing)
    _READ[name] = thing
    return name


def if_read(name: Any) -> Any:
    """Return what has this name, or None if this process has read no such thing."""
    return _READ.get(name) if isinstance(name, str) else None


def attached(name: str, study: Path) -> Any:
    """Return what has this name, from the folder of the study that is being run."""
    if name not in _READ:
        path = study / file_of(name)
        if attach(_read_copy(name, path)) != name:
            raise Refusal(f"{path} is no longer what the study was planned with; start the workflow again")
    return _READ[name]


def _read_copy(name: str, path: Path) -> Any:
    kind, _, digest = name.partition("-")
    if kind == "rules":
        return read_rules(path, digest)
    if kind == "graph":
        return read_lattice(path)
    return read_array(path)


def file_of(name: str) -> str:
    """Return the path of its copy within a study's folder."""
    kind = name.partition("-")[0]
    return f"{FOLDER}/{name}{SUFFIXES[kind]}"


def name_in(key: str, value: Any) -> str | None:
    """Return the name of the attachment that the value of a key stands for, if any."""
    if not isinstance(value, str):
        return None
    if key == "game":
        definition = load_definition(value)
        return definition.name if isinstance(definition, RulesDefinition) else None
    if key == "lattice" and GRAPH.fullmatch(value):
        return value
    if key == "start" and ARRAY.fullmatch(value):
        return value
    return None


def names_in(settings: Any, key: str = "") -> Iterator[str]:
    """Yield the name of each attachment in nested settings."""
    if isinstance(settings, Mapping):
        for inner_key, value in settings.items():
            yield from names_in(value, inner_key)
    elif isinstance(settings, list):
        for value in settings:
            yield from names_in(value, key)
    elif name := name_in(key, settings):
        yield name


def as_file(thing: Attachment) -> bytes:
    """Return the content of a study's copy."""
    if isinstance(thing, RulesFile):
        return thing.source.encode()
    if isinstance(thing, Graph):
        return _edge_list(thing).encode()
    buffer = io.BytesIO()
    np.save(buffer, thing)
    return buffer.getvalue()


def _edge_list(graph: Graph) -> str:
    """A site without neighbours has a line that names it twice."""
    names = np.array([str(site) if isinstance(site, int) else _quoted(site) for site in graph.sites.tolist()])
    heading = ["source", "target"]
    while np.isin([_quoted(word) for word in heading], names).any():  # else it could pass for an edge
        heading = [f"{word}_id" for word in heading]
    rows = [heading, *names[graph.edges].tolist()]
    rows += [[name, name] for name in names[graph.degrees == 0].tolist()]
    return "".join(f"{one},{other}\n" for one, other in rows)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def name_of(thing: Attachment) -> str:
    if isinstance(thing, Graph):
        return thing.name
    if isinstance(thing, RulesFile):
        return thing.definition.name
    holds_numbers = thing.dtype.kind in "biuf"
    values = thing.astype("<f8").tobytes() if holds_numbers else repr(thing.tolist()).encode()
    digest = hashlib.sha256(repr(thing.shape).encode() + values).hexdigest()
    return f"given-{len(np.atleast_1d(thing))}-{digest[:16]}"
