"""What a product asks to have simulated. The jobs that look for lines are in `spatialpgg.lines.jobs`.

A study is planned with these classes, without numba and pandas, so `search` imports what needs them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from spatialpgg.model.game import Game
from spatialpgg.model.run import sample_times
from spatialpgg.runs.batch_shape import BatchShape
from spatialpgg.runs.setup import Setup

if TYPE_CHECKING:
    from spatialpgg.runs.replicates import Replicates
    from spatialpgg.runs.search import Search


class JobFolder(NamedTuple):
    """Where a study keeps the runs of one job: runs/PRODUCT/PART."""

    product: str
    part: str


class Workload(NamedTuple):
    """The batches of one shape that a job is expected to play."""

    shape: BatchShape
    batches: float  # how many; a scan decides that as it goes, so this is a typical number
    start: str
    rounds_with_payoffs: int = 0  # after which each run adds up its payoffs

    @property
    def runs(self) -> float:
        return self.batches * self.shape.points * self.shape.seeds


@dataclass(frozen=True, kw_only=True)
class SimulationJob(ABC):
    """One job that plays runs. Those and their manifest share a folder."""

    game: Game
    choices: Mapping[str, str]  # the game's variant and options
    fixed: Mapping[str, float]  # the parameters that no run varies
    engine: str
    first_seed: int

    HAS_VERDICTS: ClassVar[bool] = False  # whether its search judges the runs, so that it writes how each ended

    @abstractmethod
    def search(self, folder: Path) -> "Search":
        """Return the search that asks for its runs. `folder` is the study's."""

    @abstractmethod
    def workloads(self, at_worst: bool = False) -> list[Workload]:
        """Return what it is expected to play. At worst, the last stage of a scan goes on to its most rounds."""

    def as_json(self) -> dict[str, Any]:
        """Return the settings in its manifest. `spatialpgg.products.stored_jobs.read_job` reads them back."""
        return {
            **self.game.identity,
            **self.choices,
            "fixed": dict(self.fixed),
            "engine": self.engine,
            "first_seed": self.first_seed,
        }

    @property
    def lattice(self) -> str:
        return self.game.lattice_in(self.choices)

    def setup(self, folder: Path) -> Setup:
        return Setup(self.game, self.choices, self.fixed, self.engine, self.first_seed, folder)

    def shape(self, points: int, seeds: int, size: int, rounds: int, snapshots: int = 0) -> BatchShape:
        return BatchShape.under(self.game, self.choices, points, seeds, size, rounds, snapshots, self.engine)


@dataclass(frozen=True, kw_only=True)
class ReplicatesJob(SimulationJob):
    """The same run for each of several seeds, as for one condition of an ensemble."""

    seeds: int
    size: int
    rounds: int
    start: str
    snapshots: tuple[int, ...]
    swept: Mapping[str, tuple[float, ...]]  # the lists of values that share a batch
    payoffs: bool = False  # its runs record them

    def search(self, folder: Path) -> "Search":
        return self.replicates(folder)

    def replicates(self, folder: Path) -> "Replicates":
        from spatialpgg.runs.replicates import Replicates

        setup = replace(self.setup(folder), payoffs=self.payoffs)
        return Replicates(setup, self.swept, self.seeds, self.size, self.rounds, self.start, self.snapshots)

    def workloads(self, at_worst: bool = False) -> list[Workload]:
        points = math.prod(len(values) for values in self.swept.values())
        return [self.workload_at(points)]

    def workload_at(self, points: int) -> Workload:
        """Return one batch of so many points for each seed."""
        shape = self.shape(points, 1, self.size, self.rounds, len(self.snapshots))
        return Workload(shape, batches=self.seeds, start=self.start, rounds_with_payoffs=self._rounds_with_payoffs())

    def _rounds_with_payoffs(self) -> int:
        if not self.payoffs:
            return 0
        if self.game.moves_in_step(self.choices):
            return self.rounds
        return len(sample_times(self.rounds))

    def as_json(self) -> dict[str, Any]:
        settings = super().as_json() | {
            "seeds": self.seeds,
            "size": self.size,
            "rounds": self.rounds,
            "start": self.start,
            "snapshots": list(self.snapshots),
            "swept": {axis: list(values) for axis, values in self.swept.items()},
        }
        if self.payoffs:  # else it is left out, so that older manifests stay up to date
            settings["payoffs"] = True
        return settings
