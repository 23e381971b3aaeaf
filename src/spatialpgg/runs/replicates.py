"""The same run for each of several seeds: a row of snapshots, or one condition of an ensemble."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from spatialpgg.runs.search import Found, Request, Requests
from spatialpgg.runs.setup import Setup


@dataclass(frozen=True)
class Replicates:
    setup: Setup
    swept: Mapping[str, tuple[float, ...]]
    seeds: int
    size: int
    rounds: int
    start: str
    snapshots: tuple[int, ...]

    def requests(self) -> Requests[Found]:
        """Each seed has a file of its own, so that asking for more seeds keeps the ones there are."""
        setup = self.setup
        first = setup.run(self.swept, setup.first_seed, self.size, self.rounds, self.start, self.snapshots)
        runs = [replace(first, values={**first.values, "seed": seed}) for seed in setup.seeds(self.seeds)]
        played = yield Request(runs, measure=lambda _: pd.DataFrame())
        return Found(stages=[played], close_look=[])
