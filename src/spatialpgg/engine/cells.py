"""How the lanes engine stores players, so that one sum counts the defectors and adds up π.

A cell holds -1 for a defector, and else π times UNIT. A sum of fewer than UNIT cells is then UNIT times their π, less
the number of defectors. `cells` is flat over (row, column, lane), and ends in SPAN cells of slack for the last load.
"""

import numpy as np

from spatialpgg.engine.state import MOST_ACTIVITY
from spatialpgg.engine.vector import Lanes, shift_unsigned
from spatialpgg.model.compiled import inlined
from spatialpgg.model.parameters import DEFECTOR

SHIFT = 5
UNIT = 1 << SHIFT
SPAN = 32  # every number of lanes divides this
HUGE_PAGE = 2**21  # bytes

# The highest π for each type of cell. The 12 sites around a player weigh 20 in all, and their sum is read as unsigned.
ROOM = {np.int16: 2**16 // UNIT // 20, np.int32: 2**32 // UNIT // 20, np.int64: MOST_ACTIVITY}


@inlined
def defectors_in(total: Lanes) -> Lanes:
    return (total * -1) & (UNIT - 1)


@inlined
def activity_in(total: Lanes) -> Lanes:
    return shift_unsigned(total + (UNIT - 1), SHIFT)


def cell_type(activity: int) -> type:
    """The narrowest that holds this π."""
    return next((kind for kind, most in ROOM.items() if activity <= most), np.int64)


def empty_cells(size: int, width: int, kind: type) -> np.ndarray:
    """Plain cooperators, among whom nothing ever happens."""
    length = (size * size * width + SPAN) * np.dtype(kind).itemsize
    # No site may straddle two cache lines. NumPy asks for huge pages from 4 MiB on, and they spare TLB misses.
    alignment = HUGE_PAGE if length > HUGE_PAGE // 16 else 64
    raw = np.zeros(length + 2 * alignment, np.int8)
    return raw[-raw.ctypes.data % alignment :][:length].view(kind)


def lane_of(cells: np.ndarray, size: int, slot: int) -> np.ndarray:
    """A view over (y, x)."""
    return cells[:-SPAN].reshape(size, size, -1)[..., slot]


def encode(cells: np.ndarray) -> None:
    """Turn the values of lattices into cells, in place."""
    np.left_shift(cells, SHIFT, out=cells)
    np.maximum(cells, DEFECTOR, out=cells)


def decode(cells: np.ndarray, lattice: np.ndarray) -> None:
    np.right_shift(cells, SHIFT, out=lattice, casting="unsafe")
