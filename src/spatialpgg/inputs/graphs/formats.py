"""Tells a graph file's format by its content, and reads it. scipy and networkx are loaded only for their formats."""

import io
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spatialpgg.inputs.graphs.edge_list import read_edge_list
from spatialpgg.inputs.graphs.network import MOST_SITES, Network, check_edge_count
from spatialpgg.inputs.graphs.objects import of_networkx, of_nodes

TOP = 2**14  # bytes, in which a format shows
PAJEK_COMMENT = re.compile(r"\s*(%|$)")


class Format(NamedTuple):
    name: str
    top: bytes  # a pattern for the beginning of such a file
    edge: bytes  # what it holds once for each edge
    read: Callable[[Path], Network]


def read_network(path: Path, most_edges: int) -> Network:
    with path.open("rb") as file:
        top = file.read(TOP).removeprefix(b"\xef\xbb\xbf").lstrip()
    if top.startswith((b"\x1f\x8b", b"BZh9", b"PK\x03\x04")):
        raise ValueError("is an archive or a workbook; unpack it, or save it as CSV")
    if re.match(rb"%+\s*MatrixMarket", top, re.IGNORECASE):
        return _read_matrix_market(path, most_edges)
    for each in FORMATS:
        if re.match(each.top, top):
            check_edge_count(_count(path, each.edge), most_edges)
            with _reading(each.name):
                return each.read(path)
    return read_edge_list(path, most_edges)


