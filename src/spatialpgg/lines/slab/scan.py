"""Which runs a slab scan asks for: the whole range first, then finer grids around each change of phase.

See "The scan" in docs/methods.md.
"""

import numpy as np
import pandas as pd

from spatialpgg.lines.batches import Batch, Steps, on_grid, whole_range
from spatialpgg.lines.fading.minority import fading_at
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.decision import order_of
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.lines.slab.positions import find_slab_lines
from spatialpgg.model.game import Game

# Around a line, in steps. With the two ends of the range, these fill 16 lanes.
WINDOW = (-16, -9, -6, -4, -2, -1, 0, 1, 2, 3, 5, 7, 10, 17)
FILL = 16  # values added when a bracket is too wide
MOST_FILLS = 4  # in one stage
THIN = 5  # in errors of a line: a mixed phase with less room may be only a minority that lingers
GRID_BUDGET = 0.7  # the share of the wanted error that the grid may take; in quadrature it leaves as much again
GRID_SHARE = 0.4  # a grid error below this share of the other errors adds less than a tenth to them


def scan_from_slab(game: Game, plan: ScanPlan) -> Steps[list[list[Batch]]]:
    """Play all stages, and return the batches of each."""
    batches_by_stage = []
    earlier_runs: list[pd.DataFrame] = []
    lines: list[Line] = []
    for number, stage in enumerate(plan.stages):
        grids = [whole_range(stage.step, plan.ends)] if number == 0 else _windows(lines, stage.step, plan.ends)
        batches = [Batch(stage, grid) for grid in grids]
        fills_made = 0
        while True:
            outcomes = yield batches
            runs = outcomes.assign(stage=number)
            lines = find_slab_lines(runs, plan.axis).lines

            # A line that moved as its runs grew longer may now border on shorter runs, which would hold it in place.
            equally_long = _lengthened(lines, batches, 1, plan.most_rounds)
            if equally_long != batches:
                batches = equally_long
                continue

            fills = _fills(lines, batches, stage.step, plan.wanted_error) if fills_made < MOST_FILLS else []
            if fills:
                batches = batches + fills
                fills_made += 1
                continue

            if number < len(plan.stages) - 1:
                break
            slow_lines = _lines_that_need_longer_runs(game, plan, lines, runs, earlier_runs)
            twice_as_long = _lengthened(slow_lines, batches, 2, plan.most_rounds)
            if twice_as_long == batches:
                break
            batches = twice_as_long
        batches_by_stage.append(batches)
        earlier_runs.append(runs)
    return batches_by_stage


def _windows(lines: list[Line], step: float, ends: tuple[float, float]) -> list[tuple[float, ...]]:
    """Return a grid around each line, so that one can be run for longer without the other.

    Lines that are close share one. The ends of the range are kept, so that a line that has moved far is not lost.
    """
    grids: list[set[float]] = []
    for line in lines:
        window = _window(line, step, ends)
        if grids and min(window, default=0) <= max(grids[-1]):
            grids[-1] |= window
        elif window:
            grids.append(window)
    if not grids:
        grids.append(set())
    low, high = ends
    grids[0].add(low)
    grids[-1].add(high)
    return [tuple(sorted(grid)) for grid in grids]


def _window(line: Line, step: float, ends: tuple[float, float]) -> set[float]:
    """Return the values around one line. They are wider apart where its error is many steps."""
    spacing = step * max(1, round(line.error / 3 / step))
    multiples = np.floor(line.position / spacing) + np.array(WINDOW)
    return on_grid(multiples * spacing, step, ends)


def _fills(lines: list[Line], batches: list[Batch], step: float, wanted_error: float) -> list[Batch]:
    """Return a batch inside the brackets of each line whose error the grid decides."""
    fills: list[Batch] = []
    for line in lines:
        other_errors = np.hypot(line.seed_error, line.time_shift)
        if line.grid_error <= max(step, wanted_error * GRID_BUDGET, GRID_SHARE * other_errors):
            continue
        values = _inside_brackets(line, step)
        for fill in fills:
            values -= set(fill.values)
        if values:
            with_longest_runs = max(batch.stage for batch in _batches_around(line, batches))
            fills.append(Batch(with_longest_runs, tuple(sorted(values))))
    return fills


def _inside_brackets(line: Line, step: float) -> set[float]:
    """Return about FILL values, spread evenly over all of its brackets."""
    spacing = sum(high - low for low, high in line.brackets) / (FILL + 1)
    values: set[float] = set()
    for low, high in line.brackets:
        count = int(np.ceil((high - low) / spacing)) + 1
        values |= on_grid(np.linspace(low, high, count), step, (low, high))
    return values


def _batches_around(line: Line, batches: list[Batch]) -> list[Batch]:
    """Return those that hold an end of one of its brackets."""
    bracket_ends = set().union(*line.brackets)
    return [batch for batch in batches if bracket_ends.intersection(batch.values)]


def _lines_that_need_longer_runs(
    game: Game, plan: ScanPlan, lines: list[Line], runs: pd.DataFrame, earlier_runs: list[pd.DataFrame]
) -> list[Line]:
    """Return those that are not known well enough, and that more time could change."""
    column = pd.concat([*earlier_runs, runs], ignore_index=True)
    slow_lines = []
    for index, line in enumerate(lines):
        fading = fading_at(lines, index, plan.ends)
        if plan.follows_minorities(game) and fading and fading.room > THIN * line.error:
            continue  # runs of its mixture will place it, and show its order
        is_open = line.error > plan.wanted_error or order_of(game, line, column, plan.axis).order == "undecided"
        if is_open and _still_moves(line, runs, plan.axis):
            slow_lines.append(line)
    return slow_lines


def _still_moves(line: Line, runs: pd.DataFrame, axis: str) -> bool:
    """Whether it has moved with time, or runs near it still drift."""
    drifting_values = runs.loc[runs["verdict"] == "drifting", axis]
    is_near = (drifting_values - line.position).abs() <= 3 * line.error
    return line.time_shift != 0 or bool(is_near.any())


def _lengthened(lines: list[Line], batches: list[Batch], factor: int, most_rounds: int) -> list[Batch]:
    """Give all batches around each line `factor` times the rounds of the longest of them, up to the limit."""
    rounds = {batch: batch.stage.rounds for batch in batches}
    for line in lines:
        around = _batches_around(line, batches)
        longest = max((batch.stage.rounds for batch in around), default=0)
        wanted = min(most_rounds, factor * longest)
        for batch in around:
            rounds[batch] = max(rounds[batch], wanted)
    return [Batch(batch.stage._replace(rounds=rounds[batch]), batch.values) for batch in batches]
