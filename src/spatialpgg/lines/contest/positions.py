"""Where the lines between the regions of contests lie, and with what error. See docs/phases.md."""

from itertools import pairwise

import numpy as np
import pandas as pd

from spatialpgg.lines.contest.regions import Region, regions_of
from spatialpgg.lines.line import ColumnLines, Line

# On which side of a line a seed is at a value
BELOW = 0.0
IN_DOUBT = 0.5
ABOVE = 1.0


def find_contest_lines(verdicts: pd.DataFrame, axis: str) -> ColumnLines:
    """Return a line between each region and the next. The edge of an unresolved region is one too."""
    regions = regions_of(verdicts, axis)
    lines = [_line_between(verdicts, axis, below, above) for below, above in pairwise(regions)]
    return ColumnLines(regions[0].phase, lines)


def _line_between(verdicts: pd.DataFrame, axis: str, below: Region, above: Region) -> Line:
    """Each seed's threshold is the top of the gap, less the length on which it is above, as for a slab."""
    in_gap = verdicts[verdicts[axis].between(*above.gap)]
    phases = in_gap.pivot(index=axis, columns="seed", values="phase")
    values = phases.index.to_numpy()
    sides = np.select([phases == above.phase, phases == below.phase], [ABOVE, BELOW], IN_DOUBT)  # over (value, seed)
    keeps_richer_phase = in_gap["richer"].isin([below.phase, above.phase])
    sides[np.isin(values, in_gap.loc[keeps_richer_phase, axis])] = IN_DOUBT
    sides[0] = BELOW
    sides[-1] = ABOVE

    thresholds = values[-1] - np.trapezoid(sides, values, axis=0)
    jumps = np.abs(np.diff(sides, axis=0)) * np.diff(values)[:, None]
    widths_in_doubt = np.trapezoid((sides == IN_DOUBT).astype(float), values, axis=0)
    return Line(
        below.phase,
        above.phase,
        position=float(thresholds.mean()),
        seed_error=float(thresholds.std(ddof=1) / np.sqrt(len(thresholds))),
        grid_error=float(np.sqrt((jumps**2).sum(axis=0).mean() / 12)),
        time_shift=0.0,
        brackets=(above.gap,),
        winners=tuple(_commonest_winner(in_gap[in_gap[axis] == end]) for end in above.gap),
        unresolved=float(widths_in_doubt.mean() / 2),
    )


def _commonest_winner(seeds: pd.DataFrame) -> str:
    return seeds["winner"].mode()[0]
