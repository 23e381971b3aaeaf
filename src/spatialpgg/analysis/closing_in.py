"""Which line of a scan is meant, and at which values to look at it more closely."""

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import sides_of, strategies
from spatialpgg.analysis.transitions import Line, find_lines

OVERLAP = 0.1  # the share of the reach by which an onset's values pass the line, as the scan may have misplaced it


def wanted_line(runs: pd.DataFrame, axis: str, which: str) -> tuple[str, Line | None]:
    """The phase at the lowest value, and the first line of survival or of dominance. `runs` are one stage's."""

    def beyond(phase: str) -> bool:
        return phase != "D" if which == "survival" else "D" not in strategies(phase)

    lowest, lines = find_lines(runs, axis)
    return lowest, next((line for line in lines if beyond(line.below) != beyond(line.above)), None)


def mixed_side(line: Line) -> int:
    """1 if cooperators and defectors live together above the line, -1 if below it, and 0 if on neither side."""
    return len(sides_of(line.above)) - len(sides_of(line.below))


def vanishing(line: Line) -> str:
    """The observable that is 0 in the line's pure phase."""
    return "rho_c" if "D" in (line.below, line.above) else "rho_d"


def values_near(line: Line, method: str, reach: float, points: int) -> tuple[float, ...]:
    """Even steps across the line; towards an onset, ever smaller ones. None if the method does not apply."""
    if method == "scan" or (method == "front") == bool(mixed_side(line)):
        return ()
    if method != "onset":
        offsets = np.linspace(-1, 1, points)
    else:
        offsets = mixed_side(line) * ((1 + OVERLAP) * np.linspace(0, 1, points) ** 1.5 - OVERLAP)
    digits = 2 - int(np.floor(np.log10(reach)))
    return tuple(
        sorted({value for offset in offsets if (value := round(float(line.position + reach * offset), digits)) > 0})
    )
