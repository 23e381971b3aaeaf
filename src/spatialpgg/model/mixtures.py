"""The starts that name strategies, on any lattice or graph. A site holds its strategy's place in the game."""

import math
from collections.abc import Sequence

import numpy as np

from spatialpgg.model.attempts import start_numbers
from spatialpgg.model.lattices import LATTICES, shape_of
from spatialpgg.model.mixture_names import shares_of

PATCHES = 8  # along each axis


def mixture(start: str, strategies: Sequence[str], defectors: str, lattice: str, size: int, seed: int) -> np.ndarray:
    def ranked(ranks: np.ndarray, shares: dict[str, float]) -> np.ndarray:
        ends = np.cumsum(list(shares.values())) / (sum(shares.values()) or 1)
        places = np.array([strategies.index(name) for name in shares], np.int8)
        return np.broadcast_to(places[np.searchsorted(ends[:-1], ranks, side="right")], shape)

    kind, shares, shape = start.split()[0], shares_of(start, strategies), shape_of(lattice, size)
    numbers = start_numbers(seed, math.prod(shape)).reshape(shape)
    if kind == "random" or lattice not in LATTICES:
        return ranked(numbers, shares)
    cell = dict(zip(LATTICES[lattice].dims, np.indices(shape, sparse=True), strict=True))
    along = (cell["x"] + 0.5) / size
    if kind == "stripes":
        return ranked(along, shares)
    if kind == "slab":
        others = ranked(numbers, {name: 1 for name in strategies if name != defectors})
        return np.where(along < 0.5, others, np.int8(strategies.index(defectors)))
    if kind == "patches":  # the shares are exact, so that a small lattice lacks no strategy
        side = max(1, size // PATCHES)
        firsts = numbers[tuple(slice(None, None, size if dim == "basis" else side) for dim in cell)]
        ranks = (firsts.argsort(axis=None, kind="stable").argsort().reshape(firsts.shape) + 0.5) / firsts.size
        return ranked(ranks[tuple(0 * at if dim == "basis" else at // side for dim, at in cell.items())], shares)
    inside, share = next(iter(shares.items()))
    nearest = _distances(lattice, size, cell).argsort(axis=None, kind="stable")[: max(1, round(share * numbers.size))]
    sites = ranked(numbers, {name: each for name, each in shares.items() if name != inside} or shares).copy()
    sites.flat[nearest] = strategies.index(inside)
    return sites


def _distances(lattice: str, size: int, cell: dict[str, np.ndarray]) -> np.ndarray:
    """Squared, from the middle, in the true geometry."""
    places = np.array(LATTICES[lattice].places)[cell.get("basis", 0)]
    y, x = LATTICES[lattice].in_plane(cell["y"] + places[..., 0] - size // 2, cell["x"] + places[..., 1] - size // 2)
    return (y * y + x * x + (cell.get("z", size // 2) - size // 2) ** 2).round(6)
