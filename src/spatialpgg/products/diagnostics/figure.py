"""Pages with a plot for each line of a phase diagram: the shares around it, and their time series."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.effort import effort
from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.rounding import with_error
from spatialpgg.games.registry import game_of
from spatialpgg.lines.column import last_stage
from spatialpgg.model.game import Game
from spatialpgg.plot.labels import after_graph, axis_label, equations
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import WIDTH
from spatialpgg.products.diagnostics import evidence as near_lines
from spatialpgg.products.diagnostics.evidence import RULE, AroundLine, hardest
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_csv, records

# From Okabe and Ito's set, which colour-blind readers can tell apart.
VERDICTS = {"absorbed": "#000000", "stationary": "#0072b2", "drifting": "#e69f00"}
BAND, EARLIER = "#d4d4d4", "#cc79a7"
LOOKS: Any = tuple(
    zip("o^sDvP<>", "x+1234|_", ["-", ":", "--", "-.", *((0, (n, 1)) for n in (2, 5, 8, 12))], strict=True)
)  # of each share in turn: its mean, its last value, its line
SIDES = {"below": "v", "above": "^"}
CLOSE: dict[str, Any] = {
    start: {"color": "#009e73", "linewidth": 1, "linestyle": line} for start, line in (("mixture", "-"), ("slab", "--"))
}
ACROSS, PER_PAGE = 3, 12
HEIGHT = 0.85  # of a cell, over its width
LEFT, RIGHT, TOP, BOTTOM = 0.42, 0.14, 0.42, 0.26  # inches of a cell around its plot
MARGIN, HEAD, FOOT = 0.25, 0.25, 1.0  # inches for the labels and the legend that all cells share


def in_pages(
    draw: Callable[[Sequence[AroundLine], str], Figure], lines: Sequence[AroundLine], axis: str
) -> tuple[Callable[[], Figure], Iterator[Figure] | None]:
    """What draws the one page to show, and all the pages if there are more. `draw` takes lines and a heading."""
    if len(lines) <= PER_PAGE:
        return partial(draw, lines, ""), None
    starts = range(0, len(lines), PER_PAGE)
    pages = (draw(lines[at : at + PER_PAGE], f"Page {at // PER_PAGE + 1} of {len(starts)}. ") for at in starts)
    heading = f"The {PER_PAGE} of {len(lines)} lines that were hardest to judge; the PDF has all. "
    return partial(draw, hardest(lines, axis, PER_PAGE), heading), pages


def around_lines(game: Game, axis: str, lines: Sequence[AroundLine], heading: str) -> Figure:
    figure, axes = _cells(game, lines, axis, axis_label(game, axis), heading)
    for ax, (line, runs, means, _, close) in zip(axes, lines, strict=True):
        position, error = line[axis], line[f"{axis}_error"]
        ax.axvspan(position - error, position + error, color=BAND, linewidth=0)
        ax.axvline(position, color="black", linewidth=0.5)
        for index, share in enumerate(game.shares):
            drifting, earlier = runs[runs[share].isna()], means["stage"] < runs["stage"].max()
            sorts = np.select([earlier, means[f"{share}_settled"] < means["seeds"]], ["earlier", "most"], "all")
            ax.plot(drifting[axis], drifting[f"last_{share}"], **_last_look(index))
            for sort, some in means.groupby(sorts):
                look, mean, bar = _mean_look(index, str(sort)), some[share], some[f"{share}_error"]
                ax.vlines(some[axis], mean - bar, mean + bar, color=look["color"], linewidth=0.6)
                ax.plot(some[axis], mean, **look)
        for start, some in close.groupby("start"):
            ax.plot(some[axis], some[f"{game.sides.share}_late"], **CLOSE["slab" if start == "slab" else "mixture"])
    handles: list[Artist] = []
    for index, share in enumerate(game.shares):
        name = game.means[share].symbol
        handles += [
            Line2D([], [], **_mean_look(index, "all"), label=f"{name}: mean over seeds, and its standard error"),
            Line2D([], [], **_mean_look(index, "most"), label=f"{name}: the same over the half or more that settled"),
            Line2D(
                [], [], **_mean_look(index, "earlier"), label=f"{name}: the same in an earlier stage, if stationary"
            ),
            Line2D([], [], **_last_look(index), label=f"{name}: last value of an unsettled run, never averaged"),
        ]
    for start, look in CLOSE.items() if any(len(each.close) for each in lines) else ():
        handles.append(Line2D([], [], **look, label=f"close look from a {start}: second half"))
    note = "The vertical line is the transition, which the last stage places. Its band is one standard error."
    _legend(figure, handles, 2, note)
    return figure


def series_at_lines(game: Game, axis: str, lines: Sequence[AroundLine], heading: str) -> Figure:
    figure, axes = _cells(game, lines, axis, "round", heading)
    for ax, evidence in zip(axes, lines, strict=True):
        for _, run in evidence.series.groupby(axis):
            _draw_run(game, ax, run)
        _frame_series(ax, evidence.series, game.shares)
    handles: list[Artist] = [Line2D([], [], color=colour, label=verdict) for verdict, colour in VERDICTS.items()]
    handles += [Line2D([], [], **_burn_in_look("grey"), label="end of the burn-in")]
    for side, marker in SIDES.items():
        label = f"{game.parameters[axis].symbol} {side} the line"
        handles.append(Line2D([], [], color="grey", linestyle="", marker=marker, markersize=3.5, label=label))
    for index, share in enumerate(game.shares if len(game.shares) > 1 else ()):
        handles.append(Line2D([], [], color="grey", linestyle=LOOKS[index][2], label=game.means[share].symbol))
    _legend(figure, handles, 4, f"Shown is {RULE}.")
    return figure


def _draw_run(game: Game, ax: Axes, run: pd.DataFrame) -> None:
    last, shares = run.iloc[-1], game.shares
    verdicts = [last["verdict"]] * len(shares)
    for index, share in enumerate(shares):
        if last["verdict"] == "drifting" and game.is_fixed(
            game.means[share].observable or "", strategies(last["survivors"])
        ):
            verdicts[index] = "absorbed"
        ax.plot(run["round"], run[share], color=VERDICTS[verdicts[index]], linestyle=LOOKS[index][2], linewidth=0.6)
    colour = VERDICTS[verdicts[0]]
    ax.plot(last["round"], last[shares[0]], color=colour, marker=SIDES[last["side"]], markersize=3.5, clip_on=False)
    if last["verdict"] != "drifting":
        settled = run[run["round"] >= last["burn_in"]]
        ax.plot(last["burn_in"], settled[shares[0]].iloc[0], **_burn_in_look(colour), zorder=3, clip_on=False)


def _frame_series(ax: Axes, series: pd.DataFrame, shares: Sequence[str]) -> None:
    """The first rounds may leave the frame: the way from the slab would dwarf a small minority."""
    late = series[(series["round"] >= series["round"].max() / 10) | (series["round"] >= series["burn_in"])]
    low, high = late[list(shares)].min(axis=None), late[list(shares)].max(axis=None)
    margin = 0.08 * (high - low) or 0.05
    ax.set(xlim=(0, series["round"].max()), ylim=(low - margin, high + margin))


def _mean_look(index: int, sort: str) -> dict[str, Any]:
    colour, above = (EARLIER, 2) if sort == "earlier" else (VERDICTS["stationary"], 3)
    marks = {"marker": LOOKS[index][0], "markersize": 3.4, "markeredgewidth": 0.6, "zorder": above}
    return {"color": colour, "linestyle": "", "markerfacecolor": "white" if sort == "most" else colour, **marks}


def _last_look(index: int) -> dict[str, Any]:
    marks = {"marker": LOOKS[index][1], "markersize": 3.4, "markeredgewidth": 0.6}
    return {"color": VERDICTS["drifting"], "linestyle": "", **marks}


def _burn_in_look(colour: str) -> dict[str, Any]:
    return {"color": colour, "linestyle": "", "marker": "o", "markersize": 3.5, "markerfacecolor": "white"}


def _cells(game: Game, lines: Sequence[AroundLine], axis: str, xlabel: str, heading: str) -> tuple[Figure, list[Axes]]:
    """Placed by hand: a constrained layout would take longer than drawing them."""
    across = max(1, min(len(lines), ACROSS))
    down, wide = max(1, math.ceil(len(lines) / across)), (WIDTH - MARGIN) / across
    high, foot = min(3.0, wide * HEIGHT), FOOT + 0.3 * (len(game.shares) - 1)
    width, height = WIDTH, foot + down * high + HEAD
    figure, axes = Figure((width, height)), []
    if not lines:
        figure.text(0.5, 0.6, "The phase diagram has no line.", ha="center")
        return figure, []
    about = heading + after_graph(game, effort(pd.DataFrame(each.line for each in lines), game.size_symbol))
    figure.text(0.5, 1 - 0.08 / height, f"{about}.", ha="center", va="top")
    for index, evidence in enumerate(lines):
        left, bottom = MARGIN + index % across * wide + LEFT, foot + (down - 1 - index // across) * high + BOTTOM
        box = left / width, bottom / height, (wide - LEFT - RIGHT) / width, (high - TOP - BOTTOM) / height
        axes.append(ax := figure.add_axes(box))
        ax.set_title(_title(game, evidence.line, axis), loc="right", fontsize="medium", y=1, pad=3)
        ax.tick_params(length=2.5, pad=2, width=0.6)
        ax.spines[:].set_linewidth(0.6)
        ax.ticklabel_format(useOffset=False)
        for side in (ax.xaxis, ax.yaxis):
            side.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    names = ", ".join(game.means[share].symbol for share in game.shares)
    figure.supxlabel(xlabel, y=(foot - 0.15) / height, fontsize="medium")
    figure.supylabel(f"share of sites {names}", x=0.06 / width, y=(1 + foot / height) / 2, fontsize="medium")
    return figure, axes


def _title(game: Game, line: dict[str, Any], axis: str) -> str:
    fixed = equations(game, {name: line[name] for name in game.axes if name != axis})
    place = with_error(line[axis], line[f"{axis}_error"])
    return f"{fixed}: {line['below']} | {line['above']}\n{place}, {line['order']}"


def _legend(figure: Figure, handles: list[Artist], columns: int, title: str) -> None:
    if figure.axes:
        fonts: dict[str, Any] = {"fontsize": "small", "title_fontsize": "small", "labelspacing": 0.2}
        figure.legend(
            handles=handles, title=title, loc="lower center", ncols=columns, frameon=False, borderaxespad=0, **fonts
        )


def make_figure(job: Job) -> None:
    game, axis, name = game_of(job.settings), job.settings["axis"], job.settings["name"]
    fixed, (lines, *columns), found = [each for each in game.axes if each != axis], job.tables(), []
    for path, column in zip(job.inputs[1:], columns, strict=True):
        for line in records(lines[(lines[fixed] == column[fixed].iloc[0]).all(axis=1)]):
            runs = near_lines.around(line, column, axis, job.settings["step"])
            files = {file: job.judged_run(path, file) for file in last_stage(runs)["file"].unique()}
            found.append(near_lines.evidence(game, line, runs, files, axis))
    for suffix, draw in (("", around_lines), ("_series", series_at_lines)):
        shown, pages = in_pages(partial(draw, game, axis), found, axis)
        save_figure(job, name + suffix, shown, pages=pages)
    for suffix, table in zip(("", "_series"), near_lines.as_tables(game, found, axis), strict=True):
        job.write_data(name + suffix, table)
    job.write("table", f"{name}_unsettled.csv", as_csv(near_lines.unsettled(game, columns)))
