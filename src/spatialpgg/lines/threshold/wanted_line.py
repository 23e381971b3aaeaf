"""Which line of a scan is meant, and what lies on its sides.

`which` names the line. At that of `survival` the defectors' own phase ends, and at that of `dominance` they die out.
Any other name is a strategy's, which lives on one side of its line and not on the other.
"""

from dataclasses import replace

import numpy as np

from spatialpgg.analysis.phases import sides_of, strategies
from spatialpgg.lines.jobs import LINES_OF_SIDES
from spatialpgg.lines.line import Line
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game


def wanted_line(game: Game, lines: list[Line], which: str) -> Line | None:
    """Return the first such line, with its `room`."""
    resolved = [line for line in lines if UNRESOLVED not in (line.below, line.above)]
    for line in resolved:
        if is_beyond(game, line.below, which) != is_beyond(game, line.above, which):
            return replace(line, room=_room_around(game, line, resolved, which))
    return None


def _room_around(game: Game, line: Line, lines: list[Line], which: str) -> float:
    """Return the distance to the nearest other line that matters. One at the very same position sets no limit."""
    others = [other for other in lines if other is not line]
    if which in LINES_OF_SIDES:  # who leads among the cooperators is all the same to those
        others = [other for other in others if mixed_side(game, other, which)]
    distance = min((abs(other.position - line.position) for other in others), default=np.inf)
    return distance or np.inf


def is_beyond(game: Game, phase: str, which: str) -> bool:
    """Whether a phase lies on the cooperators' side of the line, or on that of the line's own strategy."""
    if which == "survival":
        return phase != game.sides.defectors
    if which == "dominance":
        return game.sides.defectors not in strategies(phase)
    return which in strategies(phase)


def mixed_side(game: Game, line: Line, which: str) -> int:
    """Return 1 if a minority can fade out of the phase above the line, -1 if out of that below, and else 0.

    The minority is the cooperators or the defectors, where both live together. At a strategy's line it is that
    strategy, if the phase without it holds no newcomer.
    """
    if UNRESOLVED in (line.below, line.above):
        return 0
    if which in LINES_OF_SIDES:
        return len(sides_of(game, line.above)) - len(sides_of(game, line.below))
    below = strategies(line.below)
    above = strategies(line.above)
    return int(below < above) - int(above < below)


def followed_share(game: Game, which: str) -> str:
    """Return the observable by which a front is followed, and which the table of a scan shows."""
    sides = game.sides
    if which in LINES_OF_SIDES:
        return sides.share
    if len(game.strategies) == 2:  # its players may be of more kinds than its strategies
        return sides.defectors_share if which == sides.defectors else sides.share
    observable, _ = game.players[which]
    return observable


def vanishing_observable(game: Game, line: Line, which: str) -> str:
    """Return the share that is 0 on one side of the line."""
    if which in LINES_OF_SIDES and game.sides.defectors not in (line.below, line.above):
        return game.sides.defectors_share
    return followed_share(game, which)
