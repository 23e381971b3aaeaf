"""The chart of the kind `readings`: a panel for each of three claims, with a row for each reading."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spatialpgg.analysis.effort import EFFORT, effort
from spatialpgg.paper.readings.product import Readings
from spatialpgg.plot.grid import BARS, in_rows, panels
from spatialpgg.plot.legends import add_legend, by_label
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import colours
from spatialpgg.store.job import Job

NUMBER_COLUMNS = ["paper", "measured", "error", "low", "high"]  # the table has them as text
PAPER_LINE_WIDTH = 0.7


class ClaimPanel(NamedTuple):
    claim: str
    label: str
    highest: float = math.inf  # that its value can be; the lowest is 0


class VerdictLook(NamedTuple):
    colour: str
    marker: str


PANELS = (
    ClaimPanel("fine_at_r1", r"$\Delta$ at $r$ = 1, $\alpha$ = 0.5"),
    ClaimPanel("limit_alpha1", r"lowest $r$ at $\alpha$ = 1"),
    ClaimPanel("competition", "share of seeds that end in C", highest=1),
)


def make_figure(job: Job) -> None:
    product = Readings.from_settings(job.settings)
    (table,) = job.tables()
    save_figure(job, product.name, lambda: readings_chart(table))


def readings_chart(table: pd.DataFrame) -> Figure:
    readings = list(table["reading"].unique())
    looks = _verdict_looks()
    titles = [panel.claim for panel in PANELS]
    figure, axes = panels(titles, across=3, height=1.3 + 0.22 * len(readings), has_rows=True)
    for ax, panel in zip(axes, PANELS, strict=True):
        _draw_claim(ax, table, panel, looks)
        place = ax.get_subplotspec()
        in_rows(ax, readings if place and place.is_first_col() else [""] * len(readings))
    axes[-1].set_xlim(-0.08, 1.08)
    _add_legend(figure, table, looks)
    return figure


def _verdict_looks() -> dict[str, VerdictLook]:
    """Borrow the colours that the palette has for the orders of a line."""
    orders = colours().orders
    return {
        "agrees": VerdictLook(orders["continuous"], "o"),
        "differs": VerdictLook(orders["discontinuous"], "s"),
        "undecided": VerdictLook(orders["undecided"], "D"),
    }


def _draw_claim(ax: Axes, table: pd.DataFrame, panel: ClaimPanel, looks: Mapping[str, VerdictLook]) -> None:
    rows = table[table["claim"] == panel.claim]
    numbers = rows[NUMBER_COLUMNS].apply(pd.to_numeric, errors="coerce")
    for place, verdict in enumerate(rows["verdict"]):
        _draw_finding(ax, place, numbers.iloc[place], panel.highest, looks[verdict])
        if pd.isna(numbers["measured"].iloc[place]):
            _say_why_empty(ax, place, verdict, looks[verdict])
    ax.axvline(numbers["paper"].iloc[0], color="black", linewidth=PAPER_LINE_WIDTH, zorder=0)
    ax.set_xlabel(panel.label)


def _draw_finding(ax: Axes, place: int, numbers: pd.Series, highest: float, look: VerdictLook) -> None:
    """Draw our value and its band. The error bar stops where the possible values do."""
    measured = numbers["measured"]
    bar_left = min(numbers["error"], measured)
    bar_right = min(numbers["error"], highest - measured)
    ax.errorbar(measured, place, xerr=[[bar_left], [bar_right]], color=look.colour, marker=look.marker, **BARS)
    ax.hlines(place, numbers["low"], numbers["high"], color=look.colour, linewidth=4, alpha=0.4)


def _say_why_empty(ax: Axes, place: int, verdict: str, look: VerdictLook) -> None:
    text = "no line: differs" if verdict == "differs" else "not placed"
    across_panel = ax.get_yaxis_transform()  # x is a share of the panel's width, and y a row
    ax.text(0.97, place, text, transform=across_panel, color=look.colour, fontsize="small", ha="right", va="center")


def _add_legend(figure: Figure, table: pd.DataFrame, looks: Mapping[str, VerdictLook]) -> None:
    handles = []
    for verdict, look in looks.items():
        handles.append(Line2D([], [], linestyle="", markersize=4, label=verdict, color=look.colour, marker=look.marker))
    handles.append(Line2D([], [], color="black", linewidth=PAPER_LINE_WIDTH, label="the paper"))
    title = f"{_overall_effort(table)}. Bars are one standard error; a band spans a straight and a diagonal front."
    add_legend(figure, by_label(handles), title, ncols=4, title_fontsize="small")


def _overall_effort(table: pd.DataFrame) -> str:
    """Give the sizes, rounds and seeds of all rows together. A cell holds one number, a range "96 to 128", or none."""
    numbers = {}
    for column in EFFORT:
        words = " ".join(table[column]).split()
        numbers[column] = pd.Series([word for word in words if word != "to"])
    return effort(pd.DataFrame(numbers).ffill())  # a shorter column repeats its last number
