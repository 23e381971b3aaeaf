"""Graphs as other programs write them: each is read as what it is, or refused with the cause."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

from spatialpgg import Refusal
from spatialpgg.games import attachments, graphs
from spatialpgg.games.reading import read_lattice
from spatialpgg.inputs.graphs import rows
from spatialpgg.study.named_files import resolve_paths, with_files_read

CLUB = nx.karate_club_graph()
NAMED_CLUB = nx.relabel_nodes(CLUB, lambda site: f"José #{site}")
PATH = [(0, 1), (1, 2), (2, 10)]
TRIANGLE = [(1, 2), (2, 3), (3, 1)]
PEOPLE = [("amy", "bob"), ("bob", "zoe")]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "edges.txt"


@pytest.fixture
def read(file):
    def of_text(text, prefix=""):
        file.write_bytes(text.encode())
        return read_lattice(f"{prefix}{file}")

    return of_text


def edges_of(graph):
    return {frozenset(edge) for edge in graph.sites[graph.edges].tolist()}


def as_set(edges):
    return set(map(frozenset, edges))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("source,target\r\n0,1\r\n1, 2\r\n2,10\r\n", PATH),
        ("\ufeff# a comment\n\n2 10 # another\n1\t0\n0 1\n2  1", PATH),
        ("2\t10\n1\t0\n2 1\n", PATH),
        ('"from";"to";\n"0";"1";\n1;2;\n10;2;\n;;\n', PATH),
        ("% matrix\n0 1 {}\n1 2 {'weight': 4, 'a': 1}\n2 10 {}\n", PATH),
        ("first second\n0.000000e+00 1.000000e+00\n1.0 2.0\n02 1E+01\n", PATH),
        ("source target\n0,1\n1,2 #note\n2,10\n", PATH),
        ("sep=;\n;;\n;a;b;\n;0;1;\n;1;2;\n;2;10;\n", PATH),
        ("My network,\n,\nsource,target\n0,1\n1,2\n2,10\n", PATH),
        ("0,1\n1,2\n2,0\n", [(0, 1), (1, 2), (2, 0)]),
        ("1 2 7\n2 3 7\n3 1 7\n", TRIANGLE),
        ("1;2;0,5\n2;3;1\n3;1;2,5\n", TRIANGLE),
        ("# time source target\n20 1 2\n20 2 3\n40 3 1\n", TRIANGLE),
        ("% sym positive\n% 3 3 3\n1 2 1 1000\n2 3 2 1001\n3 1 1 1002\n", TRIANGLE),
        ("# Directed graph (each unordered pair is saved once)\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n", [(1, 2)]),
        ("# Undirected graph\n1\t2\n", [(1, 2)]),
        ("Source,Target,Type,Id,Label,timeset,Weight\n1,2,Undirected,0,,,1\n2,3,Undirected,1,,,1\n", TRIANGLE[:2]),
        ('"","V1","V2"\n"1","amy","bob"\n"2","bob","zoe"\n', PEOPLE),  # R's write.csv
        ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n', [(5, 6), (6, 7)]),  # R's write.table
        ("weight,target,source\n3,amy,bob\n4,bob,zoe\n", PEOPLE),
        ("amy,bob # old friends\nbob,zoe\n", PEOPLE),
        ("source,target\nHall,Room #1\nHall,Room #2\n", [("Hall", "Room #1"), ("Hall", "Room #2")]),
        ("source,target\nRoom #1,Hall\nHall,C#\n", [("Room #1", "Hall"), ("Hall", "C#")]),
        ("Lee, Ann\tNA\nNA\tnull\n", [("Lee, Ann", "NA"), ("NA", "null")]),
        ("a b,c;d\na b,e\ne,f\n", [("a b", "c;d"), ("a b", "e"), ("e", "f")]),
        ("9007199254740993 1\n9007199254740992 1.0\n", [(2**53 + 1, 1), (2**53, 1)]),
        (
            "% bip unweighted\n1 2\n2 3\n3 1\n1 4\n",
            [("left 1", "right 2"), ("left 2", "right 3"), ("left 3", "right 1"), ("left 1", "right 4")],
        ),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1\n3 2 4\n3 1 0\n", TRIANGLE[:2]),
        ("%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2", TRIANGLE[:2]),
        ("*Vertices 3\n*Edges\n1 2\n2 3\n", TRIANGLE[:2]),  # igraph
        ('% c\n*Vertices 3 1\n1 "amy"\n2 "bob"\n3 "zoe"\n*Arcs\n*Edges\n1 2 1\n% 1 3\n2 3 1\n', PEOPLE),
        ('Creator "x"\ngraph\n[\nnode [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]', [(1, 2)]),
    ],
)
@pytest.mark.parametrize("block", [1, rows.BLOCK])
def test_a_file_is_the_graph_that_it_stands_for(text, edges, block, read, monkeypatch):
    monkeypatch.setattr(rows, "BLOCK", block)
    assert edges_of(read(text)) == as_set(edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n\n1 1\n", "line 3: the site 1 has a loop"),
        ("0 1\n\n7\n", "line 3: should name the two ends"),
        ("0,1\n1,2\n2 0\n2,3\n", "line 3: .* parted as in the other lines"),
        ("0 1\n1 2\n2 3 4\n", "line 3: has 3 columns"),
        ("source,target,weight\n1,,2\n", "line 2: .* two ends"),
        ("cat dog\nant bee\nbee fly\n", "line 1: .* heading or an edge"),
        ("u v\nv w\nw u\n", "line 1: .* look like a heading"),
        ("source,target\nsource,sink\n", "line 1: .* look like a heading"),
        ("0,1\n10,11\n11,12\n12,10\n", "line 1: 0,1 may be a heading or an edge"),
        ("0,1\n1,2\n2,3\n3,1\n", "line 1: 0,1 may be a heading or an edge"),
        ("0,1,2\n10,11,0.5\n11,12,0.5\n", "line 1: 0,1,2 may be a heading or an edge"),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "line 1: 4 5 may be an edge, or the numbers of sites and of edges"),
        ("1 2\t7\n2 3\t7\n3 1\t7\n", "line 1: has two kinds of separator"),
        ("amy\tbob 1\nbob\tzoe 2\n", "line 1: has two kinds of separator"),
        ("0,2,1\n1,2,3\n2,3,1\n", "first two columns, with weights, or the last two"),
        ("20 1 2\n20 2 3\n40 3 1\n", "first two columns, with weights, or the last two"),
        ("New York Boston\nNew York Albany\n", "line 1: does not say which two columns"),
        ("0 1 1\n1 0 0\n1 0 0\n", "adjacency matrix"),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", "adjacency matrix"),
        ("amy,bob,1\namy,zoe,0\n", "line 2: the weight 0"),
        ("amy,bob\nbob,zoe #friends\n", "line 2: #friends may be a comment or part of a name"),
        ("amy,#art\n#art,bob\nzoe,amy\n", "line 2: may be a comment or an edge"),
        ("1,0\n1,2\n2,n/a\n", "line 3: n/a is no whole number"),
        ("amy,Jos\u00e9\namy,Jose\u0301\n", "may be one site or two"),
        ("# nothing\n", "no edges"),
        ("source,target\n", "no edges"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 2\n2 3\n", "2 rows and 3 columns"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 2\n", "cannot be read as Matrix Market"),
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "a"\n*Edges\n1 2\n2 3\n', "3 vertices, and has 2 different names"),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n", "Edgeslist is not read"),
        ("<graphml><graph", "cannot be read as GraphML"),
    ],
)
@pytest.mark.parametrize("block", [1, rows.BLOCK])
def test_a_faulty_or_ambiguous_file_is_refused_with_the_cause(text, message, block, read, monkeypatch):
    monkeypatch.setattr(rows, "BLOCK", block)
    with pytest.raises(Refusal, match=message):
        read(text)


WRITERS = {
    "pandas": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "pandas, unnamed": lambda graph, path: pd.DataFrame(list(graph.edges)).to_csv(path),
    "tabs": lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
    "weighted": lambda graph, path: nx.write_weighted_edgelist(graph, path, delimiter=";"),
    "GML": nx.write_gml,
    "GraphML": nx.write_graphml,
    "GEXF": nx.write_gexf,
    "Pajek": nx.write_pajek,
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("graph", [CLUB, NAMED_CLUB], ids=["numbers", "names"])
def test_what_a_library_has_written_is_its_graph(writer, graph, file):
    WRITERS[writer](graph, file)
    assert edges_of(read_lattice(file)) == as_set(graph.edges)
    assert read_lattice(file).name == read_lattice(graph).name


@pytest.mark.parametrize("as_matrix", [nx.to_scipy_sparse_array, nx.to_numpy_array])
def test_the_sites_of_a_matrix_count_from_one(as_matrix, tmp_path):
    scipy.io.mmwrite(tmp_path / "club.mtx", as_matrix(CLUB))
    assert edges_of(read_lattice(tmp_path / "club.mtx")) == as_set(np.array(CLUB.edges) + 1)


@pytest.mark.parametrize(
    "text",
    [
        "# Directed graph\n1\t2\n2\t1\n2\t3\n",
        "% asym unweighted\n1 2\n2 3\n",
        "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 1\n2 3\n",
        "*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n",
        *("\n".join(lines(nx.DiGraph(TRIANGLE[:2]))) for lines in (nx.generate_gml, nx.generate_graphml)),
        "\n".join(nx.generate_gexf(nx.DiGraph(TRIANGLE[:2]))),
    ],
    ids=["SNAP", "KONECT", "Gephi", "Matrix Market", "Pajek", "GML", "GraphML", "GEXF"],
)
def test_a_directed_graph_is_played_both_ways_only_on_request(text, read):
    with pytest.raises(Refusal, match=r'directed: an edge goes from . to ., and none back.* "undirected .*edges.txt"'):
        read(text)
    assert edges_of(read(text, "undirected ")) == as_set(TRIANGLE[:2])


def test_a_study_finds_a_directed_graph_from_its_own_folder(read, file):
    graph = read("% asym\n1 2\n2 3\n", "undirected ")
    assert with_files_read(resolve_paths({"lattice": "undirected edges.txt"}, file.parent))["lattice"] == graph.name


def test_an_edge_that_gml_gives_both_ways_counts_once(read):
    text = "graph [\n node [ id 0 ]\n node [ id 1 ]\n edge [ source 0 target 1 ]\n edge [ source 1 target 0 ]\n]\n"
    assert read(text).edges.tolist() == [[0, 1]]


def test_one_line_says_what_was_read(read, caplog):
    read("source,target,weight,year\n1,2,0.5,2001\n2,3,2,2002\n")
    assert caplog.messages == ["edges.txt: 3 sites and 2 edges; not used: weights, the column year"]


@pytest.mark.parametrize("name", ["{}", "site{}"])
def test_the_limit_counts_edges_and_not_lines(name, read, monkeypatch):
    monkeypatch.setattr(graphs, "MOST_EDGES", 4)
    monkeypatch.setattr(graphs, "_graph_of", lambda network: graphs.Graph.of(network.sites, network.ends))

    def ring(count, *steps):
        pairs = [(site, (site + step) % count) for site in range(count) for step in steps]
        return "".join(f"{name.format(one)} {name.format(other)}\n\n# a comment\n" for one, other in pairs)

    assert len(read(ring(4, 1, -1)).edges) == 4
    for text in (ring(5, 1), ring(5, 1, -1)):
        with pytest.raises(Refusal, match="more than 4 edges"):
            read(text)


def test_a_graph_that_networkx_has_read_from_a_file_has_its_sites_in_the_order_of_their_numbers():
    assert read_lattice(nx.parse_edgelist(["2 10", "1 2"])).sites.tolist() == [1, 2, 10]


def test_two_nodes_with_one_name_are_refused():
    with pytest.raises(Refusal, match="2 sites have the one name 1"):
        read_lattice(nx.Graph([(1, 2), ("1", 2)]))


class AsIgraph:
    """What we ask of a graph of igraph, which is no dependency."""

    class Vertices(dict):
        attributes = dict.keys

    vs = Vertices(name=["zoe", "bob", "amy"])

    def get_edgelist(self):
        return [(0, 1), (1, 2)]

    def is_directed(self):
        return False

    has_multiple = is_weighted = is_directed


def test_a_graph_of_igraph_keeps_its_names():
    assert edges_of(read_lattice(AsIgraph())) == as_set(PEOPLE)


@pytest.mark.parametrize(
    "sites",
    [
        [5, -3, 2**62],
        ["São Paulo", 'a "b", c', "source", "target_id", "x #1", "{y}", "z;\tz", "#a", "NA"],
        ["1", "01", "2", "hub"],
        ["007", "8"],
        [" a", "a", "", "two\nlines"],
    ],
)
def test_a_study_s_copy_of_a_graph_is_that_graph(sites, tmp_path):
    graph = read_lattice(nx.path_graph(sites))
    copy = tmp_path / f"{graph.name}.csv.txt"
    copy.write_bytes(attachments.as_file(graph))
    assert read_lattice(copy).name == graph.name
