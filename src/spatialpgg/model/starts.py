"""Initial lattices over (y, x), with -1 for a defector and else π."""

import numpy as np

from spatialpgg.model.parameters import DEFECTOR
from spatialpgg.model.randomness import random_table

TOOTH_ROWS = 3  # a rough interface keeps its place for this many rows
TOOTH_REACH = 0.1  # and strays by up to this share of L to either side


def initial_lattice(start: str | np.ndarray, size: int, punishment: str, seed: int) -> np.ndarray:
    if isinstance(start, np.ndarray):
        return start
    return _STARTS[start](size, punishment == "steady", seed).astype(np.int8)


def _random(size: int, steady: bool, seed: int) -> np.ndarray:
    """Equal chances for a defector and a cooperator, and in the steady model for a punisher too."""
    return random_table(seed, size, size, 3 if steady else 2) + DEFECTOR


def _slab(size: int, steady: bool, seed: int) -> np.ndarray:
    """Cooperators at x < L/2."""
    return _populate(np.broadcast_to(np.arange(size) < size / 2, (size, size)), steady, seed)


def _diagonal(size: int, steady: bool, seed: int) -> np.ndarray:
    """Cooperators at (x + y) mod L < L/2."""
    x = np.arange(size, dtype=np.int32)
    return _populate((x + x[:, None]) % size < size / 2, steady, seed)


def _populate(cooperates: np.ndarray, steady: bool, seed: int) -> np.ndarray:
    """Each steady cooperator is a punisher with chance 1/2, so that all three strategies take part."""
    activity = random_table(seed, len(cooperates), len(cooperates), 2) if steady else np.int8(0)
    return np.where(cooperates, activity, np.int8(DEFECTOR))


def _rough(size: int, steady: bool, seed: int) -> np.ndarray:
    """A band of cooperators over the middle half, with random teeth on both edges. Steady ones all punish."""
    reach = max(1, round(TOOTH_REACH * size))
    shifts = (random_table(seed, size, 2, 2 * reach + 1) - reach)[np.arange(size) // TOOTH_ROWS]
    x = np.arange(size)
    inside = (x >= size // 4 + shifts[:, :1]) & (x < size // 4 + size // 2 + shifts[:, 1:])
    return np.where(inside, np.int8(steady), np.int8(DEFECTOR))


def _layers(size: int, steady: bool, seed: int) -> np.ndarray:
    """Thirds along x: defectors, punishers, plain cooperators. Adaptive players all start with π = 0."""
    layers = np.array([DEFECTOR, steady, 0], np.int8)
    return np.broadcast_to(layers[np.arange(size) * 3 // size], (size, size))


_STARTS = {"random": _random, "slab": _slab, "diagonal": _diagonal, "rough": _rough, "layers": _layers}
