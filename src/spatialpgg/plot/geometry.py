"""Which site each pixel of a picture shows: the one that is nearest in the true geometry of its lattice."""

import itertools
from functools import lru_cache

import numpy as np

from spatialpgg.model.lattices import HALF_ROOT, LATTICES

PIXELS, MOST_PIXELS = 900, 2048  # across
OUTSIDE = -1
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@lru_cache(maxsize=2)
def sites_of_lattice(name: str, shape: tuple[int, ...]) -> np.ndarray:
    """Of a lattice with slanted axes. It is periodic, so its rhombus is cut and joined into a rectangle."""
    lattice, (rows, columns, *_) = LATTICES[name], shape
    across = int(np.clip(4 * columns * len(lattice.places), PIXELS, MOST_PIXELS))
    up = max(1, round(across * HALF_ROOT * rows / columns))
    y = (np.arange(up, dtype=np.float32)[:, None] + 0.5) * rows / up - 0.5
    x = (np.arange(across, dtype=np.float32) + 0.5) * columns / across + rows / 4 - 0.5 - y / 2
    sites, least = np.zeros(x.shape, np.int32), np.full(x.shape, np.inf, np.float32)
    for (place, (site_y, site_x)), dy, dx in itertools.product(enumerate(lattice.places), (0, 1), (0, 1)):
        row, column = np.floor(y - site_y) + dy, np.floor(x - site_x) + dx
        squared = sum(each**2 for each in lattice.in_plane(row + site_y - y, column + site_x - x))
        number = (row.astype(int) % rows * columns + column.astype(int) % columns) * len(lattice.places) + place
        sites, least = np.where(squared < least, number, sites), np.minimum(least, squared)
    return sites


def sites_of_graph(degrees: np.ndarray) -> np.ndarray:
    """A graph has no geometry. Its sites fill a disc, with the highest degree in the middle."""
    ranks = _ranks_in_disc(len(degrees))
    return np.where(ranks == OUTSIDE, OUTSIDE, np.argsort(-degrees, kind="stable")[ranks])


@lru_cache(maxsize=2)
def _ranks_in_disc(count: int) -> np.ndarray:
    from scipy.spatial import KDTree

    spiral = np.sqrt((np.arange(count) + 0.5) / count) * np.exp(1j * GOLDEN_ANGLE * np.arange(count))
    y, x = np.meshgrid(*[np.linspace(-1, 1, PIXELS)] * 2, indexing="ij")
    nearest = KDTree(np.column_stack([spiral.imag, spiral.real])).query(np.stack([y, x], axis=-1))[1]
    return np.where(np.hypot(y, x) <= 1, nearest, OUTSIDE)
