"""A scan that finds its own lines: the whole range first, then finer grids around each change of phase."""

from collections.abc import Generator, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from spatialpgg.lines.column import Line, find_lines, last_stage
from spatialpgg.lines.order.decision import FEWEST_HELD, FEWEST_SETTLED, order_of
from spatialpgg.lines.order.extra_runs import LEAST_SIZE, WIDER, densities, mixture_start, values_around, vanishing_side
from spatialpgg.lines.scan_plan import ScanPlan, Stage
from spatialpgg.model.game import Game

# Around a line, in steps. With the two ends of the range, these fill 16 lanes.
WINDOW = (-16, -9, -6, -4, -2, -1, 0, 1, 2, 3, 5, 7, 10, 17)
FILL = 16  # values added when a bracket is too wide
MOST_FILLS = 4  # in one stage
GRID_BUDGET = 0.7  # the share of the wanted error that the grid may take; in quadrature it leaves as much again
GRID_SHARE = 0.4  # a grid error below this share of the other errors adds less than a tenth to them


class Batch(NamedTuple):
    stage: Stage
    values: tuple[float, ...]
    start: str = "slab"


Result = TypeVar("Result")
# Yields batches, played ones too, and is sent their outcomes. Those that are yielded together cost less.
Steps = Generator[Sequence[Batch], pd.DataFrame, Result]


def scan(game: Game, plan: ScanPlan) -> Steps[list[list[Batch]]]:
    """Return the batches of each stage."""
    axis, ends, stages, wanted_error, most_rounds = plan
    played, lines, earlier = [], list[Line](), list[pd.DataFrame]()
    for number, stage in enumerate(stages):
        grids = _windows(lines, stage.step, ends) if number else [whole_range(stage.step, ends)]
        batches, fills = [Batch(stage, grid) for grid in grids], 0
        while True:
            runs = (yield batches).assign(stage=number)
            lines = find_lines(runs, axis)[1]
            # A line that moved as its runs grew longer may now border on shorter runs, which would hold it in place.
            if (level := _lengthened(lines, batches, 1, most_rounds)) != batches:
                batches = level
            elif fills < MOST_FILLS and (more := _fills(lines, batches, stage.step, wanted_error)):
                batches, fills = batches + more, fills + 1
            elif number < len(stages) - 1:
                break
            else:
                column = pd.concat([*earlier, runs], ignore_index=True)
                slow = [
                    line
                    for line in lines
                    if (line.error > wanted_error or order_of(game, line, column, axis).order == "undecided")
                    and _still_moves(line, runs, axis)
                ]
                longer = _lengthened(slow, batches, 2, most_rounds)
                if longer == batches:
                    break
                batches = longer
        played.append(batches)
        earlier.append(runs)
    return played


def look_closely(game: Game, plan: ScanPlan, played: list[list[Batch]]) -> Steps[list[Batch]]:
    """Further batches around each line of a scan, for as long as its order is undecided. They move no line."""
    axis, stage, most_rounds = plan.axis, plan.stages[-1], plan.most_rounds
    parts = []
    for number, batches in enumerate(played):
        runs = yield batches
        parts.append(runs.assign(stage=number))
    column, more = pd.concat(parts, ignore_index=True), list[Batch]()
    longer = stage._replace(rounds=min(most_rounds, 2 * stage.rounds))
    for line in find_lines(last_stage(column), axis)[1] if stage.size >= LEAST_SIZE else ():
        if (vanishing := vanishing_side(game, line)) is None:
            continue
        mixture, sign = mixture_start(game, vanishing[0]), vanishing[1]
        steps = (stage, mixture, 1), (stage, "slab", 1), (stage, mixture, WIDER), (longer, mixture, 1)
        for step, (effort, start, widening) in enumerate(steps):
            held = densities(game, line, column, axis)["held"].dropna()
            at_line = (sign * (held.index - line.position) < line.error).sum()  # only there can a slab lose
            could_help = (
                True,
                at_line >= FEWEST_HELD and not game.is_on_graph,
                len(held) < FEWEST_SETTLED,
                most_rounds > stage.rounds,
            )[step]
            if could_help and order_of(game, line, column, axis).order == "undecided":
                more.append(Batch(effort, values_around(game.parameters[axis], line, sign, widening), start))
                runs = yield more[-1:]
                column = pd.concat([column, runs.assign(stage=-1, start=start)], ignore_index=True)
    return more


def whole_range(step: float, ends: tuple[float, float]) -> tuple[float, ...]:
    inside = on_grid(np.arange(np.ceil(ends[0] / step), ends[1] / step) * step, step, ends)
    return tuple(sorted({*ends, *inside}))


def _windows(lines: list[Line], step: float, ends: tuple[float, float]) -> list[tuple[float, ...]]:
    """A grid for each line, so that one can be run for longer without the other. Lines that are close share one."""
    grids: list[set[float]] = []
    for line in lines:
        spacing = step * max(1, round(line.error / 3 / step))
        window = on_grid((np.floor(line.position / spacing) + np.array(WINDOW)) * spacing, step, ends)
        if grids and min(window, default=0) <= max(grids[-1]):
            grids[-1] |= window
        elif window:
            grids.append(window)
    grids = grids or [set()]
    grids[0].add(ends[0])
    grids[-1].add(ends[1])
    return [tuple(sorted(grid)) for grid in grids]


def _fills(lines: list[Line], batches: list[Batch], step: float, wanted_error: float) -> list[Batch]:
    """A batch inside the brackets of each line whose error the grid decides."""
    more: list[Batch] = []
    for line in lines:
        if line.grid_error <= max(
            step, wanted_error * GRID_BUDGET, GRID_SHARE * np.hypot(line.seed_error, line.time_shift)
        ):
            continue
        spacing = sum(high - low for low, high in line.brackets) / (FILL + 1)
        values: set[float] = set()
        for low, high in line.brackets:
            values |= on_grid(np.linspace(low, high, int(np.ceil((high - low) / spacing)) + 1), step, (low, high))
        if values := values.difference(*(batch.values for batch in more)):
            more.append(Batch(max(batch.stage for batch in _around(line, batches)), tuple(sorted(values))))
    return more


def _around(line: Line, batches: list[Batch]) -> list[Batch]:
    bounds = {value for bracket in line.brackets for value in bracket}
    return [batch for batch in batches if bounds.intersection(batch.values)]


def _still_moves(line: Line, runs: pd.DataFrame, axis: str) -> bool:
    drifting = runs.loc[runs["verdict"] == "drifting", axis]
    return line.time_shift != 0 or bool(((drifting - line.position).abs() <= 3 * line.error).any())


def _lengthened(lines: list[Line], batches: list[Batch], factor: int, most_rounds: int) -> list[Batch]:
    """Give all batches around each line `factor` times the rounds of the longest of them, up to the limit."""
    rounds = {batch: batch.stage.rounds for batch in batches}
    for line in lines:
        around = _around(line, batches)
        wanted = min(most_rounds, factor * max((batch.stage.rounds for batch in around), default=0))
        rounds |= {batch: max(rounds[batch], wanted) for batch in around}
    return [Batch(batch.stage._replace(rounds=rounds[batch]), batch.values) for batch in batches]


def on_grid(values: Iterable[float], step: float, ends: tuple[float, float]) -> set[float]:
    """Round to multiples of the step, as short decimals, so that a last bit cannot ask for another run."""
    rounded = (float(f"{round(value / step) * step:.12g}") for value in values)
    return {value for value in rounded if ends[0] < value < ends[1]}