def _count(path: Path, pattern: bytes) -> int:
    """Count a pattern in a file, a block of whole lines at a time."""
    with path.open("rb") as file:
        blocks = iter(lambda: file.read(2**20) + file.readline(2**20), b"")
        return sum(len(re.findall(pattern, block)) for block in blocks)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn the many kinds of error with which the libraries meet a faulty file into a ValueError."""
    try:
        yield
    except (OSError, MemoryError, UnicodeDecodeError):
        raise
    except Exception as error:
        raise ValueError(f"cannot be read as {name}: {error}") from None


def _check_site_count(announced: int) -> None:
    if announced > MOST_SITES:
        raise ValueError(f"announces {announced:,} sites, and a graph has at most {MOST_SITES:,}")


def _read_matrix_market(path: Path, most_edges: int) -> Network:
    """Read an adjacency matrix. The sites are numbered from 1, as in the file."""
    import scipy.io
    import scipy.sparse

    with path.open(encoding="utf-8-sig") as file, _reading("Matrix Market"):
        top = file.read(2**20).encode()
        rows, columns, entries, form, _, symmetry = scipy.io.mminfo(io.BytesIO(top))
    if rows != columns:
        raise ValueError(f"the matrix has {rows} rows and {columns} columns, so it is no adjacency matrix")
    if form == "array" and entries > 2 * most_edges:
        raise ValueError(f"a dense matrix may have {2 * most_edges:,} entries; save it as a sparse one")
    holds_edges_twice = symmetry == "general" or form == "array"
    check_edge_count(entries // 2 if holds_edges_twice else entries, most_edges)
    _check_site_count(rows)
    with _reading("Matrix Market"):
        content = path.read_text(encoding="utf-8-sig").encode()
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(content + b"\n")))
    matrix.eliminate_zeros()
    ends = np.column_stack([matrix.row, matrix.col])
    unused = ["weights"] if (matrix.data != 1).any() else []
    return Network(np.arange(1, rows + 1), ends, directed=True, unused=unused)


def _read_graphml(path: Path) -> Network:
    import networkx

    with path.open("rb") as file:
        graph = networkx.read_graphml(file)
    # igraph numbers its nodes n0, n1 and so on, and keeps their names apart.
    is_numbered = all(re.fullmatch(r"n\d+", node) for node in graph)
    return of_networkx(graph, _names(graph, "name") if is_numbered else None)


def _read_gexf(path: Path) -> Network:
    import networkx

    with path.open("rb") as file:
        return of_networkx(networkx.read_gexf(file))


def _read_gml(path: Path) -> Network:
    import networkx

    text = path.read_text(encoding="utf-8-sig")
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)  # else an edge could not be given twice
    graph = networkx.parse_gml(text, label="id")
    names = _names(graph, "label") or _names(graph, "name") or [str(node) for node in graph]
    return of_networkx(graph, names)


def _names(graph: Any, attribute: str) -> list[str] | None:
    """Return that attribute of the nodes, if it tells them all apart."""
    names = [str(name) for _, name in graph.nodes(data=attribute) if name is not None]
    return names if len(set(names)) == len(graph) else None


def _read_pajek(path: Path) -> Network:
    """Read one part at a time: networkx takes all that follows the first *Edges or *Arcs for more of the same."""
    import networkx

    vertex_part, *edge_parts = _pajek_parts(path)
    count = int(vertex_part[0].split()[1])
    _check_site_count(count)
    vertex_part = _with_all_vertices(vertex_part, count)
    places = {name: place for place, name in enumerate(networkx.parse_pajek(vertex_part))}
    if len(places) != count:
        raise ValueError(f"announces {count} vertices, and has {len(places)} different names for them")

    edges = []
    directed = []
    has_weights = False
    for part in edge_parts:
        graph = _graph_of_part(vertex_part, part, places)
        for one, other, weight in graph.edges(data="weight", default=1):
            edges.append((places[one], places[other]))
            directed.append(graph.is_directed())
            has_weights |= weight != 1
    return of_nodes(places, edges, np.array(directed, bool), has_weights)


def _with_all_vertices(vertex_part: list[str], count: int) -> list[str]:
    """Return the part with a line for each vertex. One without a line or a label goes by its number."""
    lines = {str(number): f"{number} {number}" for number in range(1, count + 1)}
    for line in vertex_part[1:]:
        words = line.split()
        if len(words) > 1:
            lines[words[0]] = line
    return [f"*Vertices {len(lines)}", *lines.values()]


def _graph_of_part(vertex_part: list[str], part: list[str], vertices: Collection[str]) -> Any:
    """Return the graph of networkx that has the edges of one part."""
    import networkx

    heading = part[0]
    kind = heading.split()[0].lower()
    if kind not in ("*edges", "*arcs", "*matrix"):
        raise ValueError(f"its part {heading[:30]} is not read; save it with *Edges")
    graph = networkx.parse_pajek(vertex_part + part)
    strangers = [node for node in graph if node not in vertices]
    if strangers:
        raise ValueError(f"an edge ends at {strangers[0][:30]}, which is none of its vertices")
    if kind != "*matrix" and graph.number_of_edges() != len(part) - 1:
        raise ValueError(f"a line of its part {heading[:30]} does not name two vertices")
    return graph


def _pajek_parts(path: Path) -> list[list[str]]:
    """Return the lines of each part, from its heading on, such as *Edges. The first part holds the vertices."""
    parts: list[list[str]] = []
    for line in path.read_text(encoding="utf-8-sig").split("\n"):
        if PAJEK_COMMENT.match(line) or line.lower().startswith("*network"):
            continue
        if line.lstrip().startswith("*"):
            parts.append([])
        parts[-1].append(line.strip())
    return parts


FORMATS = (
    Format("GraphML", rb"(?s)(?=<).*<graphml\b", rb"<edge\s", _read_graphml),
    Format("GEXF", rb"(?s)(?=<).*<gexf\b", rb"<edge\s", _read_gexf),
    Format("GML", rb"(?:(?:#|Creator|Version).*\n\s*)*graph\s*\[", rb"edge\s*\[", _read_gml),
    Format("Pajek", rb"(?i)(?:%.*\n\s*)*\*(?:network|vertices)\b", rb"(?m)^[ \t]*\d+[ \t]+\d", _read_pajek),
)
