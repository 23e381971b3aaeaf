"""Lattices, graphs, and the starts on them."""

import networkx as nx
import numpy as np
import pytest

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.model.lattices import LATTICES, lattice_groups
from spatialpgg.plot.geometry import sites_of_lattice


def as_networkx(groups):
    first, members = groups.table()
    return nx.DiGraph((group[0], other) for group in np.split(members, first[1:-1]) for other in group[1:])


def start_of(**keys):
    return spatialpgg.simulate(**{"game": "reward", "rounds": 0, "engine": "reference"} | keys)


@pytest.mark.parametrize(
    ("name", "sites", "degree", "triangles", "second_shell"),
    [
        ("square", 1, 4, 0, 8),
        ("moore", 1, 8, 12, 16),
        ("triangular", 1, 6, 6, 12),
        ("honeycomb", 2, 3, 0, 6),
        ("kagome", 3, 4, 2, 8),
        ("cubic", 7, 6, 0, 18),
    ],
)
def test_every_site_has_the_lattice_s_surroundings(name, sites, degree, triangles, second_shell):
    directed = as_networkx(lattice_groups(name, 7))
    graph = directed.to_undirected(reciprocal=True)
    assert len(graph) == sites * 49
    assert {each for _, each in graph.degree} == {degree}
    assert set(nx.triangles(graph).values()) == {triangles}
    assert {len(nx.descendants_at_distance(graph, site, 2)) for site in graph} == {second_shell}
    assert {each for _, each in as_networkx(lattice_groups(name, 3)).out_degree} == {degree}


@pytest.mark.parametrize("name", ["triangular", "honeycomb", "kagome"])
def test_sites_that_share_a_border_in_a_picture_are_neighbours(name):
    sites = sites_of_lattice(name, LATTICES[name].shape(6))
    pairs = [np.stack([each[1:].ravel(), each[:-1].ravel()], axis=1) for each in (sites, sites.T)]
    pairs, lengths = np.unique(np.sort(np.concatenate(pairs)), axis=0, return_counts=True)
    borders = {tuple(pair) for pair, length in zip(pairs, lengths, strict=True) if length > 8 and pair[0] != pair[1]}
    bonds = {tuple(sorted(edge)) for edge in as_networkx(lattice_groups(name, 6)).edges}
    assert borders <= bonds
    assert len(borders) > 0.8 * len(bonds)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"lattice": nx.empty_graph(3)}, "has no edges"),
        ({"lattice": nx.Graph([(0, 1), (1, 1)])}, "site 1 has a loop"),
        ({"lattice": nx.DiGraph([(0, 1)])}, "directed"),
        ({"lattice": nx.path_graph(5), "size": 9}, "^size: a graph has its own"),
        ({"lattice": nx.path_graph(5), "start": "stripes"}, "^start: stripes needs a lattice"),
        ({"lattice": "hexagonal", "size": 5}, "did you mean honeycomb, with 3 neighbours, or triangular, with 6"),
        ({"lattice": "cubic", "size": 300}, "^size: .* at most"),
        ({"lattice": "kagome", "start": np.zeros((4, 4))}, "shape \\(L, L, 3\\)"),
        ({"start": np.full((4, 4), 3)}, "0 to 2"),
        ({"size": 4, "start": "random C=0.7 R=0.7"}, "add up to 1.4"),
        ({"size": 4, "start": "droplet X=0.1"}, "takes D, C, R"),
        ({"size": 4, "reading": "once/every_round"}, "^reading: belongs to the paper's game"),
        ({"size": 4, "alpha": 1}, "^alpha: belongs to the paper's game"),
        ({"size": 4, "engine": "events"}, "^engine:"),
        ({"size": 4, "rule": "best", "noise": 0.1}, "^noise: the rule best has none"),
        ({"size": 4, "benfit": 1}, "did you mean benefit"),
        ({"size": 4, "game": "rewards"}, "did you mean reward"),
        (
            {"size": 4, "game": None, "r": 4, "alpha": 1, "delta": 1, "lattice": "moore"},
            "^lattice: only a game of your",
        ),
        ({"size": 4, "game": None, "r": 4, "alpha": 1, "delta": 1, "mutation": 0.1}, "^mutation: only a game of your"),
    ],
)
def test_what_does_not_fit_or_apply_is_refused_by_name(keys, message):
    with pytest.raises(Refusal, match=message):
        start_of(**keys)


@pytest.mark.parametrize(
    ("start", "shares"),
    [
        ("random C=0.1", [0.45, 0.1, 0.45]),
        ({"C": 0.1, "R": 0.2}, [0.7, 0.1, 0.2]),
        ("random d r", [0.5, 0, 0.5]),
        ("stripes R=0.5 D C", [0.25, 0.25, 0.5]),
        ("droplet R=0.1 C", [0, 0.9, 0.1]),
        ("slab", [0.5, 0.25, 0.25]),
    ],
)
def test_a_start_has_its_shares(start, shares):
    """0.03 is over four standard deviations."""
    assert start_of(size=72, start=start).density.to_numpy()[0] == pytest.approx(shares, abs=0.03)


def test_stripes_keep_their_order_and_an_array_may_name_its_strategies():
    stripes = start_of(size=6, start="stripes R D C").final_state
    assert stripes.to_numpy().tolist() == [[2, 2, 0, 0, 1, 1]] * 6
    assert start_of(start=np.array([list("RRDDCC")] * 6)).final_state.equals(stripes)
