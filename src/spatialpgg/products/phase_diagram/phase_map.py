"""A coarse map of the phases that a panel shows, on which room is found for names and for an inset."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from spatialpgg.products.phase_diagram.strips import PhaseStrip, phases_at

PIXELS = 120  # along each side
CENTRES = (np.arange(PIXELS) + 0.5) / PIXELS  # in fractions of the Axes


class Box(NamedTuple):
    """In fractions of the Axes."""

    left: float
    bottom: float
    width: float
    height: float

    def pixels(self) -> np.ndarray:
        """Return which pixels of the map it covers, over (y, x)."""
        rows = np.abs(CENTRES - self.bottom - self.height / 2) < self.height / 2
        columns = np.abs(CENTRES - self.left - self.width / 2) < self.width / 2
        return np.outer(rows, columns)


def phase_map(ax: Axes, strips: Sequence[PhaseStrip]) -> np.ndarray:
    """Return the phase at each pixel, over (y, x)."""
    values, steps = to_data(ax, np.column_stack([CENTRES, CENTRES])).T
    return np.array([phases_at(strips, step, values) for step in steps])


def to_data(ax: Axes, fractions: np.ndarray | tuple[float, float]) -> np.ndarray:
    """Convert from fractions of the Axes to values of the parameters."""
    return (ax.transScale + ax.transLimits).inverted().transform(fractions)
