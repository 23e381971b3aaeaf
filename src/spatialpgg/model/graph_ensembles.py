"""Ensembles of graphs, in which each seed has a graph of its own, and their names.

Settings, records and tables know an ensemble by its one spelling, such as `random_regular n=400 degree=4`.
"""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass, fields
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from spatialpgg.inputs.graphs.network import MOST_EDGES, MOST_SITES


@dataclass(frozen=True)
class GraphEnsemble(ABC):
    """Its fields are the numbers that a user gives. networkx is loaded only to draw a graph."""

    n: int  # sites

    KIND: ClassVar[str]  # the first word of its name
    TITLE: ClassVar[str]  # in a figure
    WORDS: ClassVar[dict[str, str]] = {}  # what stands before each number there, but for n
    IS_RANDOM: ClassVar[bool] = True
    IS_REGULAR: ClassVar[bool] = False  # every site has the mean degree
    SETS_DEGREE: ClassVar[str] = "degree"  # the number from which the mean degree follows

    @property
    def name(self) -> str:
        return spelled(self.KIND, asdict(self))

    @property
    @abstractmethod
    def edge_count(self) -> int:
        """The same in each of its graphs."""

    @property
    def mean_degree(self) -> float:
        """As papers quote it, which is for a large graph."""
        return getattr(self, self.SETS_DEGREE)

    @abstractmethod
    def draw_edges(self, seed: int) -> np.ndarray:
        """Return the edges of this seed's graph, over (edge, end). Another release of networkx may give others."""

    def check(self) -> None:
        """Raise a ValueError if there is no such graph, or if it is too large."""
        if not 2 <= self.n <= MOST_SITES:
            raise ValueError(f"n should be from 2 to {MOST_SITES:,}")
        self._check_numbers()
        if self.edge_count > MOST_EDGES:
            raise ValueError(f"that makes {self.edge_count:,} edges, and a graph has at most {MOST_EDGES:,}")

    def _check_numbers(self) -> None:  # noqa: B027
        """Check those beside n."""


@dataclass(frozen=True)
class RandomRegular(GraphEnsemble):
    degree: int

    KIND: ClassVar = "random_regular"
    TITLE: ClassVar = "random regular"
    WORDS: ClassVar = {"degree": "degree"}
    IS_REGULAR: ClassVar = True

    @property
    def edge_count(self) -> int:
        return self.n * self.degree // 2

    def draw_edges(self, seed: int) -> np.ndarray:
        import networkx

        missing = self.n - 1 - self.degree
        if self.degree <= missing:
            return _edges_of(networkx.random_regular_graph(self.degree, self.n, seed=seed))
        # Pairing the ends at random hardly ever completes a dense graph, so the edges that it lacks are drawn.
        lacking = networkx.random_regular_graph(missing, self.n, seed=seed)
        lacking.add_nodes_from(range(self.n))
        return _edges_of(networkx.complement(lacking))

    def _check_numbers(self) -> None:
        if not 1 <= self.degree < self.n:
            raise ValueError("degree should be at least 1, and less than n")
        if self.n * self.degree % 2:
            raise ValueError("n or degree should be even, since every edge has two ends")


@dataclass(frozen=True)
class BarabasiAlbert(GraphEnsemble):
    m: int  # the edges that each new site brings

    KIND: ClassVar = "barabasi_albert"
    TITLE: ClassVar = "Barabási–Albert"
    WORDS: ClassVar = {"m": "m ="}
    SETS_DEGREE: ClassVar = "m"

    @property
    def edge_count(self) -> int:
        return self.m * (self.n - self.m)

    @property
    def mean_degree(self) -> float:
        return 2 * self.m

    def draw_edges(self, seed: int) -> np.ndarray:
        import networkx

        return _edges_of(networkx.barabasi_albert_graph(self.n, self.m, seed=seed))

    def _check_numbers(self) -> None:
        if not 1 <= self.m < self.n:
            raise ValueError("m should be at least 1, and less than n")


