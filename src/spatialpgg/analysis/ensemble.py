"""What every measurement over seeds shares: taking a batch apart into runs, and the mean of what each run gives."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game

# Columns that many tables have, with their meanings.
MEAN = {"error": "its standard error over seeds", "seeds": "number of seeds behind it"}
WHY = {"why": "why a value could not be measured, and what to change; else empty"}

# For the column `why` of measurements on snapshots.
ONLY_THE_START = "The only snapshot is the start, which is not measured; add a later round to snapshots."
EARLIER = "give snapshots earlier rounds, or raise size"


def batch_dims(batch: xr.Dataset) -> list[str]:
    """Return the dimensions along which its runs differ: swept parameters, and the seed."""
    possible = (*game_of(batch.attrs).axes, "seed")
    return [name for name in possible if name in batch.dims]


def single_runs(batch: xr.Dataset) -> Iterator[xr.Dataset]:
    return split_along(batch, batch_dims(batch))


def split_along(batch: xr.Dataset, dims: list[str]) -> Iterator[xr.Dataset]:
    """Yield the batch at each combination of the values of these dimensions."""
    shape = [batch.sizes[dim] for dim in dims]
    for index in np.ndindex(*shape):
        yield batch.isel(dict(zip(dims, index, strict=True)))


def of_each_run(batches: Iterable[xr.Dataset], measure: Callable[[xr.Dataset], pd.DataFrame]) -> pd.DataFrame:
    """Return the rows that `measure` gives for each run, with the run's conditions.

    A run that two batches share counts once. Only one batch is in memory at a time.
    """
    tables = {}
    for batch in batches:
        for run in single_runs(batch):
            conditions = conditions_of(run)
            identity = (*conditions.values(), run["seed"].item())
            if identity not in tables:
                tables[identity] = measure(run).assign(**conditions)
    return pd.concat(tables.values(), ignore_index=True)


def conditions_of(run: xr.Dataset) -> dict[str, str | float]:
    """Return all that tells its ensemble from another. Choices are attributes, and parameters are coordinates."""
    game = game_of(run.attrs)
    attributes = run.attrs | game.all_choices_in(run.attrs)
    conditions = {}
    for name in game.conditions:
        value = run[name] if name in game.parameters else attributes[name]
        conditions[name] = np.asarray(value).item()
    return conditions


def over_seeds(game: Game, table: pd.DataFrame, value: str, *further_keys: str) -> pd.DataFrame:
    """Return the mean, error and count of the column `value` in each ensemble, over the seeds that have one."""
    ensembles = table.groupby([*game.conditions, *further_keys], sort=False)[value]
    means = pd.DataFrame({value: ensembles.mean(), "error": ensembles.sem(), "seeds": ensembles.count()})
    return means.reset_index()


def with_why(game: Game, means: pd.DataFrame, runs: pd.DataFrame, value: str, *further_keys: str) -> pd.DataFrame:
    """Add the column `why` to the means that `over_seeds` took of the runs.

    Where no seed gave a value, it is the reason that most of them give.
    """
    ensembles = runs.groupby([*game.conditions, *further_keys], sort=False)
    commonest_reason = ensembles["why"].agg(lambda reasons: reasons.mode()[0])
    return means.assign(why=np.where(means[value].isna(), commonest_reason, ""))


def lattices_of(run: xr.Dataset) -> Iterator[np.ndarray]:
    """Yield the cells of each snapshot after the start."""
    game = game_of(run.attrs)
    for round_ in run["snapshot"].to_numpy():
        if round_ > 0:
            yield game.snapshot(run, round_)
