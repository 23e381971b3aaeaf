"""The least-squares fit of a straight line to points with errors."""

from typing import NamedTuple

import numpy as np


class StraightLine(NamedTuple):
    slope: float
    intercept: float
    slope_error: float
    intercept_error: float
    misfit: float  # χ² per degree of freedom


def fit_straight_line(x: np.ndarray, y: np.ndarray, error: np.ndarray) -> StraightLine:
    """Return the best line. Its errors are scaled up if it fits worse than the points' errors allow."""
    (slope, intercept), covariance = np.polyfit(x, y, 1, w=1 / error, cov="unscaled")
    residuals = (y - slope * x - intercept) / error
    degrees_of_freedom = max(1, len(x) - 2)
    misfit = (residuals**2).sum() / degrees_of_freedom
    slope_error, intercept_error = np.sqrt(np.diag(covariance) * max(1, misfit))
    return StraightLine(slope, intercept, slope_error, intercept_error, misfit)
