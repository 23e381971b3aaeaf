"""A page of the shares of the strategies around each line."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spatialpgg.plot.labels import axis_label
from spatialpgg.plot.style import Style
from spatialpgg.products.diagnostics.evidence import AroundLine
from spatialpgg.products.diagnostics.layout import VERDICT_COLOURS, Sheet, add_legend, empty_cells

NOTE = "The vertical line is the transition. Its band is one standard error."
BAND_COLOUR = "#d4d4d4"
EARLIER_COLOUR = "#cc79a7"
MEAN_MARKERS = "o^sDvP<>"  # of each share in turn
LAST_VALUE_MARKERS = "x+1234|_"
DOTS: Style = {"linestyle": "", "markersize": 3.4, "markeredgewidth": 0.6}
SORTS_OF_MEAN = {
    "all": "mean over seeds, and its standard error",
    "most": "the same over the half or more that settled",
    "earlier": "the same from a coarser search, if stationary",
}
CLOSE_LOOKS: dict[str, Style] = {  # by their start
    "mixture": {"color": "#009e73", "linewidth": 1, "linestyle": "-"},
    "slab": {"color": "#009e73", "linewidth": 1, "linestyle": "--"},
}
CLOSE_LOOK_STARTS = {"mixture": "mixture", "slab": "straight front"}


def shares_page(sheet: Sheet) -> Figure:
    figure, axes = empty_cells(sheet, axis_label(sheet.game, sheet.axis))
    for ax, evidence in zip(axes, sheet.lines, strict=True):
        position = evidence.line[sheet.axis]
        error = evidence.line[f"{sheet.axis}_error"]
        ax.axvspan(position - error, position + error, color=BAND_COLOUR, linewidth=0)
        ax.axvline(position, color="black", linewidth=0.5)
        for index, share in enumerate(sheet.game.shares):
            _draw_share(ax, evidence, sheet.axis, share, index)
        for start, rows in evidence.close.groupby("start"):
            style = CLOSE_LOOKS["slab" if start == "slab" else "mixture"]
            ax.plot(rows[sheet.axis], rows[f"{sheet.game.sides.share}_late"], **style)
    add_legend(figure, sheet, _legend_handles(sheet), 2, NOTE)
    return figure


def _draw_share(ax: Axes, evidence: AroundLine, axis: str, share: str, index: int) -> None:
    """Draw the last values of the runs that drift, and the means over those that have settled."""
    runs = evidence.runs
    drifting = runs[runs[share].isna()]
    ax.plot(drifting[axis], drifting[f"last_{share}"], **_last_value_style(index))

    means = evidence.means
    is_earlier = means["stage"] < runs["stage"].max()
    some_drift = means[f"{share}_settled"] < means["seeds"]
    sorts = np.select([is_earlier, some_drift], ["earlier", "most"], "all")
    for sort, rows in means.groupby(sorts):
        style = _mean_style(index, str(sort))
        mean = rows[share]
        error = rows[f"{share}_error"]
        ax.vlines(rows[axis], mean - error, mean + error, color=style["color"], linewidth=0.6)
        ax.plot(rows[axis], mean, **style)


def _mean_style(index: int, sort: str) -> Style:
    style = DOTS | {"marker": MEAN_MARKERS[index], "color": VERDICT_COLOURS["stationary"], "zorder": 3}
    if sort == "earlier":
        style |= {"color": EARLIER_COLOUR, "zorder": 2}
    if sort == "most":
        style["markerfacecolor"] = "white"
    return style


def _last_value_style(index: int) -> Style:
    return DOTS | {"marker": LAST_VALUE_MARKERS[index], "color": VERDICT_COLOURS["drifting"]}


def _legend_handles(sheet: Sheet) -> list[Artist]:
    handles: list[Artist] = []
    for index, share in enumerate(sheet.game.shares):
        symbol = sheet.game.means[share].symbol
        for sort, meaning in SORTS_OF_MEAN.items():
            handles.append(Line2D([], [], **_mean_style(index, sort), label=f"{symbol}: {meaning}"))
        label = f"{symbol}: last value of an unsettled run, never averaged"
        handles.append(Line2D([], [], **_last_value_style(index), label=label))
    if any(len(evidence.close) for evidence in sheet.lines):
        for start, style in CLOSE_LOOKS.items():
            handles.append(Line2D([], [], **style, label=f"further runs from a {CLOSE_LOOK_STARTS[start]}: later half"))
    return handles
