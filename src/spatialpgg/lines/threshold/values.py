"""Which line of a scan is meant, and at which values to look at it more closely."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import sides_of, strategies
from spatialpgg.lines.column import Line, find_lines
from spatialpgg.model.contest_names import alone, contest
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game

OVERLAP = 0.1  # the share of the reach by which an onset's values pass the line, as the scan may have misplaced it
# Default reaches, as shares of the line's position. An onset needs values far enough out to survive and settle on a
# small lattice. The others look for a change of sign, and only need to straddle the line.
REACHES = {"onset": 0.1, "front": 0.02, "decay": 0.02}
ERRORS = 4  # of the scan, which a default reach covers


def is_beyond(game: Game, phase: str, which: str) -> bool:
    """Whether it lies on the cooperators' side of the line of survival or of dominance."""
    return phase != game.sides.defectors if which == "survival" else game.sides.defectors not in strategies(phase)


def wanted_line(game: Game, runs: pd.DataFrame, axis: str, which: str) -> tuple[str, Line | None]:
    """The phase at the lowest value, and the first line of survival or of dominance. `runs` are one stage's."""
    lowest, lines = find_lines(runs, axis)
    for line in lines:
        if UNRESOLVED in (line.below, line.above):
            continue
        if is_beyond(game, line.below, which) != is_beyond(game, line.above, which):
            others = (each for each in lines if each is not line and mixed_side(game, each))
            room = min((abs(each.position - line.position) for each in others), default=np.inf)
            return lowest, replace(line, room=room or np.inf)
    return lowest, None


def mixed_side(game: Game, line: Line) -> int:
    """1 if cooperators and defectors live together above the line, -1 if below it, and 0 if on neither side."""
    if UNRESOLVED in (line.below, line.above):
        return 0
    return len(sides_of(game, line.above)) - len(sides_of(game, line.below))


def vanishing(game: Game, line: Line) -> str:
    """The observable that is 0 in the line's pure phase."""
    return game.sides.share if game.sides.defectors in (line.below, line.above) else game.sides.defectors_share


def default_reach(line: Line, method: str) -> float:
    return float(f"{min(max(REACHES[method] * abs(line.position), ERRORS * line.error), line.room / 2):.2g}")


def start_near(game: Game, line: Line, start: str) -> str:
    """Of three strategies or more, the default starts hold only those that meet at the line."""
    if not game.needs_contests or start not in ("slab", "random") or not line.winners:
        return start
    one, other = (tuple(winner.split("+")) for winner in line.winners)
    return (
        contest(one, other, 0)
        if start == "slab"
        else alone(tuple(name for name in game.strategies if name in one + other))
    )


def values_near(game: Game, axis: str, line: Line, method: str, reach: float | None, points: int) -> tuple[float, ...]:
    """Even steps across the line; towards an onset, ever smaller ones. None if the method does not apply."""
    if method == "scan" or (method == "front") == bool(mixed_side(game, line)):
        return ()
    reach = reach or default_reach(line, method)
    if method != "onset":
        offsets = np.linspace(-1, 1, points)
    else:
        offsets = mixed_side(game, line) * ((1 + OVERLAP) * np.linspace(0, 1, points) ** 1.5 - OVERLAP)
    digits = 2 - int(np.floor(np.log10(reach)))
    values = {round(float(line.position + reach * offset), digits) for offset in offsets}
    return tuple(sorted(filter(game.parameters[axis].may_be_scanned_at, values)))
