"""The lines of a column as its tables give them: each with its order, and an error that holds for a large lattice."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from spatialpgg.lines.column import last_stage, scanned_range
from spatialpgg.lines.fading.interval import Interval, interval_of, settled_shares
from spatialpgg.lines.fading.minority import Fading
from spatialpgg.lines.line import Bracket, Line
from spatialpgg.lines.order.by_density import order_of_densities
from spatialpgg.lines.order.verdict import NEARLY_GONE, OrderVerdict
from spatialpgg.lines.scanned import scanned_lines
from spatialpgg.model.game import Game


class PlacedLine(NamedTuple):
    line: Line
    order: OrderVerdict
    of_scan: Line  # where the scan had it
    runs: pd.DataFrame  # the outcomes that placed it: of the scan's last stage, or of the last look at its minority
    size: int
    rounds: int

    @property
    def seeds(self) -> int:
        return self.runs["seed"].nunique()

    @property
    def is_by_minority(self) -> bool:
        return self.line.interval_spread > 0


def placed_lines(game: Game, column: pd.DataFrame, axis: str) -> list[PlacedLine]:
    """Return one for each line of the scan, in rising order. `column` has the outcomes of all runs."""
    placed = []
    for line, order, fading in scanned_lines(game, column, axis):
        if fading and not fading.runs_in(column).empty:
            placed.append(_by_minority(fading, order, fading.runs_in(column), axis))
        else:
            placed.append(_by_scan(line, order, last_stage(column), axis))
    return _kept_in_order(placed, scanned_range(column, axis))


def _by_scan(line: Line, order: OrderVerdict, scanned: pd.DataFrame, axis: str) -> PlacedLine:
    nearest_run = scanned.iloc[int((scanned[axis] - line.position).abs().argmin())]
    seeds = scanned["seed"].nunique()
    widened = replace(line, seed_error=line.seed_error * _allowance_for_few(seeds))
    return PlacedLine(widened, order, line, scanned, nearest_run["size"], nearest_run["rounds"])


def _allowance_for_few(seeds: int) -> float:
    """Return Student's factor, by which two errors from so few seeds hold the mean as often as two true ones."""
    return float(special.stdtrit(max(1, seeds - 1), special.ndtr(2)) / 2)


def _by_minority(fading: Fading, order: OrderVerdict, runs: pd.DataFrame, axis: str) -> PlacedLine:
    interval = interval_of(fading, runs, axis)
    if order.order == "undecided" and interval.shows_life:
        shares = settled_shares(fading, runs, axis, interval.alive)
        order = _continuous_by(shares, fading, _line_within(interval, fading)) or order
    may_jump = order.order == "undecided" and interval.lowest_share > 2 * NEARLY_GONE
    if may_jump:  # the mixture could then outlast its line, which the scan's fronts would show better
        interval = interval._replace(alive=max(interval.alive, fading.depth_of_scan))
    line = _line_within(interval, fading)
    last_look = runs[runs["stage"] == runs["stage"].min()]
    return PlacedLine(line, order, fading.line, last_look, last_look["size"].iloc[0], last_look["rounds"].iloc[0])


def _continuous_by(shares: pd.DataFrame, fading: Fading, line: Line) -> OrderVerdict | None:
    """Return a verdict only if the settled mixture shows a single strategy's share vanish."""
    if len(fading.minority) != 1:
        return None
    (minority,) = fading.minority
    none_of_scan = pd.DataFrame(columns=["density", "error"], index=pd.Index([], float), dtype=float)
    verdict = order_of_densities(line, minority, fading.side, none_of_scan, shares)
    return verdict if verdict.order == "continuous" else None


def _line_within(interval: Interval, fading: Fading) -> Line:
    return replace(
        fading.line,
        position=fading.side * interval.middle,
        seed_error=interval.seed_error,
        grid_error=0.0,
        time_shift=0.0,
        unresolved=0.0,
        interval_spread=interval.spread,
    )


def _kept_in_order(placed: list[PlacedLine], ends: Bracket) -> list[PlacedLine]:
    """Stop a moved line at its neighbour, or at an end of the range. Its error takes in the rest of the way."""
    lowest, highest = ends
    kept = []
    for index, each in enumerate(placed):
        line = each.line
        if each.is_by_minority:
            unmoved_above = [other.line.position for other in placed[index:] if not other.is_by_minority]
            position = float(np.clip(line.position, lowest, min(unmoved_above, default=highest)))
            spread = line.interval_spread + abs(position - line.position)
            line = replace(line, position=position, interval_spread=spread)
        kept.append(each._replace(line=line))
        lowest = line.position
    return kept
