"""The column `why` of a table of thresholds: why a line was not placed as asked, and what to change."""

import numpy as np
import pandas as pd

from spatialpgg.lines.column import is_by_contests
from spatialpgg.lines.contest.regions import regions_of
from spatialpgg.lines.jobs import LINES_OF_SIDES, ThresholdJob
from spatialpgg.lines.line import Line
from spatialpgg.lines.threshold.fits import FEWEST_VALUES
from spatialpgg.lines.threshold.placing import Placement
from spatialpgg.lines.threshold.values import default_reach
from spatialpgg.lines.threshold.wanted_line import is_beyond, mixed_side
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game


def why_no_line(job: ThresholdJob, scanned: pd.DataFrame, lowest_phase: str) -> str:
    """Explain a scan without the wanted line: it may hide in an unresolved region, or lie outside the range."""
    axis = job.scan.axis
    regions = regions_of(scanned, axis) if is_by_contests(scanned) else []
    unresolved = [region for region in regions if region.phase == UNRESOLVED]
    if unresolved:
        widest = max(unresolved, key=lambda region: region.last - region.first)
        return f"No line was found, and {axis} from {widest.first:g} to {widest.last:g} is unresolved. {widest.why}"

    sides = job.game.sides
    low = scanned[axis].min()
    high = scanned[axis].max()
    is_all_beyond = is_beyond(job.game, lowest_phase, job.line)
    if job.line not in LINES_OF_SIDES:
        fate = "survives" if is_all_beyond else "dies out"
        return f"{job.line} {fate} at every {axis} from {low:g} to {high:g}, so there is no line; widen scan.range."
    if job.line == "survival":
        who = sides.others_in_words
        fate = "survive" if is_all_beyond else "die out"
    else:
        who = sides.defectors_in_words
        fate = "die out" if is_all_beyond else "survive"
    change = _how_to_reach_line(job.game, axis, low, is_all_beyond)
    return f"The {who} {fate} at every {axis} from {low:g} to {high:g}, so there is no line; {change}."


def _how_to_reach_line(game: Game, axis: str, low: float, is_all_beyond: bool) -> str:
    """Say what to change. If the whole range is beyond the line, the defectors need help, and else the others."""
    help_needed = -1 if is_all_beyond else 1
    direction = game.parameters[axis].helps * help_needed
    if direction > 0:
        return "raise the upper end of scan.range"
    if direction == 0:
        return "widen scan.range"
    if low != 0:
        return "lower the lower end of scan.range"
    changes = []
    for name, parameter in game.parameters.items():
        if parameter.helps and name != axis:
            verb = "raise" if parameter.helps * help_needed > 0 else "lower"
            changes.append(f"{verb} {name}")
    return " or ".join(changes)


def why_unsuited(job: ThresholdJob, line: Line) -> str:
    """Explain that the method does not suit the phases at the line."""
    if mixed_side(job.game, line, job.line):
        neighbour = "a mixed phase"
        suitable = "onset" if job.game.is_on_graph else "onset or decay"
    else:
        neighbour = "no mixed phase" if job.line in LINES_OF_SIDES else f"no phase out of which {job.line} fades"
        suitable = "front"
    return (
        f"The line between {line.below} and {line.above} borders on {neighbour}, so its position is only a rough one; "
        f"the method {job.method} does not suit it, so set method to {suitable}."
    )


def why_no_fit(job: ThresholdJob, line: Line, placement: Placement) -> str:
    """Explain a fit that has failed. The cause comes before the first semicolon, and the remedy after it."""
    means = pd.DataFrame(placement.measured).mean(axis=1).dropna()
    reach = job.reach or default_reach(line, job.method)
    reach_further = f"raise reach above {reach:g}"
    if job.method == "front":
        return _why_no_standstill(means, reach_further)
    if job.method == "onset":
        return _why_no_onset(means, placement.last_shares, reach_further)
    return _why_no_critical_decay(means, placement.last_shares, reach_further)


def _why_no_standstill(velocities: pd.Series, reach_further: str) -> str:
    if len(velocities) < FEWEST_VALUES:
        return "The runs ended, or their two fronts met, before a velocity could be taken; raise rounds and size."
    if _has_one_sign(velocities):
        return f"The front moves the same way at every value, so it stands still at none; {reach_further}."
    return "The front's velocity is too noisy to cross zero just once; raise seeds, rounds or size."


def _why_no_onset(densities: pd.Series, last_shares: np.ndarray, reach_further: str) -> str:
    if len(densities) >= FEWEST_VALUES:
        return f"The settled densities follow no power law that ends near them; {reach_further}, or raise seeds."
    too_few = f"fewer than {FEWEST_VALUES} values are left to fit"
    values_played = len(last_shares)
    if values_played <= FEWEST_VALUES + 1:
        return f"The values nearest the line never settle, so {too_few}; raise points."
    values_alive = (last_shares > 0).all(axis=1).sum()
    if values_alive < FEWEST_VALUES:
        return f"The minority died out in runs near the line, so {too_few}; {reach_further}, or raise size."
    return f"The density near the line still drifts, so {too_few}; {reach_further}, or raise rounds."


def _why_no_critical_decay(excess: pd.Series, last_shares: np.ndarray, reach_further: str) -> str:
    if len(excess) < FEWEST_VALUES:
        return "The runs are too short to show a decay; raise rounds."
    if not last_shares.any():
        return f"The minority died out in every run; raise size, or {reach_further}."
    if _has_one_sign(excess):
        pace = "slower" if excess.max() > 0 else "faster"
        return f"The density falls {pace} than critically at every value; {reach_further}."
    return f"The decay is too noisy to show where it is critical; raise size or seeds, or {reach_further}."


def _has_one_sign(means: pd.Series) -> bool:
    return bool((means > 0).all() or (means <= 0).all())
