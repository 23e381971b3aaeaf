"""Initial lattices over (y, x), with -1 for a defector and else π.

The numbers in a start's name are its function's keywords: `random D=0.3` calls `_random` with d=0.3. So c, d and p are
the shares of cooperators, defectors and punishers.
"""

from collections.abc import Callable

import numpy as np

from spatialpgg.games.punishment.parameters import DEFECTOR
from spatialpgg.model.randomness import random_table
from spatialpgg.model.start_names import parts_of

TOOTH_ROWS = 3  # a rough interface keeps its place for this many rows
TOOTH_REACH = 0.1  # and strays by up to this share of L to either side
SHARE_STEPS = 10_000  # a share has four decimals
OUTWARD = (-1, 1)  # along x, at the left and at the right edge of a band


def initial_lattice(start: str | np.ndarray, size: int, punishment: str, seed: int) -> np.ndarray:
    if isinstance(start, np.ndarray):
        return start
    shape, numbers = parts_of(start)
    keywords = {key.lower(): value for key, value in numbers.items()}
    lattice = _STARTS[shape](size, punishment == "steady", seed, **keywords)
    return lattice.astype(np.int8)


# Starts by shares


def _random(size: int, steady: bool, seed: int, d: float | None = None, p: float | None = None) -> np.ndarray:
    """By default, give equal chances to a defector and a cooperator, and in the steady model to a punisher too."""
    if d is None and p is None:
        strategies = 3 if steady else 2
        return random_table(seed, size, size, strategies) + DEFECTOR
    ranks = random_table(seed, size, size, SHARE_STEPS)
    return _by_shares(ranks, steady, d, p)


def _layers(size: int, steady: bool, seed: int, d: float | None = None, p: float | None = None) -> np.ndarray:
    """Put defectors, punishers and plain cooperators along x; by default in thirds. Adaptive players have π = 0."""
    x = np.arange(size)
    if d is None and p is None:
        punisher = 1 if steady else 0
        thirds = np.array([DEFECTOR, punisher, 0], np.int8)
        row = thirds[x * 3 // size]
    else:
        row = _by_shares(x * SHARE_STEPS // size, steady, d, p)
    return np.broadcast_to(row, (size, size))


def _by_shares(ranks: np.ndarray, steady: bool, d: float | None, p: float | None) -> np.ndarray:
    """Give the lowest ranks to defectors, and the next to punishers. Strategies without a share split the rest."""
    if d is None:
        d = (1 - (p or 0)) / 2
    if p is None:
        p = (1 - d) / 2
    punishes = steady & (ranks < round((d + p) * SHARE_STEPS))
    defects = ranks < round(d * SHARE_STEPS)
    return np.where(defects, np.int8(DEFECTOR), punishes.astype(np.int8))


# Starts with a smooth front


def _slab(size: int, steady: bool, seed: int) -> np.ndarray:
    """Put cooperators at x < L/2."""
    on_the_left = np.arange(size) < size / 2
    return _populate(np.broadcast_to(on_the_left, (size, size)), steady, seed)


def _diagonal(size: int, steady: bool, seed: int) -> np.ndarray:
    """Put cooperators at (x + y) mod L < L/2."""
    x = np.arange(size, dtype=np.int32)
    y = x[:, None]
    return _populate((x + y) % size < size / 2, steady, seed)


def _droplet(size: int, steady: bool, seed: int, c: float | None = None, d: float = 0) -> np.ndarray:
    """Put a disc of cooperators among defectors, or the reverse. The share is the disc's, unless it meets the edges."""
    if c is None:
        return _populate(~_disc(size, d), steady, seed)
    return _populate(_disc(size, c), steady, seed)


def _disc(size: int, share: float) -> np.ndarray:
    radius_squared = share * size**2 / np.pi
    x_squared = (np.arange(size) - (size - 1) / 2) ** 2
    y_squared = x_squared[:, None]
    return x_squared < radius_squared - y_squared


def _populate(cooperates: np.ndarray, steady: bool, seed: int) -> np.ndarray:
    """Return the lattice. A steady cooperator is a punisher with chance 1/2, so that all three strategies take part."""
    size = len(cooperates)
    activity = random_table(seed, size, size, 2) if steady else np.int8(0)
    return np.where(cooperates, activity, np.int8(DEFECTOR))


# Starts with a rough front: a band of cooperators, with teeth along both edges


def _rough(size: int, steady: bool, seed: int, rows: float = TOOTH_ROWS, reach: float = 0) -> np.ndarray:
    """Make teeth of random length."""
    longest = _longest_tooth(size, reach)
    shifts_of_teeth = random_table(seed, size, 2, 2 * longest + 1) - longest
    tooth_of_row = np.arange(size) // int(rows)
    return _band(size, steady, shifts_of_teeth[tooth_of_row])


def _comb(size: int, steady: bool, seed: int, rows: float = TOOTH_ROWS, reach: float = 0) -> np.ndarray:
    """Make square teeth, all alike."""
    longest = _longest_tooth(size, reach)
    is_notch = np.arange(size) // int(rows) % 2
    lengths = np.where(is_notch, -longest, longest)
    return _band(size, steady, lengths[:, None] * OUTWARD)


def _zigzag(size: int, steady: bool, seed: int, rows: float = TOOTH_ROWS, reach: float = 0) -> np.ndarray:
    """Make pointed teeth, with `rows` rows from a tip to the next notch."""
    row_in_tooth = np.arange(size) % (2 * int(rows))
    height = np.abs(row_in_tooth - rows) / rows  # 1 at a tip, and 0 at a notch
    lengths = np.rint((2 * height - 1) * _longest_tooth(size, reach))
    return _band(size, steady, lengths[:, None] * OUTWARD)


def _fringe(size: int, steady: bool, seed: int, reach: float = 0) -> np.ndarray:
    """Make each site within reach of either edge a cooperator with chance 1/2."""
    shifts = np.full((size, 1), _longest_tooth(size, reach)) * OUTWARD
    coins = random_table(seed, size, size, 2)
    wide = _band(size, steady, shifts)
    narrow = _band(size, steady, -shifts)
    return np.where(coins, wide, narrow)


def _longest_tooth(size: int, reach: float) -> int:
    """Return the reach in sites, or the default for 0. A band has no room for teeth of over a quarter of the side."""
    default = max(1, round(TOOTH_REACH * size))
    return min(int(reach), size // 4) or default


def _band(size: int, steady: bool, shifts: np.ndarray) -> np.ndarray:
    """Put cooperators over the middle half, with its edges moved by `shifts` over (y, edge). Steady ones all punish."""
    x = np.arange(size)
    left_edge = size // 4 + shifts[:, :1]
    right_edge = size // 4 + size // 2 + shifts[:, 1:]
    inside = (x >= left_edge) & (x < right_edge)
    activity = 1 if steady else 0
    return np.where(inside, np.int8(activity), np.int8(DEFECTOR))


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
