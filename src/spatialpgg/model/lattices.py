"""Who neighbours whom: the periodic lattices, and any undirected graph.

A lattice of side L has L unit cells along each axis. Its sites are numbered as in an array over `dims`.
"""

import hashlib
import itertools
import json
import math
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from spatialpgg.inputs.graphs.network import MOST_EDGES, MOST_SITES
from spatialpgg.model.graph_ensembles import GraphEnsemble, ensemble_named, kind_in

GRAPH = re.compile(r"graph-(\d+)-[0-9a-f]{16}")  # the name of a graph: its sites and its digest
HALF_ROOT = math.sqrt(3) / 2  # sin 60°
FIRST, INSIDE, LAST = range(3)  # where a cell lies along an axis


class Lattice(NamedTuple):
    bonds: tuple[tuple[int, ...], ...]  # each from a site of the cell, to a site of the cell that lies (y, x) away
    places: tuple[tuple[float, float], ...] = ((0, 0),)  # of the sites in a cell, as (y, x) in units of the cell
    slanted: bool = False  # its axes meet at 60 degrees

    @property
    def axes(self) -> int:
        return len(self.bonds[0]) - 2

    @property
    def dims(self) -> tuple[str, ...]:
        along_axes = ("z", "y", "x")[-self.axes :]
        return (*along_axes, "basis") if len(self.places) > 1 else along_axes

    @property
    def group_size(self) -> int:
        return 1 + 2 * len(self.bonds) // len(self.places)

    def shape(self, size: int) -> tuple[int, ...]:
        return tuple(len(self.places) if dim == "basis" else size for dim in self.dims)

    def in_plane(self, y: Any, x: Any) -> tuple[Any, Any]:
        """Turn units of the cell into true lengths."""
        return (y * HALF_ROOT, x + y / 2) if self.slanted else (y, x)


SQUARE = (0, 0, 1, 0), (0, 0, 0, 1)
LATTICES = {
    "square": Lattice(SQUARE),
    "moore": Lattice((*SQUARE, (0, 0, 1, 1), (0, 0, 1, -1))),
    "triangular": Lattice((*SQUARE, (0, 0, 1, -1)), slanted=True),
    "honeycomb": Lattice(((1, 0, 0, 0), (1, 0, 0, 1), (1, 0, 1, 0)), ((0, 0), (1 / 3, 1 / 3)), slanted=True),
    "kagome": Lattice(
        ((0, 1, 0, 0), (0, 2, 0, 0), (1, 2, 0, 0), (1, 0, 0, 1), (2, 0, 1, 0), (2, 1, 1, -1)),
        ((0, 0), (0, 0.5), (0.5, 0)),
        slanted=True,
    ),
    "cubic": Lattice(((0, 0, 1, 0, 0), (0, 0, 0, 1, 0), (0, 0, 0, 0, 1))),
}


@dataclass(frozen=True, eq=False)
class Graph:
    sites: np.ndarray  # their names in rising order: whole numbers, or text
    edges: np.ndarray  # over (edge, end), as places among the sites; sorted, and each once
    file_name: str = ""  # for captions; it is no part of the graph's name

    @classmethod
    def of(cls, sites: Any, edges: Any, is_new: bool = True) -> Self:
        """Build a graph from edges in any order, also both ways. Raises a ValueError that names a faulty site.

        Only a new graph is held to the limits on its size, and no stored one.
        """
        names = np.asarray(sites)
        ends = np.asarray(edges, np.int64).reshape(-1, 2)
        is_too_large = len(names) > MOST_SITES or len(ends) > 2 * MOST_EDGES
        if len(names) < 2 or (is_new and is_too_large):
            raise ValueError(f"a graph has 2 to {MOST_SITES:,} sites, and at most {MOST_EDGES:,} edges")
        _check_edges(names, ends)
        return cls(names, _each_edge_once(ends, len(names)))

    @classmethod
    def drawn(cls, ensemble: GraphEnsemble, seed: int) -> Self:
        """Draw this seed's graph. Its sites are numbered from 0."""
        return cls.of(np.arange(ensemble.n), ensemble.draw_edges(int(seed)))

    @cached_property
    def name(self) -> str:
        digest = hashlib.sha256(json.dumps(self.sites.tolist()).encode())
        digest.update(self.edges.astype("<i4").tobytes())
        return f"graph-{len(self.sites)}-{digest.hexdigest()[:16]}"

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.bincount(self.edges.ravel(), minlength=len(self.sites)).astype(np.int32)

    @cached_property
    def groups(self) -> "Groups":
        own = np.arange(len(self.sites), dtype=np.int32)
        lower, higher = self.edges.T
        centres = np.concatenate([own, higher, lower])
        members = np.concatenate([own, lower, higher])  # so a group lists its centre, and then the others rising
        steps = (members - centres)[np.argsort(centres, kind="stable")]
        begin = np.concatenate([[0], np.cumsum(self.degrees + 1)])
        return Groups(sites=len(own), begin=begin.astype(np.int32), steps=steps, size=0, columns=0, lattice=None)


