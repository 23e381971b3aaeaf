"""The lines at which one phase holds all strategies of the other, and more. Those further ones are the minority."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.batches import short_decimal
from spatialpgg.lines.line import Bracket, Line
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.settled_names import is_settled, read_settled

DEPTH = 0.08  # of the scanned range: how far inside its phase the mixture settles
MOST_ROOM = 0.7  # the share of the phase into which any run may go


class Fading(NamedTuple):
    line: Line  # as the scan has found it
    mixture: frozenset[str]
    minority: frozenset[str]
    side: int  # 1 if the mixture lives above the line, else -1
    safe_value: float  # at which the mixture settles first
    room: float  # how far into its phase runs may go

    @property
    def depth_of_scan(self) -> float:
        """Where the scan has the line, counted towards the mixture's side."""
        return self.side * self.line.position

    def runs_in(self, column: pd.DataFrame) -> pd.DataFrame:
        """Return the runs that began with its mixture."""
        starts = [start for start in set(column.get("start", ())) if is_settled(start)]
        own = [start for start in starts if read_settled(start).value == self.safe_value]
        return column[column["start"].isin(own)] if own else column.iloc[:0]


def fading_at(lines: Sequence[Line], index: int, ends: Bracket) -> Fading | None:
    """Return what fades at one of a column's lines, or None if each of its phases has a strategy of its own."""
    line = lines[index]
    if UNRESOLVED in (line.below, line.above):
        return None
    below, above = map(strategies, line.winners or (line.below, line.above))
    low, high = ends
    edges = [low, *(each.position for each in lines), high]
    if below < above:
        side = 1
        room = edges[index + 2] - line.position
    elif above < below:
        side = -1
        room = line.position - edges[index]
    else:
        return None
    if room <= 0:
        return None
    room *= MOST_ROOM
    depth = min(DEPTH * (high - low), room)
    safe_value = round(line.position + side * depth, _digits_for(depth))
    return Fading(line, below | above, below ^ above, side, short_decimal(safe_value), room)


def _digits_for(distance: float) -> int:
    """Return the decimals that give a distance to about a hundredth."""
    return 2 - math.floor(math.log10(distance))
