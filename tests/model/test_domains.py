"""On a graph, the sides of a contest are compact, and neither is favoured."""

import networkx as nx
import numpy as np

from spatialpgg.model.domains import grown_half
from spatialpgg.model.lattices import Graph


def graph_of(network):
    return Graph.of(sorted(network), list(network.edges))


def test_neither_side_gets_the_hubs():
    graph = graph_of(nx.barabasi_albert_graph(200, 2, seed=1))
    assert graph.degrees[:100].sum() > 0.65 * graph.degrees.sum()  # its first sites are its hubs
    halves = np.array([grown_half(graph.groups, seed) for seed in range(200)])
    assert (halves.sum(axis=1) == 100).all()
    shares_of_bonds = halves @ graph.degrees / graph.degrees.sum()
    assert abs(shares_of_bonds.mean() - 0.5) < 3 * shares_of_bonds.std() / np.sqrt(len(halves)) < 0.03


def test_the_sides_are_compact_however_the_sites_are_named():
    torus = nx.grid_2d_graph(20, 20, periodic=True)
    names = np.random.default_rng(1).permutation(400).tolist()
    graph = graph_of(nx.relabel_nodes(torus, dict(zip(torus, names, strict=True))))
    for seed in range(10):
        ends = grown_half(graph.groups, seed)[graph.edges]
        assert np.mean(ends[:, 0] != ends[:, 1]) < 0.15  # it is 0.5 if the sides are scattered


def test_a_graph_in_pieces_is_halved_too():
    graph = Graph.of(range(9), [(0, 1), (2, 3), (3, 4)])
    assert {grown_half(graph.groups, seed).sum() for seed in range(20)} == {4, 5}
