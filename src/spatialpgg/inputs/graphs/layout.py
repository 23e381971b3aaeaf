"""What the top of an edge list says: its separator, its heading, and which columns hold the ends of an edge."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from spatialpgg.inputs.graphs.lines import cells_of, filled, is_blank, is_comment, is_number, separator_of
from spatialpgg.inputs.graphs.network import whole_number

SAMPLE = 1000  # lines, from which the layout is decided
END = re.compile(
    r"(source|target|src|dst|dest|destination|from|to|head|tail|start|end|node|vertex|site|id|neighbou?r|[uvij])"
    r"([ _.]?(node|id|[12ab]))*",
    re.IGNORECASE,
)
SOURCE = re.compile(r"(source|src|from)([ _.]?(node|id))*", re.IGNORECASE)
TARGET = re.compile(r"(target|dst|dest|destination|to)([ _.]?(node|id))*", re.IGNORECASE)
ROW_NUMBER = re.compile(r"|index|unnamed: 0", re.IGNORECASE)  # as pandas and R head it
WEIGHT = re.compile(r"weights?|w|value|count|strength", re.IGNORECASE)
EXCEL_SEPARATOR = re.compile(r'"?sep=([\t;,|])"?')
KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
SNAP_DIRECTED = re.compile(r"[#%]\s*directed\b(?!\s*[:=]\s*(false|no|0))", re.IGNORECASE)


class TextLine(NamedTuple):
    number: int
    text: str

    def cells(self, separator: str) -> list[str]:
        try:
            return cells_of(self.text, separator)
        except ValueError as error:
            raise ValueError(f"line {self.number}: {error}") from None


@dataclass(frozen=True)
class FileLayout:
    separator: str
    top: TextLine  # the first that is no comment or title: a heading, or an edge
    has_heading: bool = False
    width: int = 2
    ends: tuple[int, int] = (0, 1)  # their columns
    titles: tuple[str, ...] = ()  # of all columns, if there are more than two and they have a heading
    comments: tuple[str, ...] = ()  # above the first edge
    has_attributes: bool = False  # in braces

    @property
    def lines_above_edges(self) -> int:
        return self.top.number if self.has_heading else self.top.number - 1

    @property
    def konect_kind(self) -> str | None:
        """`sym`, `asym` or `bip`, in a file of the collection KONECT."""
        for comment in self.comments:
            found = KONECT.match(comment)
            if found:
                return found[1]
        return None

    @property
    def is_directed(self) -> bool:
        return self.konect_kind == "asym" or any(map(SNAP_DIRECTED.match, self.comments))


def layout_of(path: Path) -> FileLayout:
    comments, lines = _top_of(path)
    named_separator = EXCEL_SEPARATOR.match(lines[0].text) if lines else None
    if named_separator:
        del lines[0]
    if not lines:
        raise ValueError("holds no edges; write a line such as `0 1` for each")
    texts = [line.text for line in lines]
    separator = named_separator[1] if named_separator else separator_of(texts[1:] or texts)
    top, *below = _without_title(lines, separator)
    layout = FileLayout(separator, top, comments=comments, has_attributes=any("{'" in text for text in texts))

    first = top_cells(layout)
    rows = [filled(line.cells(separator)) for line in below]
    width = len(rows[0]) if rows else 0
    if len(filled(first)) <= 2 and width <= 2:
        return replace(layout, has_heading=_heads_two_columns(filled(first), rows))
    if below and below[0].text.startswith('"1"') and len(first) == width - 1:  # R's write.table heads no row numbers
        return _with_titles(layout, ["", *first])
    if not any(map(is_number, first)) or (not first[0] and len(filled(first)) < width):
        return _with_titles(layout, first)
    return _without_heading(layout, len(filled(first)))


def top_cells(layout: FileLayout) -> list[str]:
    """Split the top line. A heading that was added by hand may have another separator than the edges."""
    words = re.findall(r'[^\s,;"]+', layout.top.text)
    cells = layout.top.cells(layout.separator)
    is_heading = _named_ends(words) or (len(words) == 2 and all(map(END.fullmatch, words)))
    return words if is_heading and len(cells) == 1 else cells


def _top_of(path: Path) -> tuple[tuple[str, ...], list[TextLine]]:
    """Return the comments at the top, and the first lines that are none."""
    with path.open(encoding="utf-8-sig") as file:
        lines = (TextLine(number, text.rstrip("\n")) for number, text in enumerate(file, start=1) if not is_blank(text))
        comments = []
        sample: list[TextLine] = []
        for line in lines:
            if not is_comment(line.text):
                sample.append(line)
            elif len(sample) <= 1:
                comments.append(line.text.strip())
            if len(sample) == SAMPLE:
                break
    return tuple(comments), sample


def _without_title(lines: list[TextLine], separator: str) -> list[TextLine]:
    """Drop lines of a single cell from the top. They are a title only above a heading that leaves no doubt."""
    rest = list(itertools.dropwhile(lambda line: len(filled(line.cells(separator))) == 1, lines))
    return rest if rest and _named_ends(rest[0].cells(separator)) else lines


def _heads_two_columns(first: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    if len(first) != 2 or any(whole_number(name) is not None for name in first):
        return False
    if all(map(END.fullmatch, first)):
        return True
    return bool(rows) and all(whole_number(name) is not None for row in rows for name in row)


def _with_titles(layout: FileLayout, titles: list[str]) -> FileLayout:
    ends = _named_ends(titles) or _only_ends(titles)
    if ends is None:
        raise ValueError(
            f"line {layout.top.number}: does not say which two columns are the ends of an edge. Head them `source` and "
            f"`target`. A name with a separator needs quotes, and other text a # before it (got {layout.top.text[:60]})"
        )
    return replace(layout, has_heading=True, width=len(titles), ends=ends, titles=tuple(titles))


def _without_heading(layout: FileLayout, width: int) -> FileLayout:
    """Complete the layout of a file that begins with an edge."""
    if layout.comments:  # SNAP and numpy.savetxt write the heading as a comment
        titles = re.split(r"[\s,;]+", layout.comments[-1].lstrip("#% \t"))
        ends = _named_ends(titles)
        if ends and len(titles) == width:
            return replace(layout, width=width, ends=ends, titles=tuple(titles))
    if width > (4 if layout.konect_kind else 3):
        raise ValueError(
            f"line {layout.top.number}: has {width} columns and no heading. For an edge list, head two of them "
            "`source` and `target`. Save an adjacency matrix or list as an edge list, or as Matrix Market"
        )
    return replace(layout, width=max(width, 2))


def _named_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of the source and the target, if just one title names each."""
    sources = [column for column, title in enumerate(titles) if SOURCE.fullmatch(title)]
    targets = [column for column, title in enumerate(titles) if TARGET.fullmatch(title)]
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def _only_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """Return the two columns that are neither row numbers nor weights, if there are just two."""
    others = [
        column for column, title in enumerate(titles) if not ROW_NUMBER.fullmatch(title) and not WEIGHT.fullmatch(title)
    ]
    return (others[0], others[1]) if len(others) == 2 else None
