"""The search for one line: a scan finds it, and further runs then look at the values near it."""

from dataclasses import dataclass, replace

import pandas as pd

from spatialpgg.lines.column import find_lines, last_stage
from spatialpgg.lines.scanned import fadings_in
from spatialpgg.lines.search import LineSearch
from spatialpgg.lines.threshold.values import start_near, values_near
from spatialpgg.lines.threshold.wanted_line import wanted_line
from spatialpgg.runs.replicates import Replicates
from spatialpgg.runs.search import Found, Played, Requests


@dataclass(frozen=True)
class ThresholdSearch:
    scan: LineSearch
    further_runs: Replicates  # but for their values, which the scan decides
    line: str  # survival, dominance or a strategy
    method: str
    reach: float | None
    points: int

    def requests(self) -> Requests[Found]:
        """Play the scan. One more stage then holds the further runs."""
        scanned = yield from self.scan.scan()
        near = yield from self.further_runs_near(scanned.column)
        return Found([*scanned.stages, near], close_look=[])

    def further_runs_near(self, column: pd.DataFrame) -> Requests[list[Played]]:
        """Play the method's runs near the scan's line. If there are none, the line is placed as in a diagram."""
        game = self.scan.setup.game
        axis = self.scan.plan.axis
        line = wanted_line(game, find_lines(last_stage(column), axis).lines, self.line)
        if line is None:
            return []
        values = values_near(game, axis, line, self.line, self.method, self.reach, self.points)
        if not values:
            fadings = [each for each in fadings_in(game, column, axis) if each.line.position == line.position]
            looks = yield from self.scan.looks_at(fadings)
            return [look._replace(measured=pd.DataFrame()) for look in looks]  # further runs have no verdicts
        start = start_near(game, line, self.line, self.further_runs.start, self.further_runs.rounds)
        found = yield from replace(self.further_runs, swept={axis: values}, start=start).requests()
        (played,) = found.stages
        return played
