"""The chart of the kind `conversions`: a row of dots for each of the three conversions."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.conversions.product import Conversions
from spatialpgg.paper.drawing import draw_dots
from spatialpgg.plot.footer import ERRORS, add_footer
from spatialpgg.plot.grid import in_rows, panels
from spatialpgg.plot.labels import mark_if_empty, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.store.job import Job


def make_figure(job: Job) -> None:
    (table,) = job.tables()
    save_chart(job, lambda: conversions_chart(table))


def draw_panel(ax: Axes, product: Conversions, table: pd.DataFrame) -> None:
    _draw_rates(ax, table)


def conversions_chart(table: pd.DataFrame) -> Figure:
    figure, (ax,) = panels([""], height=2.2, has_rows=True)
    _draw_rates(ax, table)
    add_footer(ADAPTIVE, figure, table, f"Cyclic dominance needs all three rates to be positive. {ERRORS}")
    return figure


def _draw_rates(ax: Axes, table: pd.DataFrame) -> None:
    names = list(table["conversion"].unique())
    per_million = table.assign(rate=1e6 * table["rate"], error=1e6 * table["error"])
    placed = per_million.assign(place=table["conversion"].map(names.index))
    draw_dots(ax, placed, "rate", varying(ADAPTIVE, table))
    in_rows(ax, names)
    if table["rate"].notna().any():
        ax.axvline(0, color="black", linewidth=0.6)
    ax.set_xlabel("net conversions per round and million sites")
    mark_if_empty(ax, table["rate"], "x")
