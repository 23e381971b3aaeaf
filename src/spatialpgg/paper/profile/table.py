"""Where the punishers live."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import distance_transform_cdt

from spatialpgg.analysis.ensemble import EARLIER, MEAN, ONLY_THE_START, WHY, lattices_of, of_each_run, over_seeds
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job

FARTHEST = 12  # stands for all greater distances too
COLUMNS = MEAN | {
    "distance": f"steps to the nearest defector; {FARTHEST} stands for that or more",
    "activity": "mean punishing activity of the cooperators at that distance",
    "activity_beyond": "share of all punishing activity that lies farther away",
    "activity_beyond_error": "its standard error over seeds",
    "cooperators_beyond": "share of the cooperators who live farther away",
    **WHY,
}
FAULTS = (
    ONLY_THE_START,
    f"The defectors had died out by the first snapshot, so there is no distance to one; {EARLIER}, or lower r.",
    f"The cooperators had died out by the first snapshot; {EARLIER}, or raise r.",
    "Nobody punishes in any snapshot, so there is no activity to share out; add odd and earlier rounds to snapshots.",
    "No cooperator lives {} or more steps from a defector. To see farther, raise size or r, or add snapshots.",
)


def profile(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    runs = of_each_run(batches, _of_run)
    activity, beyond, cooperators = (
        over_seeds(ADAPTIVE, runs, name, "distance") for name in ("activity", "activity_beyond", "cooperators_beyond")
    )
    table = activity.assign(
        activity_beyond=beyond["activity_beyond"],
        activity_beyond_error=beyond["error"],
        cooperators_beyond=cooperators["cooperators_beyond"],
    )
    # The seed that came nearest to a measurement says what is missing.
    faults = runs.groupby([*ADAPTIVE.conditions, "distance"], sort=False)["fault"].max()
    empty = table["distance"].where(table["activity"].isna(), FARTHEST)
    nearest = empty.groupby([table[key] for key in ADAPTIVE.conditions]).transform("min")
    why = [FAULTS[fault].format(distance) for fault, distance in zip(faults, nearest, strict=True)]
    return table.assign(why=np.where(table[["activity", "activity_beyond"]].isna().any(axis=1), why, ""))


def distance_to_defector(lattice: np.ndarray) -> np.ndarray:
    """In steps along bonds, around the periodic edges, up to FARTHEST."""
    padded = np.pad(lattice >= 0, FARTHEST, mode="wrap")
    return np.minimum(distance_transform_cdt(padded, "taxicab")[FARTHEST:-FARTHEST, FARTHEST:-FARTHEST], FARTHEST)


def _of_run(run: xr.Dataset) -> pd.DataFrame:
    cooperators, activity = np.zeros((2, FARTHEST))
    for lattice in lattices_of(run):
        if (lattice < 0).any():
            distance = distance_to_defector(lattice).ravel()
            cooperators += np.bincount(distance, minlength=FARTHEST + 1)[1:]
            activity += np.bincount(distance, lattice.ravel(), FARTHEST + 1)[1:]
    snapshots, defectors = (run["snapshot"] > 0).any(), any((each < 0).any() for each in lattices_of(run))
    fault = [bool(each) for each in (snapshots, defectors, cooperators.any(), activity.any(), False)].index(False)
    with np.errstate(invalid="ignore"):
        return pd.DataFrame(
            {
                "distance": np.arange(1, FARTHEST + 1),
                "activity": activity / cooperators,
                "activity_beyond": 1 - activity.cumsum() / activity.sum(),
                "cooperators_beyond": 1 - cooperators.cumsum() / cooperators.sum(),
                "fault": fault,
            }
        )


def make_table(job: Job) -> None:
    table = profile(batches_of(job))
    write_measured(job, table, COLUMNS)
