"""The two fronts of a slab start: whether they last, how fast they move, and whether they keep their width."""

from typing import NamedTuple

import numpy as np

TRANSIENT = 0.1  # the share of a front's life in which the players' traits build up and the flat start roughens
FEWEST_SAMPLES = 10  # in the life of a front that is measured
# Outside these shares of the sites, the two fronts of a slab may touch.
LOWEST_APART = 0.15
HIGHEST_APART = 0.85


class Front(NamedTuple):
    life: float = 0.0  # the last round with both a column of cooperators and a column of defectors
    velocity: float = np.nan  # sites per round; positive if the cooperators advance
    widening: float = np.nan  # bonds across it in the second half of its life, over those in the three tenths before


def measure_front(time: np.ndarray, share: np.ndarray, bonds: np.ndarray, is_intact: np.ndarray, size: int) -> Front:
    """Follow a slab's front through a run. `is_intact` tells for each sample whether each side has a pure column."""
    life = time[is_intact].max(initial=0)
    if (time <= life).sum() < FEWEST_SAMPLES:
        return Front(life)
    early, middle, end = np.searchsorted(time, np.array([0.2, 0.5, 1]) * life)
    widening = bonds[middle : end + 1].mean() / bonds[early:middle].mean()
    return Front(life, velocity(time, share, size, end), widening)


def velocity(
    time: np.ndarray, share: np.ndarray, size: int, end: int, start: str = "slab", dimension: int = 2
) -> float:
    """Return the sites per round along the front's normal, up to the sample `end`; positive if defectors retreat."""
    begin = int(np.searchsorted(time, TRANSIENT * time[end]))
    if end <= begin:
        return np.nan
    rounds = time[end] - time[begin]
    if start.startswith("droplet"):
        return _advance_of_droplet(share, begin, end, size, dimension) / rounds
    advance = size / 2 * (share[end] - share[begin])  # of each of the two fronts
    slant = np.sqrt(2) if start == "diagonal" else 1
    return advance / rounds / slant


def _advance_of_droplet(share: np.ndarray, begin: int, end: int, size: int, dimension: int) -> float:
    """Return by how many sites the defectors retreat, from the radius of a droplet. It holds the minority."""
    if share[0] < 0.5:
        inside = share[[begin, end]]
        sign = 1
    else:
        inside = 1 - share[[begin, end]]
        sign = -1
    radii = np.cbrt(inside / (4 / 3 * np.pi)) if dimension == 3 else np.sqrt(inside / np.pi)
    return sign * size * np.diff(radii).item()


def last_apart(share: np.ndarray) -> int:
    """Return the sample at which a slab's two fronts may meet. Unlike pure columns, this suits diagonal fronts too."""
    may_touch = (share < LOWEST_APART) | (share > HIGHEST_APART)
    if may_touch.any():
        return int(may_touch.argmax())
    return len(share) - 1
