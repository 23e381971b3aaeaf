"""Which line of a scan is meant, and what lies on its sides.

At the line of `survival` the defectors' own phase ends. At that of `dominance` they die out.
"""

from dataclasses import replace

import numpy as np

from spatialpgg.analysis.phases import sides_of, strategies
from spatialpgg.lines.line import Line
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game


def wanted_line(game: Game, lines: list[Line], which: str) -> Line | None:
    """Return the first line of survival or of dominance, with its `room`."""
    for line in lines:
        if UNRESOLVED in (line.below, line.above):
            continue
        if is_beyond(game, line.below, which) != is_beyond(game, line.above, which):
            return replace(line, room=_room_around(game, line, lines))
    return None


def _room_around(game: Game, line: Line, lines: list[Line]) -> float:
    """Return the distance to the nearest other line of a mixed phase. One at the very same position sets no limit."""
    others = [other for other in lines if other is not line and mixed_side(game, other)]
    distance = min((abs(other.position - line.position) for other in others), default=np.inf)
    return distance or np.inf


def is_beyond(game: Game, phase: str, which: str) -> bool:
    """Whether a phase lies on the cooperators' side of the line of survival or of dominance."""
    if which == "survival":
        return phase != game.sides.defectors
    return game.sides.defectors not in strategies(phase)


def mixed_side(game: Game, line: Line) -> int:
    """Return 1 if cooperators and defectors live together above the line, -1 if below it, and 0 if on neither side."""
    if UNRESOLVED in (line.below, line.above):
        return 0
    return len(sides_of(game, line.above)) - len(sides_of(game, line.below))


def vanishing_observable(game: Game, line: Line) -> str:
    """Return the share that is 0 in the line's pure phase."""
    if game.sides.defectors in (line.below, line.above):
        return game.sides.share
    return game.sides.defectors_share