def _check_edges(names: np.ndarray, ends: np.ndarray) -> None:
    if len(ends) and not 0 <= ends.min() <= ends.max() < len(names):
        raise ValueError("an edge ends at no site")
    looped = ends[ends[:, 0] == ends[:, 1], 0]
    if len(looped):
        raise ValueError(f"the site {names[looped[0]]} has a loop, an edge to itself; remove it")


def _each_edge_once(ends: np.ndarray, sites: int) -> np.ndarray:
    """Return the edges sorted, with the lower end first."""
    codes = np.minimum(*ends.T) * sites + np.maximum(*ends.T)
    codes.sort()  # np.unique takes many times as long
    is_first = np.diff(codes, prepend=-1) > 0
    return np.column_stack(np.divmod(codes[is_first], sites)).astype(np.int32)


class Groups(NamedTuple):
    """The group around each site: the site itself, and then its neighbours, each as a step from the site's number.

    On a lattice all sites of a kind share their steps, which then stay in the cache.
    """

    sites: int
    begin: np.ndarray  # the place of each site's first step; on a graph also where the last site's end
    steps: np.ndarray
    size: int  # of every group of a lattice; 0 on a graph
    columns: int  # the values of x; 0 on a graph
    lattice: Lattice | None

    @property
    def basis(self) -> int:
        return len(self.lattice.places) if self.lattice else 1

    @property
    def ends(self) -> int:
        """Twice the bonds."""
        members = self.sites * self.size if self.size else len(self.steps)
        return members - self.sites

    def table(self) -> tuple[np.ndarray, np.ndarray]:
        """Return where each group begins among the members, and the last one ends; and all those members, read-only."""
        sites = np.arange(self.sites, dtype=np.int32)
        if self.size:
            first = np.arange(self.sites + 1, dtype=np.int32) * self.size
            steps_of_kind = self.steps.reshape(-1, self.size)
            members = (sites[:, None] + steps_of_kind[self.begin // self.size]).ravel()
        else:
            first = self.begin
            members = np.repeat(sites, np.diff(self.begin)) + self.steps
        members.flags.writeable = False
        return first, members


@lru_cache(maxsize=4)
def lattice_groups(name: str, size: int) -> Groups:
    """A kind of site has its place in the cell, and lies first, inside or last along each axis."""
    lattice = LATTICES[name]
    kinds = _kind_of_each_site(lattice, size)
    return Groups(
        sites=len(kinds),
        begin=kinds * np.uint8(lattice.group_size),
        steps=_steps_of_each_kind(lattice, size),
        size=lattice.group_size,
        columns=size,
        lattice=lattice,
    )


def _kind_of_each_site(lattice: Lattice, size: int) -> np.ndarray:
    shape = (3,) * lattice.axes + (len(lattice.places),)
    kinds = np.arange(math.prod(shape), dtype=np.uint8).reshape(shape)
    along_an_axis = np.full(size, INSIDE)
    along_an_axis[0] = FIRST
    along_an_axis[-1] = LAST
    return kinds[np.ix_(*[along_an_axis] * lattice.axes)].ravel()


def _steps_of_each_kind(lattice: Lattice, size: int) -> np.ndarray:
    """Work out the group of one site of each kind."""
    basis = len(lattice.places)
    shape = (size,) * lattice.axes + (basis,)
    backwards = [(other, one, *np.negative(step)) for one, other, *step in lattice.bonds]
    steps = []
    for cell in itertools.product((0, 1, size - 1), repeat=lattice.axes):
        for place in range(basis):
            group = [(*cell, place)]
            for one, other, *step in [*lattice.bonds, *backwards]:
                if one == place:
                    group.append((*np.add(cell, step), other))
            numbers = [np.ravel_multi_index(member, shape, mode="wrap") for member in group]
            steps += [number - numbers[0] for number in numbers]
    return np.array(steps, np.int32)


def sites_in_graph(name: str) -> int:
    """Return the number of sites that the name of a graph or an ensemble gives, or 0 for a lattice."""
    ensemble = ensemble_named(name)
    if ensemble:
        return ensemble.n
    graph_name = GRAPH.fullmatch(name)
    return int(graph_name[1]) if graph_name else 0


def is_graph(name: str) -> bool:
    """Whether it names a graph or an ensemble of them, also one whose size a figure has left out."""
    return bool(kind_in(name) or GRAPH.fullmatch(name))


def dims_of(name: str) -> tuple[str, ...]:
    return LATTICES[name].dims if name in LATTICES else ("site",)


def dimension_of(name: str) -> int:
    """Return the number of a lattice's axes, or 0 for a graph."""
    return LATTICES[name].axes if name in LATTICES else 0


def enlarged(name: str, size: int, times: int) -> int:
    """Return the side of a lattice with so many times the sites. A graph has only one size."""
    dimension = dimension_of(name)
    if dimension == 0:
        return size
    return round(size * times ** (1 / dimension))


def shape_of(name: str, size: int) -> tuple[int, ...]:
    """Return the shape of one population. The size of a graph is the number of its sites."""
    return LATTICES[name].shape(size) if name in LATTICES else (size,)
