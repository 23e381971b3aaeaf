"""The search for the lines of one column. It plays the scan that suits the game: from a slab, or by contests."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
import xarray as xr

from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.lines.batches import Batch, Steps
from spatialpgg.lines.contest.scan import scan_by_contests
from spatialpgg.lines.contest.shares import outcomes_with_shares
from spatialpgg.lines.contest.verdicts import Tournaments
from spatialpgg.lines.fading.looks import follow_minorities
from spatialpgg.lines.fading.minority import Fading
from spatialpgg.lines.order.extra_runs import look_closely
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.lines.scanned import fadings_in
from spatialpgg.lines.slab.scan import scan_from_slab
from spatialpgg.model.run import Run
from spatialpgg.runs.search import Found, Played, Request, Requests, Result
from spatialpgg.runs.setup import Setup


class Scanned(NamedTuple):
    stages: list[list[Played]]
    column: pd.DataFrame  # the outcomes, as `spatialpgg.lines.column` reads them


@dataclass(frozen=True)
class LineSearch:
    """One column of a phase diagram."""

    setup: Setup
    plan: ScanPlan

    def requests(self) -> Requests[Found]:
        """Play the scan, then the mixtures whose minority fades, and last a close look at any open order."""
        game = self.setup.game
        scanned = yield from self.scan()
        looks = yield from self.looks_at(fadings_in(game, scanned.column, self.plan.axis))
        if game.needs_contests:
            return Found(scanned.stages, looks)

        of_looks = [look.measured.assign(stage=-number) for number, look in enumerate(looks, start=1)]
        column = pd.concat([scanned.column, *of_looks], ignore_index=True)
        batches = _PlayedBatches(self.setup, self.plan.axis, outcomes)
        close_look = yield from batches.serve(look_closely(game, self.plan, column))
        return Found(scanned.stages, [*looks, *batches.runs_of(close_look)])

    def looks_at(self, fadings: Iterable[Fading]) -> Requests[list[Played]]:
        """Play the runs that place the lines at which a minority fades."""
        batches = _PlayedBatches(self.setup, self.plan.axis, outcomes_with_shares)
        looks = yield from batches.serve(follow_minorities(self.setup.game, self._lattice, self.plan, fadings))
        return batches.runs_of(looks)

    def scan(self) -> Requests[Scanned]:
        if self.setup.game.needs_contests:
            return self._by_contests()
        return self._from_slab()

    @property
    def _lattice(self) -> str:
        return self.setup.game.lattice_in(self.setup.choices)

    def _by_contests(self) -> Requests[Scanned]:
        tournaments = Tournaments(self.setup.game, self._lattice, self.plan, self.setup.fixed)
        seeds = self.setup.seeds(self.plan.stages[-1].seeds)
        batches = _PlayedBatches(self.setup, self.plan.axis, outcomes_with_shares)
        verdicts = yield from batches.serve(scan_by_contests(tournaments, self.plan, seeds))
        every_batch = list(batches.played)
        column = pd.concat([verdicts, batches.outcomes_of(every_batch).assign(stage=0)], ignore_index=True)
        return Scanned([batches.runs_of(every_batch)], column)

    def _from_slab(self) -> Requests[Scanned]:
        batches = _PlayedBatches(self.setup, self.plan.axis, outcomes)
        stages = yield from batches.serve(scan_from_slab(self.setup.game, self.plan))
        tables = [batches.outcomes_of(stage).assign(stage=number) for number, stage in enumerate(stages, start=1)]
        return Scanned([batches.runs_of(stage) for stage in stages], pd.concat(tables, ignore_index=True))


class _PlayedBatches:
    """Turns the batches that a scan asks for into runs, and asks the back end for none twice."""

    def __init__(self, setup: Setup, axis: str, measure: Callable[[xr.Dataset], pd.DataFrame]) -> None:
        self.played: dict[Batch, Played] = {}
        self._setup = setup
        self._axis = axis
        self._measure = measure

    def serve(self, steps: Steps[Result]) -> Requests[Result]:
        """Send a scan the outcomes that it asks for, until it returns its result."""
        try:
            wanted = next(steps)
            while True:
                new = [batch for batch in wanted if batch not in self.played]
                if new:
                    played = yield Request([self._run_of(batch) for batch in new], self._measure)
                    self.played.update(zip(new, played, strict=True))
                wanted = steps.send(self.outcomes_of(wanted))
        except StopIteration as end:
            return end.value

    def runs_of(self, batches: Sequence[Batch]) -> list[Played]:
        return [self.played[batch] for batch in batches]

    def outcomes_of(self, batches: Sequence[Batch]) -> pd.DataFrame:
        return pd.concat([played.measured for played in self.runs_of(batches)], ignore_index=True)

    def _run_of(self, batch: Batch) -> Run:
        stage = batch.stage
        seeds = self._setup.seeds(stage.seeds)
        start = self._setup.game.scan_start if batch.start == "slab" else batch.start  # a graph has no slab
        return self._setup.run({self._axis: batch.values}, seeds, stage.size, stage.rounds, start)
