"""The share of cooperators over the planes of a phase diagram."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spatialpgg.plot.design import current_design
from spatialpgg.plot.labels import axis_label
from spatialpgg.plot.legends import add_legend, by_label
from spatialpgg.plot.style import UNSETTLED
from spatialpgg.products.phase_diagram.densities import column_density
from spatialpgg.products.phase_diagram.inset import add_inset
from spatialpgg.products.phase_diagram.layout import empty_panels, note_with_effort
from spatialpgg.products.phase_diagram.plane import Plane
from spatialpgg.products.phase_diagram.strips import PhaseStrip

EVENLY = np.linspace(0, 1, 41)
ACROSS_A_PHASE = EVENLY**2 * (3 - 2 * EVENLY)  # where it is sampled: most densely at its edges
UNSETTLED_LABEL = "not yet stationary: shown is the phase that advances, or the mean over the later half of the runs"


def density_chart(planes: Sequence[Plane]) -> Figure:
    figure, axes = empty_panels(planes)
    for ax, plane in zip(axes, planes, strict=True):
        draw_density(ax, plane)
    game = planes[0].game
    figure.colorbar(density_scale(), ax=axes, shrink=0.6, label=axis_label(game, game.sides.share))

    note = note_with_effort(planes, "Between the simulated values, the map is interpolated.", every_stage=True)
    dot = Line2D([], [], **UNSETTLED, label=UNSETTLED_LABEL)
    dot.set_markersize(5)
    add_legend(figure, by_label([dot]), note, align="left")
    return figure


def density_scale() -> ScalarMappable:
    """Return the colours of the map, for a colour bar."""
    return ScalarMappable(Normalize(0, 1), current_design().colour_map)


def draw_density(ax: Axes, plane: Plane) -> None:
    """Draw on Axes whose limits are set."""
    densities = {step: column_density(plane.game, runs, plane.scanned) for step, runs in plane.columns.items()}
    inset = add_inset(ax, plane)
    _draw_map(ax, plane, densities)
    if inset:
        inset.ax.spines[:].set_color("0.5")
        inset.ax.tick_params(colors="0.55")
        _draw_map(inset.ax, plane, densities)


def _draw_map(ax: Axes, plane: Plane, densities: dict[float, pd.DataFrame]) -> None:
    shares = {step: density[plane.game.sides.share].dropna() for step, density in densities.items()}
    for strip in plane.strips:
        low, high = strip.columns
        _fill_strip(ax, strip, shares[low.step], shares[high.step])
    for step, density in densities.items():
        _mark_unsettled(ax, step, density)


def _fill_strip(ax: Axes, strip: PhaseStrip, low_column: pd.Series, high_column: pd.Series) -> None:
    """Blend the shares of two columns, within each phase. A phase that one of them lacks takes those of the other."""
    colour_map = current_design().colour_map
    way_up = (strip.steps - strip.steps[0]) / np.ptp(strip.steps)
    for left, right in pairwise(strip.edges.T):
        widths = right - left
        x = left[:, None] + ACROSS_A_PHASE * widths[:, None]
        y = np.broadcast_to(strip.steps[:, None], x.shape)
        in_low = _shares_across_phase(low_column, x[0])
        in_high = _shares_across_phase(high_column, x[-1])
        bottom = in_low if widths[0] > 0 else in_high
        top = in_high if widths[-1] > 0 else in_low
        shares = bottom + way_up[:, None] * (top - bottom)
        ax.pcolormesh(x, y, shares, shading="gouraud", cmap=colour_map, vmin=0, vmax=1, rasterized=True)


def _shares_across_phase(column: pd.Series, values: np.ndarray) -> np.ndarray:
    """Interpolate between the runs inside the phase, if it has any, so that a jump at its edge stays sharp."""
    if column.empty:
        return np.full(len(values), np.nan)
    inside = column[(column.index >= values[0]) & (column.index <= values[-1])]
    known = column if inside.empty else inside
    return np.interp(values, known.index, known)


def _mark_unsettled(ax: Axes, step: float, density: pd.DataFrame) -> None:
    """The dots are not clipped, since the first and the last column lie on the frame."""
    left, right = ax.get_xlim()
    bottom, top = ax.get_ylim()
    if bottom <= step <= top:
        is_in_view = (density.index >= left) & (density.index <= right)
        values = density.index[~density["settled"] & is_in_view]
        ax.plot(values, np.full(len(values), step), **UNSETTLED, clip_on=False, in_layout=False, zorder=3)
