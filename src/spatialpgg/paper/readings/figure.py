"""The chart of the kind `readings`."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spatialpgg.analysis.effort import EFFORT, effort
from spatialpgg.plot.grid import BARS, in_rows, panels
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import colours
from spatialpgg.store.job import Job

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


def make_figure(job: Job) -> None:
    save_figure(job, job.settings["name"], lambda: readings_chart(*job.tables()))
