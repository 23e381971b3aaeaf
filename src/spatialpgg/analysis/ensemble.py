"""What every measurement shares: the single runs of a batch, the keys that tell them apart, and means over seeds."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game

MEAN = {"error": "its standard error over seeds", "seeds": "number of seeds behind it"}
WHY = {"why": "why a value could not be measured, and what to change; else empty"}
ONLY_THE_START = "The only snapshot is the start, which is not measured; add a later round to snapshots."
EARLIER = "give snapshots earlier rounds, or raise size"


def batch_dims(batch: xr.Dataset) -> list[str]:
    return [name for name in (*game_of(batch.attrs).axes, "seed") if name in batch.dims]


def single_runs(batch: xr.Dataset) -> Iterator[xr.Dataset]:
    dims = batch_dims(batch)
    for index in np.ndindex(*(batch.sizes[dim] for dim in dims)):
        yield batch.isel(dict(zip(dims, index, strict=True)))


def of_each_run(batches: Iterable[xr.Dataset], measure: Callable[[xr.Dataset], pd.DataFrame]) -> pd.DataFrame:
    """The rows that `measure` gives for each run, with its conditions. Only one batch is in memory at a time."""
    tables = {}
    for run in (run for batch in batches for run in single_runs(batch)):
        keys = {key: np.asarray(run.attrs.get(key, run.get(key))).item() for key in game_of(run.attrs).conditions}
        if (identity := (*keys.values(), run["seed"].item())) not in tables:  # cases may overlap
            tables[identity] = measure(run).assign(**keys)
    return pd.concat(tables.values(), ignore_index=True)


def over_seeds(game: Game, table: pd.DataFrame, value: str, *further_keys: str) -> pd.DataFrame:
    """Mean, error and count of `value`. Seeds at which it is NaN are left out."""
    groups = table.groupby([*game.conditions, *further_keys], sort=False)[value]
    return pd.DataFrame({value: groups.mean(), "error": groups.sem(), "seeds": groups.count()}).reset_index()


def with_why(game: Game, means: pd.DataFrame, runs: pd.DataFrame, value: str, *further_keys: str) -> pd.DataFrame:
    """`means` are `over_seeds` of the runs. Where no seed gave `value`, add the `why` that most of them give."""
    why = runs.groupby([*game.conditions, *further_keys], sort=False)["why"].agg(lambda each: each.mode()[0])
    return means.assign(why=np.where(means[value].isna(), why, ""))


def lattices_of(run: xr.Dataset) -> Iterator[np.ndarray]:
    """The snapshots after the start."""
    return (game_of(run.attrs).snapshot(run, round_) for round_ in run["snapshot"].to_numpy() if round_ > 0)
