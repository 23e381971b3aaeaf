"""A line between two phases, where it crosses one column of a diagram."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

Bracket = tuple[float, float]  # two scanned values, the lower first


@dataclass(frozen=True)
class Line:
    below: str  # the phase at lower values
    above: str
    position: float
    seed_error: float  # the standard error of the mean over seeds; 0 with one seed
    grid_error: float  # from the spacing of the scanned values
    time_shift: float  # the position after all rounds, less that after half of them
    brackets: tuple[Bracket, ...]  # between each of these, some seed changes sides
    unresolved: float = 0.0  # half the width of a phase here that cannot be told from no phase at all
    interval_spread: float = 0.0  # where a fading minority places it: the width of what encloses it, over √12
    room: float = np.inf  # the distance to the nearest other line, where `wanted_line` has measured it
    winners: tuple[str, ...] = ()  # where contests found it: both phases, without strategies that only drift in them

    @property
    def error(self) -> float:
        """One standard error: the five parts in quadrature."""
        parts = [self.seed_error, self.grid_error, self.time_shift, self.unresolved, self.interval_spread]
        return float(np.linalg.norm(parts))


class ColumnLines(NamedTuple):
    lowest_phase: str  # at the lowest value; the only phase if there is no line
    lines: list[Line]  # in rising order
