"""The charts of the kind `advantage`: a map over α and Δ of which model is better, and the thresholds behind it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator

from spatialpgg.analysis.agreement import FAR
from spatialpgg.analysis.effort import effort
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.advantage.pairs import MOST, on_largest_lattice
from spatialpgg.paper.advantage.product import Advantage, is_foothold
from spatialpgg.paper.advantage.wording import EQUAL, shares_in_words, start_in_words, start_name
from spatialpgg.plot.footer import add_footer
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import axis_label
from spatialpgg.plot.saving import save_chart, save_figure
from spatialpgg.plot.style import Style
from spatialpgg.store.job import Job
from spatialpgg.store.tables import records

MODELS = ("adaptive", "steady")
LEGEND = {
    "adaptive": "adaptive needs the lower $r$",
    "steady": "steady needs the lower $r$",
    "unclear": "too close to call",
}
WITHOUT_NUMBER = {
    "both": "both at\nevery $r$",
    "neither": "both fail\nat every $r$",
    "unmatched": "no equal\ncost",
}
COST_LABEL = "cost spent per C-D bond and round"
UNPUNISHED = "\N{DAGGER}"
CURVES: dict[str, Style] = {"adaptive": {"marker": "o", "linestyle": "-"}, "steady": {"marker": "s", "linestyle": "--"}}


def make_figure(job: Job) -> None:
    name = Advantage.from_settings(job.settings).name
    pairs, thresholds = job.tables()
    save_chart(job, lambda: advantage_map(pairs))
    save_figure(job, f"{name}_thresholds", lambda: thresholds_chart(thresholds))


def panel_keys(product: Advantage, varying: Sequence[str]) -> list[str]:
    return ["start", "equal"]


def draw_panel(ax: Axes, product: Advantage, table: pd.DataFrame) -> None:
    _draw_map(ax, table)


def advantage_map(pairs: pd.DataFrame) -> Figure:
    shown = [(start, equal) for start in _starts(pairs) for equal in EQUAL]
    titles = [f"{start_name(start)}, {EQUAL[equal]}" for start, equal in shown]
    figure, axes = panels(titles, height=0.8 + 0.42 * pairs["alpha"].nunique())
    for ax, (start, equal) in zip(axes, shown, strict=True):
        _draw_map(ax, pairs[(pairs["start"] == start) & (pairs["equal"] == equal)])
    note = (
        "A cell gives the lowest r at which steady punishment sustains cooperation, less that for adaptive punishment. "
        f"Its ± is {FAR} standard errors plus all systematic allowances. At equal cost, the steady fine is the one "
        "that costs as much per C-D bond and round, if any does. "
    )
    if pairs["is_unpunished"].any():
        note += f"{UNPUNISHED} The steady punishers die out, and the cooperators survive without them. "
    note += _starts_in_words(pairs)
    add_footer(ADAPTIVE, figure, pairs.drop(columns="start"), note)
    return figure


def _starts(table: pd.DataFrame) -> list[str]:
    """Put the random starts first, since the paper's argument is about them."""
    return sorted(table["start"].unique(), key=is_foothold)


def _starts_in_words(table: pd.DataFrame) -> str:
    sentences = []
    for start in _starts(table):
        name = "Foothold: a band of cooperators" if is_foothold(start) else "Random start"
        sentences.append(f"{name}, with {shares_in_words(start)}; {effort(table[table['start'] == start])}.")
    return " ".join(sentences)


def _fill(better: str) -> tuple[float, float, float, float]:
    if better in MODELS:
        return to_rgba(look(MODELS.index(better), len(MODELS))["color"], alpha=0.55)
    return to_rgba("0.9" if better == "unclear" else "white")


def _draw_map(ax: Axes, pairs: pd.DataFrame) -> None:
    fines = sorted(pairs["delta"].unique())
    costs = sorted(pairs["alpha"].unique())
    font_size = "small" if len(fines) <= 5 else "x-small"
    for pair in records(pairs):
        x = fines.index(pair["delta"])
        y = costs.index(pair["alpha"])
        ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=_fill(pair["better"]), edgecolor="white"))
        weight = "bold" if pair["better"] in MODELS else "normal"
        ax.text(x, y, _cell_text(pair), ha="center", va="center", fontsize=font_size, fontweight=weight)
    for better, label in LEGEND.items():
        ax.fill([], [], facecolor=_fill(better), linewidth=0, label=label)

    ax.set_xticks(range(len(fines)), [f"{delta:g}" for delta in fines])
    ax.set_yticks(range(len(costs)), [f"{alpha:g}" for alpha in costs])
    ax.set_xlim(-0.5, len(fines) - 0.5)
    ax.set_ylim(-0.5, len(costs) - 0.5)
    whose = " of the adaptive model" if set(pairs["equal"]) == {"cost"} else ""
    ax.set_xlabel(axis_label(ADAPTIVE, "delta") + whose)
    ax.set_ylabel(axis_label(ADAPTIVE, "alpha"))


