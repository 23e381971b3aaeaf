"""The events engine has the reference's distribution, and these comparisons notice a clock that is 10% off.

Each comparison gives one p-value, corrected for the number of quantities in it, and fails below FALSE_ALARM. So a
correct engine fails a test for 1 in 10,000 choices of seeds, as far as the χ² and t approximations hold. The lanes
engine stands in for the reference, which it equals bit for bit.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

from spatialpgg.games.punishment.census import LatticeCounts
from spatialpgg.games.punishment.events.engine import EventsEngine, TiledLattice
from spatialpgg.games.punishment.lanes.engine import LanesEngine
from spatialpgg.games.punishment.parameters import DEFECTOR, Point, PunishmentRules
from spatialpgg.games.punishment.starts import initial_lattice
from spatialpgg.games.punishment.state import initial_state

FALSE_ALARM = 1e-4
NEGLIGIBLE = 1e-13  # the exact calculation drops lattices that are less likely than this
D = DEFECTOR


def engine_for(kind, lattice, punishment, point, seed, round_=0):
    rules = PunishmentRules.of(punishment)
    return kind([point], rules, seed, replace(initial_state(lattice, 1, rules), round=round_))


def labels(lattices):
    """Each flat lattice as one value that can be sorted."""
    return np.ascontiguousarray(lattices, np.int8).view(f"V{lattices.shape[1]}").ravel()


def exact_chances(start, punishment, point, rounds):
    """Every lattice that can follow, flat, with its chance: the paper's rules, with none of the package's code."""
    size, sites = len(start), start.size
    grid = np.arange(sites).reshape(size, size)
    neighbours = np.stack([np.roll(grid, shift, axis).ravel() for shift in (1, -1) for axis in (0, 1)], axis=1)
    member = np.eye(sites)  # of the group around a site
    member[np.arange(sites)[:, None], neighbours] = 1
    witness = member @ member > 0
    lattices, chances = start.reshape(1, sites).astype(np.int8), np.ones(1)
    for round_ in rounds:
        for _ in range(sites):
            cooperates, activity = lattices != D, np.maximum(lattices, 0)
            cooperators, sanctions = cooperates @ member, activity @ member
            share = point.r * cooperators / 5
            as_c = (share - 1) @ member - activity * ((5 - cooperators) @ member) * point.alpha * point.delta / 4
            payoffs = np.where(cooperates, as_c, (share - sanctions * point.delta / 4) @ member)
            outcomes, weights, stays = [lattices], [], chances.copy()
            for (x, _), y in np.ndenumerate(neighbours):
                weight = chances / (4 * sites) / (1 + np.exp((payoffs[:, y] - payoffs[:, x]) / point.noise))
                weight[lattices[:, x] == lattices[:, y]] = 0
                stays -= weight
                moved, weight = lattices[weight > NEGLIGIBLE], weight[weight > NEGLIGIBLE]
                if punishment == "steady":
                    moved[:, y] = moved[:, x]
                else:
                    moved[:, y] = np.where(moved[:, y] == D, 0, moved[:, x])
                    moved += (moved[:, [x]] == D) & witness[y] & (moved != D)
                outcomes.append(moved)
                weights.append(weight)
            lattices, chances = merged(np.concatenate(outcomes), np.concatenate([stays, *weights]))
        if punishment == "adaptive" and round_ % 2 == 0:
            lattices, chances = merged(lattices - (lattices > 0), chances)
    return lattices, chances


def merged(lattices, chances):
    _, first, which = np.unique(labels(lattices), return_index=True, return_inverse=True)
    return lattices[first], np.bincount(which, chances)


def fit(expected_labels, chances, seen_labels):
    """Pearson's p-value. Outcomes that are expected fewer than 20 times are pooled."""
    _, which = np.unique(np.concatenate([expected_labels, seen_labels]), return_inverse=True)
    expected = np.bincount(which[: len(chances)], chances, which.max() + 1) * len(seen_labels)
    seen, common = np.bincount(which[len(chances) :], minlength=len(expected)), expected >= 20
    common[np.argmin(np.where(common, expected, np.inf))] = False  # so that the pool is never small itself
    seen, expected = (np.append(counts[common], len(seen_labels) - counts[common].sum()) for counts in (seen, expected))
    return stats.chisquare(seen, expected).pvalue


@dataclass(frozen=True)
class Tiny:
    """Whole lattices, and two summaries that gather a small bias, against their exact chances."""

    punishment: str
    point: Point
    start: tuple
    rounds: range
    seeds: int

    def p_value(self):
        start, seen = np.array(self.start), []
        for seed in range(self.seeds):
            engine = engine_for(EventsEngine, start, self.punishment, self.point, seed, self.rounds[0] - 1)
            engine.advance(self.rounds[-1])
            seen.append(engine.state().lattices.ravel())
        lattices, chances = exact_outcomes(self)
        assert chances.sum() == pytest.approx(1, abs=0.5 / self.seeds)  # less than half a run was dropped
        views = labels, lambda flat: (flat != start.ravel()).sum(axis=1), lambda flat: (flat == D).sum(axis=1)
        return len(views) * min(fit(view(lattices), chances, view(np.array(seen))) for view in views)


