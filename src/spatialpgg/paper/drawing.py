"""What the charts of the paper's own products share."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.plot.grid import BARS, dodged, look
from spatialpgg.plot.labels import cases

BOUNDS_STYLE: dict[str, Any] = {"color": "0.9", "linewidth": 0, "zorder": 0}
BOUNDS_NOTE = "Shaded are the bounds that we take as reasonable."


def draw_dots(ax: Axes, table: pd.DataFrame, column: str, keys: Sequence[str]) -> None:
    """Draw a column's values along x, each in the row that the column `place` gives.

    Each combination of the keys has its own look, and its own height within a row.
    """
    labelled = list(cases(ADAPTIVE, table, keys))
    for index, (label, rows) in enumerate(labelled):
        heights = rows["place"] + dodged(index, len(labelled))
        errors = rows["error"].fillna(0)
        style = look(index, len(labelled))
        ax.errorbar(rows[column], heights, xerr=errors, linestyle="", label=label, **style, **BARS)


def percent_tick(share: float, _position: float | None = None) -> str:
    """Label a tick with only the digits that it needs, as a logarithmic axis wants."""
    return f"{100 * share:g}%"
