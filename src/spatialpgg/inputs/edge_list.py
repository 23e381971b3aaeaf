"""Reads a graph's edges from a text file, as other programs and spreadsheets write them."""

import csv
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal

HEADINGS = re.compile(
    r"(source|target|src|dst|dest|destination|from|to|head|tail|start|end|node|vertex|site|id|neighbou?r|[uvij])"
    r"([ _.]?(node|id|[12ab]))*",
    re.IGNORECASE,
)
WHOLE = re.compile(r"[+-]?\d{1,18}(\.\d{0,20})?(e\+?\d{1,2})?", re.IGNORECASE)  # as numpy.savetxt writes them too
# Text in quotes stays. networkx writes an edge's attributes in braces.
COMMENT = re.compile(r'("[^"]*")|^\s*%.*|(?:^|\s)#.*|[\s,;]\{.*\}\s*$')


def read_edges(path: Path) -> list[tuple[Any, Any]]:
    """The names at both ends of each edge: all whole numbers, or all text. A Refusal names the file and the line."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            return _edges(file)
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise Refusal(f"{path}: is not UTF-8 text; save it with that encoding") from None
    except (ValueError, csv.Error) as error:
        raise Refusal(f"{path}: {error}") from None


def _edges(lines: Iterable[str]) -> list[tuple[Any, Any]]:
    numbers, edges = [], list[tuple[Any, Any]]()
    for number, line in enumerate(lines, start=1):
        if not (names := _fields(COMMENT.sub(r"\1", line).strip())):
            continue
        if len(names) != 2:
            cause = "weights are not read" if len(names) > 2 else "no site stands alone"
            raise ValueError(
                f"line {number}: should name the two ends of an edge; {cause}, "
                f"and other text needs a # before it (got {line.strip()[:60]})"
            )
        numbers.append(number)
        edges.append((names[0], names[1]))
    if edges and _has_heading(edges, numbers[0]):
        del numbers[0], edges[0]
    if not edges:
        raise ValueError("holds no edges; write a line such as `0 1` for each")
    whole = {name: _whole(name) for name in {name for edge in edges for name in edge}}
    if None not in whole.values():
        edges = [(whole[one], whole[other]) for one, other in edges]
    elif 2 * list(whole.values()).count(None) < len(whole):
        number, odd = next(
            (at, name) for at, edge in zip(numbers, edges, strict=True) for name in edge if whole[name] is None
        )
        raise ValueError(
            f"line {number}: {odd[:30]} is no whole number, as the other sites are; mend it, or name them all"
        )
    for number, (one, other) in zip(numbers, edges, strict=True):
        if one == other:
            raise ValueError(f"line {number}: the site {one} has a loop, an edge to itself; remove it")
    return edges


def _fields(line: str) -> list[str]:
    """A spreadsheet may have empty columns."""
    separator = next((sign for sign in "\t;," if sign in re.sub(r'"[^"]*"', "", line)), " ")
    if separator == " " and '"' not in line:
        return line.split()
    fields = [field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [field for field in fields if field]


def _whole(name: str) -> int | None:
    exact = Decimal(name) if WHOLE.fullmatch(name) else None
    return int(exact) if exact is not None and exact == int(exact) and abs(exact) < 2**63 else None


def _has_heading(edges: list[tuple[str, str]], line: int) -> bool:
    first, later = edges[0], {name for edge in edges[1:] for name in edge}
    if all(map(HEADINGS.fullmatch, first)) and not later.isdisjoint(first):
        raise ValueError(
            f"line {line}: {first[0][:30]} and {first[1][:30]} look like a heading, but a site has such a name. "
            "Begin a heading with #; or, for an edge, move it further down"
        )
    if any(name in later or _whole(name) is not None for name in first):
        return False
    if all(map(HEADINGS.fullmatch, first)) or (later and all(_whole(name) is not None for name in later)):
        return True
    if later:
        raise ValueError(
            f"line {line}: {first[0][:30]} and {first[1][:30]} occur nowhere else, so it may be a heading or an edge. "
            "Begin a heading with #; or, for an edge, put the line `source target` above it"
        )
    return False
