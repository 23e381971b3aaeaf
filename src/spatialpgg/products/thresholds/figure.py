"""The chart of a line's positions. Which of three layouts it takes depends on how the cases differ."""

from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spatialpgg.model.game import Game
from spatialpgg.plot.axes import BESIDE
from spatialpgg.plot.footer import ERRORS, add_footer
from spatialpgg.plot.grid import look, panels
from spatialpgg.plot.labels import case_names, cases
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.saving import save_chart
from spatialpgg.products.thresholds.panels import (
    best_rows,
    case_keys,
    draw_against_size,
    draw_points,
    draw_positions,
    own_look,
)
from spatialpgg.products.thresholds.product import Thresholds
from spatialpgg.store.job import Job

MOST_WITH_OWN_PANELS = 8  # cases
MOST_TOGETHER = 12  # cases whose points share a panel; more would be a thicket
LEGEND_ROW = 0.09  # of the height of a panel
LARGEST_LEGEND = 0.5
NOTE = "Bars on a position are its whole standard error at that size; other bars are one standard error over seeds."


class _Measured(NamedTuple):
    game: Game
    axis: str  # the scanned parameter
    lines: pd.DataFrame  # the position for each case, size and run length
    points: pd.DataFrame  # the data that placed each


def make_figure(job: Job) -> None:
    product = Thresholds.from_settings(job.settings)
    lines, points = map(product.chart_table, job.tables())
    axis = product.scan.axis
    save_chart(job, lambda: thresholds_chart(product.chart_game, lines, points, axis, product.method))


def draw_panel(ax: Axes, product: Thresholds, table: pd.DataFrame) -> None:
    game = product.chart_game
    axis = product.scan.axis
    best = best_rows(game, table)
    if len(best) == 1 and table["size"].nunique() > 1:
        draw_against_size(game, ax, table, axis)
        ax.legend(frameon=False)
    else:
        draw_positions(game, ax, best, axis)


def thresholds_chart(game: Game, lines: pd.DataFrame, points: pd.DataFrame, axis: str, method: str) -> Figure:
    note = NOTE
    if method == "onset" and points["mean"].isna().any():
        note += " Values at which a run died out or the density still drifts are left out."

    keys = case_keys(game, lines)
    case_count = len(case_names(game, lines, keys))
    if lines["size"].nunique() > 1 and case_count <= MOST_WITH_OWN_PANELS:
        return _chart_of_sizes(_Measured(game, axis, lines, points), note)

    best = best_rows(game, lines)
    on_largest = _Measured(game, axis, lines, points.merge(best[[*keys, "size"]]))
    beside_start = [key for key in keys if key != "start"]
    no_axis_shows_starts = "start" in keys and len(beside_start) > 1
    if no_axis_shows_starts and len(case_names(game, on_largest.points, beside_start)) <= MOST_WITH_OWN_PANELS:
        return _chart_of_starts(on_largest, beside_start)
    return _chart_of_positions(on_largest, note, with_points=case_count <= MOST_TOGETHER)


def _chart_of_sizes(measured: _Measured, note: str) -> Figure:
    """Each case has a row: its position against the size, beside the points that placed it."""
    game, axis, lines, points = measured
    keys = case_keys(game, lines)
    titles = []
    for name in case_names(game, lines, keys):
        titles += [name, name]
    figure, axes = panels(titles, height=2.4)

    for ax, (_, rows) in zip(axes[::2], cases(game, lines, keys), strict=True):
        draw_against_size(game, ax, rows, axis)
        _make_room_for_legend(ax)
    beside = zip(axes[1::2], cases(game, lines, keys), cases(game, points, keys), strict=True)
    for ax, (_, rows), (_, its_points) in beside:
        draw_points(game, ax, rows, its_points, axis)
        ax.set_label(BESIDE)

    for ax in axes:
        _, labels = ax.get_legend_handles_labels()
        if labels:
            ax.legend(fontsize="x-small", frameon=False, loc="upper left" if ax.get_yscale() == "log" else "best")
    _add_footer(game, figure, lines.drop(columns="rounds"), note, lines)
    return figure


def _make_room_for_legend(ax: Axes) -> None:
    """Raise the top of a panel. Lines that go right across it leave a legend no other place."""
    _, labels = ax.get_legend_handles_labels()
    share_of_legend = min(LEGEND_ROW * len(labels), LARGEST_LEGEND)
    bottom, top = ax.get_ylim()
    ax.set_ylim(top=bottom + (top - bottom) / (1 - share_of_legend))


def _chart_of_starts(measured: _Measured, panel_keys: list[str]) -> Figure:
    """Cases that differ only in their start share a panel, with their points and a band at each position."""
    game, axis, lines, points = measured
    keys = case_keys(game, lines)
    best = best_rows(game, lines)
    figure, axes = panels(case_names(game, points, panel_keys), across=3, height=2.5)
    for ax, (_, its_points) in zip(axes, cases(game, points, panel_keys), strict=True):
        rows = best.merge(its_points[keys].drop_duplicates())
        draw_points(game, ax, rows, its_points, axis)
        for index, (position, error) in enumerate(zip(rows["position"], rows["error"], strict=True)):
            style = look(index, len(rows)) | own_look(rows.iloc[[index]])
            ax.axvspan(position - error, position + error, color=style["color"], alpha=0.3, linewidth=0)
        draw_published(ax, rows)
        ax.xaxis.set_major_locator(MaxNLocator(3))
    _add_footer(game, figure, best, f"A band is a position with its whole standard error. {ERRORS}", lines)
    return figure


def _chart_of_positions(measured: _Measured, note: str, with_points: bool) -> Figure:
    """All positions share a panel, and all points another."""
    game, axis, lines, points = measured
    best = best_rows(game, lines)
    if with_points:
        figure, (ax, beside) = panels(["", ""], height=2.9)
        draw_points(game, beside, best, points, axis)
        beside.set_label(BESIDE)
    else:
        figure, (ax,) = panels([""], height=4.2)
    draw_positions(game, ax, best, axis)
    _add_footer(game, figure, best, note, lines)
    return figure


def _add_footer(game: Game, figure: Figure, shown: pd.DataFrame, note: str, lines: pd.DataFrame) -> None:
    """Name no start under a scan, since runs from other starts may have placed its line."""
    if (lines["method"] == "scan").all():
        shown = shown.drop(columns="start", errors="ignore")
    add_footer(game, figure, shown, note, whole=lines)
