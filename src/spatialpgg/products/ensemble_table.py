"""What the tables share that hold a measurement over many seeds."""

from collections.abc import Iterator, Mapping

import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of
from spatialpgg.store.job import Job


def batches_of(job: Job) -> Iterator[xr.Dataset]:
    """Yield the runs of all the product's simulations, so that only one batch is in memory at a time."""
    for manifest in job.inputs:
        yield from job.runs(manifest)


def write_measured(job: Job, table: pd.DataFrame, meanings: Mapping[str, str]) -> None:
    """Write the product's table. `meanings` explain its columns, but for the game's conditions."""
    conditions = game_of(job.settings).conditions
    job.write_table(job.settings["name"], table, {**conditions, **meanings})
