"""A page of the time series of runs on both sides of each line."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from spatialpgg.analysis.phases import strategies
from spatialpgg.model.game import Game
from spatialpgg.plot.style import Style
from spatialpgg.products.diagnostics.evidence import RULE
from spatialpgg.products.diagnostics.layout import VERDICT_COLOURS, Sheet, add_legend, empty_cells

# Of each share in turn.
DASHES: list[LineStyleType] = ["-", ":", "--", "-.", (0, (2, 1)), (0, (5, 1)), (0, (8, 1)), (0, (12, 1))]
SIDE_MARKERS = {"below": "v", "above": "^"}
END_OF_BURN_IN: Style = {"linestyle": "", "marker": "o", "markersize": 3.5, "markerfacecolor": "white"}


def series_page(sheet: Sheet) -> Figure:
    figure, axes = empty_cells(sheet, "round")
    for ax, evidence in zip(axes, sheet.lines, strict=True):
        for _, run in evidence.series.groupby(sheet.axis):
            _draw_run(sheet.game, ax, run)
        _set_limits(ax, evidence.series, sheet.game.shares)
    add_legend(figure, sheet, _legend_handles(sheet), 4, f"Shown is {RULE}.")
    return figure


def _draw_run(game: Game, ax: Axes, run: pd.DataFrame) -> None:
    """Draw each share. On the first, mark the run's side of the line and the end of its burn-in."""
    last = run.iloc[-1]
    for index, share in enumerate(game.shares):
        ax.plot(run["round"], run[share], color=_colour(game, share, last), linestyle=DASHES[index], linewidth=0.6)

    share = game.shares[0]
    colour = _colour(game, share, last)
    ax.plot(last["round"], last[share], color=colour, marker=SIDE_MARKERS[last["side"]], markersize=3.5, clip_on=False)
    if last["verdict"] != "drifting":
        settled = run[run["round"] >= last["burn_in"]]
        ax.plot(last["burn_in"], settled[share].iloc[0], color=colour, **END_OF_BURN_IN, zorder=3, clip_on=False)


def _colour(game: Game, share: str, last: pd.Series) -> str:
    """Return that of the run's verdict. A share that can no longer change is absorbed, even while others drift."""
    observable = game.means[share].observable or ""
    if last["verdict"] == "drifting" and game.is_fixed(observable, strategies(last["survivors"])):
        return VERDICT_COLOURS["absorbed"]
    return VERDICT_COLOURS[last["verdict"]]


def _set_limits(ax: Axes, series: pd.DataFrame, shares: Sequence[str]) -> None:
    """The first rounds may leave the frame: the way from the slab would dwarf a small minority."""
    last_round = series["round"].max()
    is_late = (series["round"] >= last_round / 10) | (series["round"] >= series["burn_in"])
    late_shares = series.loc[is_late, list(shares)]
    low = late_shares.min(axis=None)
    high = late_shares.max(axis=None)
    margin = 0.08 * (high - low) or 0.05
    ax.set(xlim=(0, last_round), ylim=(low - margin, high + margin))


def _legend_handles(sheet: Sheet) -> list[Artist]:
    game = sheet.game
    handles: list[Artist] = [Line2D([], [], color=colour, label=verdict) for verdict, colour in VERDICT_COLOURS.items()]
    handles.append(Line2D([], [], color="grey", **END_OF_BURN_IN, label="end of the burn-in"))
    for side, marker in SIDE_MARKERS.items():
        label = f"{game.parameters[sheet.axis].symbol} {side} the line"
        handles.append(Line2D([], [], color="grey", linestyle="", marker=marker, markersize=3.5, label=label))
    if len(game.shares) > 1:
        for index, share in enumerate(game.shares):
            handles.append(Line2D([], [], color="grey", linestyle=DASHES[index], label=game.means[share].symbol))
    return handles
