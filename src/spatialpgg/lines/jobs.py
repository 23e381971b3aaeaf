"""The simulation jobs that look for lines: a column of a phase diagram, and one threshold.

A study is planned with these classes, without numba and pandas, so `search` imports what needs them.
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from spatialpgg.lines.scan_plan import ScanPlan, Stage
from spatialpgg.model.lattices import enlarged
from spatialpgg.runs.jobs import JobFolder, ReplicatesJob, SimulationJob, Workload

if TYPE_CHECKING:
    from spatialpgg.lines.search import LineSearch
    from spatialpgg.lines.threshold.search import ThresholdSearch

LINES_OF_SIDES = ("survival", "dominance")  # of the defectors against all others

# What a scan typically plays
WINDOW_POINTS = 16  # values in a batch of a later stage
WINDOW_BATCHES = 1.5  # in a later stage
FADING_LINES = 1.0  # in a column
ENLARGED_SHARE = 0.1  # of those, which need a larger lattice
CONTEST_PASSES = 2.0  # over a column
UNABSORBED_SHARE = 0.4  # of the rounds of contests, which has to be played


@dataclass(frozen=True, kw_only=True)
class ColumnJob(SimulationJob):
    """All the lines along one axis."""

    scan: ScanPlan

    HAS_VERDICTS: ClassVar[bool] = True

    def search(self, folder: Path) -> "LineSearch":
        from spatialpgg.lines.search import LineSearch

        return LineSearch(self.setup(folder), self.scan)

    def workloads(self, at_worst: bool = False) -> list[Workload]:
        return [*self.workloads_of_scan(at_worst), *self.workloads_of_minorities(at_worst)]

    def workloads_of_scan(self, at_worst: bool) -> list[Workload]:
        if self.game.needs_contests:
            return self._contests(at_worst)
        return self._stages(at_worst)

    def workloads_of_minorities(self, at_worst: bool) -> list[Workload]:
        """Return the runs that place the lines at which a minority fades. Few of those need a larger lattice."""
        if not self.scan.follows_minorities(self.game):
            return []
        stage = self.scan.stages[-1]._replace(rounds=self._last_rounds(at_worst))
        larger = stage._replace(size=enlarged(self.lattice, stage.size, times=4), seeds=max(2, stage.seeds // 2))
        return [
            self._workload(stage, WINDOW_POINTS, FADING_LINES),
            self._workload(larger, WINDOW_POINTS, FADING_LINES * (1 if at_worst else ENLARGED_SHARE)),
        ]

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"scan": self.scan.as_json()}

    def _stages(self, at_worst: bool) -> list[Workload]:
        *earlier, last = self.scan.stages
        first, *later = [*earlier, last._replace(rounds=self._last_rounds(at_worst))]
        whole_range = self._workload(first, self._points_in_range(), batches=1.0)
        windows = [self._workload(stage, WINDOW_POINTS, WINDOW_BATCHES) for stage in later]
        return [whole_range, *windows]

    def _last_rounds(self, at_worst: bool) -> int:
        """Return the length of the last stage's runs, which may double up to `most_rounds`."""
        rounds = self.scan.stages[-1].rounds
        most_rounds = self.scan.most_rounds
        if not most_rounds:
            return rounds
        if at_worst:
            return most_rounds
        return round(rounds ** (3 / 4) * most_rounds ** (1 / 4))

    def _contests(self, at_worst: bool) -> list[Workload]:
        stage = self.scan.stages[-1]
        if at_worst:
            stage = stage._replace(rounds=max(stage.rounds, self.scan.most_rounds))
        wide_stage = stage if self.game.is_on_graph else stage._replace(size=2 * stage.size)
        strategies = len(self.game.strategies)
        contests = 2**strategies + 3 * strategies
        points = self._points_in_range()
        return [
            self._workload(stage, points, CONTEST_PASSES * UNABSORBED_SHARE * contests),
            self._workload(wide_stage, points, CONTEST_PASSES),
        ]

    def _points_in_range(self) -> int:
        low, high = self.scan.ends
        return math.ceil((high - low) / self.scan.stages[0].step) + 2

    def _workload(self, stage: Stage, points: int, batches: float) -> Workload:
        shape = self.shape(points, stage.seeds, stage.size, stage.rounds)
        return Workload(shape, batches, start="slab")


@dataclass(frozen=True, kw_only=True)
class ThresholdJob(ReplicatesJob):
    """One line. A scan finds it, and any method but `scan` then plays the replicates at values near it."""

    scan: ScanPlan
    line: str  # one of LINES_OF_SIDES, or a strategy
    method: str  # scan, front, onset or decay
    reach: float | None
    points: int
    scanned_by: JobFolder | None = None  # another job that makes its scan; no output depends on which

    HAS_VERDICTS: ClassVar[bool] = True  # on the runs of its scan

    @property
    def column(self) -> ColumnJob:
        """Its scan, which has the default engine whichever the replicates have."""
        return ColumnJob(
            game=self.game,
            choices=self.choices,
            fixed=self.fixed,
            engine=self.game.default_engine,
            first_seed=self.first_seed,
            scan=self.scan,
        )

    def search(self, folder: Path) -> "ThresholdSearch":
        from spatialpgg.lines.threshold.search import ThresholdSearch

        scan = self.column.search(folder)
        return ThresholdSearch(scan, self.replicates(folder), self.line, self.method, self.reach, self.points)

    def workloads(self, at_worst: bool = False) -> list[Workload]:
        workloads = []
        if self.method == "scan":
            workloads += self.column.workloads_of_minorities(at_worst)
        else:
            workloads.append(self.workload_at(self.points))
        if self.scanned_by is None:
            workloads += self.column.workloads_of_scan(at_worst)
        return workloads

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {
            "scan": self.scan.as_json(),
            "line": self.line,
            "method": self.method,
            "reach": self.reach,
            "points": self.points,
        }
