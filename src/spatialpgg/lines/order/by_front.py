"""The sign of a discontinuous line between pure phases: their front stays sharp, and changes its direction there."""

import numpy as np
import pandas as pd

from spatialpgg.lines.line import Line
from spatialpgg.lines.order.verdict import OrderVerdict
from spatialpgg.lines.slab.positions import over_values_and_seeds
from spatialpgg.model.game import Game

NEAREST = 8  # values around a line whose fronts are examined
MOST_WIDENING = 1.05  # the factor by which the bonds across a sharp front may grow during its life


def order_by_front(game: Game, line: Line, runs: pd.DataFrame, axis: str) -> OrderVerdict:
    """Return "discontinuous" or "undecided", from the runs of the last stage."""
    offsets = np.unique(runs[axis]) - line.position
    nearest = np.sort(np.argsort(np.abs(offsets), kind="stable")[:NEAREST])

    phases = over_values_and_seeds(runs, axis, "phase")[nearest].astype(str)
    is_mixed = np.char.find(phases, "+") >= 0
    if line.unresolved or (is_mixed.mean(axis=1) > 0.5).any():
        return OrderVerdict("undecided", "there may be a mixed phase, too thin to resolve")

    velocities = over_values_and_seeds(runs, axis, "front_velocity")[nearest]
    seeds = velocities.shape[1]
    if seeds < 2 or len(nearest) < 4 or np.isnan(velocities).any():
        return OrderVerdict("undecided", "too few fronts lasted")

    widening = over_values_and_seeds(runs, axis, "front_widening")[nearest].mean()
    if widening > MOST_WIDENING:
        return OrderVerdict("undecided", f"the front grows {widening - 1:.0%} wider, so a mixed phase may be forming")

    expected_sign = 1 if line.below == game.sides.defectors else -1
    if not _passes_through_zero(offsets[nearest], velocities, expected_sign):
        return OrderVerdict("undecided", "the front's velocity does not clearly pass through zero")
    return OrderVerdict("discontinuous", "the front's velocity passes through zero, and the front keeps its width")


def _passes_through_zero(offsets: np.ndarray, velocities: np.ndarray, expected_sign: int) -> bool:
    """Whether straight lines through each seed's velocities cross zero, with a slope of three standard errors."""
    slopes, at_line = np.polyfit(offsets, velocities, 1)
    seeds = len(slopes)
    is_flat = slopes.mean() * expected_sign <= 3 * slopes.std(ddof=1) / np.sqrt(seeds)
    at_both_ends = at_line.mean() + slopes.mean() * offsets[[0, -1]]
    keeps_its_sign = at_both_ends.prod() >= 0
    return not (is_flat or keeps_its_sign)
