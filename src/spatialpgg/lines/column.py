"""Reading the table of one column's runs, which has a row of outcomes for each.

Its `stage` counts from 1 for the stages of a scan, and is below 0 for the extra runs at its lines.
In a column of contests, stage 1 holds the verdicts, and stage 0 the runs behind them.
"""

import pandas as pd

from spatialpgg.lines.contest.positions import find_contest_lines
from spatialpgg.lines.line import Bracket, ColumnLines
from spatialpgg.lines.slab.positions import find_slab_lines


def find_lines(runs: pd.DataFrame, axis: str) -> ColumnLines:
    """Return the lines that the runs of one stage show."""
    if is_by_contests(runs):
        return find_contest_lines(runs, axis)
    return find_slab_lines(runs, axis)


def is_by_contests(runs: pd.DataFrame) -> bool:
    """Ask the table and not the game, since a stored steady diagram of 0.1.0 or 0.2.0 holds a slab's outcomes."""
    return "nature" in runs


def last_stage(column: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that place the lines."""
    return column[column["stage"] == column["stage"].max()].reset_index(drop=True)


def scanned_range(column: pd.DataFrame, axis: str) -> Bracket:
    values = last_stage(column)[axis]
    return values.min(), values.max()


def extra_runs_in(column: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Return the extra runs at its lines. Of one that was made again, only the longest counts."""
    shortest_first = column[column["stage"] < 0].sort_values("rounds", kind="stable")
    return shortest_first.drop_duplicates([axis, "start", "seed"], keep="last")
