"""The numbers of an ensemble of graphs as columns of a table, beside `lattice`, which holds its whole name."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, NamedTuple

from spatialpgg.model.game import Game
from spatialpgg.model.graph_ensembles import ensemble_named, kind_in, numbers_in, spelled

if TYPE_CHECKING:
    import pandas as pd


class GraphNumber(NamedTuple):
    key: str  # in the name of an ensemble
    label: str  # on an axis
    meaning: str  # in a table


NUMBERS = (
    GraphNumber("n", "number of sites $N$", "sites of the graph"),
    GraphNumber("degree", r"mean degree $\langle k \rangle$", "mean degree of the graphs; 2m for Barabási–Albert"),
    GraphNumber("m", "edges of each new site $m$", "edges that each new site brings to the graph"),
    GraphNumber("p", "rewiring probability $p$", "chance that an edge of the ring is rewired"),
)


def graph_columns(game: Game) -> dict[str, GraphNumber]:
    """Return the columns that its tables can have. If the game has a parameter p, the graph's is graph_p."""
    if "lattice" not in game.choices:
        return {}
    columns = {}
    for number in NUMBERS:
        name = number.key
        while name in game.parameters:
            name = f"graph_{name}"
        columns[name] = number
    return columns


def graph_values(game: Game, lattice: str) -> dict[str, float]:
    """Return the value in each column that this lattice has one for. Only an ensemble has any."""
    ensemble = ensemble_named(lattice)
    if ensemble is None:
        return {}
    numbers = asdict(ensemble) | {"degree": ensemble.mean_degree}
    return {name: numbers[number.key] for name, number in graph_columns(game).items() if number.key in numbers}


def check_axis(game: Game, key: str, axis: str | None, lattices: Iterable[str]) -> None:
    """Refuse a graph's number as an axis, if one of these lattices has no such number."""
    if axis not in graph_columns(game):
        return
    for lattice in lattices:
        if axis not in graph_values(game, lattice):
            raise ValueError(f"{key}: {axis} is a number of an ensemble of graphs, and the lattice {lattice} has none")


def with_graph_columns(game: Game, table: "pd.DataFrame") -> "pd.DataFrame":
    """Return the table with a column for each number that any of its ensembles has. It is blank in other rows."""
    if "lattice" not in table:
        return table
    values = {lattice: graph_values(game, lattice) for lattice in table["lattice"].unique()}
    table = table.copy()
    for name in reversed(graph_columns(game)):
        by_lattice = {lattice: numbers[name] for lattice, numbers in values.items() if name in numbers}
        if by_lattice:
            table.insert(list(table).index("lattice") + 1, name, table["lattice"].map(by_lattice))
    return table


def along_axes(game: Game, table: "pd.DataFrame", *axes: str | None) -> "pd.DataFrame":
    """Return the table for a chart with these axes: the numbers that they show are left out of each ensemble's name.

    So the ensembles that differ only along an axis make one curve, or one map.
    """
    columns = graph_columns(game)
    keys = {columns[axis].key for axis in axes if axis in columns}
    if "size" in axes:
        keys.add("n")
    if not keys or "lattice" not in table:
        return table
    return table.assign(lattice=[_without(lattice, keys) for lattice in table["lattice"]])


def _without(lattice: str, keys: set[str]) -> str:
    kind = kind_in(lattice)
    if kind is None:
        return lattice
    if "degree" in keys:
        keys = keys | {kind.SETS_DEGREE}
    kept = {key: value for key, value in numbers_in(lattice).items() if key not in keys}
    return spelled(kind.KIND, kept)
