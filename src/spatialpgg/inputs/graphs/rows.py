"""The rows of an edge list, a block of lines at a time. pandas reads a plain block; any other is tidied first."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from spatialpgg.inputs.graphs.layout import FileLayout, TextLine
from spatialpgg.inputs.graphs.lines import ATTRIBUTES, SPACE, filled, is_blank, is_comment

BLOCK = 2**20  # characters


def blocks_of(path: Path, layout: FileLayout, names_as_text: bool) -> Iterator[pd.DataFrame]:
    """Yield tables whose index is the number of the line. Unless `names_as_text`, numbers are read as such."""
    types = dict.fromkeys(layout.ends, object) if names_as_text else {}
    for first_line, text in texts_of(path, layout):
        rows = _plain_rows(text, first_line, layout, types)
        if rows is None:
            rows = _tidied_rows(text, first_line, layout, types)
        if len(rows):
            yield rows


def texts_of(path: Path, layout: FileLayout) -> Iterator[tuple[int, str]]:
    """Yield blocks of whole lines from below the heading, each with the number of its first line."""
    with path.open(encoding="utf-8-sig") as file:
        for _ in range(layout.lines_above_edges):
            file.readline()
        first_line = layout.lines_above_edges + 1
        while text := file.read(BLOCK) + file.readline():
            yield first_line, text
            first_line += text.count("\n")


def _plain_rows(text: str, first_line: int, layout: FileLayout, types: dict) -> pd.DataFrame | None:
    """Read a block as it is. Return None unless every line is an edge and nothing else."""
    if "{" in text and '"' not in text:
        text = ATTRIBUTES.sub("", text)
    if any(sign in text for sign in "#%{\0"):
        return None
    try:
        rows = _parsed(text, layout.separator, types)
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return None
    line_count = text.count("\n")
    if not text.endswith("\n"):
        line_count += 1
    if rows.shape != (line_count, layout.width):
        return None
    needed = rows[list(layout.ends)] if layout.titles else rows
    if any((needed[column].to_numpy() == "").any() for column in needed.select_dtypes(exclude="number")):
        return None
    rows.index += first_line
    return rows


def _tidied_rows(text: str, first_line: int, layout: FileLayout, types: dict) -> pd.DataFrame:
    """Read a block line by line, less its comments and empty lines."""
    tidy = io.StringIO()
    numbers = []
    writer = csv.writer(tidy)
    for number, line in enumerate(text.split("\n"), start=first_line):
        if is_blank(line) or is_comment(line):
            continue
        cells = _checked_cells(TextLine(number, line), layout)
        if cells:
            writer.writerow(cells)
            numbers.append(number)
    if not numbers:
        return pd.DataFrame()
    return _parsed(tidy.getvalue(), ",", types).set_axis(numbers)


def _checked_cells(line: TextLine, layout: FileLayout) -> list[str]:
    """Return the cells of an edge. Without titles to go by, empty columns are dropped."""
    if "\0" in line.text:
        raise ValueError("is not UTF-8 text; save it with that encoding")
    cells = line.cells(layout.separator)
    if not any(cells):
        return []
    if layout.titles:
        cells += [""] * (layout.width - len(cells))
        is_complete = all(cells[end] for end in layout.ends)
    else:
        cells = filled(cells)
        is_complete = len(cells) >= 2
    if not is_complete:
        fault = "should name the two ends of an edge, parted as in the other lines"
    elif len(cells) < layout.width or any(cells[layout.width :]):
        fault = f"has {len(cells)} columns, and line {layout.top.number} has {layout.width}; each line is one edge"
    else:
        return cells[: layout.width]
    raise ValueError(f"line {line.number}: {fault}, and other text needs a # before it (got {line.text.strip()[:60]})")


def _parsed(text: str, separator: str, types: dict) -> pd.DataFrame:
    return pd.read_csv(
        io.StringIO(text),
        sep=r"\s+" if separator == SPACE else separator,
        header=None,
        dtype=types,
        na_filter=False,  # NA may be a site
        skipinitialspace=True,
        low_memory=False,
    )
