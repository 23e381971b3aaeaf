"""A start that carries labels is put in order by them: a dict, or an object of pandas or xarray."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.errors import Refusal
from spatialpgg.inputs.graphs.network import whole_number
from spatialpgg.inputs.parsing import named
from spatialpgg.model.lattices import Graph

STATES = ("strategy", "final_state", "initial_state")  # the variables of a run that hold strategies


def shares_in(start: Any, strategies: Sequence[str], graph: Graph | None) -> dict[Any, Any] | None:
    """Return the share of each strategy, if the start's labels are strategies and not sites."""
    if isinstance(start, xr.DataArray) and start.ndim == 1:
        start = start.to_series()
    elif isinstance(start, pd.DataFrame) and 1 in start.shape:
        start = start.squeeze()
    if not isinstance(start, Mapping | pd.Series) or len(start) > len(strategies):
        return None
    given = dict(start.items())
    if not all(named(label, strategies) in strategies for label in given):
        return None
    if any(value in strategies for value in map(str, given.values())):
        return None
    if len(given) < len(start):
        raise Refusal("start: gives the share of a strategy twice")
    if graph and set(given) == set(graph.sites.tolist()) and set(given.values()) <= set(range(len(strategies))):
        raise Refusal("start: its labels may be sites or strategies; give each site's strategy by name")
    return given


def aligned(start: Any, dims: tuple[str, ...], strategies: Sequence[str], graph: Graph | None) -> Any:
    """Return the start's values in the order of the sites. One without labels is returned as it is."""
    if isinstance(start, Mapping):
        start = pd.Series(list(start.values()), pd.Index(list(start), tupleize_cols=False), dtype=object)
    if isinstance(start, xr.DataArray):
        start = _with_own_strategies(start, strategies)
    if graph:
        return _on_graph(start, graph, strategies)
    if isinstance(start, pd.DataFrame) and start.index.nlevels > 1:
        start = _only_column(start)
    if isinstance(start, pd.Series):
        start = _unstacked(start, dims, strategies)
    elif isinstance(start, pd.DataFrame):
        start = xr.DataArray(start)
    return _on_lattice(start, dims) if isinstance(start, xr.DataArray) else start


def _with_own_strategies(start: xr.DataArray, strategies: Sequence[str]) -> xr.DataArray:
    """The state of a run counts the strategies of that run's game, which may have them in another order."""
    if start.name not in STATES or "game" not in start.attrs or start.dtype.kind not in "iuf":
        return start
    game = json.loads(start.attrs["game"])
    theirs = list(game.get("strategies") or game["payoff"])
    if all(theirs.index(name) == place for place, name in enumerate(strategies) if name in theirs):
        return start
    if not np.isin(start, range(len(theirs))).all():
        raise Refusal(f"start: is of a game with the strategies {', '.join(theirs)}, and holds others; give names")
    return start.copy(data=np.array(theirs)[start.to_numpy().astype(int)])


def _on_graph(start: Any, graph: Graph, strategies: Sequence[str]) -> Any:
    if isinstance(start, pd.DataFrame):
        start = _only_column(start)
    elif isinstance(start, xr.DataArray) and start.ndim == 1:
        label = "site" if "site" in start.coords else start.dims[0]
        if label in start.coords:
            start = pd.Series(start.to_numpy(), np.ravel(start[label]))
    elif isinstance(start, np.ndarray) and start.dtype.kind == "U" and start.shape[1:] == (2,):  # from a study
        start = pd.Series(start[:, 1], start[:, 0])
    if not isinstance(start, pd.Series):
        return start

    labels = pd.Index([_site_name(label, graph) for label in start.index.tolist()], dtype=object)
    sites = pd.Index(graph.sites.tolist(), dtype=object)
    _check_each_site_once(labels, sites, strategies)
    return start.infer_objects().to_numpy()[labels.get_indexer(sites)]


def _check_each_site_once(labels: pd.Index, sites: pd.Index, strategies: Sequence[str]) -> None:
    repeated = labels[labels.duplicated()]
    if len(repeated):
        raise Refusal(f"start: names the site {repeated[0]!s:.30} twice")
    unknown = labels[~labels.isin(sites)]
    if len(unknown):
        raise Refusal(
            f"start: its label {unknown[0]!s:.30} is no site of the graph, such as {sites[0]!s:.30}. Label it by the "
            f"sites, or give a plain array in their sorted order. Shares are labelled by {', '.join(strategies)}"
        )
    missing = sites[~sites.isin(labels)]
    if len(missing):
        raise Refusal(f"start: gives no strategy for the site {missing[0]!s:.30}")


def _only_column(table: pd.DataFrame) -> pd.Series:
    if table.shape[1] != 1:
        raise Refusal('start: give one column, labelled by the sites, as in table.set_index("site")["strategy"]')
    return table.iloc[:, 0]


def _site_name(label: Any, graph: Graph) -> int | str:
    """A graph knows its sites as numbers or as text, so 1 and "1" are one label."""
    number = whole_number(str(label)) if graph.sites.dtype.kind == "i" else None
    if number is not None:
        return number
    return label if type(label) is int and graph.sites.dtype.kind == "i" else str(label)


def _unstacked(start: pd.Series, dims: tuple[str, ...], strategies: Sequence[str]) -> xr.DataArray:
    """Make an array of a series that has a value for each tuple of coordinates."""
    places = start.index.tolist()
    for place in places:
        if not isinstance(place, tuple) or len(place) != len(dims):
            shares = f"; shares are labelled by {', '.join(strategies)}" if strategies else ""
            raise Refusal(f"start: its label {place!s:.30} is no site ({', '.join(dims)}){shares}")
    names = start.index.names if start.index.nlevels == len(dims) else None
    index = pd.MultiIndex.from_tuples(places, names=names)
    repeated = index[index.duplicated()]
    if len(repeated):
        raise Refusal(f"start: names the site {repeated[0]} twice")
    array = xr.DataArray.from_series(start.infer_objects().set_axis(index))
    if array.size > len(start):
        raise Refusal(f"start: gives a strategy for {len(start)} of its {array.size} sites")
    return array


def _on_lattice(start: xr.DataArray, dims: tuple[str, ...]) -> np.ndarray:
    """Dimensions with other names than the lattice's keep their order."""
    if start.ndim != len(dims):
        return start.to_numpy()
    others = iter(dim for dim in start.dims if dim not in dims)
    order = [dim if dim in start.dims else next(others) for dim in dims]
    for dim, own_name in zip(order, dims, strict=True):
        if dim in start.coords:
            start = start.isel({dim: _rising_order(start[dim].to_numpy(), own_name)})
    return start.transpose(*order).to_numpy()


def _rising_order(labels: np.ndarray, dim: str) -> np.ndarray:
    """The labels are numbers, or numbers after a word, such as the x0, x1 of a table's columns."""
    texts = pd.Series(labels.tolist(), dtype=object).astype(str)
    numbers = pd.to_numeric(texts.str.replace(r"^[A-Za-z_ ]+", "", regex=True), errors="coerce").to_numpy(float)
    order = np.argsort(numbers)
    steps = np.diff(numbers[order])
    if not (steps > 0).all() or not np.allclose(steps, steps[:1], rtol=1e-3, atol=0):
        shown = ", ".join(texts[:6])
        raise Refusal(
            f"start: its labels along {dim} should be evenly spaced numbers, each once (got {shown:.60}). "
            "A plain array is taken in its own order"
        )
    return order
