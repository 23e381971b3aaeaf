"""The simulation job behind a fixation probability: very many short runs, in blocks. See `blocks`."""

import math
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.jobs import ReplicatesJob, Workload

if TYPE_CHECKING:
    from spatialpgg.runs.search import Search

# The most in one block. A run's file is named by its block, so with other numbers no stored block is found again.
MOST_SEEDS = 100_000
MOST_RUNS = 1_000_000
MOST_STATE_BYTES = 2**26  # a checkpoint has room for the lattice of every run
MOST_GRAPHS = 10_000
MOST_EDGES = 1_000_000

ROUNDS_OF_DRIFT = 5  # a neutral mutant's run lasts about so long on average; one that spreads adds about √N
LONGER_AT_WORST = 10  # `rounds` is no guide, since it is meant to be far beyond the end of every run


@dataclass(frozen=True, kw_only=True)
class BlocksJob(ReplicatesJob):
    seeds_per_block: int

    @classmethod
    def in_place_of(cls, job: ReplicatesJob) -> Self:
        """Return the job that plays the same runs in blocks."""
        (workload,) = job.workloads()
        same = {field.name: getattr(job, field.name) for field in fields(job)}
        return cls(**same, seeds_per_block=_seeds_per_block(workload.shape))

    def search(self, folder: Path) -> "Search":
        from spatialpgg.runs.blocks import Blocks

        setup = self.setup(folder)
        return Blocks(setup, self.swept, self.seeds, self.seeds_per_block, self.size, self.rounds, self.start)

    def workloads(self, at_worst: bool = False) -> list[Workload]:
        """Here a shape's rounds are those that a run is expected to last."""
        (one_seed,) = super().workloads()
        expected = ROUNDS_OF_DRIFT + math.isqrt(one_seed.shape.sites)
        if at_worst:
            expected *= LONGER_AT_WORST
        seeds = min(self.seeds, self.seeds_per_block)
        shape = one_seed.shape._replace(seeds=seeds, rounds=min(self.rounds, expected), is_block=True)
        return [Workload(shape, batches=self.seeds / seeds, start=self.start)]

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"seeds_per_block": self.seeds_per_block}


def _seeds_per_block(one_seed: BatchShape) -> int:
    """Return the largest round number, such as 40,000, that keeps a block within all the limits."""
    state_bytes = one_seed.points * one_seed.sites * one_seed.footprint.state_bytes
    limits = [MOST_SEEDS, MOST_RUNS // one_seed.points, MOST_STATE_BYTES // state_bytes]
    if one_seed.ensemble and one_seed.ensemble.IS_RANDOM:
        limits += [MOST_GRAPHS, MOST_EDGES // one_seed.ensemble.edge_count]
    most = max(1, min(limits))
    first_digit = 10 ** (len(str(most)) - 1)
    return most - most % first_digit
