"""The chart of the kind `conversions`."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.drawing import draw_dots
from spatialpgg.plot.grid import in_rows, panels
from spatialpgg.plot.labels import (
    ERRORS,
    add_footer,
    mark_if_empty,
    varying,
)
from spatialpgg.plot.saving import save_chart
from spatialpgg.products.base import Settings
from spatialpgg.store.job import Job


def conversions_chart(table: pd.DataFrame) -> Figure:
    figure, (ax,) = panels([""], height=2.2)
    draw_conversions(ax, table)
    add_footer(ADAPTIVE, figure, table, f"Cyclic dominance needs all three rates to be positive. {ERRORS}")
    return figure


def draw_conversions(ax: Axes, table: pd.DataFrame) -> None:
    names = list(table["conversion"].unique())
    per_million = {name: 1e6 * table[name] for name in ("rate", "error")}
    draw_dots(
        ax, table.assign(place=table["conversion"].map(names.index), **per_million), "rate", varying(ADAPTIVE, table)
    )
    in_rows(ax, names)
    if table["rate"].notna().any():
        ax.axvline(0, color="black", linewidth=0.6)
    ax.set_xlabel("net conversions per round and million sites")
    mark_if_empty(ax, table["rate"], "x")


def make_figure(job: Job) -> None:
    tables = job.tables()
    save_chart(job, lambda: conversions_chart(*tables))


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    draw_conversions(ax, table)
