"""The charts of the kind `costs`: dots for whole runs, or curves in time."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.bounds import SMALL_SHARES
from spatialpgg.paper.costs.product import Costs
from spatialpgg.paper.drawing import BOUNDS_NOTE, BOUNDS_STYLE, draw_dots, percent_tick
from spatialpgg.plot.footer import ERRORS, MOST_CASES, add_footer, left_out
from spatialpgg.plot.grid import BARS, in_rows, look, panels, sizes_on_x
from spatialpgg.plot.labels import axis_label, cases, in_two_lines, mark_if_empty, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.store.job import Job

LabelledRows = tuple[str, pd.DataFrame]


def make_figure(job: Job) -> None:
    (table,) = job.tables()
    save_chart(job, lambda: costs_chart(table))


def draw_panel(ax: Axes, product: Costs, table: pd.DataFrame) -> None:
    if "time" in table:
        _draw_against_time(ax, table)
    else:
        _draw_whole_runs(ax, table)


def costs_chart(table: pd.DataFrame) -> Figure:
    if "time" in table:
        return _chart_in_time(table)
    return _chart_of_whole_runs(table)


def _chart_of_whole_runs(table: pd.DataFrame) -> Figure:
    dot_rows = _dot_rows(table)
    shown = [rows for _, rows in dot_rows[:MOST_CASES]]
    figure, (ax,) = panels([""], height=0.9 + 0.36 * len(shown), has_rows=True)
    _draw_whole_runs(ax, pd.concat(shown))
    note = f"Both are summed while there are defectors, and players who could punish. {ERRORS}{left_out(dot_rows)}"
    add_footer(ADAPTIVE, figure, table, note)
    return figure


def _dot_rows(table: pd.DataFrame) -> list[LabelledRows]:
    """Split the table into the rows of a dot plot. The adaptive and the steady model share a row."""
    keys = varying(ADAPTIVE, table, "punishment", "rounds")
    return list(cases(ADAPTIVE, table, keys))


def _draw_whole_runs(ax: Axes, table: pd.DataFrame) -> None:
    labels = []
    placed = []
    for place, (label, rows) in enumerate(_dot_rows(table)):
        labels.append(in_two_lines(label))
        placed.append(rows.assign(place=place))
    draw_dots(ax, pd.concat(placed), "cost_share", ["punishment"])
    in_rows(ax, labels)

    is_logarithmic = table["cost_share"].min() > 0
    ax.set_xlabel("cost of punishing, as a share of the payoff")
    ax.set_xscale("log" if is_logarithmic else "linear")
    ax.xaxis.set_major_formatter(percent_tick)
    if is_logarithmic:
        decades = np.ptp(np.log10(ax.get_xlim()))
        if decades < 2:
            ax.xaxis.set_minor_formatter(_minor_percent_ticks(first_digits="2357"))
    mark_if_empty(ax, table["cost_share"], "x")


def _chart_in_time(table: pd.DataFrame) -> Figure:
    figure, (time_ax, size_ax) = panels(["on the largest lattice", "after all rounds"], height=3.2)
    _draw_against_time(time_ax, table)
    _draw_against_size(size_ax, table)
    note = f"Both are summed while there are defectors, in the runs whose cooperators survive. {ERRORS} {BOUNDS_NOTE}"
    add_footer(ADAPTIVE, figure, table, note)
    return figure


def _curves(table: pd.DataFrame) -> list[LabelledRows]:
    """Split the table into curves. Each has the rows of all lattice sizes."""
    keys = varying(ADAPTIVE, table, "size", "rounds")
    return list(cases(ADAPTIVE, table, keys))


def _draw_against_time(ax: Axes, table: pd.DataFrame) -> None:
    curves = _curves(table)
    for index, (label, rows) in enumerate(curves):
        on_largest = rows[rows["size"] == rows["size"].max()]
        errors = on_largest["error"].fillna(0)
        style = look(index, len(curves))
        ax.errorbar(on_largest["time"], on_largest["cost_share"], errors, label=label, **style, **BARS)
    _span_x_if_empty(ax, table, "time")
    _shares_on_y(ax, table["cost_share"])
    ax.set_xlabel("round")
    ax.set_xscale("log" if table["time"].min() > 0 else "linear")


def _draw_against_size(ax: Axes, table: pd.DataFrame) -> None:
    """Draw the share after each run's last round. The curves look as they do against time, where they are labelled."""
    by_time = table.sort_values("time", kind="stable")
    ends = by_time.groupby(list(ADAPTIVE.conditions), sort=False).tail(1).sort_index()
    curves = _curves(ends)
    for index, (_, rows) in enumerate(curves):
        by_size = rows.sort_values("size")
        errors = by_size["error"].fillna(0)
        style = look(index, len(curves))
        ax.errorbar(by_size["size"], by_size["cost_share"], errors, **style, **BARS)

    _span_x_if_empty(ax, ends, "size")
    sizes = sorted(set(ends["size"]), reverse=True)
    stride = 1 + len(sizes) // 6  # the panel has room for about six labels
    sizes_on_x(ax, sizes[::stride])
    _shares_on_y(ax, ends["cost_share"])
    ax.set_xlabel(axis_label(ADAPTIVE, "size"))


def _span_x_if_empty(ax: Axes, table: pd.DataFrame, column: str) -> None:
    """Give the x axis the range of a column if no point is drawn. A logarithmic axis cannot do without one."""
    if table["cost_share"].isna().all():
        ax.update_datalim([(x, 0) for x in table[column]], updatey=False)


def _shares_on_y(ax: Axes, shares: pd.Series) -> None:
    """Set up a logarithmic y axis in percent, with our bounds for "negligible" shaded."""
    ax.axhspan(min(SMALL_SHARES), max(SMALL_SHARES), **BOUNDS_STYLE)
    ax.set_ylabel("cost, as a share of the payoff")
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(percent_tick)
    ax.yaxis.set_minor_formatter(_minor_percent_ticks(first_digits="3"))
    mark_if_empty(ax, shares.where(shares > 0), "y")


def _minor_percent_ticks(first_digits: str) -> FuncFormatter:
    """Label only those ticks of a logarithmic axis that begin with one of these digits."""

    def label(share: float, _position: int | None) -> str:
        first_digit = f"{share:.0e}"[0]
        return percent_tick(share) if first_digit in first_digits else ""

    return FuncFormatter(label)