def _cell_text(pair: dict[str, Any]) -> str:
    if pair["better"] in WITHOUT_NUMBER:
        return WITHOUT_NUMBER[pair["better"]]
    advantage = round(pair["advantage"], 2) + 0.0  # the sum turns -0.0 into 0.0
    doubt = pair["margin"] + FAR * pair["error"]
    number = f"{advantage:+.2f}".replace("-", "\N{MINUS SIGN}")
    if pair["is_bound"]:
        number = f"≥{number}" if advantage > 0 else f"≤{number}"
    mark = UNPUNISHED if pair["is_unpunished"] else ""
    return f"{number}\n±{doubt:.2f}{mark}"


def thresholds_chart(thresholds: pd.DataFrame) -> Figure:
    """Give each start a row of two panels: against the fine, and against the cost spent."""
    table = on_largest_lattice(thresholds)
    shown = [(start, x) for start in _starts(table) for x in ("delta", "cost")]
    figure, axes = panels([start_in_words(start) for start, _ in shown], height=2.9)
    for ax, (start, x) in zip(axes, shown, strict=True):
        _draw_thresholds(ax, table[table["start"] == start], x)
    _name_models(axes[0], table)
    note = (
        "The lowest r at which each model sustains cooperation. A band spans the systematic allowances, and bars are "
        f"one standard error over seeds. Dotted are the ends of the range tried. {_starts_in_words(table)}"
    )
    add_footer(ADAPTIVE, figure, table.drop(columns="start"), note)
    return figure


def _draw_thresholds(ax: Axes, thresholds: pd.DataFrame, x: str) -> None:
    alphas = sorted(thresholds["alpha"].unique())
    shades = colormaps["viridis"](np.linspace(0, 0.85, len(alphas)))  # unlike the models' colours in the map
    for alpha, shade in zip(alphas, shades, strict=True):
        ax.plot([], [], color=shade, linewidth=3, label=rf"$\alpha$ = {alpha:g}")
        for model in MODELS:
            rows = thresholds[(thresholds["alpha"] == alpha) & (thresholds["punishment"] == model)]
            _draw_curve(ax, rows.sort_values("delta"), x, CURVES[model] | {"color": shade})

    for end in {*thresholds["lowest_r"], *thresholds["highest_r"]}:
        ax.axhline(end, color="0.5", linewidth=0.6, linestyle=":")
    if thresholds[x].min() > 0:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set_xlabel(COST_LABEL if x == "cost" else axis_label(ADAPTIVE, x))
    ax.set_ylabel("lowest $r$ with cooperation")


def _draw_curve(ax: Axes, rows: pd.DataFrame, x: str, style: Style) -> None:
    middle = (rows["low"] + rows["high"]) / 2
    ax.errorbar(rows[x], middle, rows["error"], **style, **BARS)
    low = rows["low"] - rows["size_shift"]
    high = rows["high"] + rows["size_shift"]
    ax.fill_between(rows[x], low, high, color=style["color"], alpha=0.15, linewidth=0)

    unpunished = rows["unpunished"] > MOST
    ax.plot(rows[x][unpunished], middle[unpunished], **_hollow(style), zorder=3)


def _hollow(style: Style) -> Style:
    return style | {"linestyle": "", "markerfacecolor": "white", "markersize": 4}


def _name_models(ax: Axes, thresholds: pd.DataFrame) -> None:
    """Give the legend the lines and markers, which are the same for every α."""
    for model in MODELS:
        ax.plot([], [], color="0.2", linewidth=1, markersize=3.5, label=model, **CURVES[model])
    if (thresholds["unpunished"] > MOST).any():
        ax.plot([], [], color="0.2", label="punishers die out", **_hollow(CURVES["steady"]))
