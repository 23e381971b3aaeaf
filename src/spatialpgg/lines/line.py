"""A line between two phases, where it crosses one column of a diagram."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Line:
    below: str
    above: str
    position: float
    seed_error: float  # the standard error of the mean over seeds; 0 with one seed
    grid_error: float
    time_shift: float  # the position after all rounds, less that after half of them
    brackets: tuple[tuple[float, float], ...]  # neighbouring values between which some seed changes sides
    unresolved: float = 0.0  # half the width of a phase here that cannot be told from no phase at all
    room: float = np.inf  # the distance to the nearest other line, where `wanted_line` has measured it
    winners: tuple[str, ...] = ()  # below and above, where contests have found it

    @property
    def error(self) -> float:
        return float(np.linalg.norm([self.seed_error, self.grid_error, self.time_shift, self.unresolved]))
