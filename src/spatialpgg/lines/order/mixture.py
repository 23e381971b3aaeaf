"""The mixture next to a line, as a close look sees it: at which values it is run, from which start, and its density."""

from typing import NamedTuple

import pandas as pd

from spatialpgg.analysis.phases import sides_of
from spatialpgg.analysis.stationarity import drifts
from spatialpgg.lines.batches import short_decimal
from spatialpgg.lines.column import extra_runs_in
from spatialpgg.lines.line import Line
from spatialpgg.model.description import Parameter
from spatialpgg.model.game import Game

# In thirds of the line's error, towards the side on which the vanishing players live. These fill 16 lanes.
OFFSETS = (-9, -7, -5, -4, -3, -2, -1, 0, 1, 2, 4, 6, 8, 11, 15, 20)
WIDER = 5  # the factor on these, if the mixture settles at too few of them


class Vanishing(NamedTuple):
    """The players who die out at a line."""

    are_defectors: bool  # else they are all the others
    side: int  # 1 if they live above the line, else -1


def vanishing_at(game: Game, line: Line) -> Vanishing | None:
    """Return who dies out at the line, if either side does. Between pure phases both do, and the others count."""
    sides_above = sides_of(game, line.above)
    changing = sides_of(game, line.below) ^ sides_above
    if not changing:
        return None
    defectors = game.sides.defectors
    (who,) = (changing - {defectors}) or changing
    return Vanishing(are_defectors=who == defectors, side=1 if who in sides_above else -1)


def mixture_start(game: Game, are_defectors_vanishing: bool) -> str:
    """Return the start from which a mixture fills the lattice.

    The more defectors it holds, the more cooperators die of fighting them before a mixture has formed.
    """
    share_of_defectors = 0.1 if are_defectors_vanishing else 0.01
    return f"random {game.sides.defectors}={share_of_defectors}"


def values_around(parameter: Parameter, line: Line, side: int, widening: int = 1) -> tuple[float, ...]:
    """Return the values of a close look. Most lie on the given side of the line."""
    spacing = float(f"{line.error / 3:.1g}")
    centre = round(line.position / spacing)
    values = [short_decimal((centre + side * widening * offset) * spacing) for offset in OFFSETS]
    return tuple(sorted(filter(parameter.may_be_scanned_at, values)))


def mixture_densities(game: Game, line: Line, column: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Return the density of the vanishing players at each value of a close look. It is empty if there was none.

    `held` is the density at which the mixture has settled, or NaN, and `error` is its standard error.
    `from_slab` is the most that any slab ends with.
    """
    vanishing = vanishing_at(game, line)
    if vanishing is None or not (column["stage"] < 0).any():
        return no_mixture_densities()
    parameter = game.parameters[axis]
    values = values_around(parameter, line, vanishing.side) + values_around(parameter, line, vanishing.side, WIDER)
    extra_runs = extra_runs_in(column, axis)
    runs = extra_runs[extra_runs[axis].isin(values)].set_index(axis)

    moments = ["early", "late", "last"]
    densities = runs[[f"{game.sides.share}_{moment}" for moment in moments]].set_axis(moments, axis=1)
    if vanishing.are_defectors:
        densities = 1 - densities
    mixture = mixture_start(game, vanishing.are_defectors)
    from_mixture = densities[runs["start"].to_numpy() == mixture].groupby(axis)
    from_slab = densities[runs["start"].to_numpy() == "slab"].groupby(axis)

    early = from_mixture["early"].mean()
    late = from_mixture["late"].mean()
    lives_in_every_seed = from_mixture["last"].min() > 0
    held = late.where(lives_in_every_seed & ~drifts(early, late))
    return pd.DataFrame({"held": held, "error": from_mixture["late"].sem(), "from_slab": from_slab["last"].max()})


def no_mixture_densities() -> pd.DataFrame:
    return pd.DataFrame(columns=["held", "error", "from_slab"], dtype=float)
