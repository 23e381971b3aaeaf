"""Words for the rows of a table of results: what tells them apart, and what they share."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.analysis.effort import EFFORT, effort
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import sites_in_graph
from spatialpgg.plot.graph_names import lattice_label, only_graph_label

ERRORS = "Bars are one standard error over seeds."
MOST_CASES = 36  # panels or rows of one chart
MOST_REASONS, MOST_NAMED = 4, 3  # under one chart, and cases before each
OTHER_LABELS = {
    "time": "round",
    "size": "lattice side $L$",
    "excess_density": "density above critical decay",
    "front_velocity": "front velocity (sites per round)",
}


def symbols(game: Game) -> dict[str, str]:
    return {name: parameter.symbol for name, parameter in game.parameters.items()} | {"size": f"${game.size_symbol}$"}


def axis_label(game: Game, name: str) -> str:
    if parameter := game.parameters.get(name):
        return f"{parameter.label} {parameter.symbol}".strip()
    if name == "size" and game.is_on_graph:
        return "number of sites $N$"
    return OTHER_LABELS.get(name) or game.observables[name].label


def equations(game: Game, values: Mapping[str, float]) -> str:
    return described(game, {name: value for name, value in values.items() if not game.is_default(name, value)})


def varying(game: Game, table: pd.DataFrame, *but: str | None) -> list[str]:
    keys = (*game.choices, *game.axes, "size", "start", "rounds")
    return [key for key in keys if key in table and key not in but and table[key].nunique() > 1]


def described(game: Game, values: Mapping[Any, Any]) -> str:
    words = [_choice(key, str(values[key])) for key in game.choices if key in values]
    if "lattice" in values:  # it decides whether the size is L or N
        game = game_of(game.identity | {"lattice": values["lattice"]})
    words += [f"{symbol} = {values[key]:g}" for key, symbol in symbols(game).items() if key in values]
    words += [_start(start) for start in [values.get("start")] if start]
    return ", ".join(words + [f"{values[key]} {key}" for key in ["rounds"] if key in values])


def _choice(key: str, value: str) -> str:
    return as_text(lattice_label(value)) if key == "lattice" else value


def size_symbol(game: Game, table: pd.DataFrame) -> str:
    """The rows of a table may be of lattices, of graphs, or of both."""
    if "lattice" not in table:
        return game.size_symbol
    letters = {"N" if sites_in_graph(name) else "L" for name in table["lattice"].unique()}
    return " or ".join(sorted(letters))


def after_graph(game: Game, text: str) -> str:
    """Begin a text with the file of the game's graph, if it has one."""
    label = only_graph_label() if game.is_on_graph else ""
    return f"{as_text(label)}, {text}" if label else text


def _start(name: str) -> str:
    if name.startswith("given-"):
        return f"start from the array {name.rpartition('-')[2][:6]}"
    return f"start {name}" if " " in name else f"{name} start"


def cases(game: Game, table: pd.DataFrame, keys: Sequence[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows of each combination of the keys, with its label."""
    if not keys:
        yield "", table
        return
    for values, rows in table.groupby(list(keys), sort=False):
        yield described(game, dict(zip(keys, values, strict=True))), rows


def reasons(game: Game, table: pd.DataFrame, width: int) -> list[str]:
    """Lines of text with each `why` of the table, after the cases that it holds for. Older tables have none."""
    if "why" not in table:
        return []
    keys, texts = varying(game, table), []
    for why, rows in table[table["why"] != ""].groupby("why", sort=False):
        # Name no key of which every value is hit alike.
        own = [key for key in keys if rows[key].nunique() < table[key].nunique()]
        own = own if len(table.merge(rows[own].drop_duplicates()) if own else table) == len(rows) else keys
        names = [name for name, _ in cases(game, rows, own)]
        where = "; ".join(names) if len(names) <= MOST_NAMED else f"In {len(rows)} of {len(table)} rows"
        texts.append(f"{where}: {why}" if where else str(why))
    if len(texts) > MOST_REASONS:
        texts[MOST_REASONS:] = ["The table's column why has more."]
    return [line for text in texts for line in textwrap.wrap(text, width, break_long_words=False)]


def mark_if_empty(ax: Axes, values: pd.Series, side: Literal["x", "y"]) -> None:
    """`side` is the axis of the values, whose ticks would then mean nothing."""
    if values.isna().all():
        ax.set(**{f"{side}ticks": []})
        white = {"facecolor": "white", "edgecolor": "none"}
        ax.text(0.5, 0.5, "not measured", transform=ax.transAxes, ha="center", va="center", color="0.3", bbox=white)


def add_footer(game: Game, figure: Figure, table: pd.DataFrame, note: str, whole: pd.DataFrame | None = None) -> None:
    """One legend for the panels that have none, under the settings that all rows share, and why any is not measured.

    `whole` is the table that has those reasons, if it is another.
    """
    shared = {key: table[key].iloc[0] for key in game.conditions if key in table and table[key].nunique() == 1}
    shared = {key: value for key, value in shared.items() if key not in EFFORT}
    game = game_of(game.identity | shared)
    title, named_in_title = game.heading_of_chart(shared)
    numbers = equations(game, {key: shared.pop(key) for key in symbols(game) if key in shared})
    unusual = {key: shared[key] for key in shared if key not in named_in_title and shared[key] != game.choices.get(key)}
    measured = table if "rounds" in table or whole is None else whole
    settings = ", ".join(
        filter(
            None,
            [
                title,
                described(game, unusual),
                numbers,
                after_graph(game, effort(measured, size_symbol(game, measured))),
            ],
        )
    )
    notes = [*textwrap.wrap(note, 125), *reasons(game, table if whole is None else whole, 125)]
    text = "\n".join(
        filter(None, [settings and wrapped(f"{settings if title else settings[0].upper() + settings[1:]}."), *notes])
    )
    unnamed = [ax for ax in figure.axes if not ax.get_legend()]
    named: dict[str, Any] = {}
    for handle, label in (pair for ax in unnamed for pair in zip(*ax.get_legend_handles_labels(), strict=True)):
        named.setdefault(label, handle)
    labels, handles = list(named), list(named.values())
    columns = max(1, min(6, 115 // (9 + max((len(label.replace("\\", "")) for label in labels), default=0))))
    rows = -(-len(labels) // columns)
    columns = -(-len(labels) // rows) if rows else 1
    legend = figure.legend(
        handles, labels, title=text, loc="outside lower center", ncols=columns, frameon=False, title_fontsize="small"
    )
    legend.get_title().set_multialignment("center")
    figure.set_figheight(figure.get_figheight() + 0.18 * (1 + text.count("\n") + rows))


def wrapped(text: str, width: int = 135) -> str:
    """Between its clauses, so that no formula is cut."""
    lines = [""]
    for clause in re.split(r"(?<=[,.]) ", text):
        if lines[-1] and len(re.sub(r"\\\w+|\$", "", lines[-1] + clause)) > width:
            lines.append("")
        lines[-1] = f"{lines[-1]} {clause}".strip()
    return "\n".join(lines)


def as_text(text: str) -> str:
    """A user's words, for a legend, which would read $ as a formula and hide a label that begins with _."""
    return " " * text.startswith("_") + " ".join(text.split()).replace("$", r"\$")


def in_two_lines(label: str) -> str:
    parts = label.split(", ")
    return label if len(parts) < 5 else ", ".join(parts[:4]) + ",\n" + ", ".join(parts[4:])


def left_out(found: Sequence[Any]) -> str:
    return f" Shown are the first {MOST_CASES} of {len(found)} combinations." if len(found) > MOST_CASES else ""
