"""The C baseline plays the same game as the engines, or the speed ratios would mean nothing."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from spatialpgg.games.punishment.census import census
from spatialpgg.games.punishment.lanes.engine import LanesEngine
from spatialpgg.games.punishment.parameters import Point, PunishmentRules
from spatialpgg.games.punishment.starts import initial_lattice
from spatialpgg.games.punishment.state import initial_state

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
FALSE_ALARM = 1e-4  # of each case, over all its comparisons
SIZE, SEEDS, TIMES = 48, range(60), (3, 20, 150)  # two in the transient, and one near the stationary state

pytestmark = pytest.mark.skipif(not shutil.which(os.environ.get("CC", "cc")), reason="needs a C compiler")


@pytest.fixture(scope="module")
def play():
    return runpy.run_path(str(BENCHMARKS / "baseline.py"))["play"]


def agree(play, point, punishment, point_in_c):
    """Welch's test on cooperators, punishers, π, sanctions and bonds at each time, with Bonferroni's correction."""
    rules, ours, theirs = PunishmentRules.of(punishment), [], []
    for seed in SEEDS:
        lattice = initial_lattice("random", SIZE, punishment, seed)
        engine = LanesEngine([point], rules, seed, initial_state(lattice, 1, rules))
        lattice = initial_lattice("random", SIZE, punishment, seed + len(SEEDS))
        for until in TIMES:
            attempts = (until - engine.round) * SIZE**2
            lattice, _ = play(lattice, engine.round, point_in_c, rules.adaptive, 1000 * seed + until, attempts)
            engine.advance(until)
            ours.append(engine.census()[0, :5])
            theirs.append(census(lattice)[:5])
    chances = stats.ttest_ind(*np.reshape([ours, theirs], (2, len(SEEDS), -1)), equal_var=False).pvalue
    assert np.isfinite(chances).all()
    return chances.min() > FALSE_ALARM / len(chances)


@pytest.mark.parametrize("punishment", ["adaptive", "steady"])
def test_the_baseline_has_the_same_physics(play, punishment):
    point = Point(r=4.0, alpha=0.5, delta=0.2)
    assert agree(play, point, punishment, point)
    assert not agree(play, point, punishment, point._replace(r=4.1))


@pytest.mark.slow
def test_the_speed_table_is_printed():
    command = [sys.executable, BENCHMARKS / "speed.py", "--rows", "3", "--repeats", "1"]
    row = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[2].split(" | ")
    ours, theirs, ratio = (float(row[column].split()[0]) for column in (2, 3, 4))
    assert ratio == pytest.approx(theirs / ours, rel=0.02)  # each is rounded to three digits
