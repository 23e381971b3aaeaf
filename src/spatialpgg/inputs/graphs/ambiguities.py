"""Edge lists that can be read in two ways. Each check raises a ValueError that says how to settle it."""

import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from spatialpgg.inputs.graphs.layout import SAMPLE, FileLayout, top_cells
from spatialpgg.inputs.graphs.lines import SPACE, filled, is_number

ANY_SEPARATOR = re.compile(r"[\s,;]+")


def check_top_line(layout: FileLayout, names: np.ndarray, ends: np.ndarray) -> None:
    """Check, now that all sites are known, that it is the heading or the edge which the first lines made it seem."""
    if layout.has_heading:
        _check_heading(layout, names)
    elif len(ends) > 1 and not layout.titles:
        _check_first_edge(layout, ends)


def _check_heading(layout: FileLayout, names: np.ndarray) -> None:
    titles = filled(top_cells(layout))
    if layout.titles:
        titles = [layout.titles[end] for end in layout.ends]
    if names.dtype.kind == "U" and np.isin(titles, names).any() and not any(map(is_number, titles)):
        raise ValueError(
            f"line {layout.top.number}: {titles[0][:30]} and {titles[1][:30]} look like a heading, "
            "but a site has such a name. Begin a heading with #; or, for an edge, move it further down"
        )


def _check_first_edge(layout: FileLayout, ends: np.ndarray) -> None:
    cells = filled(top_cells(layout))
    place = f"line {layout.top.number}"
    heading = layout.separator.join(["source", "target", "weight"][: layout.width])
    advice = f"Begin a heading with #; or, for an edge, put the line `{heading}` above it"
    recurs = [bool((ends[1:] == site).any()) for site in ends[0]]  # for each of its two sites

    if not any(recurs) and not any(map(is_number, cells)):
        raise ValueError(
            f"{place}: {cells[0][:30]} and {cells[1][:30]} occur nowhere else, so it may be a heading or an edge. "
            + advice
        )
    if layout.width == 2 and _may_be_counts(cells, ends[1:]):
        raise ValueError(f"{place}: {layout.top.text} may be an edge, or the numbers of sites and of edges. {advice}")

    heading_of_pandas = layout.separator.join(["0", "1", "2"][: layout.width])
    looks_like_pandas = layout.top.number == 1 and layout.top.text == heading_of_pandas
    belongs_to_the_graph = any(recurs) if layout.separator == SPACE else recurs[0]
    if looks_like_pandas and not belongs_to_the_graph:
        raise ValueError(
            f"{place}: {layout.top.text} may be a heading or an edge, since pandas heads unnamed columns so, "
            f"and the site 0 occurs nowhere else. {advice}"
        )


def _may_be_counts(cells: list[str], ends: np.ndarray) -> bool:
    """Whether the two cells are just the numbers of sites and of edges in the other lines."""
    return cells[1] == str(len(ends)) and cells[0] == str(len(np.unique(ends)))


def check_names(path: Path, layout: FileLayout, names: np.ndarray, ends: np.ndarray) -> None:
    """Refuse two names that look the same, and unquoted ones that may hide a separator or be comments."""
    if names.dtype.kind != "U":
        return
    if names.view(np.uint32).max() > 127:  # not ASCII
        _check_accents(names.tolist())
    if '"' in layout.top.text:
        return
    if not layout.has_heading:
        first = names[ends[:SAMPLE, 0]].tolist()
        second = names[ends[:SAMPLE, 1]].tolist()
        if _holds_two_columns(first, second) or _holds_two_columns(second, first):
            raise ValueError(
                f"line {layout.top.number}: has two kinds of separator, so its sites may be `{first[0][:30]}` and "
                f"`{second[0][:30]}`, or it may be an edge with a weight. Use one separator, or put names in quotes"
            )
    initials = names.astype("U1")
    if np.isin(initials, ["#", "%"]).any():
        _check_comments(path, layout, set(names.tolist()))


def _check_accents(names: list[str]) -> None:
    decomposed = [name for name in names if not unicodedata.is_normalized("NFC", name)]
    composed = {unicodedata.normalize("NFC", name) for name in decomposed}
    in_both_forms = composed.intersection(names)
    if in_both_forms:
        name = min(in_both_forms)
        raise ValueError(f"{name[:30]} may be one site or two, since its accents are encoded in two ways; use one")


def _holds_two_columns(column: list[str], other: list[str]) -> bool:
    """Whether the names of a column would make as much sense split, as in `1 2<TAB>7`."""
    parts = [ANY_SEPARATOR.split(name) for name in column]
    if any(len(each) == 1 for each in parts) or any(ANY_SEPARATOR.search(name) for name in other):
        return False
    if all(map(is_number, other)):
        return True
    end_in_weights = all(is_number(each[-1]) for each in parts)
    beginnings = {each[0] for each in parts}
    return end_in_weights and not beginnings.isdisjoint(other)


def _check_comments(path: Path, layout: FileLayout, names: set[str]) -> None:
    """Refuse a comment that may be an edge, where sites have names such as #physics."""
    with path.open(encoding="utf-8-sig") as file:
        for number, line in enumerate(file, start=1):
            if not re.match(r"[#%]\w", line):
                continue
            cells = [cell.strip() for cell in line.split(layout.separator)]
            if len(cells) > 1 and (number > layout.top.number or not names.isdisjoint(cells)):
                raise ValueError(
                    f"line {number}: may be a comment or an edge, since some sites begin with {line[0]}. "
                    f"Put such names in quotes; or, for a comment, write a space after the {line[0]}"
                )


def check_third_column(layout: FileLayout, rows: pd.DataFrame) -> None:
    """Refuse one that has no heading and may hold something else than weights."""
    if layout.width == 2 or layout.titles or layout.konect_kind:
        return
    advice = "Put a heading above the columns, with `source` and `target` for the ends of an edge"
    if rows[2].dtype.kind not in "iuf":
        for cell in rows[2].unique():
            if not is_number(str(cell).strip()):
                line = (rows[2] == cell).idxmax()
                raise ValueError(
                    f"line {line}: has a third column, {str(cell)[:30]}, that is no weight. "
                    f"{advice}; a name with a separator needs quotes"
                )
    elif rows[1].dtype.kind == "i" and _may_be_sites(rows):
        raise ValueError(
            f"line {layout.top.number}: the edges may be the first two columns, with weights, or the last two, "
            f"after a row number or a time. {advice}"
        )
    if len(rows) == 3 and not any(np.diag(rows.to_numpy())):
        raise ValueError(f"may be an adjacency matrix, which is read only as Matrix Market. {advice}")


def _may_be_sites(rows: pd.DataFrame) -> bool:
    """Whether the last two of three columns make edges as well as the first two do."""
    first = rows[0].to_numpy()
    second = rows[1].to_numpy()
    third = rows[2].to_numpy()
    has_fractions = (third % 1).any()
    would_have_loops = (second == third).any()
    is_constant = (third == third[0]).all()
    if has_fractions or would_have_loops or is_constant:
        return False
    if np.array_equal(first, np.arange(len(first))):  # row numbers
        return True
    overlap = _overlap(second, third)
    return overlap > 0 and overlap >= _overlap(first, second)


def _overlap(one: np.ndarray, other: np.ndarray) -> float:
    """Return the share of their values that two columns have in common."""
    one = pd.unique(one)
    other = pd.unique(other)
    shared = pd.Index(one).isin(other).sum()
    return shared / (len(one) + len(other) - shared)
