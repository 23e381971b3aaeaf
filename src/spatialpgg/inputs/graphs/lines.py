"""The lines of an edge list: their comments, their separator and their cells."""

import csv
import re
from collections.abc import Sequence

SPACE = " "  # as a separator, any run of spaces and tabs
QUOTED = re.compile(r'"[^"]*"')
ATTRIBUTES = re.compile(r"[ \t,;]\{.*\}[ \t]*$", re.MULTILINE)  # as networkx writes them
QUOTED_OR_ATTRIBUTES = re.compile(rf"({QUOTED.pattern})|{ATTRIBUTES.pattern}")
QUOTED_OR_HASH = re.compile(rf"{QUOTED.pattern}|\s#")
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def is_blank(line: str) -> bool:
    """Whether it is empty but for separators, as a spreadsheet writes an empty row."""
    return not line.replace(",", "").replace(";", "").strip()


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def separator_of(lines: Sequence[str]) -> str:
    """Return the one separator of a file, from some of its edges."""
    bare = []
    for line in lines:
        unquoted = QUOTED.sub("name", line)
        uncommented = re.sub(r"\s#(?!\d)[^\t;,]*$|\s#\s.*", "", unquoted)
        bare.append(ATTRIBUTES.sub("", uncommented).strip())
    has_mixed_blanks = any("\t" not in line for line in bare) and all(len(line.split()) == 2 for line in bare)
    candidates = ";," if has_mixed_blanks else "\t;,"
    for sign in candidates:
        if 2 * sum(sign in line for line in bare) > len(bare):
            return sign
    return SPACE


def cells_of(line: str, separator: str) -> list[str]:
    """Split a line, less a comment or attributes at its end. Empty cells stay."""
    if "#" in line:
        line = _without_comment(line, separator)
    if "{" in line:
        line = QUOTED_OR_ATTRIBUTES.sub(r"\1", line)
    return _split(line, separator)


def filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        cells = line.split() if separator == SPACE else line.split(separator)
    else:
        if separator == SPACE:
            line = line.strip().replace("\t", SPACE)
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _without_comment(line: str, separator: str) -> str:
    """Cut off a comment. Where names may hold spaces, `Room #1` is a name, and `Room # the hall` has a comment."""
    for found in QUOTED_OR_HASH.finditer(line):
        if found[0].startswith('"'):
            continue
        before = line[: found.start()]
        after = line[found.end() :]
        cells = filled(_split(before, separator))
        if separator == SPACE:
            return before
        if len(cells) < 2:  # the edge is not yet complete
            continue
        if is_number(cells[-1]) or cells[-1].endswith("}") or before.rstrip().endswith(('"', separator)):
            return before
        if after[:1].isdigit():
            continue
        if re.fullmatch(r"\s*|\s+[^\s\d].*", after):
            return before
        raise ValueError(
            f"#{after[:30]} may be a comment or part of a name. "
            "Put a name in quotes; or, for a comment, write a space and a word after the #"
        )
    return line
