"""What a figure calls a graph. Tables and records know it only by its digest, and the study knows its file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from spatialpgg.model.graph_ensembles import in_words, kind_in
from spatialpgg.model.lattices import sites_in_graph

_FILES: ContextVar[Mapping[str, str]] = ContextVar("files")  # by the name of their graph


@contextmanager
def graphs_named(files: Mapping[str, str]) -> Iterator[None]:
    """Let the figures that are drawn within call each graph by its file."""
    token = _FILES.set(files)
    try:
        yield
    finally:
        _FILES.reset(token)


def lattice_label(name: str) -> str:
    """Return the name of a lattice, an ensemble in words, or the file of a graph.

    A graph gets the beginning of its digest if it has no file, or if another's file has the same name.
    """
    if kind_in(name):
        return in_words(name)
    if not sites_in_graph(name):
        return name
    files = _FILES.get({})
    digest = name.rpartition("-")[2][:6]
    if name not in files:
        return f"graph {digest}"
    is_shared = list(files.values()).count(files[name]) > 1
    return f"{files[name]} ({digest})" if is_shared else files[name]


def only_graph_label() -> str:
    """Return the label of the figure's graph, or "" if it has none or several."""
    graphs = list(_FILES.get({}))
    return lattice_label(graphs[0]) if len(graphs) == 1 else ""
