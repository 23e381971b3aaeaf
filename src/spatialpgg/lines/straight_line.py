"""A straight line through points with errors."""

from typing import NamedTuple

import numpy as np


class StraightLine(NamedTuple):
    """Its errors grow with the misfit, which is χ² per degree of freedom."""

    slope: float
    intercept: float
    slope_error: float
    intercept_error: float
    misfit: float


def straight_line(x: np.ndarray, y: np.ndarray, error: np.ndarray) -> StraightLine:
    (slope, intercept), covariance = np.polyfit(x, y, 1, w=1 / error, cov="unscaled")
    misfit = (((y - slope * x - intercept) / error) ** 2).sum() / max(1, len(x) - 2)
    slope_error, intercept_error = np.sqrt(np.diag(covariance) * max(1, misfit))
    return StraightLine(slope, intercept, slope_error, intercept_error, misfit)
