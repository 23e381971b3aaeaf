"""Where the lines between phases lie along one axis, and with what error. See docs/methods.md."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import Stretch, strategies, stretches
from spatialpgg.lines.contest.regions import is_by_contests, lines_of
from spatialpgg.lines.line import Line

APART = 2.0  # standard errors by which two lines must differ, unless runs have settled between them


def last_stage(column: pd.DataFrame) -> pd.DataFrame:
    """Only this one places the lines."""
    return column[column["stage"] == column["stage"].max()].reset_index(drop=True)


def table(runs: pd.DataFrame, axis: str, column: str) -> np.ndarray:
    """A column of the outcomes over (value, seed), both in rising order."""
    return runs.pivot(index=axis, columns="seed", values=column).to_numpy()


def find_lines(runs: pd.DataFrame, axis: str) -> tuple[str, list[Line]]:
    """Return the phase at the lowest value, and the lines. `runs` are outcomes of one stage."""
    if is_by_contests(runs):
        return lines_of(runs, axis)
    values = np.unique(runs[axis])
    phases, halfway = (table(runs, axis, column).astype(str) for column in ("phase", "phase_halfway"))
    settled = table(runs, axis, "verdict") != "drifting"
    parts = stretches(phases)
    vague: list[Line] = []
    while True:
        lines = [_line(values, phases, halfway, parts, index) for index in range(len(parts) - 1)]
        doubtful = [
            (upper.position - lower.position, index)
            for index, (lower, upper) in enumerate(pairwise(lines), start=1)
            if upper.position - lower.position < APART * np.hypot(lower.error, upper.error)
            and not _is_established(parts[index], phases, settled)
        ]
        if not doubtful:
            return parts[0].phase, [_widened(line, lines, vague) for line in lines]
        index = min(doubtful)[1]
        vague += lines[index - 1 : index + 1]
        parts = _without(parts, index)


def _line(values: np.ndarray, phases: np.ndarray, halfway: np.ndarray, parts: list[Stretch], index: int) -> Line:
    """Each seed's threshold is the top of the range less the length on which it is above (Spearman and Kärber).

    That needs no shape for the survival curve, and seeds are independent where the lanes of one seed are not.
    """
    below, above = parts[index].phase, parts[index + 1].phase
    changing = strategies(below) ^ strategies(above)

    def side(phase: str) -> float:
        return 1 - len((strategies(phase) ^ strategies(above)) & changing) / len(changing)

    first, last = index, index + 1
    while first > 0 and side(parts[first - 1].phase) == 0:
        first -= 1
    while last + 1 < len(parts) and side(parts[last + 1].phase) == 1:
        last += 1
    span = slice(parts[first].first, parts[last].last + 1)
    grid = values[span]
    sides = np.vectorize(side, otypes=[float])(np.stack([phases[span], halfway[span]]))  # (length, value, seed)
    thresholds, earlier = grid[-1] - np.trapezoid(sides, grid, axis=1)
    jumps = np.abs(np.diff(sides, axis=1)) * np.diff(grid)[:, None]
    return Line(
        below,
        above,
        position=float(thresholds.mean()),
        seed_error=float(thresholds.std(ddof=1) / np.sqrt(len(thresholds))) if len(thresholds) > 1 else 0.0,
        # All seeds share the grid, so their number does not shrink this.
        grid_error=float(np.sqrt((jumps**2).sum(axis=1).mean(axis=1).max() / 12)),
        time_shift=float(thresholds.mean() - earlier.mean()),
        brackets=tuple((float(grid[i]), float(grid[i + 1])) for i in np.flatnonzero(jumps.any(axis=(0, 2)))),
    )


def _is_established(part: Stretch, phases: np.ndarray, settled: np.ndarray) -> bool:
    """At two values or more, most seeds have settled in this phase. A tie would leave the phase in doubt."""
    inside = (settled & (phases == part.phase))[part.first : part.last + 1]
    return bool((inside.mean(axis=1) > 0.5).sum() >= 2)


def _without(parts: list[Stretch], index: int) -> list[Stretch]:
    lower, gone, upper = parts[index - 1 : index + 2]
    joined = lower.phase == upper.phase
    rest = [lower._replace(last=upper.last)] if joined else [lower._replace(last=gone.last), upper]
    return parts[: index - 1] + rest + parts[index + 2 :]


def _widened(line: Line, lines: list[Line], vague: list[Line]) -> Line:
    """A line that stands for several covers them all."""
    mine = [gone.position for gone in vague if min(lines, key=lambda each: abs(each.position - gone.position)) is line]
    return replace(line, unresolved=(max(mine) - min(mine)) / 2) if mine else line
