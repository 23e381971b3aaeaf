"""The error of a diagram's lines between its columns, where no run was made. See docs/methods.md."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.products.phase_diagram.plane import Plane


class Crossing(NamedTuple):
    """Where a line crosses a column."""

    step: float
    position: float
    error: float


class Band(NamedTuple):
    """A line from one column to the next."""

    low: Crossing
    high: Crossing
    bend: float  # the factor of the square in a parabola through a third column; 0 if there is none

    def position_at(self, step: np.ndarray) -> np.ndarray:
        return np.interp(step, [self.low.step, self.high.step], [self.low.position, self.high.position])

    def error_at(self, step: np.ndarray) -> np.ndarray:
        """Return the columns' error and the parabola's distance from the straight line, in quadrature."""
        of_columns = np.interp(step, [self.low.step, self.high.step], [self.low.error, self.high.error])
        of_bend = self.bend * (step - self.low.step) * (self.high.step - step)
        return np.hypot(of_columns, of_bend)


def error_bands(plane: Plane) -> Iterator[Band]:
    """Yield one for each line that two neighbouring columns have between the same phases."""
    for _, rows in plane.transitions.groupby(["below", "above"]):
        crossings = [_crossing_at(step, rows, plane) for step in plane.steps]
        padded = [None, *crossings, None]
        for (low, high), before, after in zip(pairwise(crossings), padded, padded[3:], strict=False):
            if low and high:
                bends = [_bend(low, high, third) for third in (before, after) if third]
                yield Band(low, high, max(bends, default=0.0))


def _crossing_at(step: float, rows: pd.DataFrame, plane: Plane) -> Crossing | None:
    """Return None if the column has no such line, or several."""
    in_column = rows[rows[plane.stepped] == step]
    if len(in_column) != 1:
        return None
    return Crossing(step, in_column[plane.scanned].item(), in_column[f"{plane.scanned}_error"].item())


def _bend(one: Crossing, other: Crossing, third: Crossing) -> float:
    slope = (other.position - one.position) / (other.step - one.step)
    slope_to_third = (third.position - one.position) / (third.step - one.step)
    return abs((slope_to_third - slope) / (third.step - other.step))
