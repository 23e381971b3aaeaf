"""How the lanes engine stores players. A cell holds -1 for a defector, and else π times the unit of its type.

With a unit of 32, one sum counts the defectors and adds up π: it is 32 times their π, less the number of defectors.
That takes 16 bits or more. A wide batch beyond the cache waits for memory, so it keeps bytes, whose unit is 1.

`cells` is flat over (band, column, row of the band, lane), and ends in SPAN cells of slack for the last load. A band is
one row, except on a very large single lattice. There it is up to eight, so that an attempt needs fewer lines and pages
of memory.
"""

from typing import Any

import numpy as np

from spatialpgg.engine.vector import Lanes, aligned_zeros, if_bytes, shift_unsigned, widen
from spatialpgg.games.punishment.parameters import DEFECTOR, MOST_ACTIVITY
from spatialpgg.package.compiled import inlined

SHIFT = 5
UNIT = 1 << SHIFT
SPAN = 64  # every number of lanes divides this
BYTES_FROM = 32  # lanes
CACHE_BYTES = 3 * 2**18  # a lattice beyond this waits for memory
BANDS_FROM = 2**23  # sites

# The highest π for each type of cell. Four bytes must add up within a byte. In the others, the 12 sites around a player
# must, which weigh 20 in all. The sums are read as unsigned.
ROOM: dict[Any, int] = {
    np.int8: 255 // 4,
    np.int16: 2**16 // UNIT // 20,
    np.int32: 2**32 // UNIT // 20,
    np.int64: MOST_ACTIVITY,
}


@inlined
def shift_of(lanes: Any) -> int:
    """The unit of a strip or vector of cells, as a power of two."""
    return if_bytes(lanes, 0, SHIFT)


@inlined
def summable(cells: Lanes) -> Lanes:
    """Bytes become 16-bit cells."""
    return if_bytes(cells, max(widen(cells) * UNIT, DEFECTOR), cells)


@inlined
def defectors_in(total: Lanes) -> Lanes:
    return (total * -1) & (UNIT - 1)


@inlined
def activity_in(total: Lanes) -> Lanes:
    return shift_unsigned(total + (UNIT - 1), SHIFT)


def cell_type(activity: int, size: int, width: int) -> type:
    """The fastest that holds this π."""
    bytes_pay = width >= BYTES_FROM and 2 * width * size**2 > CACHE_BYTES
    return next(kind for kind, most in ROOM.items() if activity <= most and (kind != np.int8 or bytes_pay))


def empty_cells(size: int, width: int, kind: type) -> np.ndarray:
    """Plain cooperators, among whom nothing ever happens."""
    return aligned_zeros(size * size * width + SPAN, kind)


def band_height(size: int, width: int) -> int:
    return max(rows for rows in range(1, 9) if size % rows == 0) if width == 1 and size**2 >= BANDS_FROM else 1


def lane_of(cells: np.ndarray, size: int, slot: int) -> np.ndarray:
    """A view over (band, row of the band, x)."""
    width = (len(cells) - SPAN) // size**2
    return cells[:-SPAN].reshape(-1, size, band_height(size, width), width)[..., slot].swapaxes(1, 2)


def in_rows(cells: np.ndarray, size: int, width: int) -> np.ndarray:
    """With bands of one row."""
    if band_height(size, width) == 1:
        return cells
    rows, bands = empty_cells(size, width, cells.dtype.type), lane_of(cells, size, 0)
    rows[:-SPAN].reshape(bands.shape)[:] = bands
    return rows


def encode(cells: np.ndarray) -> None:
    """Turn the values of lattices into cells, in place."""
    np.left_shift(cells, _shift(cells), out=cells)
    np.maximum(cells, DEFECTOR, out=cells)


def decode(cells: np.ndarray, lattice: np.ndarray) -> None:
    np.right_shift(cells, _shift(cells), out=lattice.reshape(cells.shape), casting="unsafe")


def highest_activity(cells: np.ndarray) -> int:
    return int(cells.max()) >> _shift(cells)


def _shift(cells: np.ndarray) -> int:
    return 0 if cells.itemsize == 1 else SHIFT
