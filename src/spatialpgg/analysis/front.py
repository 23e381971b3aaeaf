"""The two fronts of a slab start: whether they last, how fast they move, and whether they keep their width."""

from typing import NamedTuple

import numpy as np

TRANSIENT = 0.1  # the share of a front's life in which π builds up and the flat start roughens
FEWEST_SAMPLES = 10


class Front(NamedTuple):
    life: float = 0.0  # the last round with both a column of cooperators and a column of defectors
    velocity: float = np.nan  # sites per round; positive if the cooperators advance
    widening: float = np.nan  # C-D bonds in the second half of its life, over those in the three tenths before


def follow(time: np.ndarray, rho_c: np.ndarray, rho_bonds: np.ndarray, intact: np.ndarray, size: int) -> Front:
    """`intact` tells for each sample whether both kinds of pure column exist."""
    life = time[intact].max(initial=0)
    if (time <= life).sum() < FEWEST_SAMPLES:
        return Front(life)
    begin, early, middle, end = np.searchsorted(time, np.array([TRANSIENT, 0.2, 0.5, 1]) * life)
    velocity = size / 2 * (rho_c[end] - rho_c[begin]) / (time[end] - time[begin])
    return Front(life, velocity, rho_bonds[middle : end + 1].mean() / rho_bonds[early:middle].mean())
