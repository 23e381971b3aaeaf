"""A dot for each number that a study gives, at the distance of our result from it."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.agreement import FAR, NEAR
from spatialpgg.analysis.rounding import with_error
from spatialpgg.plot.grid import BARS, in_rows, panels
from spatialpgg.plot.labels import as_text
from spatialpgg.plot.legends import add_legend, entries_of
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import Style, colours
from spatialpgg.store.job import Job

NOTE = (
    f"Bars are {NEAR} standard errors. A result agrees if its bar reaches the grey, and differs if {FAR} errors "
    "fall short.\nIt is undecided in between, if its error is too large to confirm the number, or if a run had "
    "not settled."
)


def make_figure(job: Job) -> None:
    (table,) = job.tables()
    save_figure(job, job.settings["name"], lambda: comparison_chart(table))


def comparison_chart(table: pd.DataFrame) -> Figure:
    figure, (ax,) = panels([""], height=1.1 + 0.34 * len(table), has_rows=True)
    draw_differences(ax, table)
    add_legend(figure, entries_of([ax]), NOTE, ncols=4, align="left", title_fontsize="small")
    return figure


def draw_differences(ax: Axes, table: pd.DataFrame) -> None:
    tolerance = table["tolerance"]
    ax.barh(table.index, width=2 * tolerance, height=0.7, left=-tolerance, color="0.88", label="tolerance")
    ax.use_sticky_edges = False
    for verdict, rows in table.groupby("verdict"):
        bars = NEAR * rows["error"].fillna(0)
        ax.errorbar(rows["difference"], rows.index, xerr=bars, linestyle="", label=verdict, **_look(str(verdict)))
    ax.axvline(0, color="black", linewidth=0.6)
    _label_rows(ax, table)
    ax.set_xlabel("ours less theirs")


def _look(verdict: str) -> Style:
    """The colours are those of a phase diagram's lines."""
    orders = colours().orders
    looks = {
        "agrees": {"color": orders["continuous"], "marker": "o"},
        "differs": {"color": orders["discontinuous"], "marker": "X"},
        "undecided": {"color": orders["undecided"], "marker": "d"},
    }
    return BARS | looks[verdict]


def _label_rows(ax: Axes, table: pd.DataFrame) -> None:
    """Say on the left what is compared, and give both numbers on the right."""
    rows = table.to_dict("records")
    in_rows(ax, [f"{as_text(row['claim'])}\n{as_text(row['source'])}" for row in rows])
    numbers = [f"ours {with_error(row['measured'], row['error'])}\ntheirs {row['published']:g}" for row in rows]
    right = ax.secondary_yaxis("right")
    right.set_ticks(table.index, numbers)
    for side in (ax, right):
        side.tick_params(axis="y", length=0, labelsize="small")
