"""What every reader of a graph returns, and the names of its sites."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

MOST_SITES = 2**24  # of a graph or a lattice
MOST_EDGES = 10**7  # of a graph
WHOLE = re.compile(r"[+-]?\d{1,18}(\.\d{0,20})?(e\+?\d{1,2})?", re.IGNORECASE)  # as numpy.savetxt writes them too


class Network(NamedTuple):
    """A graph as it was given: its edges may repeat, and may have a direction."""

    sites: np.ndarray  # their names in rising order: whole numbers, or text
    ends: np.ndarray  # over (edge, end), as places among the sites
    directed: np.ndarray | bool = False  # for each edge, or for all
    unused: Sequence[str] = ()  # what the edges carry, such as weights


def whole_number(name: str) -> int | None:
    """Return the number that a name stands for, if it is whole and fits 64 bits."""
    if not WHOLE.fullmatch(name):
        return None
    exact = Decimal(name)
    if exact != int(exact) or abs(exact) >= 2**63:
        return None
    return int(exact)


def sorted_sites(names: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sort the sites, so that the order of a file's lines does not matter. Equal names become one site."""
    sites, places = np.unique(names, return_inverse=True)
    return sites, places.astype(np.int32)[ends]


def check_distinct(names: Sequence[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"{count} sites have the one name {name[:30]}; give each its own")


def check_edge_count(count: int, most: int) -> None:
    if count > most:
        raise ValueError(f"has more than {most:,} edges, which is the most that a graph may have")
