"""The searches for the lines between phases along one axis: from a slab, or by contests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
import xarray as xr

from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.lines.contest.scan import Column, with_shares
from spatialpgg.lines.slab.scan import Batch, ScanPlan, Steps, look_closely, scan
from spatialpgg.model.run import Run
from spatialpgg.runs.search import Found, Played, Request, Requests, Result
from spatialpgg.runs.setup import Setup


class Scanned(NamedTuple):
    found: Found
    deciding_runs: pd.DataFrame  # the outcomes that place the lines


@dataclass(frozen=True)
class LineSearch:
    """One column of a phase diagram."""

    setup: Setup
    plan: ScanPlan

    def requests(self) -> Requests[Found]:
        scanned = yield from self.scan(looks_closely=True)
        return scanned.found

    def scan(self, looks_closely: bool) -> Requests[Scanned]:
        return self._by_contests() if self.setup.game.needs_contests else self._from_slab(looks_closely)

    def _by_contests(self) -> Requests[Scanned]:
        setup = self.setup
        batches = _Batches(setup, self.plan.axis, with_shares)
        column = Column(setup.game, setup.choices.get("lattice", "square"), self.plan, setup.fixed, setup.first_seed)
        yield from batches.serve(column.play())
        return Scanned(Found(stages=[list(batches.played.values())], close_look=[]), column.verdicts())

    def _from_slab(self, looks_closely: bool) -> Requests[Scanned]:
        game = self.setup.game
        batches = _Batches(self.setup, self.plan.axis, outcomes)
        stages = yield from batches.serve(scan(game, self.plan))
        close_look: list[Batch] = []
        if looks_closely:
            close_look = yield from batches.serve(look_closely(game, self.plan, stages))
        found = Found([batches.runs_of(stage) for stage in stages], batches.runs_of(close_look))
        return Scanned(found, batches.outcomes_of(stages[-1]))


class _Batches:
    """Turns the batches that a scan asks for into runs, and asks for none twice."""

    def __init__(self, setup: Setup, axis: str, measure: Callable[[xr.Dataset], pd.DataFrame]) -> None:
        self.played: dict[Batch, Played] = {}
        self._setup = setup
        self._axis = axis
        self._measure = measure

    def serve(self, steps: Steps[Result]) -> Requests[Result]:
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
        setup, stage = self._setup, batch.stage
        start = setup.game.scan_start if batch.start == "slab" else batch.start
        return setup.run({self._axis: batch.values}, setup.seeds(stage.seeds), stage.size, stage.rounds, start)
