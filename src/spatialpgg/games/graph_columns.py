"""The numbers of an ensemble of graphs as columns of a table, beside `lattice`, which holds its whole name."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

from spatialpgg.model.game import Game
from spatialpgg.model.graph_ensembles import ensemble_named, kind_in, numbers_in, spelled

if TYPE_CHECKING:
    import pandas as pd


class GraphNumber(NamedTuple):
    key: str  # in the name of an ensemble
    symbol: str  # in a figure
    label: str  # on an axis, before the symbol
    meaning: str  # in a table


NUMBERS = (
    GraphNumber("n", "$N$", "number of sites", "sites of the graph"),
    GraphNumber("degree", r"$\langle k \rangle$", "mean degree", "mean degree of the graphs; 2m for Barabási–Albert"),
    GraphNumber("m", "$m$", "edges of each new site", "edges that each new site brings to the graph"),
    GraphNumber("p", "$p$", "rewiring probability", "chance that an edge of the ring is rewired"),
)


def graph_columns(game: Game) -> dict[str, GraphNumber]:
    """Return the columns that its tables can have. If the game has a parameter or trait p, the graph's is graph_p."""
    if "lattice" not in game.choices:
        return {}
    columns = {}
    for number in NUMBERS:
        name = number.key
        while name in game.parameters or name in game.observables:
            name = f"graph_{name}"
        if name != number.key:
            number = number._replace(symbol=number.symbol.removesuffix("$") + r"_\mathrm{graph}$")
        columns[name] = number
    return columns


def graph_values(game: Game, lattice: str) -> dict[str, float]:
    """Return the value in each column that this lattice has one for. Only an ensemble has any."""
    ensemble = ensemble_named(lattice)
    if ensemble is None:
        return {}
    numbers = asdict(ensemble) | {"degree": ensemble.mean_degree}
    return {name: numbers[number.key] for name, number in graph_columns(game).items() if number.key in numbers}


def varied_numbers(game: Game, lattices: Iterable[str]) -> list[str]:
    """Return the columns in which these lattices can be compared: all of them have a value, and not all the same."""
    lattices = list(lattices)
    values = [graph_values(game, lattice) for lattice in lattices]
    typed_keys = {key for lattice in lattices for key in numbers_in(lattice)}  # Barabási–Albert has m, and no degree
    varied = []
    for name, number in graph_columns(game).items():
        held = {numbers.get(name) for numbers in values}
        if number.key in typed_keys and None not in held and len(held) > 1:
            varied.append(name)
    return varied


def check_axis(game: Game, key: str, axis: str | None, lattices: Iterable[str]) -> None:
    """Refuse a graph's number as an axis, if one of these lattices has no such number."""
    if axis not in graph_columns(game):
        return
    alike = [name for name in game.parameters if name.lower() == axis]
    advice = f"; did you mean {alike[0]}?" if alike else ""
    for lattice in lattices:
        if axis not in graph_values(game, lattice):
            raise ValueError(
                f"{key}: {axis} is a number of an ensemble of graphs, and the lattice {lattice} has none{advice}"
            )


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


def chart_conditions(game: Game, lattices: Collection[str], axes: Collection[str]) -> dict[str, dict[str, Any]]:
    """Return for each lattice of a chart what stands for it there: `lattice`, and some of the graph's columns.

    A number that is on one of the `axes`, or in which all the lattices can be compared, leaves the name of the
    ensemble for its column. So ensembles that differ only along an axis make one curve. `size` stands for n.
    """
    columns = graph_columns(game)
    on_axes = [axis for axis in axes if axis in columns]
    said_already = {"n", "m"} if "degree" in on_axes else {"n"}  # by the size, and by the degree
    telling = [name for name in varied_numbers(game, lattices) if columns[name].key not in said_already]
    shown = [name for name in columns if name in (*on_axes, *telling)]
    left_out = {"n", *(columns[name].key for name in shown)}

    conditions = {}
    for lattice in lattices:
        numbers = graph_values(game, lattice)
        conditions[lattice] = {"lattice": _without(lattice, left_out)} | {name: numbers[name] for name in shown}
    return conditions


def _without(lattice: str, keys: set[str]) -> str:
    kind = kind_in(lattice)
    if kind is None:
        return lattice
    if "degree" in keys:
        keys = keys | {kind.SETS_DEGREE}
    kept = {key: value for key, value in numbers_in(lattice).items() if key not in keys}
    return spelled(kind.KIND, kept)


def for_chart(game: Game, table: "pd.DataFrame", conditions: Mapping[str, Mapping[str, Any]]) -> "pd.DataFrame":
    """Return a table with the `chart_conditions` of each row, in place of its lattice and the graph's columns."""
    held = [name for name in graph_columns(game) if name in table]
    if not held:
        return table
    shown = next(iter(conditions.values()))
    names = [conditions[lattice]["lattice"] for lattice in table["lattice"]]
    return table.drop(columns=[name for name in held if name not in shown]).assign(lattice=names)
