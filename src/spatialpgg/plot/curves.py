"""From a table to the curves of a chart, each with its name and its look, and from those to its panels."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from spatialpgg.errors import Refusal
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.plot.design import Conditions, current_design
from spatialpgg.plot.grid import MARKERS, look
from spatialpgg.plot.labels import described, listed
from spatialpgg.plot.style import Style

LINES = ("-", "--", ":", "-.")


class Curve(NamedTuple):
    label: str
    rows: pd.DataFrame
    style: Style


class Subject(NamedTuple):
    """The column that says what a row measures, such as `observable`, as against under which conditions."""

    column: str
    name: Callable[[str], str]  # of one of its values
    looks: Mapping[str, Style]  # of each value, in the order of the legend


def shown_rows(table: pd.DataFrame) -> pd.DataFrame:
    rows = current_design().shown(table)
    if rows.empty:
        raise Refusal("figure.series: `show: false` leaves out every curve")
    return rows


def split(table: pd.DataFrame, keys: Sequence[str]) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """Return the values and the rows of each combination of the keys, in the order of the table."""
    if not keys:
        return [({}, table)]
    return [(dict(zip(keys, values, strict=True)), rows) for values, rows in table.groupby(list(keys), sort=False)]


def keys_of_panels(keys: Sequence[str], usual: Sequence[str]) -> list[str]:
    """Return those of the keys whose values get a panel each: the `usual` ones, unless the design names others."""
    chosen = current_design().panels
    return [key for key in (usual if chosen is None else chosen) if key in keys]


def name_of(game: Game, subject: Subject, conditions: Conditions, beside: Conditions | None = None) -> str:
    """Return the name of a curve or a panel: the user's labels, and words for what those leave unsaid."""
    labels, named = current_design().names(conditions, beside)
    unnamed = {key: value for key, value in conditions.items() if key not in named}
    measured = subject.name(unnamed.pop(subject.column)) if subject.column in unnamed else ""
    if "lattice" in conditions:  # it decides whether the size is L or N, also if it has a name of the user's
        game = game_of(game.identity | {"lattice": conditions["lattice"]})
    return listed(measured, *labels, described(game, unnamed))


def curves_of(game: Game, subject: Subject, table: pd.DataFrame, rows: pd.DataFrame, keys: list[str]) -> list[Curve]:
    """Return a curve for each combination of `keys` in `rows`. It looks alike in every panel of the whole `table`."""
    design = current_design()
    case_keys = [key for key in keys if key != subject.column]
    colour_keys = [key for key in case_keys if key != game.variant.name] or case_keys
    all_cases = [case for case, _ in split(table, case_keys)]
    colour_cases = [case for case, _ in split(table, colour_keys)]
    is_coloured_by_subject = subject.column in keys and (len(subject.looks) > 1 or not case_keys)

    shared_labels = _shared_labels(subject, table)

    curves = []
    for conditions, its_rows in split(_in_order(game, subject, rows, keys), keys):
        if is_coloured_by_subject:
            style = subject.looks[conditions[subject.column]] | _look_of_case(conditions, case_keys, all_cases)
        else:
            style = look(colour_cases.index(_only(colour_keys, conditions)), len(colour_cases))
            style["linestyle"] = "--" if _is_other_variant(game, conditions) else "-"
        first = its_rows.iloc[0].to_dict()
        label = listed(*shared_labels, name_of(game, subject, conditions, beside=first))
        curves.append(Curve(label, its_rows, style | design.look(first)))
    return curves


def _shared_labels(subject: Subject, table: pd.DataFrame) -> list[str]:
    """Return the user's labels that hold for every curve, as that of a lattice does once the others are left out."""
    design = current_design()
    shared = {key: table[key].iloc[0] for key in table if table[key].nunique() == 1}
    of_cases = {key: value for key, value in shared.items() if key != subject.column}
    labels, _ = design.names(of_cases, beside=shared)
    return [design.common_label, *labels]


def _in_order(game: Game, subject: Subject, rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    rows = rows.sort_values(game.variant.name, kind="stable")
    if subject.column not in keys:
        return rows
    ranks = {value: rank for rank, value in enumerate(subject.looks)}
    return rows.sort_values(subject.column, key=lambda values: values.map(ranks), kind="stable")


def _look_of_case(conditions: Conditions, keys: list[str], all_cases: list[dict[str, Any]]) -> Style:
    """Where the colour says what is measured, the marker and the line tell the cases apart."""
    if not keys:
        return {"linestyle": "-"}
    index = all_cases.index(_only(keys, conditions))
    return {"marker": MARKERS[index % len(MARKERS)], "linestyle": LINES[index % len(LINES)]}


def _is_other_variant(game: Game, conditions: Conditions) -> bool:
    """Beside other keys, a game's variants share their colours, and all but the usual one are dashed."""
    usual = game.choices[game.variant.name]
    return conditions.get(game.variant.name, usual) != usual


def _only(keys: list[str], conditions: Conditions) -> dict[str, Any]:
    return {key: conditions[key] for key in keys}
