"""The lattice sizes, rounds and seeds behind a result, in words."""

from collections.abc import Iterable

import pandas as pd

EFFORT = ("size", "rounds", "seeds")


def extent(values: Iterable[float]) -> str:
    """As in "80" or "62 to 240". A count of 0 stands for a row without a value, and is left out if there are others."""
    found = {int(value) for value in values}
    found = found - {0} or found
    return " to ".join(map(str, sorted({min(found), max(found)}))) if found else ""


def effort(table: pd.DataFrame, symbol: str = "L") -> str:
    size, rounds, seeds = (extent(table[key]) for key in EFFORT)
    return f"{symbol} = {size}, {rounds} rounds, {seeds} seed{'s' * (seeds != '1')}"
