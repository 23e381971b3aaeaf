"""How far results lie from numbers that a study gives."""

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.analysis.agreement import FAR, NEAR
from spatialpgg.analysis.rounding import with_error
from spatialpgg.plot.grid import BARS, in_rows, panels
from spatialpgg.plot.labels import as_text
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import colours
from spatialpgg.store.job import Job


def comparison_chart(table: pd.DataFrame) -> Figure:
    figure, (ax,) = panels([""], height=1.1 + 0.34 * len(table))
    orders, rows = colours().orders, table.to_dict("records")
    looks = {"agrees": ("continuous", "o"), "differs": ("discontinuous", "X"), "undecided": ("undecided", "d")}
    ax.barh(table.index, 2 * table["tolerance"], 0.7, -table["tolerance"], color="0.88", label="tolerance")
    ax.use_sticky_edges = False
    for verdict, some in table.groupby("verdict"):
        order, marker = looks[str(verdict)]
        style: dict = BARS | {"color": orders[order], "marker": marker, "linestyle": "", "label": verdict}
        ax.errorbar(some["difference"], some.index, xerr=NEAR * some["error"].fillna(0), **style)
    ax.axvline(0, color="black", linewidth=0.6)
    in_rows(ax, [f"{as_text(row['claim'])}\n{as_text(row['source'])}" for row in rows])
    numbers = ax.secondary_yaxis("right")
    texts = [f"ours {with_error(row['measured'], row['error'])}\ntheirs {row['published']:g}" for row in rows]
    numbers.set_ticks(table.index, texts)
    for each in (ax, numbers):
        each.tick_params(axis="y", length=0, labelsize="small")
    ax.set_xlabel("ours less theirs")
    title = (
        f"Bars are {NEAR} standard errors. A result agrees if its bar reaches the grey, and differs if {FAR} errors "
        "fall short.\nIt is undecided in between, if its error is too large to confirm the number, or if a run had "
        "not settled."
    )
    figure.legend(loc="outside lower center", ncols=4, frameon=False, title=title, title_fontsize="small")
    return figure


def make_figure(job: Job) -> None:
    save_figure(job, job.settings["name"], lambda: comparison_chart(*job.tables()))
