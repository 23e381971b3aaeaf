"""The lines of a column as its scan has found them, each with its order and with what fades there."""

from typing import NamedTuple

import pandas as pd

from spatialpgg.lines.column import find_lines, last_stage, scanned_range
from spatialpgg.lines.fading.minority import Fading, fading_at
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.decision import order_of
from spatialpgg.lines.order.verdict import OrderVerdict
from spatialpgg.model.game import Game


class ScannedLine(NamedTuple):
    line: Line
    order: OrderVerdict
    fading: Fading | None  # None also where the line is known to be discontinuous


def scanned_lines(game: Game, column: pd.DataFrame, axis: str) -> list[ScannedLine]:
    """Return them in rising order. `column` has the outcomes of all runs so far."""
    lines = find_lines(last_stage(column), axis).lines
    ends = scanned_range(column, axis)
    scanned = []
    for index, line in enumerate(lines):
        order = order_of(game, line, column, axis)
        fading = None if order.order == "discontinuous" else fading_at(lines, index, ends)
        scanned.append(ScannedLine(line, order, fading))
    return scanned


def fadings_in(game: Game, column: pd.DataFrame, axis: str) -> list[Fading]:
    """Return the lines at which a minority may fade."""
    return [scanned.fading for scanned in scanned_lines(game, column, axis) if scanned.fading]