@cache
def exact_outcomes(case):
    return exact_chances(np.array(case.start), case.punishment, case.point, case.rounds)


@dataclass(frozen=True)
class Ensemble:
    """Welch's test of what `measure` makes of each run's censuses, between the engines."""

    punishment: str
    point: Point
    start: str
    size: int
    times: range | tuple
    measure: Callable
    seeds: int

    def runs(self, kind, seeds):
        measured = []
        for seed in seeds:
            lattice = initial_lattice(self.start, self.size, self.punishment, seed)
            engine, series = engine_for(kind, lattice, self.punishment, self.point, seed), []
            for time in self.times:
                engine.advance(time)
                series.append(engine.census()[0])
            measured.append(self.measure(LatticeCounts(*np.array(series).T), np.array(self.times)))
        return np.array(measured)

    def p_value(self):
        values = stats.ttest_ind(self.runs(EventsEngine, range(self.seeds)), lanes_runs(self), equal_var=False).pvalue
        return values.size * values.min()


@cache
def lanes_runs(case):
    return case.runs(
        LanesEngine, range(case.seeds, 2 * case.seeds)
    )  # other starts, so that the samples are independent


def transient(counts, times):
    return np.concatenate([counts.cooperators, counts.punishers, counts.activity, counts.sanctions, counts.bonds])


def densities(counts, times):
    return [counts.cooperators.mean(), counts.punishers.mean(), counts.activity.mean(), counts.bonds.mean()]


def front_velocity(counts, times):
    """In sites won per round, with the front's length and its activity."""
    return [np.polyfit(times, counts.cooperators, 1)[0], counts.bonds.mean(), counts.activity.mean()]


CORNER = ((1, 1, D), (1, D, D), (D, D, D))
THIRDS = ((D, D, 0), (D, 1, 0), (1, 1, 0))
BAND = ((1, 1, D, D),) * 4

QUICK = {
    "exact, adaptive": Tiny("adaptive", Point(4.0, 0.5, 0.4, 1.0), CORNER, range(2, 3), 12_000),
    "exact, steady": Tiny("steady", Point(3.5, 0.5, 0.6, 1.0), THIRDS, range(1, 2), 12_000),
    "transient, adaptive": Ensemble("adaptive", Point(3.8, 0.5, 0.3), "random", 64, (1, 2, 3, 6, 15), transient, 100),
    "transient, steady": Ensemble("steady", Point(1.7, 0.5, 5), "random", 64, (1, 2, 4, 8), transient, 100),
    "stationary, adaptive": Ensemble("adaptive", Point(4.1, 0.5, 0.1), "random", 64, range(200, 500, 3), densities, 32),
    "front, adaptive": Ensemble("adaptive", Point(2.8, 1, 7.4), "slab", 96, range(10, 101, 5), front_velocity, 60),
    "front, steady": Ensemble("steady", Point(2.0, 0.5, 0.3), "slab", 96, range(5, 41, 5), front_velocity, 60),
}
SLOW = {
    "exact, adaptive, no decay": Tiny("adaptive", Point(3.0, 1, 1.5), THIRDS, range(1, 2), 100_000),
    "exact, steady, L = 4": Tiny("steady", Point(3.5, 0.5, 0.3, 1.0), BAND, range(1, 2), 50_000),
    "transient, Figure 4": Ensemble("adaptive", Point(4.5, 2, 1.8), "random", 128, (1, 2, 5, 10, 31), transient, 400),
    "stationary, near extinction": Ensemble(
        "adaptive", Point(3.8, 0.5, 0), "random", 128, range(600, 1500, 3), densities, 40
    ),
    "front, diagonal": Ensemble("adaptive", Point(1, 0.5, 6.5), "diagonal", 128, range(20, 201, 9), front_velocity, 80),
}
CASES = [
    *(pytest.param(case, id=name) for name, case in QUICK.items()),
    *(pytest.param(case, id=name, marks=pytest.mark.slow) for name, case in SLOW.items()),
]
# Nothing in the steady model refers to rounds, so its stationary state is the same at any pace.
TIMELESS = Ensemble("steady", Point(4.0, 0.2, 0.02), "random", 64, range(100, 300, 3), densities, 24)


@pytest.mark.parametrize("case", [*CASES, pytest.param(TIMELESS, id="stationary, steady")])
def test_the_distribution_is_the_references(case):
    """False alarms: 1 in 10,000 for each case."""
    assert case.p_value() > FALSE_ALARM


@pytest.mark.parametrize("pace", [0.9, 1.1])
@pytest.mark.parametrize("case", CASES)
def test_a_clock_that_is_off_fails_the_comparison(case, pace, monkeypatch):
    """False alarms: below 1 in 10,000, since the bias in each case is expected to be over eight standard errors."""
    build, rounding = TiledLattice.__init__, np.random.default_rng(0)

    def build_with_wrong_clock(lattice, *arguments):
        build(lattice, *arguments)
        lattice.attempts = int(pace * lattice.attempts + rounding.random())  # 10% on average, also of 9 attempts

    monkeypatch.setattr(TiledLattice, "__init__", build_with_wrong_clock)
    assert case.p_value() < FALSE_ALARM
