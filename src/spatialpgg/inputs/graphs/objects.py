"""The graphs of networkx and igraph."""

import numbers
import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from spatialpgg.inputs.graphs.network import Network, check_distinct

PLAIN_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")


def of_object(graph: Any) -> Network | None:
    """Read a graph of either library, without loading that. Return None for anything else."""
    if hasattr(graph, "is_multigraph"):
        network = of_networkx(graph)
        is_multigraph = graph.is_multigraph()
        advice = "give networkx.Graph(graph)"
    elif hasattr(graph, "get_edgelist") and hasattr(graph, "vs"):
        network = _of_igraph(graph)
        is_multigraph = graph.has_multiple()
        advice = "give graph.simplify()"
    else:
        return None
    if is_multigraph:
        ends = network.ends if network.directed else np.sort(network.ends, axis=1)
        if len(np.unique(ends, axis=0)) < len(ends):
            raise ValueError(f"two sites of the graph have several edges between them; {advice}")
    return network


def of_networkx(graph: Any, names: Sequence[Any] | None = None) -> Network:
    """Read a graph of networkx. `names` replace those of its nodes."""
    nodes = list(graph.nodes)
    places = {node: place for place, node in enumerate(nodes)}
    edges = ((places[one], places[other]) for one, other in graph.edges())
    has_weights = any("weight" in data or "value" in data for *_, data in graph.edges(data=True))
    return of_nodes(nodes if names is None else names, edges, graph.is_directed(), has_weights)


def _of_igraph(graph: Any) -> Network:
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    return of_nodes(nodes, graph.get_edgelist(), graph.is_directed(), graph.is_weighted())


def of_nodes(nodes: Collection[Any], edges: Iterable[tuple[int, int]], directed: Any, has_weights: bool) -> Network:
    """Build a network from edges that hold places among the nodes.

    The nodes are sorted as what they are, so (0, 2) comes before (0, 10).
    """
    check_distinct([str(node) for node in nodes])
    keys = list(nodes)
    if all(isinstance(node, str) and PLAIN_NUMBER.fullmatch(node) for node in keys):  # from a file
        keys = [int(node) for node in keys]
    try:
        order = sorted(range(len(keys)), key=keys.__getitem__)
    except TypeError:
        order = sorted(range(len(keys)), key=lambda place: str(keys[place]))
    if all(isinstance(node, numbers.Integral) and abs(int(node)) < 2**63 for node in keys):
        sites = np.array([keys[place] for place in order], np.int64)
    else:
        sites = np.array([str(keys[place]) for place in order], str)
    ends = np.fromiter((end for edge in edges for end in edge), np.int64).reshape(-1, 2)
    sorted_places = np.argsort(order)
    unused = ["weights"] if has_weights else []
    return Network(sites, sorted_places[ends], directed, unused)
