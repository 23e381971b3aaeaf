"""At which values, and from which start, the further runs near a line are made."""

import numpy as np

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.jobs import LINES_OF_SIDES
from spatialpgg.lines.line import Line
from spatialpgg.lines.threshold.wanted_line import mixed_side
from spatialpgg.model.contest_names import Members, alone, contest
from spatialpgg.model.game import Game

OVERLAP = 0.1  # the share of the reach by which an onset's values pass the line, as the scan may have misplaced it
# Default reaches, as shares of the line's position. An onset needs values far enough out to survive and settle on a
# small lattice. The others look for a change of sign, and only need to straddle the line.
REACHES = {"onset": 0.1, "front": 0.02, "decay": 0.02}
ERRORS = 4  # of the scan, which a default reach covers
SETTLING = 0.25  # the rounds for which a mixed phase settles before it meets another, as a share of the run's


def values_near(
    game: Game, axis: str, line: Line, which: str, method: str, reach: float | None, points: int
) -> tuple[float, ...]:
    """Return even steps across the line, or ever smaller ones towards an onset.

    There are none if the method makes no runs, or does not suit the line.
    """
    side = mixed_side(game, line, which)
    suits_line = side == 0 if method == "front" else side != 0
    if method == "scan" or not suits_line:
        return ()
    reach = reach or default_reach(line, method)
    if method == "onset":
        offsets = side * ((1 + OVERLAP) * np.linspace(0, 1, points) ** 1.5 - OVERLAP)
    else:
        offsets = np.linspace(-1, 1, points)
    digits = 2 - int(np.floor(np.log10(reach)))  # down to the third of the reach
    values = {round(float(line.position + reach * offset), digits) for offset in offsets}
    return tuple(sorted(filter(game.parameters[axis].may_be_scanned_at, values)))


def default_reach(line: Line, method: str) -> float:
    """Return how far from the line the runs go, which is at most halfway to the next line."""
    wanted = max(REACHES[method] * abs(line.position), ERRORS * line.error)
    reach = min(wanted, line.room / 2)
    return float(f"{reach:.2g}")


def start_near(game: Game, line: Line, which: str, start: str, rounds: int) -> str:
    """Return the start to play. With three strategies or more, a default start holds only those of the line."""
    if not game.needs_contests or start not in ("slab", "random") or not line.winners:
        return start
    if which not in LINES_OF_SIDES:
        return _start_for_strategy(game, line, which, start, rounds)
    below, above = (tuple(winner.split("+")) for winner in line.winners)
    if start == "slab":
        return contest(below, above, settling=0, is_on_graph=game.is_on_graph)
    return alone(tuple(name for name in game.strategies if name in below + above))


def _start_for_strategy(game: Game, line: Line, strategy: str, start: str, rounds: int) -> str:
    """A front is followed by the strategy's share, so the density within a mixed phase has to settle first."""
    below = _members(game, line.winners[0], line.below, strategy)
    above = _members(game, line.winners[1], line.above, strategy)
    if start == "slab":
        are_pure = len(below) == len(above) == 1
        settling = 0 if are_pure else int(SETTLING * rounds)
        return contest(below, above, settling, game.is_on_graph)
    members = tuple(name for name in game.strategies if name in below + above)
    if len(members) == len(game.strategies):  # a minority is lost by chance less often than from patches
        return "random"
    return alone(members)


def _members(game: Game, winner: str, phase: str, strategy: str) -> Members:
    """Return the winners on one side of a line, with the line's own strategy even if it only drifts there."""
    members = strategies(winner) | (strategies(phase) & {strategy})
    return tuple(name for name in game.strategies if name in members)
