"""The lattice sizes, rounds and seeds behind a result, in words."""

from collections.abc import Iterable

import pandas as pd

EFFORT = ("size", "rounds", "seeds")


def extent(values: Iterable[float]) -> str:
    """Return the range of some counts, as in "80" or "62 to 240".

    A count of 0 stands for a row without a value, and is left out if there are others.
    """
    counts = {int(value) for value in values}
    if len(counts) > 1:
        counts.discard(0)
    if not counts:
        return ""
    if len(counts) == 1:
        return str(counts.pop())
    return f"{min(counts)} to {max(counts)}"


def effort(table: pd.DataFrame, symbol: str = "L") -> str:
    """Return the effort behind a table's rows, as in "L = 62 to 240, 5000 rounds, 4 seeds"."""
    size = extent(table["size"])
    rounds = extent(table["rounds"])
    seeds = extent(table["seeds"])
    noun = "seed" if seeds == "1" else "seeds"
    return f"{symbol} = {size}, {rounds} rounds, {seeds} {noun}"
