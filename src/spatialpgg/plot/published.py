"""The points and lines from elsewhere that a study gives under `figure.points`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from spatialpgg.plot.curves import Curve
from spatialpgg.plot.design import Entry, current_design
from spatialpgg.plot.grid import BARS
from spatialpgg.plot.style import Style

MARKERS = "x+*12"  # which no simulated curve has by default
LINES = ("--", ":", "-.")
POINTS: Style = BARS | {"linestyle": "", "markersize": 5.5, "markeredgewidth": 0.9, "zorder": 4}
LINE_ACROSS: Style = {"linewidth": 0.7, "zorder": 1.5}


def draw_published(ax: Axes, shown: pd.DataFrame, curves: Sequence[Curve] = ()) -> None:
    """Draw those that belong in a panel with these rows of the table, and these curves."""
    entries = current_design().points
    with_points = [entry for entry in entries if "x" in entry.keys and "y" in entry.keys]
    with_lines = [entry for entry in entries if entry not in with_points]
    for index, entry in enumerate(with_points):
        if entry.picks(shown).any():
            style = POINTS | {"marker": MARKERS[index % len(MARKERS)], "color": _colour(entry, curves)}
            _draw_points(ax, entry, style | entry.style)
    for index, entry in enumerate(with_lines):
        if entry.picks(shown).any():
            style = LINE_ACROSS | {"linestyle": LINES[index % len(LINES)], "color": _colour(entry, curves)}
            _draw_lines_across(ax, entry, style | entry.style)


def _colour(entry: Entry, curves: Sequence[Curve]) -> str:
    """Return that of the curves which it names, if they have one colour."""
    colours = {curve.style["color"] for curve in curves if entry.of and entry.picks(curve.rows).any()}
    return colours.pop() if len(colours) == 1 else "black"


def _draw_points(ax: Axes, entry: Entry, style: Style) -> None:
    x = entry.keys["x"]
    for key, name in (("x_error", "xerr"), ("y_error", "yerr")):
        if key in entry.keys:
            style[name] = np.broadcast_to(entry.keys[key], len(x))
    ax.errorbar(x, entry.keys["y"], label=entry.label, **style)


def _draw_lines_across(ax: Axes, entry: Entry, style: Style) -> None:
    lines = [ax.axvline(x, **style) for x in entry.keys.get("x", ())]
    lines += [ax.axhline(y, **style) for y in entry.keys.get("y", ())]
    lines[0].set_label(entry.label)
