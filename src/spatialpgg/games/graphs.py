"""From a user's graph, as a file or an object, to the one that is played on."""

import csv
import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.errors import Refusal
from spatialpgg.inputs.graphs.formats import read_network
from spatialpgg.inputs.graphs.network import MOST_EDGES, Network, check_edge_count, sorted_sites
from spatialpgg.inputs.graphs.objects import of_object
from spatialpgg.model.lattices import GRAPH, Graph

log = logging.getLogger(__name__)


def graph_of_object(given: Any) -> Graph:
    try:
        network = of_object(given)
        if network is None:
            raise ValueError(
                "should be a name, a graph's file, an ensemble such as 'random_regular n=400 degree=4', "
                f"or a graph of networkx or igraph (got {given!r:.60})"
            )
        _check_undirected(network, "give graph.to_undirected(), or in igraph graph.as_undirected()")
        graph = _graph_of(network)
    except ValueError as error:
        raise Refusal(f"lattice: {error}") from None
    if network.unused:
        _report("lattice", graph, network)
    return graph


def graph_of_file(path: Path, both_ways: bool = False) -> Graph:
    """Read a graph. With `both_ways`, the direction of the edges is dropped."""
    try:
        copy = _study_copy(path)
        if copy:
            return copy
        network = read_network(path, MOST_EDGES)
        if not both_ways:
            _check_undirected(network, f'give "undirected {path}" as the lattice')
        graph = _graph_of(network)
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise Refusal(f"{path}: is not UTF-8 text; save it with that encoding") from None
    except (ValueError, csv.Error) as error:
        raise Refusal(f"{path}: {error}") from None
    file_name = os.fsencode(path.name).decode(errors="replace")
    _report(file_name, graph, network)
    return replace(graph, file_name=file_name)


def _study_copy(path: Path) -> Graph | None:
    """Read what `attachments.as_file` wrote, to the letter. Return None for any other file, also an edited copy."""
    name = path.name.removesuffix(".csv.txt")
    if not GRAPH.fullmatch(name):
        return None
    with path.open("rb") as file:
        file.readline()
        is_text = file.read(1) == b'"'
    try:
        table = pd.read_csv(path, dtype=object if is_text else np.int64, na_filter=False)
        ends, names = pd.factorize(table.to_numpy().ravel())
        sites, rows = sorted_sites(names.astype(str) if is_text else names, ends.reshape(-1, 2))
        graph = Graph.of(sites, rows[rows[:, 0] != rows[:, 1]])
    except (ValueError, OverflowError):
        return None
    return graph if graph.name == name else None


def _graph_of(network: Network) -> Graph:
    graph = Graph.of(network.sites, network.ends)
    if not len(graph.edges):
        raise ValueError("the graph has no edges")
    check_edge_count(len(graph.edges), MOST_EDGES)
    return graph


def _check_undirected(network: Network, advice: str) -> None:
    """A directed graph that has each edge both ways is an undirected one."""
    if not np.any(network.directed):
        return
    count = len(network.sites)
    tails, heads = network.ends.astype(np.int64).T
    is_arc = np.broadcast_to(network.directed, len(tails))
    forward = tails * count + heads
    backward = heads * count + tails
    is_returned = pd.Index(backward).isin(np.concatenate([forward, backward[~is_arc]]))
    if not is_returned.all():
        tail, head = network.sites[network.ends[is_returned.argmin()]]
        raise ValueError(
            f"the graph is directed: an edge goes from {tail} to {head}, and none back. "
            f"To play every edge both ways, {advice}"
        )


def _report(source: str, graph: Graph, network: Network) -> None:
    line = f"{source}: {len(graph.sites):,} sites and {len(graph.edges):,} edges"
    alone = np.count_nonzero(graph.degrees == 0)
    if alone:
        line += f"; sites without a neighbour: {alone:,}"
    if len(network.ends) not in (len(graph.edges), 2 * len(graph.edges)):
        line += "; an edge that is given again counts once"
    if network.unused:
        line += f"; not used: {', '.join(network.unused)}"
    log.warning(line)  # the level that Python shows unless it is told otherwise
