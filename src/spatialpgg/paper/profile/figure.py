"""The chart of the kind `profile`."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.bounds import BORDERS, SMALL_SHARES
from spatialpgg.paper.drawing import BAND, BOUNDS
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import (
    ERRORS,
    add_footer,
    cases,
    mark_if_empty,
    varying,
)
from spatialpgg.plot.saving import save_chart
from spatialpgg.products.base import Settings
from spatialpgg.store.job import Job


def profile_chart(table: pd.DataFrame) -> Figure:
    figure, axes = panels(["", "", ""], 3)
    for ax, value in zip(axes, ("activity", "activity_beyond", "cooperators_beyond"), strict=True):
        draw_profile(ax, table, value)
    add_footer(ADAPTIVE, figure, table, f"The last distance stands for all greater ones too. {ERRORS} {BOUNDS}")
    return figure


def draw_profile(ax: Axes, table: pd.DataFrame, value: str = "activity") -> None:
    label, error = {
        "activity": (r"mean $\pi$ of a cooperator", "error"),
        "activity_beyond": (r"$\pi$ farther away", "activity_beyond_error"),
        "cooperators_beyond": ("cooperators farther away", None),
    }[value]
    found = list(cases(ADAPTIVE, table, varying(ADAPTIVE, table, "rounds")))
    for index, (name, rows) in enumerate(found):
        rows = rows if value == "activity" else rows[:-1]
        bars = rows[error].fillna(0) if error else None
        ax.errorbar(rows["distance"], rows[value], bars, label=name, **look(index, len(found)), **BARS)
    ax.set(xlabel="steps to a defector", ylabel=label, xticks=range(1, table["distance"].max() + 1, 2))
    if value == "activity_beyond":
        ax.fill_between([min(BORDERS), max(BORDERS)], min(SMALL_SHARES), max(SMALL_SHARES), **BAND)
        ax.set_yscale("symlog", linthresh=1e-4, linscale=0.5)
        ax.set_ylim(0, 1)
        ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    elif value != "activity":
        ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
    ax.update_datalim([(distance, 0) for distance in table["distance"]], updatey=False)
    mark_if_empty(ax, table[value], "y")


def make_figure(job: Job) -> None:
    tables = job.tables()
    save_chart(job, lambda: profile_chart(*tables))


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    draw_profile(ax, table)
