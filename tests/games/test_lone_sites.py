"""A site without neighbours keeps its strategy."""

import networkx as nx
import numpy as np
import pytest
import xarray as xr

import spatialpgg
from spatialpgg.games import attachments
from spatialpgg.games.own.updating import RULES
from spatialpgg.games.reading import read_lattice

LONE = [0, 7, 8, 13]  # the first site and the last are among them
GRAPH = nx.empty_graph(14)
nx.add_cycle(GRAPH, [site for site in range(14) if site not in LONE])
GRAPH.add_edges_from([(1, 5), (1, 10)])
START = np.arange(14) % 3
BY_DEGREES = spatialpgg.Game({"D": "1.5 * C", "C": "C"}, imitation="(P_model - P_learner) / (k_learner * k_model)")


def assert_lone_sites_keep_their_strategies(engines, start, **keys):
    fast, literal = (
        spatialpgg.simulate(**keys, lattice=GRAPH, start=start, rounds=10, snapshots=range(11), engine=engine)
        for engine in engines
    )
    xr.testing.assert_equal(fast, literal)
    has_changed = (fast.strategy != fast.initial_state).any("snapshot")
    assert has_changed.any()
    assert not has_changed.sel(site=LONE).any()


@pytest.mark.parametrize(
    "rule", [rule if rule in ("fermi", "best") else pytest.param(rule, marks=pytest.mark.slow) for rule in RULES]
)
def test_in_a_game_of_formulas(rule):
    """This game divides by G - 1, which is 0 for such a site."""
    assert_lone_sites_keep_their_strategies(("lanes", "reference"), START, game="reward", rule=rule, mutation=[0, 0.5])


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"game": BY_DEGREES},
        {"game": BY_DEGREES, "update": "synchronous"},
        {"game": "reward", "noise": 0},
        {"game": "reward", "rule": "death_birth", "update": "synchronous"},
    ],
)
def test_under_other_updates(keys):
    assert_lone_sites_keep_their_strategies(("lanes", "reference"), START % 2, **keys, mutation=[0, 0.5])


@pytest.mark.parametrize(
    "keys",
    [
        {"game": "q_learning"},
        pytest.param({"game": "adaptive_reward", "mutation": 0.5}, marks=pytest.mark.slow),
        pytest.param({"game": "adaptive_reward", "rule": "death_birth"}, marks=pytest.mark.slow),
    ],
)
def test_under_rules_in_python(keys):
    assert_lone_sites_keep_their_strategies(("compiled", "python"), START % 2, **keys)


@pytest.mark.parametrize("graph", [GRAPH, nx.relabel_nodes(GRAPH, "site {}".format)])
def test_a_study_s_copy_of_the_graph_has_them(graph, tmp_path):
    read = read_lattice(graph)
    copy = tmp_path / f"{read.name}.csv.txt"
    copy.write_bytes(attachments.as_file(read))
    assert read_lattice(copy).name == read.name


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket matrix coordinate pattern symmetric\n9 9 1\n2 1\n",
        "*Vertices 9\n*Edges\n1 2\n",
    ],
)
def test_a_file_may_announce_more_sites_than_its_edges_reach(text, tmp_path, caplog):
    (tmp_path / "few.txt").write_text(text)
    assert read_lattice(tmp_path / "few.txt").degrees.tolist() == [1, 1, *[0] * 7]
    assert "without a neighbour: 7" in caplog.text
