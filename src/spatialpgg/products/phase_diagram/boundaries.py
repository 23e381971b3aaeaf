"""The lines of all the columns of a phase diagram, as one table."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.column import find_lines, last_stage
from spatialpgg.lines.contest.regions import is_by_contests, regions_of
from spatialpgg.lines.order.decision import order_of
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game

DIGITS = 6  # beyond any error, and short of the last bits, which may vary with the machine
OF_CONTESTS = {
    "below_nature": "of the phase below: pure, mixed, neutral, cycle or unresolved",
    "above_nature": "of the phase above",
    "why": "why a region next to it is unresolved, and what to raise; else empty",
}
SHIFTS = {
    "shift": "position, less that of the same line in the diagram that this one is compared with",
    "shift_error": "its standard error, as if the two were independent",
    "shift_from_size": "side of that diagram's lattice",
}


def meanings(game: Game, axis: str) -> dict[str, str]:
    """The table's columns, for a scan along `axis`."""
    return {name: game.conditions[name] for name in game.axes if name != axis} | {
        "below": f"phase at lower {axis}",
        "above": f"phase at higher {axis}",
        axis: f"{game.conditions[axis]} at the line",
        f"{axis}_error": "its standard error: the next four in quadrature",
        "order": "continuous, discontinuous or undecided",
        "seed_error": "standard error of the mean over seeds",
        "grid_error": "error from the spacing of the scanned values",
        "time_shift": "position after all rounds, less that after half of them",
        "unresolved": "half the width of a possible phase that is too thin to resolve",
        "evidence": "what decided the order",
        "size": "side of the lattice",
        "rounds": "length of the runs at the line",
        "seeds": "number of seeds",
    }


def boundaries(game: Game, columns: Sequence[pd.DataFrame], axis: str) -> pd.DataFrame:
    """One row for each line that a column's outcomes show."""
    rows = []
    for column in columns:
        runs = last_stage(column)
        shared = {name: runs[name].iloc[0] for name in (*game.axes, "size")} | {"seeds": runs["seed"].nunique()}
        regions = regions_of(runs, axis) if is_by_contests(runs) else []
        sides = [
            dict(zip(OF_CONTESTS, (a.nature, b.nature, a.why or b.why), strict=True)) for a, b in pairwise(regions)
        ]
        for line, about in zip_longest(find_lines(runs, axis)[1], sides):
            numbers = {name: getattr(line, name) for name in ("seed_error", "grid_error", "time_shift", "unresolved")}
            numbers |= {axis: line.position, f"{axis}_error": line.error}
            rows.append(
                shared
                | {"below": line.below, "above": line.above}
                | {"rounds": runs["rounds"].iloc[(runs[axis] - line.position).abs().argmin()]}
                | {name: round(value, DIGITS) + 0.0 for name, value in numbers.items()}
                | order_of(game, line, column, axis)._asdict()
                | (about or {})
            )
    table = pd.DataFrame(rows, columns=[*meanings(game, axis), *(OF_CONTESTS if regions else ())])
    words, counts = ("below", "above", "order", "evidence", *OF_CONTESTS), ("size", "rounds", "seeds")
    return table.astype({name: str if name in words else int if name in counts else float for name in table.columns})


def with_shifts(game: Game, lines: pd.DataFrame, other: pd.DataFrame, axis: str) -> pd.DataFrame:
    """A line's counterpart is the nearest in its column at which one of the same strategies comes or goes."""
    fixed, shifts = [name for name in game.axes if name != axis], []
    for line in lines.to_dict("records"):
        column = other[(other[fixed] == [line[name] for name in fixed]).all(axis=1)].to_dict("records")
        alike = [each for each in column if _changes(game, each) & _changes(game, line)]
        if old := min(alike, key=lambda each: abs(each[axis] - line[axis]), default=None):
            shifts.append((line[axis] - old[axis], np.hypot(line[f"{axis}_error"], old[f"{axis}_error"]), old["size"]))
        else:
            shifts.append((np.nan, np.nan, np.nan))
    return lines.join(pd.DataFrame(shifts, columns=list(SHIFTS), dtype=float).round(DIGITS) + 0.0)


def _changes(game: Game, line: dict) -> set[str]:
    """Where the defectors' own phase ends, any other strategy will do."""
    if UNRESOLVED in (line["below"], line["above"]):
        return set()
    below, above = strategies(line["below"]), strategies(line["above"])
    ending = {side for side in ("below", "above") if line[side] == game.sides.defectors}
    return ending | {f"+{name}" for name in above - below} | {f"-{name}" for name in below - above}
