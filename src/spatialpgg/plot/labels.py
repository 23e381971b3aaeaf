"""Words in a figure: the labels of axes, and the names of runs and of cases.

A case is one combination of a table's conditions, such as a start, a size and a value of each parameter.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.analysis.wording import in_a_row
from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.drawing import DOLLAR
from spatialpgg.model.game import Game
from spatialpgg.model.start_names import parts_of
from spatialpgg.plot.design import current_design
from spatialpgg.plot.graph_names import lattice_label, only_graph_label

OTHER_LABELS = {  # of what is neither a parameter nor an observable of the game
    "time": "round",
    "size": "lattice side $L$",
    "excess_density": "density above critical decay",
    "front_velocity": "front velocity (sites per round)",
}
FRONT_LABELS = {"slab": "straight front", "diagonal": "diagonal front"}  # by the start that makes it
TOOTH_LABELS = {"rows": "height", "reach": "depth"}  # the numbers of a start that are no shares


def axis_label(game: Game, name: str) -> str:
    if name in game.parameters:
        parameter = game.parameters[name]
        return f"{parameter.label} {parameter.symbol}".strip()
    if number := graph_columns(game).get(name):
        return f"{number.label} {number.symbol}"
    if name == "size" and game.is_on_graph:
        return "number of sites $N$"
    if name in OTHER_LABELS:
        return OTHER_LABELS[name]
    if name in game.observables:
        return game.observables[name].label
    return name.replace(" * ", " · ").replace("-", "−")  # a formula of observables


def mark_if_empty(ax: Axes, values: pd.Series, side: Literal["x", "y"]) -> None:
    """Write "not measured" if there is no value. `side` is the axis of the values, whose ticks then mean nothing."""
    if values.isna().all():
        ax.set(**{f"{side}ticks": []})
        white = {"facecolor": "white", "edgecolor": "none"}
        ax.text(0.5, 0.5, "not measured", transform=ax.transAxes, ha="center", va="center", color="0.3", bbox=white)


# The cases of a table


def varying(game: Game, table: pd.DataFrame, *but: str | None) -> list[str]:
    """Return the conditions in which the rows of a table differ, but for those named."""
    of_graph = graph_columns(game)
    conditions = [*game.choices, *of_graph, *game.axes, "size", "start", "rounds"]
    if any(number.key == "n" and name in table for name, number in of_graph.items()):
        conditions.remove("size")  # which says the same
    return [key for key in conditions if key in table and key not in but and table[key].nunique() > 1]


def cases(game: Game, table: pd.DataFrame, keys: Sequence[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the name and the rows of each combination of the keys."""
    if not keys:
        yield "", table
        return
    for values, rows in table.groupby(list(keys), sort=False):
        conditions = dict(zip(keys, values, strict=True))
        yield described(game, conditions), rows


def case_names(game: Game, table: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    return [name for name, _ in cases(game, table, keys)]


# Conditions in words


def described(game: Game, conditions: Mapping[Any, Any]) -> str:
    """Return some conditions in words, as in "kagome, r = 3, L = 60, random start". The user's own names come first."""
    own_names, named = current_design().names(conditions)
    unnamed = {key: value for key, value in conditions.items() if key not in named}
    if "lattice" in conditions:  # it decides whether the size is L or N
        game = game_of(game.identity | {"lattice": conditions["lattice"]})
    return listed(*own_names, _in_usual_words(game, unnamed))


def _in_usual_words(game: Game, conditions: Mapping[Any, Any]) -> str:
    words = [_choice_label(key, str(conditions[key])) for key in game.choices if key in conditions]

    symbols = {name: number.symbol for name, number in graph_columns(game).items()}
    symbols |= {name: parameter.symbol for name, parameter in game.parameters.items()}
    symbols["size"] = f"${game.size_symbol}$"
    words += [f"{symbol} = {conditions[key]:g}" for key, symbol in symbols.items() if key in conditions]

    if conditions.get("start"):
        words.append(_start_label(conditions["start"]))
    if "rounds" in conditions:
        words.append(f"{conditions['rounds']} rounds")
    return ", ".join(words)


def equations(game: Game, values: Mapping[str, float]) -> str:
    """Return the values of parameters in words, without those that a name may leave out."""
    unusual = {name: value for name, value in values.items() if not game.is_default(name, value)}
    return described(game, unusual)


def run_label(run: xr.Dataset) -> str:
    """Return the settings of a single run in words, and what a picture of its lattice shows."""
    game = game_of(run.attrs)
    numbers = {name: run[name].item() for name in game.axes}
    numbers["size"] = run.attrs["size"]
    words = [
        as_text(run.attrs.get("graph_file", "")),
        equations(game, numbers),
        described(game, {"start": run.attrs["start"]}),
    ]
    if game.is_on_graph:
        words.append("hubs in the middle, links not shown")
    elif run.attrs.get("lattice") == "cubic":
        words.append("the middle slice")
    return listed(*words)


def after_graph(game: Game, text: str) -> str:
    """Begin a text with the file of the game's graph, if it has one."""
    label = only_graph_label() if game.is_on_graph else ""
    return f"{as_text(label)}, {text}" if label else text


def _choice_label(key: str, choice: str) -> str:
    return as_text(lattice_label(choice)) if key == "lattice" else choice


def _start_label(start: str) -> str:
    if start.startswith("given-"):
        digest = start.rpartition("-")[2]
        return f"start from the array {digest[:6]}"
    if start in FRONT_LABELS:
        return FRONT_LABELS[start]
    shape, numbers = parts_of(start)
    if not numbers:
        return f"start {start}" if " " in start else f"{start} start"
    details = [_start_number_label(key, value) for key, value in numbers.items()]
    return f"{shape} start with {in_a_row(details)}"


def _start_number_label(key: str, value: float) -> str:
    if key in TOOTH_LABELS:
        return f"{TOOTH_LABELS[key]} {value:g}"
    return f"{100 * value:g}% {key}"


# Setting text


def listed(*parts: str) -> str:
    """Join the parts that are not empty with commas."""
    return ", ".join(part for part in parts if part)


def as_text(text: str) -> str:
    """Protect a user's words from a legend, which would read $ as a formula and hide a label that begins with _."""
    protected = " ".join(text.split()).replace("$", r"\$")
    return f" {protected}" if text.startswith("_") else protected


def wrapped(text: str, width: int = 135) -> str:
    """Break a text into lines between its clauses, so that no formula is cut."""
    lines = [""]
    for clause in re.split(r"(?<=[,.]) ", text):
        is_within_formula = len(DOLLAR.findall(lines[-1])) % 2 == 1
        without_tex = re.sub(r"\\\w+|\$", "", lines[-1] + clause)
        if lines[-1] and len(without_tex) > width and not is_within_formula:
            lines.append("")
        lines[-1] = f"{lines[-1]} {clause}".strip()
    return "\n".join(lines)


def in_two_lines(label: str) -> str:
    """Break a label after its fourth clause."""
    clauses = label.split(", ")
    first_line = ", ".join(clauses[:4])
    if len(clauses) <= 4 or len(DOLLAR.findall(first_line)) % 2 == 1:  # no formula is cut
        return label
    return first_line + ",\n" + ", ".join(clauses[4:])
