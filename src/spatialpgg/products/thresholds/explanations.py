"""Why a line was not placed as asked, and what to change: one sentence each."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.lines.column import Line
from spatialpgg.lines.contest.regions import is_by_contests, regions_of
from spatialpgg.lines.threshold.fits import FEWEST_VALUES
from spatialpgg.lines.threshold.values import default_reach, is_beyond, mixed_side
from spatialpgg.model.game import Game


def in_unresolved(runs: pd.DataFrame, axis: str) -> str:
    """The widest region in which contests have left room for the line, if any."""
    regions = [each for each in regions_of(runs, axis) if each.why] if is_by_contests(runs) else []
    widest = max(regions, key=lambda each: each.last - each.first, default=None)
    return (
        f"No line was found, and {axis} from {widest.first:g} to {widest.last:g} is unresolved. {widest.why}"
        if widest
        else ""
    )


def no_line(game: Game, job: Mapping[str, Any], lowest: str, values: pd.Series) -> str:
    axis, beyond = job["scan"]["axis"], is_beyond(game, lowest, job["line"])
    who = game.sides.others_in_words if job["line"] == "survival" else game.sides.defectors_in_words
    fate = "survive" if beyond == (job["line"] == "survival") else "die out"
    way = game.parameters[axis].helps * (-1 if beyond else 1)
    if way < 0 and values.min() == 0:
        others = [name for name, each in game.parameters.items() if each.helps and name != axis]
        verbs = ["lower" if (game.parameters[name].helps > 0) == beyond else "raise" for name in others]
        change = " or ".join(f"{verb} {name}" for verb, name in zip(verbs, others, strict=True))
    else:
        change = {1: "raise the upper end of", -1: "lower the lower end of", 0: "widen"}[way] + " scan.range"
    return f"The {who} {fate} at every {axis} from {values.min():g} to {values.max():g}, so there is no line; {change}."


def unsuited(game: Game, method: str, line: Line) -> str:
    of_mixtures = "onset" if game.is_on_graph else "onset or decay"
    has, other = ("a mixed phase", of_mixtures) if mixed_side(game, line) else ("no mixed phase", "front")
    return (
        f"The line between {line.below} and {line.above} borders on {has}, which the method {method} does not suit, "
        f"so the position is the scan's; set method to {other}."
    )


def no_fit(job: Mapping[str, Any], line: Line, data: np.ndarray, last: np.ndarray) -> str:
    """`data` is what the fit was given, and `last` the last value of the series behind it, both over (value, seed)."""
    method, means = job["method"], pd.DataFrame(data).mean(axis=1).dropna()
    wider = f"raise reach above {job.get('reach') or default_reach(line, method):g}"
    few, one_sign = len(means) < FEWEST_VALUES, (means > 0).all() or (means <= 0).all()
    if method == "onset":
        fewer = f"fewer than {FEWEST_VALUES} values are left to fit"
        if not few:
            return f"The settled densities follow no power law that ends near them; {wider}, or raise seeds."
        if len(data) <= FEWEST_VALUES + 1:
            return f"The values nearest the line never settle, so {fewer}; raise points."
        if (last > 0).all(axis=1).sum() < FEWEST_VALUES:
            return f"The minority died out in runs near the line, so {fewer}; {wider}, or raise size."
        return f"The density near the line still drifts, so {fewer}; {wider}, or raise rounds."
    if method == "front":
        if few:
            return "The runs ended, or their two fronts met, before a velocity could be taken; raise rounds and size."
        if one_sign:
            return f"The front moves the same way at every value, so it stands still at none; {wider}."
        return "The front's velocity is too noisy to cross zero just once; raise seeds, rounds or size."
    if few:
        return "The runs are too short to show a decay; raise rounds."
    if not last.any():
        return f"The minority died out in every run; raise size, or {wider}."
    if one_sign:
        return f"The density falls {'slower' if means.max() > 0 else 'faster'} than critically at every value; {wider}."
    return f"The decay is too noisy to show where it is critical; raise size or seeds, or {wider}."
