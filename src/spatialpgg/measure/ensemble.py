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
    tables = {}
    for run in (run for batch in batches for run in single_runs(batch)):
        keys = keys_of(run)
        if (identity := (*keys.values(), run["seed"].item())) not in tables:  # cases may overlap
            tables[identity] = measure(run).assign(**keys)
    table = pd.concat(tables.values(), ignore_index=True)
    return table[[*KEYS, *(name for name in table if name not in KEYS)]]


def over_seeds(table: pd.DataFrame, value: str, *further_keys: str) -> pd.DataFrame:
    """Mean, error and count of `value`. Seeds at which it is NaN are left out."""
    groups = table.groupby([*KEYS, *further_keys], sort=False)[value]
    return pd.DataFrame({value: groups.mean(), "error": groups.sem(), "seeds": groups.count()}).reset_index()


def lattices_of(run: xr.Dataset) -> Iterator[np.ndarray]:
    """The snapshots after the start."""
    return (lattice_at(run, round_) for round_ in run["snapshot"].to_numpy() if round_ > 0)


def lattice_at(run: xr.Dataset, round_: int) -> np.ndarray:
    """A snapshot of a single run, with -1 for a defector and else π."""
    return np.where(run["strategy"].sel(snapshot=round_), run["activity"].sel(snapshot=round_), -1)
