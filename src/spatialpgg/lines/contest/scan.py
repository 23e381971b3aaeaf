"""One column of a diagram of three strategies or more: the runs that its tournaments need, and their verdicts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged, moves_in_step, without_lapses
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.stationarity import quarter_and_half
from spatialpgg.games.registry import game_of
from spatialpgg.lines.contest.regions import regions_of
from spatialpgg.lines.contest.tournament import SLOW, Key, Missing, Tournament, Verdict
from spatialpgg.lines.slab.scan import Batch, ScanPlan, Steps, on_grid, whole_range
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import dims_of

WIDER = 4  # times the sites, in the lattice on which all strategies run together
FILL, MOST_FILLS, MOST_AT_ONCE = 5, 2, 32  # values between two that differ; how often; and in all, each time
FINE = 1 / 150  # of the range: a spacing that is refined no further, unless the wanted error is smaller
WHEN = {
    "first": "at the start",
    "early": "over the second quarter",
    "late": "over the second half",
    "last": "at the end",
}
COLUMNS = {
    "winner": "the strategies of the phase, less those that only drift against them",
    "nature": "pure, mixed, neutral or cycle",
    "doubt": "what to raise, if this seed's verdict is in doubt",
    "richer": "the mixture that lasts on the wide lattice, if it holds the phase and more",
    "evidence": "the contests that decided it",
}


def meanings(game: Game) -> dict[str, str]:
    shares = {
        f"share_{name}_{key}": f"share of {name} {text}" for name in game.strategies for key, text in WHEN.items()
    }
    return shares | COLUMNS


def with_shares(batch: xr.Dataset) -> pd.DataFrame:
    """Its outcomes, with its start, and the share of each strategy at the beginning, on the way and at the end."""
    time = batch["time"].to_numpy()
    columns = {"start": batch.attrs["start"]}
    averages = _shares(averaged(batch))
    for name, series in _shares(batch).items():
        last = series[:, -1]
        if moves_in_step(batch):
            last = np.array([without_lapses(time, *run)[-1] for run in zip(series, averages[name], strict=True)])
        values = series[:, 0], *quarter_and_half(time, averages[name]), last
        columns |= {f"share_{name}_{when}": each for when, each in zip(WHEN, values, strict=True)}
    return outcomes(batch).assign(**columns)


def _shares(batch: xr.Dataset) -> dict[str, np.ndarray]:
    """Of each strategy, over (run, time)."""
    game = game_of(batch.attrs)
    means = {name: game.series(batch, mean.observable) for name, mean in game.means.items() if mean.observable}
    shape = (-1, batch.sizes["time"])
    return {name: strategy.share(means).reshape(shape).round(12) for name, strategy in game.strategies.items()}


class Column:
    """`fixed` holds the parameters that are not scanned."""

    def __init__(self, game: Game, lattice: str, plan: ScanPlan, fixed: Mapping[str, float], first_seed: int) -> None:
        self.game = game
        self.lattice = lattice
        self.plan = plan
        self.fixed = fixed
        self.axis = plan.axis
        self.stage = plan.stages[-1]
        self.seeds = range(first_seed, first_seed + self.stage.seeds)
        low, high = plan.ends
        self.twins = self.game.twins(self.lattice, [*map(self._point, np.linspace(low, high, 4))])
        self.neutral = cache(lambda value: self.game.neutral_pairs(self.lattice, self._point(value)))
        axes = len(set(dims_of(self.lattice)) & set("xyz"))
        self.sizes = self.stage.size, round(self.stage.size * WIDER ** (1 / axes)) if axes else self.stage.size
        self.runs: dict[tuple[float, int, int], dict[Key, dict]] = defaultdict(dict)  # by value, seed and rounds

    def play(self) -> Steps[None]:
        """Decide the whole range, and then finer grids where the verdicts change. It is sent `with_shares`."""
        rounds = self.stage.rounds
        yield from self._decide(whole_range(self.plan.stages[0].step, self.plan.ends), rounds)
        for _ in range(MOST_FILLS):
            yield from self._decide(self._fills(), rounds)
        while rounds < self.plan.most_rounds:
            rounds = min(2 * rounds, self.plan.most_rounds)
            yield from self._decide(self._slow_values(), rounds)

    def _slow_values(self) -> list[float]:
        """Return those within a wide gap at which longer runs could settle the verdict."""
        verdicts = self.verdicts()
        in_wide_gap = np.zeros(len(verdicts), bool)
        for region in regions_of(verdicts, self.axis):
            if np.ptp(region.gap) > 2 * self.plan.wanted_error:
                in_wide_gap |= verdicts[self.axis].between(*region.gap).to_numpy()
        return np.unique(verdicts.loc[in_wide_gap & (verdicts["doubt"] == SLOW), self.axis]).tolist()

    def add(self, runs: pd.DataFrame) -> None:
        row: Any
        for row in runs.to_dict("records"):
            self.runs[row[self.axis], row["seed"], row["rounds"]][row["start"], row["size"]] = row

    def verdicts(self) -> pd.DataFrame:
        """For each value and seed, the row of the run in which its phase settled. Its longest runs count."""
        rows = {}
        for (value, seed, rounds), runs in sorted(self.runs.items()):
            verdict = self._verdict(value, runs, rounds)
            members, richer = map(self._with_twins, (verdict.members, verdict.richer))
            nature = "neutral" if verdict.nature == "pure" and len(members) > 1 else verdict.nature
            found = "+".join(verdict.winner), nature, verdict.doubt, "+".join(richer), verdict.account
            phase = dict.fromkeys(("phase", "phase_halfway"), "+".join(members))
            rows[value, seed] = runs[verdict.run] | phase | dict(zip(COLUMNS, found, strict=True))
        return pd.DataFrame(rows.values()).assign(size=self.stage.size, stage=1)

    def _with_twins(self, members: Sequence[str]) -> list[str]:
        return [name for name in self.game.strategies if self.twins.get(name, name) in members]

    def _point(self, value: float) -> list[float]:
        return [value if name == self.axis else self.fixed[name] for name in self.game.axes]

    def _verdict(self, value: float, runs: Mapping[Key, dict], rounds: int) -> Verdict:
        names = tuple(name for name in self.game.strategies if name not in self.twins)
        return Tournament(names, self.neutral(value), runs, self.sizes, rounds).verdict()

    def _decide(self, values: Sequence[float], rounds: int) -> Steps[None]:
        while True:
            wanted: dict[Key, set[float]] = defaultdict(set)
            for value, seed in ((value, seed) for value in values for seed in self.seeds):
                try:
                    self._verdict(value, self.runs[value, seed, rounds], rounds)
                except Missing as missing:
                    for key in missing.keys:
                        wanted[key].add(value)
            if not wanted:
                return
            batches = [
                Batch(self.stage._replace(size=size, rounds=rounds), tuple(sorted(some)), start)
                for (start, size), some in wanted.items()
            ]
            self.add((yield batches))

    def _fills(self) -> list[float]:
        """At both edges of each gap between two regions, or all over a narrow one."""
        verdicts, (low, high) = self.verdicts(), self.plan.ends
        values, finest = np.unique(verdicts[self.axis]), min(self.plan.wanted_error * 2, FINE * (high - low))
        brackets = set()
        for first, last in (np.searchsorted(values, each.gap) for each in regions_of(verdicts, self.axis)[1:]):
            brackets |= {(values[at], values[at + 1]) for at in (first, last - 1) if first < last}
        brackets = {each for each in brackets if np.ptp(each) > 1.5 * max(finest, self.stage.step)}
        count = max(1, min(FILL, MOST_AT_ONCE // max(1, len(brackets))))
        fills = (on_grid(np.linspace(*each, count + 2), self.stage.step, each) for each in brackets)
        return sorted(set().union(*fills) - set(values))


def judged(job: Mapping[str, Any], tables: Iterable[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """From `with_shares` of all of a job's runs: the verdicts, and those runs."""
    plan = ScanPlan.of(job["scan"])
    column = Column(game_of(job), job.get("lattice", "square"), plan, job["fixed"], job["first_seed"])
    runs = pd.concat(tables, ignore_index=True)
    column.add(runs)
    return column.verdicts(), runs.assign(stage=0, **dict.fromkeys(COLUMNS, ""))
