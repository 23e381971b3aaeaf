"""Observables against time or a parameter, with their errors over seeds."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.run import SAMPLES_PER_STRIDE
from spatialpgg.plot.grid import BARS, look, panels
from spatialpgg.plot.labels import ERRORS, add_footer, axis_label, cases, described, varying
from spatialpgg.plot.saving import save_chart
from spatialpgg.plot.sawtooth import AVERAGES_NOTE, NOTE, alternates, levelled
from spatialpgg.products.base import Settings
from spatialpgg.store.job import Job

MOST_NAMED = 8  # curves; beyond that, a game's variants share an entry of the legend


def curves_chart(game: Game, table: pd.DataFrame, against: str, scale: str) -> Figure:
    names = list(table["observable"].unique())
    figure, axes = panels([""] * len(names), 3 if len(names) % 3 == 0 else 2, 3.4 if len(names) == 1 else 2.8)
    for ax, name in zip(axes, names, strict=True):
        draw_curves(game, ax, table[table["observable"] == name], against, scale)
    note = "Bands are one standard error over seeds." if against == "time" else ERRORS
    note = note if table["seeds"].max() > 1 else "One seed, so there are no errors."
    if against != "time" and _mostly_drifting(table).any():
        note += " At an open marker most runs had not settled, and gave their last value."
    variant = game.variant.name
    if table[variant].nunique() > 1 and len(axes[0].get_legend_handles_labels()[1]) > MOST_NAMED:
        note += (
            f" Solid: {game.choices[variant]}. Dashed: {' or '.join(set(table[variant]) - {game.choices[variant]})}."
        )
        for artist in (artist for ax in axes for artist in ax.get_legend_handles_labels()[0]):
            artist.set_label(str(artist.get_label()).split(", ", 1)[-1])  # one entry for each colour
    for ax in axes if len(axes) % 3 == 0 else ():
        ax.set_xlabel(textwrap.fill(ax.get_xlabel(), 28))
    add_footer(game, figure, table, note)
    return figure


def draw_curves(game: Game, ax: Axes, table: pd.DataFrame, against: str, scale: str = "linear") -> None:
    """Of one observable. Beside other keys, a game's variants share their colours, and all but the first are dashed."""
    keys = varying(game, table, against, *(["rounds"] if against == "size" else []))
    variant = game.variant.name
    coloured = [key for key in keys if key != variant] or keys
    names = [name for name, _ in cases(game, table, coloured)]
    observable, averaged = table["observable"].iloc[0], set()
    for label, rows in cases(game, table.sort_values(variant, kind="stable"), keys):
        rows, first = rows.sort_values(against), rows.iloc[0]
        style = look(names.index(described(game, first[coloured].to_dict())), len(names))
        style["linestyle"] = "--" if variant in keys and first[variant] != game.choices[variant] else "-"
        x, y, error = rows[against], rows["mean"], rows["error"].fillna(0)
        if against == "time":
            if alternates(game, first.to_dict(), observable, x):
                y, error = (pd.Series(levelled(x, each), x.index) for each in (y, error))
                averaged.add(first[variant])
            style["marker"] = "o" if len(x) == 1 else ""
            ax.plot(x, y, **style, linewidth=1, label=label)
            ax.fill_between(x, y - error, y + error, color=style["color"], alpha=0.25, linewidth=0)
        else:
            ax.errorbar(x, y, error, **style, **BARS, label=label)
            unsettled = rows[_mostly_drifting(rows)]
            hollow: dict[str, Any] = {"linestyle": "", "markerfacecolor": "white", "markersize": 3.5, "zorder": 3}
            ax.plot(unsettled[against], unsettled["mean"], **style | hollow)
    whose = f"{', '.join(sorted(averaged))}: " if variant in keys else ""
    note = f" ({whose}{NOTE})" if averaged else ""
    if against == "time" and _has_averages(game, table):
        note = f"\n({AVERAGES_NOTE})"
    ax.set(xlabel=axis_label(game, against) + note, ylabel=axis_label(game, observable))
    if observable in game.short_names.values() and not table["mean"].any():
        ax.set_ylim(-0.03, 1.03)
    if scale == "log":
        lowest = table.loc[table[against] > 0, against].min()
        ax.set_xscale("log") if table[against].min() > 0 else ax.set_xscale("symlog", linthresh=lowest, linscale=0.4)
        ax.xaxis.set_major_formatter("{x:g}")
    if against == "time" and table["time"].nunique() > 1:
        ax.set_xlim(table["time"].min(), table["time"].max())


def _has_averages(game: Game, table: pd.DataFrame) -> bool:
    variant = game.variant.name
    variants = table.loc[table["time"] > SAMPLES_PER_STRIDE, variant].unique()
    return any(game.moves_in_step({variant: each}) for each in variants)


def _mostly_drifting(table: pd.DataFrame) -> pd.Series:
    return ~half_settled(table["seeds"] - table["drifting"], table["seeds"])


def make_figure(job: Job) -> None:
    settings = job.settings
    tables = job.tables()
    save_chart(job, lambda: curves_chart(game_of(settings), tables[0], settings["against"], settings["scale"]))


def draw_panel(ax: Axes, settings: Settings, table: pd.DataFrame) -> None:
    draw_curves(game_of(settings), ax, table, settings["against"], settings["scale"])


def panel_keys(settings: Settings, varying: list[str]) -> list[str]:
    return ["observable"]
