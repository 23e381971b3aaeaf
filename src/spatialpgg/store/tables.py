"""Tables of results as NetCDF datasets with one dimension, and back."""

from collections.abc import Mapping
from typing import Any, cast

import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of


def as_dataset(table: pd.DataFrame, dimension: str, meanings: Mapping[str, str]) -> xr.Dataset:
    """Return a table with its rows along `dimension`. Each column gets its meaning as its `long_name`."""
    variables = {}
    for name in table.columns:
        column = table[name]
        attributes = {"long_name": meanings[name]}
        if pd.api.types.is_numeric_dtype(column):
            variables[name] = xr.Variable(dimension, column.to_numpy(), attributes | {"units": "1"})
        else:
            variables[name] = xr.Variable(dimension, column.to_numpy(str), attributes)
    return xr.Dataset(variables)


def as_table(dataset: xr.Dataset | xr.DataTree) -> pd.DataFrame:
    (dimension,) = dataset.dims
    columns = {name: variable.to_numpy() for name, variable in dataset.variables.items() if name != dimension}
    return pd.DataFrame(columns)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return each row as a dictionary."""
    return cast(list[dict[str, Any]], table.to_dict("records"))


def as_csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()


def origin_of(dataset: xr.Dataset) -> dict[str, Any]:
    """Return the attributes that results take over from their runs."""
    game = game_of(dataset.attrs)
    names = ["generator", "engine", *game.choices_in(dataset.attrs), *game.identity]
    return {name: dataset.attrs[name] for name in names}
