"""Which runs a scan by contests asks for: the whole range first, then finer grids where the verdicts change."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from spatialpgg.lines.batches import Batch, Steps, on_grid, whole_range
from spatialpgg.lines.contest.regions import regions_of
from spatialpgg.lines.contest.tournament import RAISE_ROUNDS, RunKey
from spatialpgg.lines.contest.verdicts import TournamentKey, Tournaments
from spatialpgg.lines.line import Bracket
from spatialpgg.lines.scan_plan import ScanPlan, Stage

FILL = 5  # values added between two whose verdicts differ
FILLS = 2  # how often that is done
MOST_AT_ONCE = 32  # values added in all, each time
FINE = 1 / 150  # of the range: a spacing that is refined no further, unless the wanted error is smaller


def scan_by_contests(tournaments: Tournaments, plan: ScanPlan, seeds: Sequence[int]) -> Steps[pd.DataFrame]:
    """Play a column, and return its verdicts. It has to be sent `outcomes_with_shares`."""
    stage = plan.stages[-1]
    first_grid = whole_range(plan.stages[0].step, plan.ends)
    yield from _decide(tournaments, first_grid, seeds, stage)
    for _ in range(FILLS):
        yield from _decide(tournaments, _fills(tournaments.verdicts(), plan), seeds, stage)
    while stage.rounds < plan.most_rounds:
        stage = stage._replace(rounds=min(2 * stage.rounds, plan.most_rounds))
        yield from _decide(tournaments, _slow_values(tournaments.verdicts(), plan), seeds, stage)
    return tournaments.verdicts()


def _decide(tournaments: Tournaments, values: Sequence[float], seeds: Sequence[int], stage: Stage) -> Steps[None]:
    """Play until each of these values has a verdict for every seed. Values that need the same start share a batch."""
    while True:
        values_that_need: dict[RunKey, set[float]] = defaultdict(set)
        for value in values:
            for seed in seeds:
                for run in tournaments.missing_runs(TournamentKey(value, seed, stage.rounds)):
                    values_that_need[run].add(value)
        if not values_that_need:
            return
        batches = []
        for run, some_values in values_that_need.items():
            batches.append(Batch(stage._replace(size=run.size), tuple(sorted(some_values)), run.start))
        outcomes = yield batches
        tournaments.add(outcomes)


def _fills(verdicts: pd.DataFrame, plan: ScanPlan) -> list[float]:
    """Return new values at both edges of each gap between two regions, or all over a narrow one."""
    low, high = plan.ends
    step = plan.stages[-1].step
    fine_enough = min(plan.wanted_error * 2, FINE * (high - low))
    widest_left_unfilled = 1.5 * max(fine_enough, step)
    brackets = [bracket for bracket in _edges_of_gaps(verdicts, plan.axis) if np.ptp(bracket) > widest_left_unfilled]
    if not brackets:
        return []
    count = max(1, min(FILL, MOST_AT_ONCE // len(brackets)))
    fills: set[float] = set()
    for bracket in brackets:
        fills |= on_grid(np.linspace(*bracket, count + 2), step, bracket)
    return sorted(fills - set(verdicts[plan.axis]))


def _edges_of_gaps(verdicts: pd.DataFrame, axis: str) -> set[Bracket]:
    """Return the first and the last pair of neighbouring values in each gap between two regions."""
    values = np.unique(verdicts[axis])
    brackets = set()
    for region in regions_of(verdicts, axis)[1:]:
        first, last = np.searchsorted(values, region.gap)
        if first < last:
            brackets.add((values[first], values[first + 1]))
            brackets.add((values[last - 1], values[last]))
    return brackets


def _slow_values(verdicts: pd.DataFrame, plan: ScanPlan) -> list[float]:
    """Return the values within a wide gap at which longer runs could settle the verdict."""
    values = verdicts[plan.axis]
    is_in_wide_gap = np.zeros(len(verdicts), bool)
    for region in regions_of(verdicts, plan.axis):
        if np.ptp(region.gap) > 2 * plan.wanted_error:
            is_in_wide_gap |= values.between(*region.gap).to_numpy()
    is_slow = verdicts["doubt"] == RAISE_ROUNDS
    return np.unique(values[is_slow & is_in_wide_gap]).tolist()
