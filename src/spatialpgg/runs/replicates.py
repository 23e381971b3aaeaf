"""The same run for each of several seeds: a row of snapshots, or one condition of an ensemble."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd
import xarray as xr

from spatialpgg.runs.search import Found, Measure, Request, Requests
from spatialpgg.runs.setup import Setup


def measure_nothing(run: xr.Dataset) -> pd.DataFrame:
    return pd.DataFrame()


@dataclass(frozen=True)
class Replicates:
    setup: Setup
    swept: Mapping[str, tuple[float, ...]]
    seeds: int
    size: int
    rounds: int
    start: str
    snapshots: tuple[int, ...]
    measure: Measure = measure_nothing

    def requests(self) -> Requests[Found]:
        """Ask for a run for each seed. Each has a file of its own, so that more seeds keep the ones there are."""
        setup = self.setup
        first = setup.run(self.swept, setup.first_seed, self.size, self.rounds, self.start, self.snapshots)
        runs = [replace(first, values={**first.values, "seed": seed}) for seed in setup.seeds(self.seeds)]
        played = yield Request(runs, self.measure)
        return Found(stages=[played], close_look=[])
