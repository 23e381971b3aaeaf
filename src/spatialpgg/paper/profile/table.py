"""The table of the kind `profile`: the punishing activity against the distance to the nearest defector."""

from collections.abc import Iterable
from enum import IntEnum

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import distance_transform_cdt

from spatialpgg.analysis.ensemble import EARLIER, MEAN, ONLY_THE_START, WHY, lattices_of, of_each_run, over_seeds
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job

FARTHEST = 12  # stands for all greater distances too
MEANINGS = MEAN | {
    "distance": f"steps to the nearest defector; {FARTHEST} stands for that or more",
    "activity": "mean punishing activity of the cooperators at that distance",
    "activity_beyond": "share of all punishing activity that lies farther away",
    "activity_beyond_error": "its standard error over seeds",
    "cooperators_beyond": "share of the cooperators who live farther away",
    **WHY,
}


class Lack(IntEnum):
    """The first thing that a run lacks, where it has no value. A later one is nearer to a measurement."""

    SNAPSHOTS = 0
    DEFECTORS = 1
    COOPERATORS = 2
    ACTIVITY = 3
    FAR_COOPERATORS = 4


EXPLANATIONS = {
    Lack.SNAPSHOTS: ONLY_THE_START,
    Lack.DEFECTORS: (
        f"The defectors had died out by the first snapshot, so there is no distance to one; {EARLIER}, or lower r."
    ),
    Lack.COOPERATORS: f"The cooperators had died out by the first snapshot; {EARLIER}, or raise r.",
    Lack.ACTIVITY: (
        "Nobody punishes in any snapshot, so there is no activity to share out; "
        "add odd and earlier rounds to snapshots."
    ),
    Lack.FAR_COOPERATORS: (
        "No cooperator lives {distance} or more steps from a defector. "
        "To see farther, raise size or r, or add snapshots."
    ),
}


def make_table(job: Job) -> None:
    table = profile(batches_of(job))
    write_measured(job, table, MEANINGS)


def profile(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Return a row for each combination and distance, averaged over seeds."""
    runs = of_each_run(batches, _measure_run)
    activity = over_seeds(ADAPTIVE, runs, "activity", "distance")
    activity_beyond = over_seeds(ADAPTIVE, runs, "activity_beyond", "distance")
    cooperators_beyond = over_seeds(ADAPTIVE, runs, "cooperators_beyond", "distance")
    table = activity.assign(
        activity_beyond=activity_beyond["activity_beyond"],
        activity_beyond_error=activity_beyond["error"],
        cooperators_beyond=cooperators_beyond["cooperators_beyond"],
    )
    return table.assign(why=_why_unmeasured(table, runs))


def distance_to_defector(lattice: np.ndarray) -> np.ndarray:
    """Return each site's distance in steps along bonds, also around the periodic edges, up to FARTHEST."""
    is_cooperator = np.pad(lattice >= 0, FARTHEST, mode="wrap")
    distance = distance_transform_cdt(is_cooperator, "taxicab")
    without_padding = distance[FARTHEST:-FARTHEST, FARTHEST:-FARTHEST]
    return np.minimum(without_padding, FARTHEST)


def _measure_run(run: xr.Dataset) -> pd.DataFrame:
    """Count the cooperators at each distance and sum their π, over all snapshots that hold a defector."""
    cooperators = np.zeros(FARTHEST)
    activity = np.zeros(FARTHEST)
    has_defectors = False
    for lattice in lattices_of(run):
        if (lattice < 0).any():
            has_defectors = True
            distance = distance_to_defector(lattice).ravel()
            # The first bin, at the distance 0, is that of the defectors themselves.
            cooperators += np.bincount(distance, minlength=FARTHEST + 1)[1:]
            activity += np.bincount(distance, weights=lattice.ravel(), minlength=FARTHEST + 1)[1:]

    with np.errstate(invalid="ignore"):  # 0 / 0 is NaN, which stands for "not measured"
        return pd.DataFrame(
            {
                "distance": np.arange(1, FARTHEST + 1),
                "activity": activity / cooperators,
                "activity_beyond": 1 - activity.cumsum() / activity.sum(),
                "cooperators_beyond": 1 - cooperators.cumsum() / cooperators.sum(),
                "lack": _first_lack(run, has_defectors, cooperators, activity).value,
            }
        )


def _first_lack(run: xr.Dataset, has_defectors: bool, cooperators: np.ndarray, activity: np.ndarray) -> Lack:
    if not (run["snapshot"] > 0).any():
        return Lack.SNAPSHOTS
    if not has_defectors:
        return Lack.DEFECTORS
    if not cooperators.any():
        return Lack.COOPERATORS
    if not activity.any():
        return Lack.ACTIVITY
    return Lack.FAR_COOPERATORS


def _why_unmeasured(table: pd.DataFrame, runs: pd.DataFrame) -> np.ndarray:
    """Explain each row that lacks a value. The seed that came nearest to a measurement says what is missing."""
    lacks = runs.groupby([*ADAPTIVE.conditions, "distance"], sort=False)["lack"].max()

    distance_if_empty = table["distance"].where(table["activity"].isna(), FARTHEST)
    combinations = [table[condition] for condition in ADAPTIVE.conditions]
    first_empty_distances = distance_if_empty.groupby(combinations).transform("min")

    explanations = []
    for lack, distance in zip(lacks, first_empty_distances, strict=True):
        explanations.append(EXPLANATIONS[Lack(lack)].format(distance=distance))
    is_unmeasured = table["activity"].isna() | table["activity_beyond"].isna()
    return np.where(is_unmeasured, explanations, "")
