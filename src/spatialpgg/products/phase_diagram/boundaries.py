"""The rows of the table of boundaries: the lines of all the columns of a phase diagram."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.column import is_by_contests, last_stage
from spatialpgg.lines.contest.regions import regions_of
from spatialpgg.lines.placed import PlacedLine, placed_lines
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
TEXT_COLUMNS = ("below", "above", "order", "evidence", *OF_CONTESTS)
COUNT_COLUMNS = ("size", "rounds", "seeds")
DEFECTORS_ALONE = "the defectors' own phase"


def meanings(game: Game, axis: str) -> dict[str, str]:
    """Return the table's columns, for a scan along `axis`."""
    fixed = {name: game.conditions[name] for name in game.axes if name != axis}
    return fixed | {
        "below": f"phase at lower {axis}",
        "above": f"phase at higher {axis}",
        axis: f"{game.conditions[axis]} at the line",
        f"{axis}_error": "its standard error: the next five in quadrature",
        "order": "continuous, discontinuous or undecided",
        "seed_error": "standard error of the mean over seeds",
        "grid_error": "error from the spacing of the scanned values",
        "time_shift": "position after all rounds, less that after half of them",
        "unresolved": "half the width of a possible phase that is too thin to resolve",
        "interval_spread": "where a minority fades: the width of the interval that holds the line, over sqrt(12)",
        "evidence": "what decided the order",
        "size": "side of the lattice that placed the line",
        "rounds": "length of the runs at the line",
        "seeds": "number of seeds",
    }


def boundaries(game: Game, columns: Sequence[pd.DataFrame], axis: str) -> pd.DataFrame:
    """Return one row for each line that the outcomes of a diagram's columns show."""
    rows = []
    for column in columns:
        rows += _rows_of_column(game, column, axis)
    header = list(meanings(game, axis))
    if is_by_contests(columns[-1]):
        header += OF_CONTESTS
    return pd.DataFrame(rows, columns=header).astype({name: _type_of(name) for name in header})


def _rows_of_column(game: Game, column: pd.DataFrame, axis: str) -> list[dict[str, object]]:
    runs = last_stage(column)
    fixed = {name: runs[name].iloc[0] for name in game.axes if name != axis}
    rows = [fixed | _row_of_line(placed, axis) for placed in placed_lines(game, column, axis)]
    if is_by_contests(runs):
        for row, (below, above) in zip(rows, pairwise(regions_of(runs, axis)), strict=True):
            row["below_nature"] = below.nature
            row["above_nature"] = above.nature
            row["why"] = below.why or above.why
    return rows


def _row_of_line(placed: PlacedLine, axis: str) -> dict[str, object]:
    line = placed.line
    return {
        "below": line.below,
        "above": line.above,
        axis: _rounded(line.position),
        f"{axis}_error": _rounded(line.error),
        "order": placed.order.order,
        "seed_error": _rounded(line.seed_error),
        "grid_error": _rounded(line.grid_error),
        "time_shift": _rounded(line.time_shift),
        "unresolved": _rounded(line.unresolved),
        "interval_spread": _rounded(line.interval_spread),
        "evidence": placed.order.evidence,
        "size": placed.size,
        "rounds": placed.rounds,
        "seeds": placed.seeds,
    }


def _rounded(value: float) -> float:
    return round(value, DIGITS) + 0.0  # which turns -0.0 into 0.0


def _type_of(name: str) -> type:
    if name in TEXT_COLUMNS:
        return str
    if name in COUNT_COLUMNS:
        return int
    return float


def with_shifts(game: Game, lines: pd.DataFrame, other: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Add the columns SHIFTS, which compare each line with its counterpart among the lines of another diagram."""
    error = f"{axis}_error"
    shifts = []
    for line in lines.to_dict("records"):
        counterpart = _counterpart(game, line, other, axis)
        if counterpart is None:
            shifts.append((np.nan, np.nan, np.nan))
        else:
            shift = line[axis] - counterpart[axis]
            shifts.append((shift, np.hypot(line[error], counterpart[error]), counterpart["size"]))
    table = pd.DataFrame(shifts, columns=list(SHIFTS), dtype=float)
    return lines.join(table.round(DIGITS) + 0.0)


def _counterpart(
    game: Game, line: Mapping[Hashable, Any], other: pd.DataFrame, axis: str
) -> Mapping[Hashable, Any] | None:
    """Return the nearest line of the same column at which one of the same things changes, if there is one.

    What happens to the defectors counts first, since two models may give their cooperators different roles.
    """
    fixed = [name for name in game.axes if name != axis]
    is_in_column = (other[fixed] == [line[name] for name in fixed]).all(axis=1)
    candidates = other[is_in_column].to_dict("records")
    changes = _changes(game, line["below"], line["above"])
    of_defectors = {change for change in changes if change.who in (game.sides.defectors, DEFECTORS_ALONE)}
    for wanted in (of_defectors, changes):
        alike = [each for each in candidates if wanted & _changes(game, each["below"], each["above"])]
        if alike:
            return min(alike, key=lambda each: abs(each[axis] - line[axis]))
    return None


class _Change(NamedTuple):
    who: str  # a strategy, or DEFECTORS_ALONE
    comes: bool  # or else it goes


def _changes(game: Game, below: str, above: str) -> set[_Change]:
    """Return all that happens at a line. The end of the defectors' own phase counts whichever strategy ends it."""
    if UNRESOLVED in (below, above):
        return set()
    changes = {_Change(name, comes=True) for name in strategies(above) - strategies(below)}
    changes |= {_Change(name, comes=False) for name in strategies(below) - strategies(above)}
    if below == game.sides.defectors:
        changes.add(_Change(DEFECTORS_ALONE, comes=False))
    if above == game.sides.defectors:
        changes.add(_Change(DEFECTORS_ALONE, comes=True))
    return changes
