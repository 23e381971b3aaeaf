"""Reads a graph from a text file with a line for each edge, as other programs and spreadsheets write it."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from spatialpgg.inputs.graphs import ambiguities
from spatialpgg.inputs.graphs.layout import WEIGHT, FileLayout, layout_of
from spatialpgg.inputs.graphs.network import Network, check_edge_count, sorted_sites, whole_number
from spatialpgg.inputs.graphs.rows import blocks_of, texts_of

NO_EDGE = re.compile(r"\n[ \t,;]*+(?=[\n#%])")  # the beginning of an empty line or a comment


def read_edge_list(path: Path, most_edges: int) -> Network:
    layout = layout_of(path)
    _check_length(path, layout, most_edges)
    rows = _rows_of_numbers(path, layout)
    if rows is None:
        rows = pd.concat(blocks_of(path, layout, names_as_text=True))
    sites, ends = _sites_and_ends(layout, rows)
    ambiguities.check_names(path, layout, sites, ends)
    ambiguities.check_top_line(layout, sites, ends)
    ambiguities.check_third_column(layout, rows)

    numbers = _as_numbers(sites, ends, rows.index)
    if numbers is not None:
        sites, ends = sorted_sites(numbers, ends)
    if layout.konect_kind == "bip":
        sites, ends = sorted_sites(*_as_two_sets(sites, ends))
    _check_no_loops(sites, ends, rows.index)
    _check_weights(layout, rows)
    return Network(sites, ends, _directed(layout, rows), _unused(layout, rows))


def _check_length(path: Path, layout: FileLayout, most_edges: int) -> None:
    """Refuse too many edges without holding them. A file may give each both ways, so its length does not tell."""
    line_count = sum(text.count("\n") + 1 for _, text in texts_of(path, layout))
    if line_count <= most_edges:
        return
    if line_count > 2 * most_edges:
        edge_lines = 0
        for _, text in texts_of(path, layout):
            edge_lines += text.count("\n") - len(NO_EDGE.findall("\n" + text))
            check_edge_count(edge_lines // 2, most_edges)
    check_edge_count(_count_distinct_edges(path, layout, line_count), most_edges)


def _count_distinct_edges(path: Path, layout: FileLayout, line_count: int) -> int:
    """Count them by their hashes, which take less memory than their names."""
    hashes = np.empty(line_count, np.uint64)
    count = 0
    for rows in blocks_of(path, layout, names_as_text=False):
        one, other = (pd.util.hash_array(rows[end].to_numpy(), categorize=False) for end in layout.ends)
        hashes[count : count + len(rows)] = one + other  # the same both ways
        count += len(rows)
    hashes = hashes[:count]
    hashes.sort()
    return 1 + int(np.count_nonzero(hashes[1:] != hashes[:-1]))


def _rows_of_numbers(path: Path, layout: FileLayout) -> pd.DataFrame | None:
    """Read the rows the quick way, as numbers. Return None if some site is no whole number."""
    blocks = []
    for rows in blocks_of(path, layout, names_as_text=False):
        for end in layout.ends:
            names = rows[end].to_numpy()
            if not _are_whole_numbers(names):
                return None
            rows[end] = names.astype(np.int64)
        blocks.append(rows)
    if not blocks:
        raise ValueError("holds no edges; write a line such as `0 1` for each")
    return pd.concat(blocks)


def _are_whole_numbers(names: np.ndarray) -> bool:
    """Whether all are whole numbers that a float holds exactly."""
    if names.dtype.kind not in "if":
        return False
    are_exact = (np.abs(names, dtype=float) < 1e15).all()
    return bool(are_exact and not (names % 1).any())


def _sites_and_ends(layout: FileLayout, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return the fields of a Network that have these names."""
    both_columns = np.concatenate([rows[end].to_numpy() for end in layout.ends])
    places, names = pd.factorize(both_columns)
    if names.dtype == object:
        names = np.strings.strip(names.astype(str))
    return sorted_sites(names, places.reshape(2, -1).T)


def _as_numbers(sites: np.ndarray, ends: np.ndarray, lines: pd.Index) -> np.ndarray | None:
    """Return the numbers, if the sites are numbers in text. A few names among many numbers are taken for mistakes."""
    if sites.dtype.kind != "U":
        return None
    begins_as_number = np.isin(sites.astype("U1"), list("+-0123456789"))
    if begins_as_number.mean() <= 0.5:
        return None
    texts = sites.tolist()
    numbers = [whole_number(name) for name in texts]
    if None not in numbers:
        return np.array(numbers, np.int64)
    if 2 * numbers.count(None) >= len(numbers):
        return None
    odd = numbers.index(None)
    line = lines[(ends == odd).any(axis=1).argmax()]
    raise ValueError(
        f"line {line}: {texts[odd][:30]} is no whole number, as the other sites are; mend it, or name them all"
    )


def _as_two_sets(names: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return new names and ends for a bipartite file, in which each column numbers its own sites."""
    left, left_places = np.unique(ends[:, 0], return_inverse=True)
    right, right_places = np.unique(ends[:, 1], return_inverse=True)
    both = [f"left {name}" for name in names[left].tolist()] + [f"right {name}" for name in names[right].tolist()]
    return np.array(both), np.column_stack([left_places, len(left) + right_places])


def _check_no_loops(sites: np.ndarray, ends: np.ndarray, lines: pd.Index) -> None:
    is_loop = ends[:, 0] == ends[:, 1]
    if is_loop.any():
        row = int(is_loop.argmax())
        site = sites[ends[row, 0]]
        raise ValueError(f"line {lines[row]}: the site {site} has a loop, an edge to itself; remove it")


def _weight_columns(layout: FileLayout) -> list[int]:
    if layout.titles:
        return [column for column, title in enumerate(layout.titles) if WEIGHT.fullmatch(title)]
    return [2] if layout.width > 2 else []


def _check_weights(layout: FileLayout, rows: pd.DataFrame) -> None:
    for column in _weight_columns(layout):
        is_zero = pd.to_numeric(rows[column], errors="coerce") == 0
        if is_zero.any():
            raise ValueError(
                f"line {is_zero.idxmax()}: the weight 0 may mean that there is no edge, and weights are not used. "
                "Remove such lines, or the column"
            )


def _type_column(layout: FileLayout) -> int | None:
    """Return the column in which Gephi says for each edge whether it is Directed or Undirected."""
    titles = [title.lower() for title in layout.titles]
    return titles.index("type") if "type" in titles else None


def _directed(layout: FileLayout, rows: pd.DataFrame) -> np.ndarray | bool:
    column = _type_column(layout)
    if column is None or layout.is_directed:
        return layout.is_directed
    words = [word for word in rows[column].unique() if str(word).strip().lower() == "directed"]
    return rows[column].isin(words).to_numpy()


def _unused(layout: FileLayout, rows: pd.DataFrame) -> list[str]:
    """Return, in words, what the file holds beside its edges."""
    unused = ["weights"] if _weight_columns(layout) else []
    if layout.has_attributes:
        unused.append("weights and other attributes in braces")
    known = [*layout.ends, *_weight_columns(layout), _type_column(layout)]
    for column, title in enumerate(layout.titles):
        if title and column not in known and (rows[column] != "").any():
            unused.append(f"the column {title[:30]}")
    return unused
