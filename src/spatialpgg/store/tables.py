"""Tables of results as NetCDF datasets with one dimension, and back."""

from collections.abc import Mapping
from typing import Any, cast

import pandas as pd
import xarray as xr

from spatialpgg.games.registry import game_of


def as_dataset(table: pd.DataFrame, dimension: str, meanings: Mapping[str, str]) -> xr.Dataset:
    def variable(name: str) -> xr.Variable:
        if pd.api.types.is_numeric_dtype(table[name]):
            return xr.Variable(dimension, table[name].to_numpy(), {"long_name": meanings[name], "units": "1"})
        return xr.Variable(dimension, table[name].to_numpy(str), {"long_name": meanings[name]})

    return xr.Dataset({name: variable(name) for name in table.columns})


def as_table(dataset: xr.Dataset | xr.DataTree) -> pd.DataFrame:
    (dimension,) = dataset.dims
    return pd.DataFrame({name: each.to_numpy() for name, each in dataset.variables.items() if name != dimension})


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return cast(list[dict[str, Any]], table.to_dict("records"))


def as_csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()


def origin_of(dataset: xr.Dataset) -> dict[str, Any]:
    """The attributes that results take over from their runs."""
    game = game_of(dataset.attrs)
    return {name: dataset.attrs[name] for name in ("generator", "engine", *game.choices, *game.identity)}
