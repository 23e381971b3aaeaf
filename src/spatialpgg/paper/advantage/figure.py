"""The charts of the kind `advantage`: a map over α and Δ of which model is better, and the thresholds behind it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from spatialpgg.analysis.agreement import FAR
from spatialpgg.analysis.effort import effort
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.advantage.pairs import on_largest_lattice
from spatialpgg.paper.advantage.product import Advantage, is_foothold
from spatialpgg.paper.advantage.wording import EQUAL, shares_in_words, start_in_words
from spatialpgg.plot.footer import add_footer
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import axis_label
from spatialpgg.plot.saving import save_chart, save_figure
from spatialpgg.store.job import Job
from spatialpgg.store.tables import records

MODELS = ("adaptive", "steady")
LEGEND = {
    "adaptive": "adaptive needs the lower $r$",
    "steady": "steady needs the lower $r$",
    "unclear": "too close to call",
}
WITHOUT_NUMBER = {"both": "both at\nevery $r$", "neither": "neither at\nany $r$", "unmatched": "no equal\ncost"}
COST_LABEL = "cost per C-D bond"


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
    titles = [f"{start_in_words(start)}, {EQUAL[equal]}" for start, equal in shown]
    figure, axes = panels(titles, height=0.8 + 0.42 * pairs["alpha"].nunique())
    for ax, (start, equal) in zip(axes, shown, strict=True):
        _draw_map(ax, pairs[(pairs["start"] == start) & (pairs["equal"] == equal)])
    note = (
        "A cell gives the lowest r at which steady punishment sustains cooperation, less that for adaptive punishment. "
        f"Its ± is {FAR} standard errors plus all systematic allowances. At equal cost, the steady fine is the one "
        f"that costs as much per C-D bond and round. {_starts_in_words(pairs)}"
    )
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


def _model_look(model: str) -> dict[str, Any]:
    return look(MODELS.index(model), len(MODELS))


def _fill(better: str) -> tuple[float, float, float, float]:
    if better in MODELS:
        return to_rgba(_model_look(better)["color"], alpha=0.55)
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
    return f"{advantage:+.2f}\n±{doubt:.2f}".replace("-", "\N{MINUS SIGN}")


def thresholds_chart(thresholds: pd.DataFrame) -> Figure:
    """Give each α a column of panels, and each start two rows: against the fine, and against the cost."""
    table = on_largest_lattice(thresholds)
    costs = sorted(table["alpha"].unique())
    shown = [(start, x, alpha) for start in _starts(table) for x in ("delta", "cost") for alpha in costs]
    titles = [rf"{'foothold' if is_foothold(start) else 'random'}, $\alpha$ = {alpha:g}" for start, _, alpha in shown]
    figure, axes = panels(titles, across=len(costs), height=1.7)
    for ax, (start, x, alpha) in zip(axes, shown, strict=True):
        _draw_thresholds(ax, table[(table["start"] == start) & (table["alpha"] == alpha)], x)
        ax.set_ylim(table["lowest_r"].min() - 0.2, table["highest_r"].max() + 0.2)
        if alpha == costs[0]:
            ax.set_ylabel("lowest $r$")
    note = (
        "The lowest r at which each model sustains cooperation. A band spans the systematic allowances, and bars are "
        f"one standard error over seeds. Dotted are the ends of the range tried. {_starts_in_words(table)}"
    )
    add_footer(ADAPTIVE, figure, table.drop(columns="start"), note)
    return figure


def _draw_thresholds(ax: Axes, thresholds: pd.DataFrame, x: str) -> None:
    for model in MODELS:
        rows = thresholds[thresholds["punishment"] == model].sort_values("delta")
        style = _model_look(model)
        middle = (rows["low"] + rows["high"]) / 2
        ax.errorbar(rows[x], middle, rows["error"], label=model, **style, **BARS)
        low = rows["low"] - rows["size_shift"]
        high = rows["high"] + rows["size_shift"]
        ax.fill_between(rows[x], low, high, color=style["color"], alpha=0.25, linewidth=0)
    for end in {*thresholds["lowest_r"], *thresholds["highest_r"]}:
        ax.axhline(end, color="0.5", linewidth=0.6, linestyle=":")
    if thresholds[x].min() > 0:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set_xlabel(COST_LABEL if x == "cost" else axis_label(ADAPTIVE, x))
