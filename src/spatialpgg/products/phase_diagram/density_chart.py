"""The share of cooperators over the planes of a phase diagram."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spatialpgg.plot.labels import axis_label, wrapped
from spatialpgg.products.phase_diagram.boundaries import DIGITS
from spatialpgg.products.phase_diagram.densities import column_density
from spatialpgg.products.phase_diagram.inset import add_inset
from spatialpgg.products.phase_diagram.plane import Panel, effort_behind, planes

ACROSS = np.linspace(0, 1, 41) ** 2 * (3 - 2 * np.linspace(0, 1, 41))  # a phase, most densely at its edges
UNSETTLED: dict = {"color": "#ff5fa2", "marker": ".", "markersize": 2.4, "markeredgewidth": 0, "linestyle": ""}


def density_map(panels: Sequence[Panel]) -> Figure:
    figure, axes = planes(panels)
    scales = [draw_density(ax, panel) for ax, panel in zip(axes, panels, strict=True)]
    figure.colorbar(scales[0], ax=axes, shrink=0.6, label=axis_label(panels[0].game, panels[0].game.sides.share))
    label = "most runs still drift: shown is the side that advances, or the mean of their second half"
    title = f"{effort_behind(panels, every_stage=True)}. Between two columns the map follows the lines."
    if panels[0].game.is_on_graph:  # its file's name may be long
        title = wrapped(title, 100)
    unsettled = Line2D([], [], **UNSETTLED, label=label)
    unsettled.set_markersize(5)
    figure.legend(handles=[unsettled], title=title, loc="outside lower center", frameon=False)
    return figure


def draw_density(ax: Axes, panel: Panel) -> ScalarMappable:
    """On Axes whose limits are set."""
    scale = ScalarMappable(Normalize(0, 1), sns.color_palette("viridis", as_cmap=True))
    share, inset = panel.game.sides.share, add_inset(ax, panel)
    columns = {step: column_density(panel.game, runs, panel.scanned) for step, runs in panel.columns.items()}
    if inset:
        inset[0].spines[:].set_color("0.5")
        inset[0].tick_params(colors="0.55")
    for each in [ax, inset[0]] if inset else [ax]:
        for strip in panel.strips:
            known = [columns[column.step][share].dropna() for column in strip.columns]
            for left, right in pairwise(strip.edges.T):
                x = left[:, None] + ACROSS * (right - left)[:, None]
                low, high = (_within(density, row) for density, row in zip(known, x[[0, -1]], strict=True))
                low, high = (low if right[0] > left[0] else high), (high if right[-1] > left[-1] else low)
                values = low + ((strip.steps - strip.steps[0]) / np.ptp(strip.steps))[:, None] * (high - low)
                y = np.broadcast_to(strip.steps[:, None], x.shape)
                each.pcolormesh(x, y, values, shading="gouraud", cmap=scale.cmap, vmin=0, vmax=1, rasterized=True)
        for step, column in columns.items():
            (left, right), (bottom, top) = each.get_xlim(), each.get_ylim()
            if bottom <= step <= top:  # unclipped, since the first and the last column lie on the frame
                values = column.index[~column["settled"] & (column.index >= left) & (column.index <= right)]
                each.plot(values, np.full(len(values), step), **UNSETTLED, clip_on=False, in_layout=False, zorder=3)
    return scale


def _within(density: pd.Series, values: np.ndarray) -> np.ndarray:
    """Only runs inside the phase count, so that a jump at its edge stays sharp."""
    inside = density[(density.index >= values[0]) & (density.index <= values[-1])]
    inside = inside if len(inside) else density
    return np.interp(values, inside.index, inside) if len(inside) else np.full(len(values), np.nan)


def density_table(panels: Sequence[Panel]) -> pd.DataFrame:
    """One row for each value of each column."""
    game, scanned, stepped = panels[0].game, panels[0].scanned, panels[0].stepped
    columns = [
        column_density(game, runs, scanned).round(DIGITS).reset_index().assign(**panel.fixed, **{stepped: step})
        for panel in panels
        for step, runs in panel.columns.items()
    ]
    return pd.concat(columns)[
        [*panels[0].fixed, stepped, scanned, game.sides.share, "settled", "size", "rounds", "seeds"]
    ]
