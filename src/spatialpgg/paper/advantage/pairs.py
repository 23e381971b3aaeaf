"""Set each adaptive threshold against the steady one at the same fine, and against that at the same cost."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import pandas as pd

from spatialpgg.analysis.agreement import FAR
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.store.tables import records

Better = Literal["adaptive", "steady", "unclear", "both", "neither", "unmatched"]

ROUNDING = 1e-9  # in r
MOST = 0.5  # of the seeds
OF_ADAPTIVE_RUNS = ("start", "reading", "alpha", "delta", "noise", "size", "rounds")
MEANINGS = {name: ADAPTIVE.conditions[name] for name in OF_ADAPTIVE_RUNS} | {
    "delta": "fine of the adaptive model, per unit of punishing activity",
    "seeds": "number of seeds of the adaptive model",
    "equal": "what the two models have in common: the fine, or the cost per C-D bond and round",
    "steady_delta": "fine of the steady model; at equal cost it is interpolated",
    "adaptive_r": "lowest r at which adaptive punishment sustains cooperation: the middle of its interval",
    "steady_r": "the same for steady punishment",
    "advantage": "steady_r less adaptive_r, so positive where adaptive punishment is better",
    "margin": "how far the steps in r, unfinished runs, the lattice and the interpolation could move it",
    "error": "its standard error over seeds",
    "is_bound": "whether a threshold lies beyond the range of r, so that the true advantage is further from 0",
    "is_unpunished": "whether the steady punishers die out at their threshold in most seeds, and leave C and D",
    "better": (
        f"adaptive or steady, if the advantage is {FAR} errors beyond the margin; else unclear; both or neither, if "
        "they sustain cooperation at every r tried or at none; unmatched, if no steady fine tried has that cost"
    ),
}


class Threshold(NamedTuple):
    delta: float
    low: float
    high: float
    error: float
    allowance: float  # for the lattice and the interpolation, beyond both ends
    cost: float
    cost_error: float
    unpunished: float

    @classmethod
    def of(cls, row: dict[str, Any]) -> "Threshold":
        """Take it from a row of `brackets`."""
        values = row | {"allowance": row["size_shift"]}
        return cls(*(values[name] for name in cls._fields))

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2 + self.allowance


UNMATCHED = Threshold(*[math.nan] * len(Threshold._fields))


def compare_models(brackets: pd.DataFrame) -> pd.DataFrame:
    """Return two rows for each adaptive threshold on a start's largest lattice, with the columns of MEANINGS."""
    rows = []
    for _, sweeps in on_largest_lattice(brackets).groupby(["start", "alpha"]):
        by_fine = records(sweeps.sort_values("delta"))
        steady = {row["delta"]: Threshold.of(row) for row in by_fine if row["punishment"] == "steady"}
        for row in by_fine:
            if row["punishment"] == "adaptive":
                same_cost = at_equal_cost(Threshold.of(row), list(steady.values()))
                rows.append(_compare(row, steady[row["delta"]], equal="fine"))
                rows.append(_compare(row, same_cost, equal="cost"))
    return pd.DataFrame(rows)[list(MEANINGS)]


def on_largest_lattice(brackets: pd.DataFrame) -> pd.DataFrame:
    """Keep for each start the largest lattice on which both models were played."""
    adaptive = brackets[brackets["punishment"] == "adaptive"]
    largest = adaptive.groupby("start")["size"].max()
    return brackets[brackets["size"] == brackets["start"].map(largest)]


def at_equal_cost(adaptive: Threshold, steady: Sequence[Threshold]) -> Threshold:
    """Return the lowest steady threshold at the adaptive one's cost. `steady` is in the order of the fines.

    A heavy fine thins out the punishers who pay for it, so several fines can have the same cost.
    """
    matches = []
    for neighbours in pairwise(steady):
        cheaper, dearer = sorted(neighbours, key=lambda threshold: threshold.cost)
        if cheaper.cost <= adaptive.cost <= dearer.cost and cheaper.cost < dearer.cost:
            matches.append(_interpolate(adaptive, cheaper, dearer))
    return min(matches, key=lambda threshold: threshold.middle, default=UNMATCHED)


def _interpolate(adaptive: Threshold, cheaper: Threshold, dearer: Threshold) -> Threshold:
    """Return the steady threshold between those of two fines, at the adaptive one's cost."""
    weight = (adaptive.cost - cheaper.cost) / (dearer.cost - cheaper.cost)
    between = Threshold(*(start + weight * (end - start) for start, end in zip(cheaper, dearer, strict=True)))

    step = abs(dearer.middle - cheaper.middle)
    bend = weight * (1 - weight) * step  # the furthest that a monotonic parabola strays from its chord
    slope = step / (dearer.cost - cheaper.cost)
    error_from_costs = slope * math.hypot(adaptive.cost_error, between.cost_error)
    error = math.hypot(between.error, error_from_costs)
    return between._replace(error=error, allowance=between.allowance + bend)


def _compare(row: dict[str, Any], steady: Threshold, equal: str) -> dict[str, Any]:
    adaptive = Threshold.of(row)
    advantage = steady.middle - adaptive.middle
    margin = adaptive.margin + steady.margin
    error = math.hypot(adaptive.error, steady.error)

    below_range = [threshold.high <= row["lowest_r"] + ROUNDING for threshold in (adaptive, steady)]
    above_range = [threshold.low >= row["highest_r"] - ROUNDING for threshold in (adaptive, steady)]

    better: Better = "unclear"
    if steady is UNMATCHED:
        better = "unmatched"
    elif all(below_range):
        better = "both"
    elif all(above_range):
        better = "neither"
    elif abs(advantage) > margin + FAR * error + ROUNDING:
        better = "adaptive" if advantage > 0 else "steady"

    return row | {
        "equal": equal,
        "steady_delta": steady.delta,
        "adaptive_r": adaptive.middle,
        "steady_r": steady.middle,
        "advantage": advantage,
        "margin": margin,
        "error": error,
        "is_bound": any(below_range) or any(above_range),
        "is_unpunished": steady.unpunished > MOST,
        "better": better,
    }
