"""The starts that name strategies, on any lattice or graph. A site holds its strategy's place in the game.

Each start gives every site a rank from 0 to 1. The strategies then take the ranks in turn, each by its share.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from spatialpgg.model.attempts import start_numbers
from spatialpgg.model.lattices import LATTICES, dims_of, shape_of
from spatialpgg.model.mixture_names import shares_of

PATCHES = 8  # along each axis

Shares = Mapping[int, float]  # by the place of the strategy
Coordinates = Mapping[str, np.ndarray]  # of the sites along each dimension; they broadcast to the lattice


def mixture(start: str, strategies: Sequence[str], defectors: str, lattice: str, size: int, seed: int) -> np.ndarray:
    """Lay out a start. On a graph every start is random."""
    shape = shape_of(lattice, size)
    shares = {strategies.index(name): share for name, share in shares_of(start, strategies).items()}
    random_ranks = start_numbers(seed, math.prod(shape)).reshape(shape)
    coordinates = _coordinates(lattice, size)
    kind = start.split()[0] if lattice in LATTICES else "random"

    if kind == "random":
        sites = _by_rank(random_ranks, shares)
    elif kind == "stripes":
        sites = _by_rank(_along_x(coordinates, size), shares)
    elif kind == "patches":
        sites = _by_rank(_ranks_of_patches(random_ranks, coordinates, size), shares)
    elif kind == "slab":
        others = {place: 1 for place, name in enumerate(strategies) if name != defectors}
        on_the_left = _along_x(coordinates, size) < 0.5
        sites = np.where(on_the_left, _by_rank(random_ranks, others), np.int8(strategies.index(defectors)))
    else:
        sites = _droplet(random_ranks, shares, _squared_distances(lattice, size, coordinates))
    return np.broadcast_to(sites, shape)


def left_half(lattice: str, size: int) -> np.ndarray:
    """Return which sites the first side of a contest has. Stored runs of 0.3.0 divide a graph so, by its order."""
    coordinates = _coordinates(lattice, size)
    return coordinates["x" if lattice in LATTICES else "site"] < size / 2


def _coordinates(lattice: str, size: int) -> Coordinates:
    indices = np.indices(shape_of(lattice, size), sparse=True)
    return dict(zip(dims_of(lattice), indices, strict=True))


def _by_rank(ranks: np.ndarray, shares: Shares) -> np.ndarray:
    total = sum(shares.values()) or 1
    ends = np.cumsum(list(shares.values())) / total
    places = np.array(list(shares), np.int8)
    return places[np.searchsorted(ends[:-1], ranks, side="right")]


def _along_x(coordinates: Coordinates, size: int) -> np.ndarray:
    return (coordinates["x"] + 0.5) / size


def _ranks_of_patches(random_ranks: np.ndarray, coordinates: Coordinates, size: int) -> np.ndarray:
    """Shuffle evenly spaced ranks over the patches. So the shares are exact, and a small lattice lacks no strategy."""
    side = max(1, size // PATCHES)
    strides = {dim: size if dim == "basis" else side for dim in coordinates}  # a patch has whole unit cells
    corners = random_ranks[tuple(slice(None, None, stride) for stride in strides.values())]
    order = corners.argsort(axis=None, kind="stable").argsort()
    ranks = (order.reshape(corners.shape) + 0.5) / corners.size
    patch_of_site = tuple(coordinates[dim] // stride for dim, stride in strides.items())
    return ranks[patch_of_site]


def _droplet(random_ranks: np.ndarray, shares: Shares, distances: np.ndarray) -> np.ndarray:
    """The first strategy takes the sites nearest to the middle, and the others are mixed around it."""
    inside, *others = shares
    around = {place: shares[place] for place in others}
    sites = _by_rank(random_ranks, around or shares)
    count = max(1, round(shares[inside] * sites.size))
    nearest = distances.argsort(axis=None, kind="stable")[:count]
    sites.flat[nearest] = inside
    return sites


def _squared_distances(lattice: str, size: int, coordinates: Coordinates) -> np.ndarray:
    """Measure from the middle, in the true geometry."""
    middle = size // 2
    within_cell = np.array(LATTICES[lattice].places)[coordinates.get("basis", 0)]
    cells_up = coordinates["y"] + within_cell[..., 0] - middle
    cells_across = coordinates["x"] + within_cell[..., 1] - middle
    y, x = LATTICES[lattice].in_plane(cells_up, cells_across)
    z = coordinates.get("z", middle) - middle
    return (y * y + x * x + z**2).round(6)
