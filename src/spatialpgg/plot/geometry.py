"""Which site each pixel of a picture shows: the one that is nearest in the true geometry of its lattice."""

import itertools
from functools import lru_cache

import numpy as np

from spatialpgg.model.lattices import HALF_ROOT, LATTICES

PIXELS = 900  # across a picture, at least
MOST_PIXELS = 2048
OUTSIDE = -1  # stands for a site, at a pixel that shows none
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@lru_cache(maxsize=2)
def sites_of_lattice(name: str, shape: tuple[int, ...]) -> np.ndarray:
    """Return the site at each pixel, for a lattice with slanted axes.

    It is periodic, so its rhombus is cut and joined into a rectangle.
    """
    lattice = LATTICES[name]
    rows, columns = shape[:2]
    sites_per_cell = len(lattice.places)
    y, x = _pixel_centres(rows, columns, sites_per_cell)

    nearest = np.zeros(x.shape, np.int32)
    least_squared = np.full(x.shape, np.inf, np.float32)
    for place, (site_y, site_x) in enumerate(lattice.places):
        for step_y, step_x in itertools.product((0, 1), (0, 1)):  # the four cells around a pixel
            row = np.floor(y - site_y) + step_y
            column = np.floor(x - site_x) + step_x
            offset = lattice.in_plane(row + site_y - y, column + site_x - x)
            squared = sum(component**2 for component in offset)
            cell = row.astype(int) % rows * columns + column.astype(int) % columns
            nearest = np.where(squared < least_squared, cell * sites_per_cell + place, nearest)
            least_squared = np.minimum(least_squared, squared)
    return nearest


def _pixel_centres(rows: int, columns: int, sites_per_cell: int) -> tuple[np.ndarray, np.ndarray]:
    """Return y and x of each pixel, along the lattice's slanted axes and in units of its cells."""
    across = int(np.clip(4 * columns * sites_per_cell, PIXELS, MOST_PIXELS))
    up = max(1, round(across * HALF_ROOT * rows / columns))
    y = (np.arange(up, dtype=np.float32)[:, None] + 0.5) * rows / up - 0.5
    x = (np.arange(across, dtype=np.float32) + 0.5) * columns / across + rows / 4 - 0.5 - y / 2
    return y, x


def sites_of_graph(degrees: np.ndarray) -> np.ndarray:
    """Return the site at each pixel. A graph has no geometry, so its sites fill a disc, with the hubs in the middle."""
    by_falling_degree = np.argsort(-degrees, kind="stable")
    ranks = _ranks_in_disc(len(degrees))
    return np.where(ranks == OUTSIDE, OUTSIDE, by_falling_degree[ranks])


@lru_cache(maxsize=2)
def _ranks_in_disc(count: int) -> np.ndarray:
    """Return for each pixel the nearest of so many points, which lie like a sunflower's seeds from the middle out."""
    from scipy.spatial import KDTree  # slow to import, and only graphs need it

    ranks = np.arange(count)
    spiral = np.sqrt((ranks + 0.5) / count) * np.exp(1j * GOLDEN_ANGLE * ranks)
    points = KDTree(np.column_stack([spiral.imag, spiral.real]))

    side = np.linspace(-1, 1, PIXELS)
    y, x = np.meshgrid(side, side, indexing="ij")
    _, nearest = points.query(np.stack([y, x], axis=-1))
    return np.where(np.hypot(y, x) <= 1, nearest, OUTSIDE)
