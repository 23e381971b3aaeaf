"""Further runs around a line whose order the scan has left open, and the hysteresis that they may show.

They go from a slab, as the scan does, and from a mixture that fills the lattice. See docs/methods.md.
"""

import pandas as pd

from spatialpgg.analysis.phases import sides_of
from spatialpgg.analysis.stationarity import drifts
from spatialpgg.lines.column import Line
from spatialpgg.model.description import Parameter
from spatialpgg.model.game import Game

# In thirds of the line's error, towards the side on which the vanishing players live. These fill 16 lanes.
OFFSETS = (-9, -7, -5, -4, -3, -2, -1, 0, 1, 2, 4, 6, 8, 11, 15, 20)
LEAST_SIZE = 20  # a smaller mixture may start with no defector at all, and so last for ever
WIDER = 5  # the factor on these, if the mixture settles at too few of them
NEARLY_GONE = 0.05  # a density below this needs no extrapolation to zero, and is no jump


def vanishing_side(game: Game, line: Line) -> tuple[str, int] | None:
    """The side that dies out at the line, and 1 if it lives above it, else -1. Of two, not the defectors'."""
    below, above = sides_of(game, line.below), sides_of(game, line.above)
    side = min(below ^ above, key=lambda side: side == game.sides.defectors, default=None)
    return None if side is None else (side, 1 if side in above else -1)


def mixture_start(game: Game, side: str) -> str:
    """The more defectors the start holds, the more cooperators die of fighting them before a mixture has formed."""
    return f"random {game.sides.defectors}={0.1 if side == game.sides.defectors else 0.01}"


def values_around(parameter: Parameter, line: Line, sign: int, widening: int = 1) -> tuple[float, ...]:
    spacing = float(f"{line.error / 3:.1g}")
    values = (
        float(f"{(round(line.position / spacing) + sign * widening * offset) * spacing:.12g}") for offset in OFFSETS
    )
    return tuple(sorted(filter(parameter.may_be_scanned_at, values)))


def runs_of(column: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Those of its close looks. Of a run that was made longer, only the longer counts."""
    close = column[column["stage"] < 0].sort_values("rounds", kind="stable")
    return close.drop_duplicates([axis, "start", "seed"], keep="last")


def densities(game: Game, line: Line, runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Of the vanishing side, by value, from the runs of a close look. Empty if the line has had none.

    `held` is the density at which the mixture has settled, or NaN; `from_slab` the most that any slab ends with.
    """
    if not (vanishing := vanishing_side(game, line)) or not (runs["stage"] < 0).any():
        return pd.DataFrame(columns=["held", "error", "from_slab"], dtype=float)
    side, sign = vanishing
    runs = runs_of(runs, axis)
    runs = runs[
        runs[axis].isin(
            [value for widening in (1, WIDER) for value in values_around(game.parameters[axis], line, sign, widening)]
        )
    ]
    shares = runs.set_index(axis)[[f"{game.sides.share}_{when}" for when in ("early", "late", "last")]]
    shares = (1 - shares if side == game.sides.defectors else shares).set_axis(["early", "late", "last"], axis=1)
    mixed, slab = (shares[(runs["start"] == start).to_numpy()] for start in (mixture_start(game, side), "slab"))
    seeds = mixed.groupby(axis)
    early, late = seeds["early"].mean(), seeds["late"].mean()
    held = late.where((seeds["last"].min() > 0) & ~drifts(early, late))
    return pd.DataFrame({"held": held, "error": seeds["late"].sem(), "from_slab": slab.groupby(axis)["last"].max()})


def hysteresis(found: pd.DataFrame) -> pd.Series:
    """The densities that the mixture holds at values where it loses ground against the pure phase, in every seed.

    A slab gives the mixture half the lattice. At a continuous line, a mixture that can last also spreads.
    """
    return found.loc[(found["held"] > NEARLY_GONE) & (found["from_slab"] < found["held"] / 2), "held"]
