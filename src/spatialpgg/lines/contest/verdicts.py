"""The tournaments of one column, for each value and seed, and the table of their verdicts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import phase_name
from spatialpgg.lines.contest.shares import share_meanings
from spatialpgg.lines.contest.tournament import MissingRuns, Outcome, PhaseVerdict, RunKey, Tournament
from spatialpgg.lines.jobs import ColumnJob
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.model.contest_names import Members
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import enlarged

WIDER = 4  # times the sites, in the lattice on which all strategies run together
VERDICT_COLUMNS = {
    "winner": "the strategies of the phase, less those that only drift against them",
    "nature": "pure, mixed, neutral or cycle",
    "doubt": "what to raise, if this seed's verdict is in doubt",
    "richer": "the mixture that lasts on the wide lattice, if it holds the phase and more",
    "evidence": "the contests that decided it",
}


class TournamentKey(NamedTuple):
    value: float
    seed: int
    rounds: int


class Tournaments:
    """Collects the runs of a column, and judges each scanned value and seed. `fixed` has the other parameters."""

    def __init__(self, game: Game, lattice: str, plan: ScanPlan, fixed: Mapping[str, float]) -> None:
        self._game = game
        self._axis = plan.axis
        self._fixed = fixed
        self._size = plan.stages[-1].size
        self._wide_size = enlarged(lattice, self._size, WIDER)
        # A strategy that no payoff tells from an earlier one is not played, and is named wherever that one is.
        low, high = plan.ends
        self._twins = game.twins(lattice, [self._point(value) for value in np.linspace(low, high, 4)])
        self._played = tuple(name for name in game.strategies if name not in self._twins)
        self._neutral_pairs_at = cache(lambda value: game.neutral_pairs(lattice, self._point(value)))
        self._runs: dict[TournamentKey, dict[RunKey, Outcome]] = defaultdict(dict)

    def add(self, runs: pd.DataFrame) -> None:
        """Take in rows of `outcomes_with_shares`."""
        run: Any
        for run in runs.to_dict("records"):
            tournament = TournamentKey(run[self._axis], run["seed"], run["rounds"])
            self._runs[tournament][RunKey(run["start"], run["size"])] = run

    def missing_runs(self, tournament: TournamentKey) -> list[RunKey]:
        """Return the runs that it needs next, or none if it has its verdict."""
        try:
            self._verdict(tournament)
        except MissingRuns as missing:
            return missing.keys
        return []

    def verdicts(self) -> pd.DataFrame:
        """Return a row for each value and seed: the run in which its phase settled, with the verdict."""
        rows = {}
        for tournament in sorted(self._runs):  # so that one with longer runs replaces one with shorter
            verdict = self._verdict(tournament)
            run = self._runs[tournament][verdict.run]
            rows[tournament.value, tournament.seed] = {**run, **self._as_columns(verdict)}
        return pd.DataFrame(rows.values()).assign(size=self._size, stage=1)

    def _verdict(self, tournament: TournamentKey) -> PhaseVerdict:
        neutral_pairs = self._neutral_pairs_at(tournament.value)
        runs = self._runs[tournament]
        rounds = tournament.rounds
        is_on_graph = self._game.is_on_graph
        return Tournament(self._played, neutral_pairs, runs, self._size, self._wide_size, rounds, is_on_graph).verdict()

    def _as_columns(self, verdict: PhaseVerdict) -> dict[str, str]:
        members = self._with_twins(verdict.members)
        nature = verdict.nature
        if nature == "pure" and len(members) > 1:
            nature = "neutral"
        return {
            "phase": phase_name(members),
            "phase_halfway": phase_name(members),
            "winner": phase_name(verdict.winner),
            "nature": nature,
            "doubt": verdict.doubt,
            "richer": phase_name(self._with_twins(verdict.richer)),
            "evidence": verdict.evidence,
        }

    def _with_twins(self, members: Members) -> list[str]:
        return [name for name in self._game.strategies if self._twins.get(name, name) in members]

    def _point(self, value: float) -> list[float]:
        return [value if name == self._axis else self._fixed[name] for name in self._game.axes]


class Judged(NamedTuple):
    verdicts: pd.DataFrame  # as stage 1
    runs: pd.DataFrame  # all that lie behind them, as stage 0 and with the same columns


def judge(job: ColumnJob, outcomes: Iterable[pd.DataFrame]) -> Judged:
    """Return the verdicts of a finished column, from the `outcomes_with_shares` of all its batches."""
    runs = pd.concat(outcomes, ignore_index=True)
    tournaments = Tournaments(job.game, job.lattice, job.scan, job.fixed)
    tournaments.add(runs)
    return Judged(tournaments.verdicts(), without_verdict(runs.assign(stage=0)))


def without_verdict(runs: pd.DataFrame) -> pd.DataFrame:
    """Give runs the columns of a verdict, empty, so that they can share a table with verdicts."""
    return runs.assign(**dict.fromkeys(VERDICT_COLUMNS, ""))


def contest_meanings(game: Game) -> dict[str, str]:
    """Return the columns that a table of contests has beyond those of any outcomes."""
    return share_meanings(game) | VERDICT_COLUMNS
