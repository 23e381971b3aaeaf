"""The scan, the lines and their orders, on synthetic runs whose true lines are known."""

import numpy as np
import pandas as pd
import pytest
from conftest import answered

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.lines.column import find_lines
from spatialpgg.lines.order.decision import order_of
from spatialpgg.lines.scan_plan import ScanPlan, Stage
from spatialpgg.lines.slab.phase_sequence import stretches
from spatialpgg.lines.slab.scan import scan_from_slab

STAGES = [Stage(32, 500, 1, 0.17), Stage(64, 2000, 4, 0.01)]
TINY_STAGES = [stage._replace(size=16) for stage in STAGES]  # on which the scan alone places every line


class World:
    """Cooperators survive above `low`, and defectors below `high`.

    Each seed shifts both lines by its own amount, so its lanes are correlated. Doomed minorities linger for a time.
    """

    def __init__(self, low, high, scatter=0.02, lingering=0.0, widening=1.0, jump=0.0, kink=0.0, number=0):
        self.__dict__.update(locals())
        self.batches = {}

    def play(self, batches):
        return pd.concat(map(self.outcomes, batches), ignore_index=True)

    def outcomes(self, batch):
        if batch not in self.batches:
            runs = [self.run(r, seed, batch.stage) for r in batch.values for seed in range(batch.stage.seeds)]
            self.batches[batch] = pd.DataFrame(runs)
        return self.batches[batch]

    def run(self, r, seed, stage):
        shift = self.scatter * np.random.default_rng([self.number, seed, stage.size]).normal()
        phase = self.phase(r - shift, stage.rounds)
        distance = min(r - self.low, self.high - r)
        verdict = "absorbed" if phase != "C+D" else "stationary" if distance > 0.02 else "drifting"
        minority = self.jump + (0.5 - self.jump) * (2 * max(distance, 0) / max(self.high - self.low, 1e-9)) ** 0.58
        return {
            "r": r,
            "seed": seed,
            "phase": phase,
            "phase_halfway": self.phase(r - shift, stage.rounds / 2),
            "verdict": verdict,
            "rho_c": minority if r - self.low < self.high - r else 1 - minority,
            "rho_c_error": 0.002,
            "rho_p": 0.0,
            "rho_p_error": 0.0,
            "front_velocity": r - shift - self.low + self.kink,
            "front_widening": self.widening,
        }

    def phase(self, r, rounds):
        reach = self.lingering * 2000 / rounds
        return "D" if r < self.low - reach else "C" if r > self.high + reach else "C+D"

    def scanned(self, stages=STAGES, error=0.01, most_rounds=0):
        self.played = answered(
            scan_from_slab(ADAPTIVE, ScanPlan("r", (1.0, 6.0), stages, error, most_rounds)), self.play
        )
        self.runs = self.play(self.played[-1]).assign(stage=1)
        return find_lines(self.runs, "r").lines

    def orders(self):
        return [(line.below, line.above, order_of(ADAPTIVE, line, self.runs, "r").order) for line in self.scanned()]


@pytest.mark.parametrize(("scatter", "width"), [(0.03, 0), (0, 0), (0.02, 0.8)], ids=["seeds", "grid", "two lines"])
def test_the_error_covers_the_true_line(scatter, width):
    """One error covers 58% of a uniform grid error, and 61% with four seeds (Student); two cover 86% or more.

    The bounds are over three standard deviations of 150 trials away from those: a false alarm in 500.
    """
    misses = []
    for number, low in enumerate(np.random.default_rng(0).uniform(1.5, 4.5, 150)):
        lines = World(low, low + width, scatter, number=number).scanned()
        assert len(lines) == (2 if width else 1)
        misses.append((lines[-1].position - low - width) / lines[-1].error)
    assert 0.45 < np.mean(np.abs(misses) < 1) < 0.8
    assert np.mean(np.abs(misses) < 2) > 0.77


def test_the_error_holds_the_shift_that_all_seeds_share():
    lines = World(3.0, 4.0, scatter=0, lingering=0.08).scanned()
    for line, truth in zip(lines, (3.0, 4.0), strict=True):
        assert line.seed_error == 0
        half_a_bracket = np.sqrt(3) * line.grid_error + 1e-9
        assert abs(line.position - truth) == pytest.approx(0.08, abs=half_a_bracket)
        assert abs(line.time_shift) == pytest.approx(0.08, abs=2 * half_a_bracket)
        assert line.error == pytest.approx(abs(line.time_shift), rel=0.1)


@pytest.mark.parametrize(("most_rounds", "lengths"), [(0, {2000}), (5000, {5000}), (10**6, {16_000, 32_000})])
def test_drifting_runs_are_extended_until_the_error_is_met_or_the_limit_reached(most_rounds, lengths):
    """The shift is 0.02 at 16,000 rounds. The grid's own error may take one more doubling."""
    world = World(3.0, 4.0, scatter=0, lingering=0.16)
    lines = world.scanned(TINY_STAGES, error=0.03, most_rounds=most_rounds)
    rounds = max(batch.stage.rounds for batch in world.played[-1])
    assert rounds in lengths
    assert (max(line.error for line in lines) <= 0.03) == (rounds > 5000)
    assert all(abs(line.position - truth) < 3 * line.error for line, truth in zip(lines, (3, 4), strict=True))


