"""The runs around a line of a phase diagram, and those that did not settle. A line is a row of the boundaries."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.analysis.refinement import WINDOW
from spatialpgg.analysis.transitions import last_stage
from spatialpgg.model.parameters import AXES

ERRORS = 4  # the least reach of a line's surroundings
RULE = "the first seed, on each side at the value nearest the line and at the nearest where it settled in that phase"
UNSETTLED = [*AXES, "seed", "size", "rounds", "stage", "file", "phase", "why"]


def around(line: Mapping[str, Any], column: pd.DataFrame, axis: str, step: float) -> pd.DataFrame:
    """The runs as far out as the last stage's window, and at least to its next value on each side."""
    offset = last_stage(column)[axis] - line[axis]
    nearest = pd.Series([-offset[offset < 0].max(), offset[offset > 0].min()]).max()
    reach = np.nanmax([(max(WINDOW) + 1) * step, ERRORS * line[f"{axis}_error"], nearest])
    return column[(column[axis] - line[axis]).abs() <= reach].sort_values([axis, "seed"], ignore_index=True)


def settled_means(runs: pd.DataFrame, axis: str, shares: Sequence[str]) -> pd.DataFrame:
    """At each value, the mean over the seeds that settled and its standard error; NaN unless at least half did.

    Of the earlier stages, only values with a stationary run are kept: those may decide the order of a line.
    """
    stationary = (runs["verdict"] == "stationary").groupby([runs[axis], runs["stage"]]).transform("any")
    runs = runs[stationary | (runs["stage"] == runs["stage"].max())]
    groups = runs.assign(settled=runs["verdict"] != "drifting").groupby([axis, "stage", "size"])
    means = groups.agg(seeds=("seed", "size"), settled=("settled", "sum"))
    enough = 2 * means["settled"] >= means["seeds"]
    for share in shares:  # a drifting run holds NaN
        means[share], means[f"{share}_error"] = groups[share].mean().where(enough), groups[share].sem().where(enough)
    return means.reset_index()


def on_both_sides(line: Mapping[str, Any], runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """The runs that RULE names, with their `side`."""
    first = runs[runs["seed"] == runs["seed"].min()].sort_values(axis, key=lambda value: (value - line[axis]).abs())
    first = first.assign(side=np.where(first[axis] < line[axis], "below", "above"))
    settled = first[(first["verdict"] != "drifting") & (first["phase"] == first["side"].map(line.get))]
    chosen = pd.concat([some.groupby("side").head(1) for some in (first, settled)])
    return chosen.drop_duplicates(axis).sort_values(axis, ignore_index=True)


def unsettled(columns: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The drifting runs of every stage."""
    runs = pd.concat(columns, ignore_index=True).query("verdict == 'drifting'")
    causes = {
        "lasting front": runs["front_life"] > runs["rounds"] / 2,
        "neutral drift": ~runs["survivors"].str.contains("D"),  # of steady cooperators and punishers
    }
    return runs.assign(why=np.select(list(causes.values()), list(causes), "still drifting"))[UNSETTLED]
