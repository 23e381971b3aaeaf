"""What stands below a chart: the settings that all its rows share, a note, why any value is missing, and a legend."""

import math
import re
import textwrap
from collections.abc import Sized
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from spatialpgg.analysis.effort import EFFORT, effort
from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import is_graph
from spatialpgg.plot.labels import after_graph, case_names, described, equations, listed, varying, wrapped
from spatialpgg.plot.legends import add_legend, entries_of

ERRORS = "Bars are one standard error over seeds."
MOST_CASES = 36  # panels or rows of one chart
MOST_REASONS = 4  # under one chart
MOST_NAMED = 3  # cases before a reason
NOTE_WIDTH = 125  # letters
LINE_HEIGHT = 0.18  # inches


def add_footer(game: Game, figure: Figure, table: pd.DataFrame, note: str, whole: pd.DataFrame | None = None) -> None:
    """Add the footer, with one legend for the panels that have none, and make the figure taller by as much.

    `whole` is the table that says why a value is missing, if `table` is only a part of it.
    """
    whole = table if whole is None else whole
    shared = _shared_conditions(game, table)
    game = game_of(game.identity | shared)
    with_effort = table if "rounds" in table else whole
    lines = [
        wrapped(_settings_sentence(game, shared, with_effort)),
        *textwrap.wrap(note, NOTE_WIDTH),
        *reasons(game, whole, NOTE_WIDTH),
    ]
    text = "\n".join(lines)

    entries = entries_of([ax for ax in figure.axes if not ax.get_legend()])
    rows, columns = _legend_shape(list(entries))
    line_count = 1 + text.count("\n") + rows
    figure.set_figheight(figure.get_figheight() + LINE_HEIGHT * line_count)
    add_legend(figure, entries, text, columns, title_fontsize="small")


def left_out(all_cases: Sized) -> str:
    """Return a sentence to add to the note if a chart cannot show all these cases, and else ""."""
    if len(all_cases) <= MOST_CASES:
        return ""
    return f" Shown are the first {MOST_CASES} of {len(all_cases)} combinations."


def reasons(game: Game, table: pd.DataFrame, width: int) -> list[str]:
    """Return lines of text with each cause of a missing value, after the cases that it holds for."""
    if "why" not in table:  # as in older tables
        return []
    explained = table[table["why"] != ""]
    texts = []
    for cause, rows in explained.groupby(explained["why"].map(_cause).to_numpy(), sort=False):
        where = _name_rows(game, table, rows)
        texts.append(f"{where}: {cause}" if where else str(cause))
    if len(texts) > MOST_REASONS:
        texts = [*texts[:MOST_REASONS], "The table explains further gaps."]

    lines = []
    for text in texts:
        lines += textwrap.wrap(text, width, break_long_words=False)
    return lines


def _cause(why: str) -> str:
    """Return a `why` up to its first semicolon or full stop. The rest is advice, which has no place in a picture."""
    cause, *_ = re.split(r"; |\. ", why)
    return f"{cause.removesuffix('.')}."


def _name_rows(game: Game, table: pd.DataFrame, rows: pd.DataFrame) -> str:
    """Return the cases that these rows of the table are, by as few conditions as tell them from the rest."""
    keys = varying(game, table)
    telling = [key for key in keys if rows[key].nunique() < table[key].nunique()]
    rows_alike = table.merge(rows[telling].drop_duplicates()) if telling else table
    if len(rows_alike) == len(rows):
        keys = telling
    names = case_names(game, rows, keys)
    if len(names) > MOST_NAMED:
        return f"In {len(rows)} of {len(table)} cases"
    return "; ".join(names)


def _shared_conditions(game: Game, table: pd.DataFrame) -> dict[str, Any]:
    """Return the conditions that have one value in all rows, but for the size and the rounds."""
    keys = [key for key in (*game.conditions, *graph_columns(game)) if key in table and key not in EFFORT]
    return {key: table[key].iloc[0] for key in keys if table[key].nunique() == 1}


def _settings_sentence(game: Game, shared: dict[str, Any], table: pd.DataFrame) -> str:
    heading, in_heading = game.heading_of_chart(shared)
    numbers = {}
    unusual_choices = {}
    for key, value in shared.items():
        if key in game.parameters:
            numbers[key] = value
        elif key not in in_heading and value != game.choices.get(key):
            unusual_choices[key] = value

    sentence = listed(
        heading,
        described(game, unusual_choices),
        equations(game, numbers),
        after_graph(game, effort(table, _size_symbol(game, table))),
    )
    if not heading:
        sentence = sentence[0].upper() + sentence[1:]
    return f"{sentence}."


def _size_symbol(game: Game, table: pd.DataFrame) -> str:
    """The rows of a table may be of lattices, of graphs, or of both."""
    if "lattice" not in table:
        return game.size_symbol
    letters = {"N" if is_graph(name) else "L" for name in table["lattice"].unique()}
    return " or ".join(sorted(letters))


def _legend_shape(labels: list[str]) -> tuple[int, int]:
    """Return the fewest rows that hold the labels, and the fewest columns that those need."""
    if not labels:
        return 0, 1
    longest = max(len(label.replace("\\", "")) for label in labels)
    fitting = 115 // (9 + longest)  # the letters across a figure, over those of a label with its handle
    most_columns = max(1, min(6, fitting))
    rows = math.ceil(len(labels) / most_columns)
    return rows, math.ceil(len(labels) / rows)
