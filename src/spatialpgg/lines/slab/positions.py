"""Where the lines of a slab scan lie, and with what error. See "Position and error" in docs/methods.md."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.line import ColumnLines, Line
from spatialpgg.lines.slab.phase_sequence import Stretch, stretches

APART = 2.0  # standard errors by which two lines must differ, unless runs have settled between them


class _StageRuns(NamedTuple):
    values: np.ndarray  # in rising order; the others are over (value, seed)
    phases: np.ndarray
    phases_halfway: np.ndarray
    has_settled: np.ndarray


def over_values_and_seeds(runs: pd.DataFrame, axis: str, name: str) -> np.ndarray:
    """Return one column of the outcomes as an array over (value, seed), both in rising order."""
    return runs.pivot(index=axis, columns="seed", values=name).to_numpy()


def find_slab_lines(outcomes: pd.DataFrame, axis: str) -> ColumnLines:
    """Return the lines that the outcomes of one stage show. Two that cannot be told apart are merged into one."""
    runs = _StageRuns(
        values=np.unique(outcomes[axis]),
        phases=over_values_and_seeds(outcomes, axis, "phase").astype(str),
        phases_halfway=over_values_and_seeds(outcomes, axis, "phase_halfway").astype(str),
        has_settled=over_values_and_seeds(outcomes, axis, "verdict") != "drifting",
    )
    sequence = stretches(runs.phases)
    merged: list[Line] = []
    while True:
        lines = [_line_above(runs, sequence, index) for index in range(len(sequence) - 1)]
        doubtful = _thinnest_doubtful_stretch(runs, sequence, lines)
        if doubtful is None:
            return ColumnLines(sequence[0].phase, [_covering_merged(line, lines, merged) for line in lines])
        merged += [lines[doubtful - 1], lines[doubtful]]
        sequence = _without(sequence, doubtful)


def _line_above(runs: _StageRuns, sequence: list[Stretch], index: int) -> Line:
    """Return the line between one stretch and the next.

    Each seed's threshold is the top of the range, less the length on which it is above (Spearman and Kärber).
    That needs no shape for the survival curve, and seeds are independent where the lanes of one seed are not.
    """
    below = sequence[index].phase
    above = sequence[index + 1].phase
    changing = strategies(below) ^ strategies(above)

    def side(phase: str) -> float:
        """Return 0 for a phase below the line and 1 for one above it, by the strategies that come or go there."""
        unlike_above = (strategies(phase) ^ strategies(above)) & changing
        return 1 - len(unlike_above) / len(changing)

    # The range takes in further stretches for as long as they lie wholly on their side of this line.
    lowest = index
    while lowest > 0 and side(sequence[lowest - 1].phase) == 0:
        lowest -= 1
    highest = index + 1
    while highest + 1 < len(sequence) and side(sequence[highest + 1].phase) == 1:
        highest += 1
    in_range = slice(sequence[lowest].first, sequence[highest].last + 1)

    values = runs.values[in_range]
    phases = np.stack([runs.phases[in_range], runs.phases_halfway[in_range]])
    sides = np.vectorize(side, otypes=[float])(phases)  # over (run length, value, seed)
    thresholds, thresholds_halfway = values[-1] - np.trapezoid(sides, values, axis=1)
    jumps = np.abs(np.diff(sides, axis=1)) * np.diff(values)[:, None]  # the gaps in which a seed changes sides
    # All seeds share the grid, so their number does not shrink this.
    grid_variance = (jumps**2).sum(axis=1).mean(axis=1).max() / 12
    gaps_with_jump = np.flatnonzero(jumps.any(axis=(0, 2)))
    seeds = len(thresholds)
    return Line(
        below,
        above,
        position=float(thresholds.mean()),
        seed_error=float(thresholds.std(ddof=1) / np.sqrt(seeds)) if seeds > 1 else 0.0,
        grid_error=float(np.sqrt(grid_variance)),
        time_shift=float(thresholds.mean() - thresholds_halfway.mean()),
        brackets=tuple((float(values[gap]), float(values[gap + 1])) for gap in gaps_with_jump),
    )


def _thinnest_doubtful_stretch(runs: _StageRuns, sequence: list[Stretch], lines: list[Line]) -> int | None:
    """Return the index of the thinnest stretch that may be no phase at all, if there is one."""
    widths = {}
    for index, (lower, upper) in enumerate(pairwise(lines), start=1):
        width = upper.position - lower.position
        if width < APART * np.hypot(lower.error, upper.error) and not _is_established(runs, sequence[index]):
            widths[index] = width
    return min(widths, key=widths.__getitem__, default=None)


def _is_established(runs: _StageRuns, stretch: Stretch) -> bool:
    """Whether most seeds have settled in its phase, at two values or more. A tie would leave the phase in doubt."""
    settled_in_phase = runs.has_settled & (runs.phases == stretch.phase)
    share_of_seeds = settled_in_phase[stretch.first : stretch.last + 1].mean(axis=1)
    return bool((share_of_seeds > 0.5).sum() >= 2)


def _without(sequence: list[Stretch], index: int) -> list[Stretch]:
    """Give a stretch's values to the one below it, and join that with the one above if they are the same phase."""
    lower, dropped, upper = sequence[index - 1 : index + 2]
    if lower.phase == upper.phase:
        remaining = [lower._replace(last=upper.last)]
    else:
        remaining = [lower._replace(last=dropped.last), upper]
    return sequence[: index - 1] + remaining + sequence[index + 2 :]


def _covering_merged(line: Line, lines: list[Line], merged: list[Line]) -> Line:
    """Widen a line's error to cover the merged lines to which it is the nearest."""
    positions = [former.position for former in merged if _nearest(lines, former.position) is line]
    if not positions:
        return line
    return replace(line, unresolved=(max(positions) - min(positions)) / 2)


def _nearest(lines: list[Line], position: float) -> Line:
    return min(lines, key=lambda line: abs(line.position - position))
