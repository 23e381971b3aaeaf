"""The search for one line: a scan finds it, and further runs then look at the values near it."""

from dataclasses import dataclass, replace

from spatialpgg.lines.search import LineSearch
from spatialpgg.lines.threshold.values import start_near, values_near, wanted_line
from spatialpgg.runs.replicates import Replicates
from spatialpgg.runs.search import Found, Requests


@dataclass(frozen=True)
class ThresholdSearch:
    scan: LineSearch
    further_runs: Replicates  # but for their values, which the scan decides
    line: str  # survival or dominance
    method: str
    reach: float | None
    points: int

    def requests(self) -> Requests[Found]:
        """The last stage holds the further runs. It is empty if there is no line, or the method does not suit it."""
        game, axis = self.scan.setup.game, self.scan.plan.axis
        scanned = yield from self.scan.scan(looks_closely=False)
        _, line = wanted_line(game, scanned.deciding_runs, axis, self.line)
        values = values_near(game, axis, line, self.method, self.reach, self.points) if line else ()
        if not line or not values:
            return Found([*scanned.found.stages, []], close_look=[])
        start = start_near(game, line, self.further_runs.start)
        near = yield from replace(self.further_runs, swept={axis: values}, start=start).requests()
        return Found([*scanned.found.stages, *near.stages], close_look=[])
