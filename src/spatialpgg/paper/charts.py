"""The charts of the paper's own products. A `draw_` function fills one Axes."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from spatialpgg.analysis.effort import EFFORT, effort
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.bounds import BORDERS, SMALL_SHARES
from spatialpgg.plot.grid import BARS, dodged, in_rows, look, panels, sizes_on_x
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
from spatialpgg.plot.style import colours

BAND: dict[str, Any] = {"color": "0.9", "linewidth": 0, "zorder": 0}
BOUNDS = "Shaded are the bounds that we take as reasonable."
LABELS = {
    "fine_at_r1": r"$\Delta$ at $r$ = 1, $\alpha$ = 0.5",
    "limit_alpha1": r"lowest $r$ at $\alpha$ = 1",
    "competition": "share of seeds that end in C",
}


def readings_chart(table: pd.DataFrame) -> Figure:
    readings, orders = list(table["reading"].unique()), colours().orders
    looks: dict[str, dict[str, Any]] = {
        "agrees": {"color": orders["continuous"], "marker": "o"},
        "differs": {"color": orders["discontinuous"], "marker": "s"},
        "undecided": {"color": orders["undecided"], "marker": "D"},
    }
    figure, axes = panels(list(LABELS), 3, 1.3 + 0.22 * len(readings))
    for ax, (claim, label) in zip(axes, LABELS.items(), strict=True):
        rows = table[table["claim"] == claim]
        numbers = rows[["paper", "measured", "error"]].apply(pd.to_numeric, errors="coerce")
        bands = rows[["low", "high"]].apply(pd.to_numeric, errors="coerce")
        for place, (verdict, (_, measured, error)) in enumerate(zip(rows["verdict"], numbers.to_numpy(), strict=True)):
            reach = [[min(error, measured)], [min(error, 1 - measured) if claim == "competition" else error]]
            ax.errorbar(measured, place, xerr=reach, **looks[verdict], **BARS)
            ax.hlines(place, *bands.iloc[place], color=looks[verdict]["color"], linewidth=4, alpha=0.4)
            if pd.isna(measured):
                words = {"color": looks[verdict]["color"], "fontsize": "small", "ha": "right", "va": "center"}
                text = "no line: differs" if verdict == "differs" else "not placed"
                ax.text(0.97, place, text, transform=ax.get_yaxis_transform(), **words)
        ax.axvline(numbers["paper"].iloc[0], color="black", linewidth=0.7, zorder=0)
        in_rows(ax, readings if ax is axes[0] else [""] * len(readings))
        ax.set_xlabel(label)
    axes[-1].set_xlim(-0.08, 1.08)
    handles = [Line2D([], [], linestyle="", markersize=4, label=verdict, **look) for verdict, look in looks.items()]
    handles.append(Line2D([], [], color="black", linewidth=0.7, label="the paper"))
    sizes = pd.DataFrame({key: pd.Series(" ".join(table[key]).replace("to", "").split()) for key in EFFORT})
    title = f"{effort(sizes.ffill())}. Bars are one standard error; a band spans a straight and a diagonal front."
    figure.legend(
        handles=handles, loc="outside lower center", ncols=4, frameon=False, title=title, title_fontsize="small"
    )
    return figure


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
    _dots(ax, table, "cost_share", ["punishment"])
    in_rows(ax, [in_two_lines(name) for name, _ in found])
    scale = "log" if table["cost_share"].min() > 0 else "linear"
    ax.set(xlabel="cost of punishing, as a share of the payoff", xscale=scale)
    ax.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    if scale == "log" and np.ptp(np.log10(ax.get_xlim())) < 2:
        ax.xaxis.set_minor_formatter(lambda share, _: f"{100 * share:g}%" if f"{share:.0e}"[0] in "2357" else "")
    mark_if_empty(ax, table["cost_share"], "x")


def conversions_chart(table: pd.DataFrame) -> Figure:
    figure, (ax,) = panels([""], height=2.2)
    draw_conversions(ax, table)
    add_footer(ADAPTIVE, figure, table, f"Cyclic dominance needs all three rates to be positive. {ERRORS}")
    return figure


def draw_conversions(ax: Axes, table: pd.DataFrame) -> None:
    names = list(table["conversion"].unique())
    per_million = {name: 1e6 * table[name] for name in ("rate", "error")}
    _dots(ax, table.assign(place=table["conversion"].map(names.index), **per_million), "rate", varying(ADAPTIVE, table))
    in_rows(ax, names)
    if table["rate"].notna().any():
        ax.axvline(0, color="black", linewidth=0.6)
    ax.set_xlabel("net conversions per round and million sites")
    mark_if_empty(ax, table["rate"], "x")


def _dots(ax: Axes, table: pd.DataFrame, value: str, keys: list[str]) -> None:
    found = list(cases(ADAPTIVE, table, keys))
    for index, (label, rows) in enumerate(found):
        place, style = rows["place"] + dodged(index, len(found)), look(index, len(found))
        ax.errorbar(rows[value], place, xerr=rows["error"].fillna(0), linestyle="", label=label, **style, **BARS)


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


CHARTS: dict[str, Any] = {  # by kind: the whole figure, and one panel
    "costs": (costs_chart, draw_costs),
    "conversions": (conversions_chart, draw_conversions),
    "profile": (profile_chart, draw_profile),
}