def test_no_run_is_extended_for_a_line_that_its_minority_will_place():
    world = World(3.0, 4.0, scatter=0, lingering=0.02)
    lines = world.scanned(error=0.001, most_rounds=4000)
    assert all(line.time_shift for line in lines)
    assert {batch.stage.rounds for batch in world.played[-1]} == {2000}


def test_only_the_line_that_needs_it_is_extended():
    class OneSlowLine(World):
        def phase(self, r, rounds):
            return "D" if r < self.low else super().phase(r, rounds)

    world = OneSlowLine(3.0, 5.0, scatter=0, lingering=0.16)
    world.scanned(TINY_STAGES, error=0.03, most_rounds=4000)
    assert {(batch.values[1] > 4, batch.stage.rounds) for batch in world.played[-1]} == {(False, 2000), (True, 4000)}


def test_the_scan_starts_from_the_whole_range_and_keeps_to_a_decimal_grid():
    world = World(2.345, 2.345)
    world.scanned()
    first = world.played[0][0].values
    assert (first[0], first[-1], len(first)) == (1, 6, 32)
    assert all(value == round(value, 2) for batch in world.batches for value in batch.values)


def test_a_line_that_leaves_its_window_is_found_again():
    class Shifting(World):
        def run(self, r, seed, stage):
            self.low = self.high = 2.0 if stage.size == 32 else 3.777
            return super().run(r, seed, stage)

    (line,) = Shifting(0, 0, scatter=0).scanned()
    assert abs(line.position - 3.777) < 0.02 > line.error


def test_a_wedge_that_the_first_grid_steps_over_is_found():
    low, high = World(3.1, 3.2, scatter=0.002).scanned()
    assert (low.above, high.below) == ("C+D", "C+D")
    assert (low.position, high.position) == pytest.approx((3.1, 3.2), abs=0.015)


def test_a_column_with_one_phase_has_no_line():
    world = World(0.5, 0.5)
    assert world.scanned() == []
    assert find_lines(world.runs, "r").lowest_phase == "C"


def test_the_majority_at_an_end_of_the_range_is_a_phase_but_a_lone_value_inside_is_not():
    table = [["D"] * 4] * 2 + [["C+D"] * 4] + [["D"] * 4] * 2 + [["C+D"] * 4] * 3 + [["C", "C", "C+D", "C"]]
    assert stretches(np.array(table)) == [("D", 0, 4), ("C+D", 5, 7), ("C", 8, 8)]


@pytest.mark.parametrize(
    ("world", "orders"),
    [
        (World(3, 3, 0.005), [("D", "C", "discontinuous")]),
        (World(3, 3, 0.005, widening=1.3), [("D", "C", "undecided")]),
        (World(3, 3, 0.005, kink=1), [("D", "C", "undecided")]),
        (World(3, 3.015, 0.005), [("D", "C", "undecided")]),
        (World(3, 4, 0.005), [("D", "C+D", "continuous"), ("C+D", "C", "continuous")]),
        (World(3, 4, 0.005, jump=0.3), [("D", "C+D", "undecided"), ("C+D", "C", "undecided")]),
    ],
    ids=["front", "widening front", "front that never stops", "thin wedge", "vanishing minority", "jump in density"],
)
def test_an_order_needs_its_own_evidence(world, orders):
    assert world.orders() == orders


@pytest.mark.parametrize("jump", [0.2, 0.35])
def test_a_jump_followed_by_a_steep_rise_is_not_continuous(jump):
    class Rising(World):
        def run(self, r, seed, stage):
            return super().run(r, seed, stage) | {"rho_c": min(0.99, jump + 5 * (r - self.low))}

    assert Rising(3, 4, 0.005).orders()[0] == ("D", "C+D", "undecided")


def test_a_wedge_too_thin_to_resolve_widens_the_error():
    (line,) = World(3, 3, scatter=0, lingering=0.05).scanned()
    assert (line.below, line.above) == ("D", "C")
    assert line.error >= line.unresolved == pytest.approx(0.05, abs=0.01)


def test_a_steady_column_that_0_2_0_scanned_from_a_slab_still_has_its_lowest_phase():
    """A plot asks for it where the stored table has no line. One seed in four has lost its punishers by chance."""
    rows = [(r, seed, phase, phase, "absorbed") for r in (5, 6, 7, 8) for seed, phase in enumerate("PPPC")]
    runs = pd.DataFrame(rows, columns=["r", "seed", "phase", "phase_halfway", "verdict"])
    assert find_lines(runs, "r") == ("P", [])
