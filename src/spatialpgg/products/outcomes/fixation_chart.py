"""How often a single mutant takes over and how long that takes: against a parameter, or with a row for each case."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.fixation import by_observable
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import shape_of
from spatialpgg.model.one_player_names import invasion_in
from spatialpgg.plot.curves import Subject, curves_of, keys_of_panels, name_of, shown_rows, split
from spatialpgg.plot.design import current_design
from spatialpgg.plot.footer import MOST_CASES, add_footer, left_out
from spatialpgg.plot.grid import BARS, in_rows, include_on_x, look, panels, sizes_on_x
from spatialpgg.plot.labels import axis_label, cases, in_two_lines, mark_if_empty, varying
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.style import Style
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.store.tables import records

NOTE = "Bars are 95% intervals."
UNFINISHED_NOTE = " At an open marker some runs had not ended; they count as not fixed, and have no part in the time."
LABELS = {"probability": "fixation probability of {}", "time": "mean fixation time of {} (rounds)"}
OBSERVABLES = Subject("observable", str, {})
NEUTRAL: Style = {"color": "0.45", "linewidth": 0.7, "linestyle": ":", "zorder": 1.5}
HOLLOW: Style = {"linestyle": "", "markerfacecolor": "white", "markersize": BARS["markersize"], "zorder": 3}


def fixation_chart(product: Outcomes, table: pd.DataFrame) -> Figure:
    """Return a figure with a panel for each observable, and for what the design names."""
    game = product.chart_game
    table = _of_mutants(product, table)
    keys = _case_keys(game, table, product.against)
    parts = split(table, ["observable", *keys_of_panels(keys, usual=[])])
    shown = parts[:MOST_CASES]
    titles = [name_of(game, OBSERVABLES, _without_observable(conditions)) for conditions, _ in shown]
    all_cases = split(table, keys)
    if product.against:
        figure, axes = panels(titles, height=3.4 if len(shown) == 1 else 2.8)
        note = NOTE + left_out(parts)
    else:
        rows_shown = min(len(all_cases), MOST_CASES)
        figure, axes = panels(titles, across=1, height=0.9 + 0.3 * rows_shown, has_rows=True)
        note = NOTE + left_out(all_cases)
    for ax, (_, rows) in zip(axes, shown, strict=True):
        _draw(game, ax, rows, product.against, whole=table)
    if table["unfinished"].any():
        note += UNFINISHED_NOTE
    add_footer(game, figure, table, note)
    return figure


def draw_fixation(ax: Axes, product: Outcomes, table: pd.DataFrame) -> None:
    """Draw the first of the product's observables."""
    table = _of_mutants(product, table)
    first = table[table["observable"] == table["observable"].iloc[0]]
    _draw(product.chart_game, ax, first, product.against, whole=first)


def _of_mutants(product: Outcomes, table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each observable and combination, about the runs in which the mutant took over."""
    mutants = [invasion_in(start, list(product.game.players)).mutant for start in table["start"]]
    fixed = table[table["survivors"] == mutants]
    return shown_rows(by_observable(fixed, product.observable or product.observables))


def _case_keys(game: Game, table: pd.DataFrame, against: str | None) -> list[str]:
    rounds_follow_the_axis = against and table.groupby(against)["rounds"].nunique().max() == 1
    return varying(game, table, against, "rounds" if rounds_follow_the_axis else None)


def _without_observable(conditions: dict) -> dict:
    """A panel's observable is named on its axis."""
    return {key: value for key, value in conditions.items() if key != "observable"}


def _draw(game: Game, ax: Axes, table: pd.DataFrame, against: str | None, whole: pd.DataFrame) -> None:
    """Draw the rows of one observable. `whole` is the table of all panels."""
    observable = table["observable"].iloc[0]
    mutant = table["survivors"].iloc[0] if table["survivors"].nunique() == 1 else "the mutant"
    label = current_design().name({"observable": observable}, usual=LABELS[observable].format(mutant))
    if against:
        _draw_against(game, ax, table, against, whole)
        ax.set(xlabel=axis_label(game, against), ylabel=label)
    else:
        _draw_in_rows(game, ax, table)
        ax.set_xlabel(label)
    mark_if_empty(ax, table["mean"], "y" if against else "x")
    if table["unfinished"].any() and not current_design().caption:  # which would else explain them
        ax.errorbar([], [], color="black", marker="o", label="some runs unfinished", **HOLLOW)


def _draw_against(game: Game, ax: Axes, table: pd.DataFrame, against: str, whole: pd.DataFrame) -> None:
    keys = _case_keys(game, whole, against)
    of_panels = keys_of_panels(keys, usual=[])
    curves = curves_of(game, OBSERVABLES, whole, table, [key for key in keys if key not in of_panels])
    for label, rows, style in curves:
        rows = rows.sort_values(against)
        ax.errorbar(rows[against], rows["mean"], _bars(rows), label=label, **(BARS | style))
        unfinished = rows[rows["unfinished"] > 0]
        ax.plot(unfinished[against], unfinished["mean"], **(style | HOLLOW))
    if _is_of_probability(table):
        _draw_neutral_chance(game, ax, [curve.rows for curve in curves], against)
    draw_published(ax, table, curves)
    include_on_x(ax, table[against])  # also where no mutant took over, so that there is no time
    if against == "size":
        sizes_on_x(ax, table["size"])


def _draw_neutral_chance(game: Game, ax: Axes, curves: list[pd.DataFrame], against: str) -> None:
    """Draw 1/N once for each size, or as a curve where the size changes along the axis."""
    lines = {}
    for rows in curves:
        rows = rows.sort_values(against)
        lines[tuple(_neutral_chances(game, rows))] = rows[against]
    for number, (chances, places) in enumerate(lines.items()):
        label = "$1/N$" if number == 0 else None
        if len(set(chances)) == 1:
            ax.axhline(chances[0], label=label, **NEUTRAL)
        else:
            ax.plot(places, chances, label=label, **NEUTRAL)


def _draw_in_rows(game: Game, ax: Axes, table: pd.DataFrame) -> None:
    named = list(cases(game, table, varying(game, table)))[:MOST_CASES]
    in_rows(ax, [in_two_lines(name) for name, _ in named])
    for place, (_, rows) in enumerate(named):
        style = look(0, 1) | current_design().look(rows.iloc[0].to_dict())
        if rows["unfinished"].any():
            style |= HOLLOW
        ax.errorbar(rows["mean"], [place], xerr=_bars(rows), **(BARS | style))
        if _is_of_probability(table):
            chances = _neutral_chances(game, rows) * 2
            ax.plot(chances, [place - 0.5, place + 0.5], label=None if place else "$1/N$", **NEUTRAL)
    draw_published(ax, table)


def _is_of_probability(table: pd.DataFrame) -> bool:
    return table["observable"].iloc[0] == "probability"


def _neutral_chances(game: Game, rows: pd.DataFrame) -> list[float]:
    shapes = [shape_of(game.lattice_in(row), row["size"]) for row in records(rows)]
    return [1 / math.prod(shape) for shape in shapes]


def _bars(rows: pd.DataFrame) -> np.ndarray:
    """Return how far each interval reaches below and above its value."""
    reaches = np.array([rows["mean"] - rows["low"], rows["high"] - rows["mean"]])
    return np.nan_to_num(reaches).clip(0)
