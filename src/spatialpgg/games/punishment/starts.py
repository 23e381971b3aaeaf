"""Initial lattices over (y, x), with -1 for a defector and else π. Each function's keywords are its name's numbers."""

from collections.abc import Callable

import numpy as np

from spatialpgg.games.punishment.parameters import DEFECTOR
from spatialpgg.model.randomness import random_table
from spatialpgg.model.start_names import parts_of

TOOTH_ROWS = 3  # a rough interface keeps its place for this many rows
TOOTH_REACH = 0.1  # and strays by up to this share of L to either side
SHARE_STEPS = 10_000  # a share has four decimals


def initial_lattice(start: str | np.ndarray, size: int, punishment: str, seed: int) -> np.ndarray:
    if isinstance(start, np.ndarray):
        return start
    shape, numbers = parts_of(start)
    keywords = {key.lower(): value for key, value in numbers.items()}
    return _STARTS[shape](size, punishment == "steady", seed, **keywords).astype(np.int8)


def _random(size: int, steady: bool, seed: int, d: float | None = None, p: float | None = None) -> np.ndarray:
    """By default, equal chances for a defector and a cooperator, and in the steady model for a punisher too."""
    if d is None and p is None:
        return random_table(seed, size, size, 3 if steady else 2) + DEFECTOR
    return _by_shares(random_table(seed, size, size, SHARE_STEPS), steady, d, p)


def _by_shares(ranks: np.ndarray, steady: bool, d: float | None, p: float | None) -> np.ndarray:
    """Defectors have the lowest ranks, then come punishers. The strategies without a share split the rest equally."""
    d = (1 - (p or 0)) / 2 if d is None else d
    p = (1 - d) / 2 if p is None else p
    punishes = steady & (ranks < round((d + p) * SHARE_STEPS))
    return np.where(ranks < round(d * SHARE_STEPS), np.int8(DEFECTOR), punishes.astype(np.int8))


def _slab(size: int, steady: bool, seed: int) -> np.ndarray:
    """Cooperators at x < L/2."""
    return _populate(np.broadcast_to(np.arange(size) < size / 2, (size, size)), steady, seed)


def _diagonal(size: int, steady: bool, seed: int) -> np.ndarray:
    """Cooperators at (x + y) mod L < L/2."""
    x = np.arange(size, dtype=np.int32)
    return _populate((x + x[:, None]) % size < size / 2, steady, seed)


def _droplet(size: int, steady: bool, seed: int, c: float | None = None, d: float = 0) -> np.ndarray:
    """A disc of cooperators among defectors, or the reverse. The share is the disc's, unless it meets the edges."""
    squares = (np.arange(size) - (size - 1) / 2) ** 2
    inside = squares < (d if c is None else c) * size**2 / np.pi - squares[:, None]
    return _populate(~inside if c is None else inside, steady, seed)


def _populate(cooperates: np.ndarray, steady: bool, seed: int) -> np.ndarray:
    """Each steady cooperator is a punisher with chance 1/2, so that all three strategies take part."""
    activity = random_table(seed, len(cooperates), len(cooperates), 2) if steady else np.int8(0)
    return np.where(cooperates, activity, np.int8(DEFECTOR))


def _rough(size: int, steady: bool, seed: int, rows: float = TOOTH_ROWS, reach: float = 0) -> np.ndarray:
    """Teeth of random length."""
    reach = _reach(size, reach)
    return _band(size, steady, (random_table(seed, size, 2, 2 * reach + 1) - reach)[np.arange(size) // int(rows)])


def _comb(size: int, steady: bool, seed: int, rows: float = TOOTH_ROWS, reach: float = 0) -> np.ndarray:
    """Square teeth, all alike."""
    outward = np.where(np.arange(size) // int(rows) % 2, -1, 1) * _reach(size, reach)
    return _band(size, steady, outward[:, None] * [-1, 1])


def _zigzag(size: int, steady: bool, seed: int, rows: float = TOOTH_ROWS, reach: float = 0) -> np.ndarray:
    """Pointed teeth, with `rows` rows from a tip to the next notch."""
    slope = np.abs(np.arange(size) % (2 * int(rows)) - rows) / rows
    return _band(size, steady, np.rint((2 * slope - 1) * _reach(size, reach))[:, None] * [-1, 1])


def _fringe(size: int, steady: bool, seed: int, reach: float = 0) -> np.ndarray:
    """Within reach of either edge, each site is a cooperator with chance 1/2."""
    outward = np.full((size, 1), _reach(size, reach)) * [-1, 1]
    return np.where(random_table(seed, size, size, 2), _band(size, steady, outward), _band(size, steady, -outward))


def _reach(size: int, given: float) -> int:
    """A band has no room for teeth of over a quarter of the side."""
    return min(int(given), size // 4) or max(1, round(TOOTH_REACH * size))


def _band(size: int, steady: bool, shifts: np.ndarray) -> np.ndarray:
    """Cooperators over the middle half, with both edges moved by `shifts` over (y, edge). Steady ones all punish."""
    x = np.arange(size)
    inside = (x >= size // 4 + shifts[:, :1]) & (x < size // 4 + size // 2 + shifts[:, 1:])
    return np.where(inside, np.int8(steady), np.int8(DEFECTOR))


def _layers(size: int, steady: bool, seed: int, d: float | None = None, p: float | None = None) -> np.ndarray:
    """Along x: defectors, punishers, plain cooperators; by default in thirds. Adaptive players all start with π = 0."""
    if d is not None or p is not None:
        return np.broadcast_to(_by_shares(np.arange(size) * SHARE_STEPS // size, steady, d, p), (size, size))
    layers = np.array([DEFECTOR, steady, 0], np.int8)
    return np.broadcast_to(layers[np.arange(size) * 3 // size], (size, size))


_STARTS: dict[str, Callable[..., np.ndarray]] = {
    "random": _random,
    "slab": _slab,
    "diagonal": _diagonal,
    "rough": _rough,
    "layers": _layers,
    "comb": _comb,
    "zigzag": _zigzag,
    "fringe": _fringe,
    "droplet": _droplet,
}
