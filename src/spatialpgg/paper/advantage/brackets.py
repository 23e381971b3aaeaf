"""From the fates of a sweep over r to an interval that holds the lowest r at which cooperation is sustained."""

import numpy as np
import pandas as pd

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.advantage.product import is_foothold

SWEEP = [name for name in ADAPTIVE.conditions if name != "r"]
MEANINGS = {name: ADAPTIVE.conditions[name] for name in SWEEP} | {
    "low": "r up to which the cooperators lose, or the lowest r tried; the mean over seeds",
    "high": "r from which they hold, or the highest r tried; the mean over seeds",
    "error": "the larger standard error of those two",
    "size_shift": "for a foothold, how far the middle of the two lies from that on the next smaller lattice; else 0",
    "cost": "cost of punishing per C-D bond and round, at the lowest r at which the cooperators do not lose",
    "cost_error": "its standard error",
    "unpunished": "share of seeds in which, at that r, the steady punishers die out and leave C and D",
    "seeds": "number of seeds",
    "lowest_r": "lowest r tried",
    "highest_r": "highest r tried",
}


def brackets(runs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each sweep over r, with the columns of MEANINGS. `runs` are rows of `fates`."""
    runs = runs.drop_duplicates([*SWEEP, "seed", "r"]).sort_values("r")
    of_each_seed = []
    for values, sweep in runs.groupby([*SWEEP, "seed"]):
        labels = dict(zip([*SWEEP, "seed"], values, strict=True))
        of_each_seed.append(labels | _bracket_of_one_seed(sweep))

    seeds = pd.DataFrame(of_each_seed).groupby(SWEEP)
    columns = {
        "low": seeds["low"].mean(),
        "high": seeds["high"].mean(),
        "error": np.maximum(seeds["low"].sem(), seeds["high"].sem()),
        "cost": seeds["cost"].mean(),
        "cost_error": seeds["cost"].sem(),
        "unpunished": seeds["unpunished"].mean(),
        "seeds": seeds.size(),
    }
    table = pd.DataFrame(columns).reset_index()
    table = table.assign(size_shift=_size_shifts(table), lowest_r=runs["r"].min(), highest_r=runs["r"].max())
    return table[list(MEANINGS)]


def _bracket_of_one_seed(sweep: pd.DataFrame) -> dict[str, float]:
    """Count the lost runs from the bottom of the grid, and those that held from its top.

    So a stray win among losses moves an end by one step only, as in the estimator of Spearman and Kärber.
    A threshold beyond the grid is put on its edge, which can hide a difference between the models but not make one.
    """
    r = sweep["r"].to_numpy()
    lost = sweep["lost"].to_numpy()
    held = sweep["held"].to_numpy()
    last = len(r) - 1
    first_not_lost = last if lost.all() else np.argmin(lost)
    return {
        "low": r[max(lost.sum() - 1, 0)],
        "high": r[min(len(r) - held.sum(), last)],
        "cost": sweep["cost"].to_numpy()[first_not_lost],
        "unpunished": sweep["unpunished"].to_numpy()[first_not_lost],
    }


def _size_shifts(table: pd.DataFrame) -> pd.Series:
    """A foothold's threshold is meant for a large lattice. That of a random start is stated for its own."""
    by_size = table.assign(middle=(table["low"] + table["high"]) / 2).sort_values("size")
    all_but_size = [name for name in SWEEP if name != "size"]
    shifts = by_size.groupby(all_but_size)["middle"].diff().abs()
    return shifts.where(by_size["start"].map(is_foothold), 0.0)
