"""The sign of a discontinuous line at a mixed phase: the mixture lasts alone, yet loses ground at a front.

At a continuous line, a mixture that can last also spreads.
"""

import pandas as pd

from spatialpgg.lines.order.verdict import NEARLY_GONE, OrderVerdict

FEWEST_HELD = 2  # values with hysteresis


def order_by_hysteresis(mixture: pd.DataFrame) -> OrderVerdict | None:
    """Return "discontinuous", or None if the `mixture_densities` show no hysteresis."""
    held = hysteresis(mixture)
    if len(held) < FEWEST_HELD:
        return None
    where = f"at {len(held)} values from {held.index.min():g} to {held.index.max():g}"
    evidence = f"{where} a share of {held.min():.2f} or more lasts alone, yet loses at a front"
    return OrderVerdict("discontinuous", evidence)


def hysteresis(mixture: pd.DataFrame) -> pd.Series:
    """Return the densities that the mixture holds at values where it loses against the pure phase, in every seed."""
    lasts_alone = mixture["held"] > NEARLY_GONE
    loses_ground = mixture["from_slab"] < mixture["held"] / 2  # a slab gives it half the lattice
    return mixture.loc[lasts_alone & loses_ground, "held"]
