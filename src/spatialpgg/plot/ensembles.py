"""Charts of the tables that `spatialpgg.measure` makes. A `draw_` function fills one Axes."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from spatialpgg.plot.grid import BARS, dodged, in_rows, look, panels, sizes_on_x
from spatialpgg.plot.labels import add_footer, axis_label, cases, described, varying
from spatialpgg.plot.style import colours

ERRORS = "Bars are one standard error over seeds."
MOST_CASES = 36  # panels or rows of one chart
SURVIVORS = {"D": "v", "C": "o", "P": "^", "C+D": "s", "P+D": "D", "C+P": "P", "C+P+D": "*"}


def curves_chart(table: pd.DataFrame, against: str, scale: str) -> Figure:
    names = list(table["observable"].unique())
    figure, axes = panels([""] * len(names), height=3.4 if len(names) == 1 else 2.8)
    for ax, name in zip(axes, names, strict=True):
        draw_curves(ax, table[table["observable"] == name], against, scale)
    note = "Bands are one standard error over seeds." if against == "time" else ERRORS
    note = note if table["seeds"].max() > 1 else "One seed, so there are no errors."
    if against != "time" and _mostly_drifting(table).any():
        note += " At an open marker most runs had not settled, and gave their last value."
    add_footer(figure, table, note)
    return figure


def draw_curves(ax: Axes, table: pd.DataFrame, against: str, scale: str = "linear") -> None:
    """Of one observable. Beside other keys, the two models share their colours, and the steady one is dashed."""
    keys = varying(table, against, *(["rounds"] if against == "size" else []))
    coloured = [key for key in keys if key != "punishment"] or keys
    names = [name for name, _ in cases(table, coloured)]
    for label, rows in cases(table.sort_values("punishment", kind="stable"), keys):
        rows, first = rows.sort_values(against), rows.iloc[0]
        style = look(names.index(described(first[coloured].to_dict())), len(names))
        style["linestyle"] = "--" if "punishment" in keys and first["punishment"] == "steady" else "-"
        x, y, error = rows[against], rows["mean"], rows["error"].fillna(0)
        if against == "time":
            ax.plot(x, y, color=style["color"], linestyle=style["linestyle"], linewidth=1, label=label)
            ax.fill_between(x, y - error, y + error, color=style["color"], alpha=0.25, linewidth=0)
        else:
            ax.errorbar(x, y, error, **style, **BARS, label=label)
            unsettled = rows[_mostly_drifting(rows)]
            hollow: dict[str, Any] = {"linestyle": "", "markerfacecolor": "white", "markersize": 3.5, "zorder": 3}
            ax.plot(unsettled[against], unsettled["mean"], **style | hollow)
    ax.set(xlabel=axis_label(against), ylabel=axis_label(table["observable"].iloc[0]))
    if scale == "log":
        lowest = table.loc[table[against] > 0, against].min()
        ax.set_xscale("log") if table[against].min() > 0 else ax.set_xscale("symlog", linthresh=lowest, linscale=0.4)
        ax.xaxis.set_major_formatter("{x:g}")
    if against == "time":
        ax.set_xlim(0, max(1, table["time"].max()))


def _mostly_drifting(table: pd.DataFrame) -> pd.Series:
    return 2 * table["drifting"] > table["seeds"]


def outcomes_chart(table: pd.DataFrame, against: str | None) -> Figure:
    found = list(cases(table, varying(table, against, *(["rounds"] if against else []))))
    shown = found[:MOST_CASES]
    if against:
        figure, axes = panels([title for title, _ in shown], 3, 3.2 if len(shown) == 1 else 2.0)
        for ax, (_, rows) in zip(axes, shown, strict=True):
            draw_outcomes(ax, rows, against)
    else:
        figure, axes = panels([""], height=0.8 + 0.36 * len(shown))
        draw_outcomes(axes[0], pd.concat(rows for _, rows in shown), None)
    note = "The strategies that survive the last round. Bars are 95% intervals." + _left_out(found)
    add_footer(figure, table, note)
    return figure


def draw_outcomes(ax: Axes, table: pd.DataFrame, against: str | None = None) -> None:
    """Without `against`, each combination gets a row, with the outcomes that occurred in it."""
    label = "share of seeds"
    if against is None:
        found = list(cases(table, varying(table)))
        table = pd.concat(
            some.assign(place=[row + dodged(index, len(some)) for index in range(len(some))])
            for row, some in enumerate(rows[rows["count"] > 0] for _, rows in found)
        )
        in_rows(ax, [_in_two_lines(name) for name, _ in found])
        ax.set(xlim=(-0.03, 1.13), xticks=np.linspace(0, 1, 6), xlabel=label)
    else:
        ax.set(ylim=(-0.05, 1.05), xlabel=axis_label(against), ylabel=label)
    seen = [name for name in SURVIVORS if name in set(table["survivors"])]
    for index, survivors in enumerate(seen):
        rows = table[table["survivors"] == survivors].sort_values(against or "place")
        reach = np.clip([rows["share"] - rows["low"], rows["high"] - rows["share"]], 0, None)
        style = BARS | _survivors_look(survivors)
        if against:
            room = 0.1 * rows[against] if against == "size" else 0.04 * np.ptp(table[against])  # bars would hide bars
            ax.errorbar(rows[against] + room * dodged(index, len(seen)), rows["share"], reach, **style)
            continue
        ax.errorbar(rows["share"], rows["place"], xerr=reach, linestyle="", **style)
        for row in rows.to_dict("records"):
            ax.text(row["high"] + 0.015, row["place"], f"{row['count']}/{row['seeds']}", va="center", fontsize="small")
    if against == "size":
        sizes_on_x(ax, table["size"])


def _survivors_look(survivors: str) -> dict[str, Any]:
    mixed = {"C+D": "#8e5bb5", "P+D": "#8c564b", "C+P": "#7a7a7a", "C+P+D": "#000000"}
    colour = {**colours().strategies, **mixed}[survivors]
    return {
        "label": survivors,
        "color": colour,
        "marker": SURVIVORS[survivors],
        "markersize": 7 if survivors == "C+P+D" else 4,
    }


def costs_chart(table: pd.DataFrame) -> Figure:
    found = list(cases(table, varying(table, "punishment", "rounds")))
    figure, (ax,) = panels([""], height=0.9 + 0.36 * len(found[:MOST_CASES]))
    draw_costs(ax, pd.concat(rows for _, rows in found[:MOST_CASES]))
    add_footer(
        figure,
        table,
        f"Both are summed while there are defectors, and players who could punish. {ERRORS}{_left_out(found)}",
    )
    return figure


def draw_costs(ax: Axes, table: pd.DataFrame) -> None:
    found = list(cases(table, varying(table, "punishment", "rounds")))
    table = pd.concat(rows.assign(place=row) for row, (_, rows) in enumerate(found))
    _dots(ax, table, "cost_share", ["punishment"])
    in_rows(ax, [_in_two_lines(name) for name, _ in found])
    ax.set(
        xlabel="cost of punishing, as a share of the payoff",
        xscale="log" if (table["cost_share"] > 0).all() else "linear",
    )
    ax.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")


def conversions_chart(table: pd.DataFrame) -> Figure:
    figure, (ax,) = panels([""], height=2.2)
    draw_conversions(ax, table)
    add_footer(figure, table, f"Cyclic dominance needs all three rates to be positive. {ERRORS}")
    return figure


def draw_conversions(ax: Axes, table: pd.DataFrame) -> None:
    names = list(table["conversion"].unique())
    per_million = {name: 1e6 * table[name] for name in ("rate", "error")}
    _dots(ax, table.assign(place=table["conversion"].map(names.index), **per_million), "rate", varying(table))
    in_rows(ax, names)
    ax.axvline(0, color="black", linewidth=0.6)
    ax.set_xlabel("net conversions per round and million sites")


def _dots(ax: Axes, table: pd.DataFrame, value: str, keys: list[str]) -> None:
    found = list(cases(table, keys))
    for index, (label, rows) in enumerate(found):
        place, style = rows["place"] + dodged(index, len(found)), look(index, len(found))
        ax.errorbar(rows[value], place, xerr=rows["error"].fillna(0), linestyle="", label=label, **style, **BARS)


def profile_chart(table: pd.DataFrame) -> Figure:
    figure, axes = panels(["", "", ""], 3)
    for ax, value in zip(axes, ("activity", "activity_beyond", "cooperators_beyond"), strict=True):
        draw_profile(ax, table, value)
    add_footer(figure, table, f"The last distance stands for all greater ones too. {ERRORS}")
    return figure


def draw_profile(ax: Axes, table: pd.DataFrame, value: str = "activity") -> None:
    label, error = {
        "activity": (r"mean $\pi$ of a cooperator", "error"),
        "activity_beyond": (r"$\pi$ farther away", "activity_beyond_error"),
        "cooperators_beyond": ("cooperators farther away", None),
    }[value]
    found = list(cases(table, varying(table, "rounds")))
    for index, (name, rows) in enumerate(found):
        rows = rows if value == "activity" else rows[:-1]
        bars = rows[error].fillna(0) if error else None
        ax.errorbar(rows["distance"], rows[value], bars, label=name, **look(index, len(found)), **BARS)
    ax.set(xlabel="steps to a defector", ylabel=label, xticks=range(1, table["distance"].max() + 1, 2))
    if value != "activity":
        ax.yaxis.set_major_formatter(PercentFormatter(1, 0))


def _in_two_lines(label: str) -> str:
    parts = label.split(", ")
    return label if len(parts) < 5 else ", ".join(parts[:4]) + ",\n" + ", ".join(parts[4:])


def _left_out(found: list) -> str:
    return f" Shown are the first {MOST_CASES} of {len(found)} combinations." if len(found) > MOST_CASES else ""
