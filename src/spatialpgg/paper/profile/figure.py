"""The chart of the kind `profile`: three panels against the distance to the nearest defector."""

from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.bounds import BORDERS, SMALL_SHARES
from spatialpgg.paper.drawing import BOUNDS_NOTE, BOUNDS_STYLE, percent_tick
from spatialpgg.paper.profile.product import Profile
from spatialpgg.plot.footer import ERRORS, add_footer
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import cases, mark_if_empty, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.store.job import Job


class ProfileQuantity(NamedTuple):
    column: str
    error_column: str | None
    label: str
    is_share_beyond: bool  # nothing lies beyond the last distance, so that point is left out


ACTIVITY = ProfileQuantity(
    column="activity",
    error_column="error",
    label=r"mean $\pi$ of a cooperator",
    is_share_beyond=False,
)
ACTIVITY_BEYOND = ProfileQuantity(
    column="activity_beyond",
    error_column="activity_beyond_error",
    label=r"$\pi$ farther away",
    is_share_beyond=True,
)
COOPERATORS_BEYOND = ProfileQuantity(
    column="cooperators_beyond",
    error_column=None,
    label="cooperators farther away",
    is_share_beyond=True,
)


def make_figure(job: Job) -> None:
    (table,) = job.tables()
    save_chart(job, lambda: profile_chart(table))


def draw_panel(ax: Axes, product: Profile, table: pd.DataFrame) -> None:
    _draw_activity(ax, table)


def profile_chart(table: pd.DataFrame) -> Figure:
    figure, axes = panels(["", "", ""], across=3)
    _draw_activity(axes[0], table)
    _draw_activity_beyond(axes[1], table)
    _draw_cooperators_beyond(axes[2], table)
    add_footer(ADAPTIVE, figure, table, f"The last distance stands for all greater ones too. {ERRORS} {BOUNDS_NOTE}")
    return figure


def _draw_activity(ax: Axes, table: pd.DataFrame) -> None:
    _draw_curves(ax, table, ACTIVITY)
    _show_what_is_missing(ax, table, ACTIVITY)


def _draw_activity_beyond(ax: Axes, table: pd.DataFrame) -> None:
    _draw_curves(ax, table, ACTIVITY_BEYOND)
    ax.fill_between([min(BORDERS), max(BORDERS)], min(SMALL_SHARES), max(SMALL_SHARES), **BOUNDS_STYLE)
    ax.set_yscale("symlog", linthresh=1e-4, linscale=0.5)  # logarithmic, but with a place for 0
    ax.set_ylim(0, 1)
    ax.yaxis.set_major_formatter(percent_tick)
    _show_what_is_missing(ax, table, ACTIVITY_BEYOND)


def _draw_cooperators_beyond(ax: Axes, table: pd.DataFrame) -> None:
    _draw_curves(ax, table, COOPERATORS_BEYOND)
    ax.yaxis.set_major_formatter(PercentFormatter(xmax=1, decimals=0))
    _show_what_is_missing(ax, table, COOPERATORS_BEYOND)


def _draw_curves(ax: Axes, table: pd.DataFrame, quantity: ProfileQuantity) -> None:
    """Draw a curve for each combination, and label the axes."""
    keys = varying(ADAPTIVE, table, "rounds")
    curves = list(cases(ADAPTIVE, table, keys))
    for index, (label, rows) in enumerate(curves):
        shown = rows[:-1] if quantity.is_share_beyond else rows
        errors = shown[quantity.error_column].fillna(0) if quantity.error_column else None
        style = look(index, len(curves))
        ax.errorbar(shown["distance"], shown[quantity.column], errors, label=label, **style, **BARS)

    ax.set_xlabel("steps to a defector")
    ax.set_ylabel(quantity.label)
    ax.set_xticks(range(1, table["distance"].max() + 1, 2))


def _show_what_is_missing(ax: Axes, table: pd.DataFrame, quantity: ProfileQuantity) -> None:
    """Let the x axis span distances that have no value too, and say so if none has one."""
    every_distance = [(distance, 0) for distance in table["distance"]]
    ax.update_datalim(every_distance, updatey=False)
    mark_if_empty(ax, table[quantity.column], "y")
