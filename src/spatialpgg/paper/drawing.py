"""What the charts of the paper's own products share."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.plot.grid import BARS, dodged, look
from spatialpgg.plot.labels import (
    cases,
)

BAND: dict[str, Any] = {"color": "0.9", "linewidth": 0, "zorder": 0}
BOUNDS = "Shaded are the bounds that we take as reasonable."


def draw_dots(ax: Axes, table: pd.DataFrame, value: str, keys: list[str]) -> None:
    found = list(cases(ADAPTIVE, table, keys))
    for index, (label, rows) in enumerate(found):
        place, style = rows["place"] + dodged(index, len(found)), look(index, len(found))
        ax.errorbar(rows[value], place, xerr=rows["error"].fillna(0), linestyle="", label=label, **style, **BARS)
