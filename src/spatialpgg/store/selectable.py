"""Tables whose rows are indexed by several parameters, and which `sel` and `to_netcdf` handle all the same.

xarray keeps such rows under a MultiIndex. There it takes no lists, slices or nearest values, and cannot write it.
"""

from collections.abc import Container, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games.keys import with_plain_names
from spatialpgg.inputs.parsing import plain_letters

SEL_KEYWORDS = ("indexers", "method", "tolerance", "drop")  # of xarray's `sel`; a parameter may have such a name
NAMING_STRATEGIES = ("observable", "survivors", "below", "above", "start")  # columns whose values hold such names
MOST_LISTED = 20  # values in a message

Rows = xr.Dataset | xr.DataArray


class _SelectableRows:
    """The methods that a table and one of its columns share."""

    __slots__ = ()

    def sel(self: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """Each parameter takes a value, a list, or a slice with both ends included; and `method`, if it is a number."""
        labels, options = _labels_and_options(self.coords, arguments, keywords)
        return self._select(labels, **options)

    def _select(
        self: Any, labels: dict[Any, Any], method: Any = None, tolerance: Any = None, drop: bool = False
    ) -> Any:
        """Narrow the rows down by the labels that xarray cannot take, and leave the rest to it."""
        own_keys = [key for key in labels if not _xarray_can_select(self, key, labels[key])]

        # The nearest value is sought among the rows that are left, and a coarse parameter decides a fine one's grid.
        def turn(key: Hashable) -> tuple[bool, int]:
            return _may_be_inexact(self[key], labels[key]), len(set(self[key].data))

        rows = self
        for_xarray = dict(labels)
        for key in sorted(own_keys, key=turn):
            label = for_xarray.pop(key)
            column = rows[key].to_numpy()
            if _may_be_inexact(self[key], label):
                values = _values_meant(key, column, label, method, tolerance)
            else:
                values = _values_meant(key, column, label)
            rows = rows.isel({rows[key].dims[0]: _rows_with(column, values, label)})
            if _is_single(label):  # xarray then drops that level of the index
                for_xarray[key] = values[0]

        if set(for_xarray) <= set(own_keys):  # all those values are exact by now
            return super(_SelectableRows, rows).sel(for_xarray, drop=drop)  # type: ignore[misc]
        return super(_SelectableRows, rows).sel(for_xarray, drop=drop, method=method, tolerance=tolerance)  # type: ignore[misc]

    def to_netcdf(self: Any, *arguments: Any, **keywords: Any) -> Any:
        """The parameters are written as plain coordinates."""
        return super(_SelectableRows, _without_multi_index(self)).to_netcdf(*arguments, **keywords)  # type: ignore[misc]


class TableColumn(_SelectableRows, xr.DataArray):
    """A variable of a `Table`."""

    __slots__ = ()


class Table(_SelectableRows, xr.Dataset):
    """One of a study's tables, or some of its rows."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        return _as_column(super().__getitem__(key))


class Results(xr.DataTree):
    """A study's tables."""

    __slots__ = ()

    def __getitem__(self, key: str) -> Any:
        return _as_column(super().__getitem__(key))

    def to_dataset(self, *arguments: Any, **keywords: Any) -> Table:
        plain = super().to_dataset(*arguments, **keywords)
        return Table(plain.data_vars.variables, plain.coords, plain.attrs)

    def sel(self, /, *arguments: Any, **keywords: Any) -> Any:
        """Of one table, return a Dataset. A plain tree would not pick by the parameters that index its rows."""
        if self.is_leaf:
            return self.to_dataset().sel(*arguments, **keywords)
        coordinates = {name for node in self.subtree for name in node.coords}
        labels, options = _labels_and_options(coordinates, arguments, keywords)
        return super().sel(labels, **options)

    def to_netcdf(self, filepath: Any = None, *arguments: Any, **keywords: Any) -> Any:
        """Write a group for each table, for `xarray.open_datatree`; of one table, a file for `load_dataset`."""
        if self.is_leaf:
            return self.to_dataset().to_netcdf(filepath, *arguments, **keywords)
        groups = {path: _without_multi_index(node.to_dataset()) for path, node in self.subtree_with_keys}
        return xr.DataTree.from_dict(groups).to_netcdf(filepath, *arguments, **keywords)


def _as_column(item: Any) -> Any:
    return TableColumn(item) if isinstance(item, xr.DataArray) else item


def _without_multi_index(rows: Any) -> Any:
    """NetCDF holds no tuples. Drop the encodings too: they are of other files, whose texts may have been shorter."""
    stacked = [dim for dim in rows.dims if dim in rows.indexes and rows.indexes[dim].nlevels > 1]
    rows = rows.reset_index(stacked)
    tuples = [name for name, coord in rows.coords.items() if coord.ndim == 0 and isinstance(coord.item(), tuple)]
    return rows.drop_vars(tuples).drop_encoding()


# The arguments of `sel`


def _labels_and_options(
    coordinates: Container[Hashable], arguments: tuple[Any, ...], keywords: Mapping[str, Any]
) -> tuple[dict[Any, Any], dict[str, Any]]:
    """Sort the arguments of `sel`. A parameter such as `drop` is meant, unless its value can only be xarray's own."""
    labels = {}
    options = dict(zip(SEL_KEYWORDS, arguments, strict=False))
    for key, value in keywords.items():
        can_be_label = key in coordinates and not isinstance(value, bool | str | Mapping | None)
        if key in SEL_KEYWORDS and not can_be_label:
            options[key] = value
        else:
            labels[key] = value

    indexers = options.pop("indexers", None) or {}
    labels = with_plain_names(indexers) | with_plain_names(labels)
    for key in NAMING_STRATEGIES:
        if key in labels:
            labels[key] = _in_plain_letters(labels[key])
    return labels, options


def _in_plain_letters(label: Any) -> Any:
    if isinstance(label, list):
        return [plain_letters(name) for name in label]
    return plain_letters(label)


def _xarray_can_select(rows: Rows, key: Hashable, label: Any) -> bool:
    """It handles whole rows, labels that bring their own dimensions, and an index that is sorted and unique."""
    has_dimensions = isinstance(label, xr.DataArray | xr.Variable) and label.ndim > 0
    if key not in rows.xindexes or has_dimensions:
        return True
    index = rows.indexes[key]
    if index.nlevels > 1:
        return key not in index.names
    return index.is_unique and index.is_monotonic_increasing


def _may_be_inexact(column: xr.DataArray, label: Any) -> bool:
    is_numeric = column.dtype.kind in "fiu"
    return is_numeric and not isinstance(label, slice)


def _is_single(label: Any) -> bool:
    return not isinstance(label, slice) and np.ndim(label) == 0


# Finding the rows


def _values_meant(key: Hashable, column: np.ndarray, label: Any, method: Any = None, tolerance: Any = None) -> pd.Index:
    """Return the values of the column that a label stands for."""
    held = pd.Index(np.unique(column))
    if isinstance(label, slice):
        ends = [label.start, label.stop]
        low, high = ends if None in ends else sorted(ends)
        return held[held.slice_indexer(low, high, label.step)]

    wanted = np.ravel(label)
    places = held.get_indexer(pd.Index(wanted), method, tolerance=tolerance)
    if (places < 0).any():
        listed = ", ".join(map(repr, held[:MOST_LISTED].tolist()))
        if len(held) > MOST_LISTED:
            listed += ", ..."
        raise KeyError(f"{key}: no row has {wanted[places < 0][0]}; these rows have {listed}")
    return held[places]


def _rows_with(column: np.ndarray, values: pd.Index, label: Any) -> np.ndarray:
    """Return the numbers of the rows with these values: in their own order for a slice, else in that of the labels."""
    if isinstance(label, slice):
        return np.flatnonzero(np.isin(column, values))
    rows: list[int] = []
    for value in values:
        rows.extend(np.flatnonzero(column == value))
    return np.array(rows, int)
