"""The chart of the kind `costs`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.bounds import SMALL_SHARES
from spatialpgg.paper.drawing import BAND, BOUNDS, draw_dots
from spatialpgg.plot.grid import BARS, in_rows, look, panels, sizes_on_x
from spatialpgg.plot.labels import (
    ERRORS,
    MOST_CASES,
    add_footer,
    axis_label,
    cases,
    in_two_lines,
    left_out,
    mark_if_empty,
    varying,
)
from spatialpgg.plot.saving import save_chart
from spatialpgg.products.base import Settings
from spatialpgg.store.job import Job


def costs_chart(table: pd.DataFrame) -> Figure:
    if "time" in table:
        return _costs_in_time(table)
    found = list(cases(ADAPTIVE, table, varying(ADAPTIVE, table, "punishment", "rounds")))
    figure, (ax,) = panels([""], height=0.9 + 0.36 * len(found[:MOST_CASES]))
    draw_costs(ax, pd.concat(rows for _, rows in found[:MOST_CASES]))
    note = f"Both are summed while there are defectors, and players who could punish. {ERRORS}{left_out(found)}"
    add_footer(ADAPTIVE, figure, table, note)
    return figure


def _costs_in_time(table: pd.DataFrame) -> Figure:
    figure, (course, final) = panels(["on the largest lattice", "after all rounds"], height=3.2)
    draw_costs(course, table)
    ends = table.sort_values("time", kind="stable").groupby(list(ADAPTIVE.conditions), sort=False).tail(1).sort_index()
    found = list(cases(ADAPTIVE, ends, varying(ADAPTIVE, table, "size", "rounds")))
    for index, (_, rows) in enumerate(found):
        rows = rows.sort_values("size")
        final.errorbar(rows["size"], rows["cost_share"], rows["error"].fillna(0), **look(index, len(found)), **BARS)
    sizes_on_x(final, sorted(set(ends["size"]), reverse=True)[:: 1 + ends["size"].nunique() // 6])
    _frame_shares(final, ends["cost_share"], xlabel=axis_label(ADAPTIVE, "size"))
    note = f"Both are summed while there are defectors, in the runs whose cooperators survive. {ERRORS} {BOUNDS}"
    add_footer(ADAPTIVE, figure, table, note)
    return figure


def _draw_costs_in_time(ax: Axes, table: pd.DataFrame) -> None:
    found = list(cases(ADAPTIVE, table, varying(ADAPTIVE, table, "size", "rounds")))
    for index, (name, rows) in enumerate(found):
        rows, style = rows[rows["size"] == rows["size"].max()], look(index, len(found))
        ax.errorbar(rows["time"], rows["cost_share"], rows["error"].fillna(0), label=name, **style, **BARS)
    _frame_shares(ax, table["cost_share"], xlabel="round", xscale="log" if table["time"].min() > 0 else "linear")


def _frame_shares(ax: Axes, shares: pd.Series, **keywords: Any) -> None:
    ax.axhspan(min(SMALL_SHARES), max(SMALL_SHARES), **BAND)
    ax.set(ylabel="cost, as a share of the payoff", yscale="log", **keywords)
    ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    ax.yaxis.set_minor_formatter(lambda share, _: f"{100 * share:g}%" if f"{share:.0e}"[0] == "3" else "")
    mark_if_empty(ax, shares.where(shares > 0), "y")


def draw_costs(ax: Axes, table: pd.DataFrame) -> None:
    if "time" in table:
        return _draw_costs_in_time(ax, table)
    found = list(cases(ADAPTIVE, table, varying(ADAPTIVE, table, "punishment", "rounds")))
    table = pd.concat(rows.assign(place=row) for row, (_, rows) in enumerate(found))
    draw_dots(ax, table, "cost_share", ["punishment"])
    in_rows(ax, [in_two_lines(name) for name, _ in found])
    scale = "log" if table["cost_share"].min() > 0 else "linear"
    ax.set(xlabel="cost of punishing, as a share of the payoff", xscale=scale)
    ax.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    if scale == "log" and np.ptp(np.log10(ax.get_xlim())) < 2:
        ax.xaxis.set_minor_formatter(lambda share, _: f"{100 * share:g}%" if f"{share:.0e}"[0] in "2357" else "")
    mark_if_empty(ax, table["cost_share"], "x")


def make_figure(job: Job) -> None:
    tables = job.tables()
    save_chart(job, lambda: costs_chart(*tables))


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    draw_costs(ax, table)
