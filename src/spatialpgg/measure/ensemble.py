"""What every measurement shares: the single runs of a batch, the keys that tell them apart, and means over seeds."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.model.parameters import AXES, MEANINGS

KEYS = {
    "punishment": "the model",
    "start": "the initial lattice",
    "reading": "who raises the punishing activity, and when it decays",
    **{str(axis): MEANINGS[axis] for axis in AXES},
    "size": "side of the lattice",
    "rounds": "length of the runs",
}
MEAN = {"error": "its standard error over seeds", "seeds": "number of seeds behind it"}


def single_runs(batch: xr.Dataset) -> Iterator[xr.Dataset]:
    dims = batch["rho_c"].dims[:-1]
    for index in np.ndindex(batch["rho_c"].shape[:-1]):
        yield batch.isel(dict(zip(dims, index, strict=True)))


def keys_of(run: xr.Dataset) -> dict[str, Any]:
    return {key: run[key].item() if key in AXES else np.asarray(run.attrs[key]).item() for key in KEYS}


def of_each_run(batches: Iterable[xr.Dataset], measure: Callable[[xr.Dataset], pd.DataFrame]) -> pd.DataFrame:
    """The rows that `measure` gives for each run, after its KEYS. Only one batch is in memory at a time."""
    tables = [measure(run).assign(**keys_of(run)) for batch in batches for run in single_runs(batch)]
    table = pd.concat(tables, ignore_index=True)
    return table[[*KEYS, *(name for name in table if name not in KEYS)]]


def over_seeds(table: pd.DataFrame, value: str, *further_keys: str) -> pd.DataFrame:
    """Mean, error and count of `value`. Seeds at which it is NaN are left out."""
    groups = table.groupby([*KEYS, *further_keys], sort=False)[value]
    return pd.DataFrame({value: groups.mean(), "error": groups.sem(), "seeds": groups.count()}).reset_index()


def lattices_of(run: xr.Dataset) -> Iterator[np.ndarray]:
    """The snapshots after the start, with -1 for a defector and else π."""
    for index in np.flatnonzero(run["snapshot"].to_numpy() > 0):
        yield np.where(run["strategy"][index], run["activity"][index], -1)