@dataclass(frozen=True)
class ErdosRenyi(GraphEnsemble):
    """G(n, M): all graphs with that many edges are equally likely."""

    degree: float

    KIND: ClassVar = "erdos_renyi"
    TITLE: ClassVar = "Erdős–Rényi"
    WORDS: ClassVar = {"degree": "mean degree"}

    @property
    def edge_count(self) -> int:
        return round(self.n * self.degree / 2)

    def draw_edges(self, seed: int) -> np.ndarray:
        import networkx

        return _edges_of(networkx.gnm_random_graph(self.n, self.edge_count, seed=seed))

    def _check_numbers(self) -> None:
        if not 0 < self.degree <= self.n - 1:
            raise ValueError("degree should be above 0, and at most n - 1")
        if not self.edge_count:
            raise ValueError("degree is so small that there is no edge; it is the mean number of neighbours")


@dataclass(frozen=True)
class WattsStrogatz(GraphEnsemble):
    degree: int  # in the ring, before any edge is rewired
    p: float  # the chance that an edge is

    KIND: ClassVar = "watts_strogatz"
    TITLE: ClassVar = "Watts–Strogatz"
    WORDS: ClassVar = {"degree": "mean degree", "p": "p ="}

    @property
    def edge_count(self) -> int:
        return self.n * self.degree // 2

    def draw_edges(self, seed: int) -> np.ndarray:
        import networkx

        return _edges_of(networkx.watts_strogatz_graph(self.n, self.degree, self.p, seed=seed))

    def _check_numbers(self) -> None:
        if not 2 <= self.degree < self.n:
            raise ValueError("degree should be at least 2, and less than n")
        if self.degree % 2:
            raise ValueError("degree should be even, since a site of the ring has as many neighbours on either side")
        if not 0 <= self.p <= 1:
            raise ValueError("p should be from 0 to 1")


@dataclass(frozen=True)
class Complete(GraphEnsemble):
    KIND: ClassVar = "complete"
    TITLE: ClassVar = "complete"
    IS_RANDOM: ClassVar = False
    IS_REGULAR: ClassVar = True
    SETS_DEGREE: ClassVar = "n"

    @property
    def edge_count(self) -> int:
        return self.n * (self.n - 1) // 2

    @property
    def mean_degree(self) -> float:
        return self.n - 1

    def draw_edges(self, seed: int) -> np.ndarray:
        return np.column_stack(np.triu_indices(self.n, 1))


ENSEMBLES: dict[str, type[GraphEnsemble]] = {
    each.KIND: each for each in (RandomRegular, BarabasiAlbert, ErdosRenyi, WattsStrogatz, Complete)
}


def _edges_of(graph: Any) -> np.ndarray:
    ends = (end for edge in graph.edges() for end in edge)
    return np.fromiter(ends, np.int64).reshape(-1, 2)


# Names


def spelled(kind: str, numbers: dict[str, Any]) -> str:
    return " ".join([kind, *(f"{key}={value}".removesuffix(".0") for key, value in numbers.items())])


def kind_in(name: str) -> type[GraphEnsemble] | None:
    """Return the kind of ensemble that a name begins with. A figure leaves out of it the numbers on its axes."""
    return ENSEMBLES.get(name.partition(" ")[0])


def numbers_in(name: str) -> dict[str, str]:
    pairs = (word.partition("=") for word in name.split()[1:])
    return {key: value for key, _, value in pairs}


@lru_cache(maxsize=1024)
def ensemble_named(name: str) -> GraphEnsemble | None:
    """Return the ensemble of which this is the one spelling, if any. Today's limits do not apply."""
    kind = kind_in(name)
    if kind is None:
        return None
    try:
        numbers: dict[str, Any] = {key: number_types(kind)[key](value) for key, value in numbers_in(name).items()}
        ensemble = kind(**numbers)
    except (KeyError, TypeError, ValueError):
        return None
    return ensemble if ensemble.name == name else None


def number_types(kind: type[GraphEnsemble]) -> dict[str, Any]:
    """Return `int` or `float` for each of its numbers, in their order."""
    return {field.name: field.type for field in fields(kind)}


def in_words(name: str, noun: str = "") -> str:
    """Return an ensemble as in "Watts–Strogatz graphs (mean degree 4, p = 0.1)", without its size."""
    kind = ENSEMBLES[name.partition(" ")[0]]
    title = f"{kind.TITLE} {noun}".strip()
    numbers = [f"{kind.WORDS[key]} {value}" for key, value in numbers_in(name).items() if key in kind.WORDS]
    return f"{title} ({', '.join(numbers)})" if numbers else title
