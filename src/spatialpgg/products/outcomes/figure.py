"""How often each set of strategies survives."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.phases import strategies
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.plot.grid import BARS, dodged, in_rows, look, panels, sizes_on_x
from spatialpgg.plot.labels import MOST_CASES, add_footer, axis_label, cases, in_two_lines, left_out, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.style import colours, player_colours
from spatialpgg.products.base import Settings
from spatialpgg.store.job import Job

MARKERS = "vo^sDP*"  # single strategies first, then pairs, and so on
MIXED_COLOURS = ("#8e5bb5", "#8c564b", "#7a7a7a", "#000000")


def outcomes_chart(game: Game, table: pd.DataFrame, against: str | None) -> Figure:
    keys = varying(game, table, against, *(["rounds"] if against else []))
    if against and table.groupby(against)["rounds"].nunique().max() > 1:  # else the rounds only follow the axis
        keys.append("rounds")
    found = list(cases(game, table, keys))
    shown = found[:MOST_CASES]
    if against:
        figure, axes = panels(
            [title for title, _ in shown], 2 if len(shown) == 4 else 3, 3.2 if len(shown) == 1 else 2.0
        )
        for ax, (_, rows) in zip(axes, shown, strict=True):
            draw_outcomes(game, ax, rows, against)
    else:
        figure, axes = panels([""], height=0.8 + 0.36 * len(shown))
        draw_outcomes(game, axes[0], pd.concat(rows for _, rows in shown), None)
    note = "The strategies that survive the last round. Bars are 95% intervals." + left_out(found)
    add_footer(game, figure, table, note)
    return figure


def draw_outcomes(game: Game, ax: Axes, table: pd.DataFrame, against: str | None = None) -> None:
    """Without `against`, each combination gets a row, with the outcomes that occurred in it."""
    label = "share of seeds"
    if against is None:
        found = list(cases(game, table, varying(game, table)))
        table = pd.concat(
            some.assign(place=[row + dodged(index, len(some)) for index in range(len(some))])
            for row, some in enumerate(rows[rows["count"] > 0] for _, rows in found)
        )
        in_rows(ax, [in_two_lines(name) for name, _ in found])
        ax.set(xlim=(-0.03, 1.13), xticks=np.linspace(0, 1, 6), xlabel=label)
    else:
        ax.set(ylim=(-0.05, 1.05), xlabel=axis_label(game, against), ylabel=label)
    possible = [set(each) for count in range(len(game.players)) for each in combinations(game.players, count + 1)]
    seen = sorted(set(table["survivors"]), key=lambda name: possible.index(set(strategies(name))))
    by_strategy = game.colouring.colour_set == "strategies"
    for index, survivors in enumerate(seen):
        rows = table[table["survivors"] == survivors].sort_values(against or "place")
        reach = np.clip([rows["share"] - rows["low"], rows["high"] - rows["share"]], 0, None)
        style = (
            BARS
            | (look(index, len(seen)) if by_strategy else _look(possible.index(set(strategies(survivors)))))
            | {"label": survivors}
        )
        if by_strategy and survivors in game.players:
            style["color"] = player_colours(game)[survivors]
        elif by_strategy:
            style["color"] = MIXED_COLOURS[index % len(MIXED_COLOURS)]
        if against:
            room = 0.1 * rows[against] if against == "size" else 0.04 * np.ptp(table[against])  # bars would hide bars
            ax.errorbar(rows[against] + room * dodged(index, len(seen)), rows["share"], reach, **style)
            continue
        ax.errorbar(rows["share"], rows["place"], xerr=reach, linestyle="", **style)
        for row in rows.to_dict("records"):
            ax.text(row["high"] + 0.015, row["place"], f"{row['count']}/{row['seeds']}", va="center", fontsize="small")
    if against == "size":
        sizes_on_x(ax, table["size"])


def _look(index: int) -> dict[str, Any]:
    marker = MARKERS[index]
    colour = (*colours().players, *MIXED_COLOURS)[index]
    return {"color": colour, "marker": marker, "markersize": 7 if marker == "*" else 4}


def make_figure(job: Job) -> None:
    settings = job.settings
    tables = job.tables()
    save_chart(job, lambda: outcomes_chart(game_of(settings), tables[0], settings.get("against")))


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    draw_outcomes(game_of(settings), ax, table, settings.get("against"))


def panel_keys(settings: Settings, varying: list[str]) -> list[str]:
    return [key for key in varying if key not in (settings["against"], "rounds")] if "against" in settings else []
