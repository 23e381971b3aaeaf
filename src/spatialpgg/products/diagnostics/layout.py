"""A page of diagnostics, with a cell for each line of a phase diagram.

The cells are placed by hand: a constrained layout would take longer than drawing them. Only a page with a design of its
own has such a layout.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.effort import effort
from spatialpgg.analysis.rounding import with_error
from spatialpgg.model.game import Game
from spatialpgg.plot import legends
from spatialpgg.plot.design import current_design
from spatialpgg.plot.grid import panels
from spatialpgg.plot.labels import after_graph, equations
from spatialpgg.plot.style import WIDTH, Style
from spatialpgg.products.diagnostics.evidence import AroundLine

# From Okabe and Ito's set, which colour-blind readers can tell apart.
VERDICT_COLOURS = {"absorbed": "#000000", "stationary": "#0072b2", "drifting": "#e69f00"}

ACROSS = 3  # cells
ASPECT = 0.85  # the height of a cell, over its width
# Inches of a cell around its plot.
LEFT = 0.42
RIGHT = 0.14
TOP = 0.42
BOTTOM = 0.26
# Inches for the labels and the legend that all cells share.
MARGIN = 0.25
HEAD = 0.25
FOOT = 1.0
SMALL_LEGEND: Style = {"borderaxespad": 0, "fontsize": "small", "title_fontsize": "small", "labelspacing": 0.2}


class Sheet(NamedTuple):
    """What one page shows."""

    game: Game
    axis: str  # the scanned parameter
    lines: Sequence[AroundLine]
    heading: str = ""


def empty_cells(sheet: Sheet, xlabel: str) -> tuple[Figure, list[Axes]]:
    """Return a page with a titled plot for each line."""
    if sheet.lines and not current_design().is_usual:
        return _designed_cells(sheet, xlabel)
    count = len(sheet.lines)
    across = max(1, min(count, ACROSS))
    down = max(1, math.ceil(count / across))
    cell_width = (WIDTH - MARGIN) / across
    cell_height = min(3.0, cell_width * ASPECT)
    foot = FOOT + 0.3 * (len(sheet.game.shares) - 1)  # the legend has rows for each share
    height = foot + down * cell_height + HEAD
    figure = Figure((WIDTH, height))
    if not sheet.lines:
        figure.set_figwidth(current_design().width)
        figure.text(0.5, 0.6, "The phase diagram has no line.", ha="center")
        return figure, []

    figure.text(0.5, 1 - 0.08 / height, _heading(sheet), ha="center", va="top")
    plot_width = cell_width - LEFT - RIGHT
    plot_height = cell_height - TOP - BOTTOM
    axes = []
    for index, evidence in enumerate(sheet.lines):
        row, column = divmod(index, across)
        left = MARGIN + column * cell_width + LEFT
        bottom = foot + (down - 1 - row) * cell_height + BOTTOM
        ax = figure.add_axes((left / WIDTH, bottom / height, plot_width / WIDTH, plot_height / height))
        ax.set_title(_title(sheet, evidence), loc="right", fontsize="medium", y=1, pad=3)
        _set_up_plot(ax)
        axes.append(ax)

    figure.supxlabel(xlabel, y=(foot - 0.15) / height, fontsize="medium")
    figure.supylabel(_share_label(sheet), x=0.06 / WIDTH, y=(1 + foot / height) / 2, fontsize="medium")
    return figure, axes


def _designed_cells(sheet: Sheet, xlabel: str) -> tuple[Figure, list[Axes]]:
    titles = [_title(sheet, evidence) for evidence in sheet.lines]
    figure, axes = panels(titles, ACROSS, height=2.2, footer=FOOT)
    for ax in axes:
        ax.set(xlabel=xlabel, ylabel=_share_label(sheet))
        _set_up_plot(ax)
    return figure, axes


def _share_label(sheet: Sheet) -> str:
    symbols = ", ".join(sheet.game.means[share].symbol for share in sheet.game.shares)
    return f"share of sites {symbols}"


def add_legend(figure: Figure, sheet: Sheet, handles: list[Artist], columns: int, title: str) -> None:
    """A page without plots gets none."""
    if not figure.axes:
        return
    if current_design().is_usual:
        figure.legend(handles=handles, title=title, loc="lower center", ncols=columns, frameon=False, **SMALL_LEGEND)
    else:
        legends.add_legend(figure, legends.by_label(handles), f"{_heading(sheet)} {title}", columns, **SMALL_LEGEND)


def _heading(sheet: Sheet) -> str:
    lines = pd.DataFrame(evidence.line for evidence in sheet.lines)
    return f"{sheet.heading}{after_graph(sheet.game, effort(lines, sheet.game.size_symbol))}."


def _title(sheet: Sheet, evidence: AroundLine) -> str:
    line = evidence.line
    fixed = equations(sheet.game, {name: line[name] for name in sheet.game.axes if name != sheet.axis})
    position = with_error(line[sheet.axis], line[f"{sheet.axis}_error"])
    return f"{fixed}: {line['below']} to {line['above']}\n{position}, {line['order']}"


def _set_up_plot(ax: Axes) -> None:
    ax.tick_params(length=2.5, pad=2, width=0.6)
    ax.spines[:].set_linewidth(0.6)
    ax.ticklabel_format(useOffset=False)
    for side in (ax.xaxis, ax.yaxis):
        side.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
