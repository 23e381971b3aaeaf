"""A scan that finds its own lines: the whole range first, then finer grids around each change of phase."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.transitions import Line, find_lines

# Around a line, in steps. With the two ends of the range, one line fills 16 lanes and two fill 32.
WINDOW = (-16, -9, -6, -4, -2, -1, 0, 1, 2, 3, 5, 7, 10, 17)
FILL = 16  # values added when a bracket is too wide
MOST_FILLS = 4  # in one stage
GRID_SHARE = 0.4  # a grid error below this share of the other errors adds less than a tenth to them


class Stage(NamedTuple):
    size: int
    rounds: int
    seeds: int
    step: float


class Batch(NamedTuple):
    stage: Stage
    values: tuple[float, ...]


def scan(
    play: Callable[[Batch], pd.DataFrame],
    axis: str,
    ends: tuple[float, float],
    stages: Sequence[Stage],
    wanted_error: float,
    most_rounds: int,
) -> list[list[Batch]]:
    """Return the batches of each stage. `play` gives the outcomes of one; it is asked again for those it has played."""
    played, lines = [], list[Line]()
    for number, stage in enumerate(stages):
        if number == 0:
            values: Iterable[float] = np.arange(np.ceil(ends[0] / stage.step), ends[1] / stage.step) * stage.step
        else:
            values = [value for line in lines for value in _window(line, stage.step)]
        grids = [tuple(sorted({*ends, *_on_grid(values, stage.step, ends)}))]
        while True:
            runs = pd.concat([play(Batch(stage, grid)) for grid in grids], ignore_index=True)
            lines = find_lines(runs, axis)[1]
            last = number == len(stages) - 1
            if len(grids) <= MOST_FILLS and (more := _fill(lines, stage.step)):
                grids.append(more)
            elif last and stage.rounds < most_rounds and _needs_time(lines, runs, axis, wanted_error):
                stage = stage._replace(rounds=min(2 * stage.rounds, most_rounds))
            else:
                break
        played.append([Batch(stage, grid) for grid in grids])
    return played


def _window(line: Line, step: float) -> np.ndarray:
    spacing = step * max(1, round(line.error / 3 / step))
    return (np.floor(line.position / spacing) + np.array(WINDOW)) * spacing


def _fill(lines: list[Line], step: float) -> tuple[float, ...]:
    """Values inside the brackets of each line whose error the grid decides."""
    coarse = [
        line for line in lines if line.grid_error > max(step, GRID_SHARE * np.hypot(line.seed_error, line.time_shift))
    ]
    values: set[float] = set()
    for line in coarse:
        spacing = sum(high - low for low, high in line.brackets) / (FILL // len(coarse) + 1)
        for low, high in line.brackets:
            values |= _on_grid(np.linspace(low, high, int(np.ceil((high - low) / spacing)) + 1), step, (low, high))
    return tuple(sorted(values))


def _needs_time(lines: list[Line], runs: pd.DataFrame, axis: str, wanted_error: float) -> bool:
    """A line misses the wanted error while runs near it still drift."""
    drifting = runs.loc[runs["verdict"] == "drifting", axis]
    return any(
        line.error > wanted_error and ((drifting - line.position).abs() <= 3 * line.error).any() for line in lines
    )


def _on_grid(values: Iterable[float], step: float, ends: tuple[float, float]) -> set[float]:
    """Round to multiples of the step, as short decimals, so that a last bit cannot ask for another run."""
    rounded = (float(f"{round(value / step) * step:.12g}") for value in values)
    return {value for value in rounded if ends[0] < value < ends[1]}
