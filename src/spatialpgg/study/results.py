"""All the tables of a study as one labelled tree."""

import json
from collections.abc import Container, Hashable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.games.keys import with_plain_names
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.parsing import plain_letters
from spatialpgg.inputs.paths import entered
from spatialpgg.store import netcdf
from spatialpgg.store.files import INDEX
from spatialpgg.store.sidecar import read_listing

# With a game's choices and parameters, the columns that say which row is which, where a table has them.
LABELS = ("size", "rounds", "stage", "seed", "observable", "time", "value", "survivors", "distance", "conversion")
SEL_KEYWORDS = ("indexers", "method", "tolerance", "drop")  # of xarray's `sel`; a parameter may have such a name
NAMING_STRATEGIES = ("observable", "survivors", "below", "above", "start")  # columns whose values hold such names


class _Rows:
    """What xarray does not do for rows that several parameters index."""

    __slots__ = ()

    def sel(self: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """Each parameter takes a value, a list, or a slice with both ends included; and `method`, if it is a number."""
        labels, options = _labels_and_options(self.coords, arguments, keywords)
        return self._selected(labels, **options)

    def _selected(
        self: Any, labels: dict[Any, Any], method: Any = None, tolerance: Any = None, drop: bool = False
    ) -> Any:
        rows = self
        own = [key for key in labels if _is_ours(self, key, labels[key])]
        # The nearest value is sought among the rows that are left, and a coarse parameter decides a fine one's grid.
        for key in sorted(own, key=lambda key: (_is_inexact(self[key], labels[key]), len(set(self[key].data)))):
            inexact = _is_inexact(self[key], label := labels.pop(key))
            found, kept = _matches(key, rows[key].to_numpy(), label, *((method, tolerance) if inexact else ()))
            rows = rows.isel({rows[key].dims[0]: kept})
            if found is not None:
                labels[key] = found
        exact = {} if set(labels) <= set(own) else {"method": method, "tolerance": tolerance}
        return super(_Rows, rows).sel(labels, drop=drop, **exact)  # type: ignore[misc]

    def to_netcdf(self: Any, *arguments: Any, **keywords: Any) -> Any:
        """The parameters are written as plain coordinates."""
        return super(_Rows, _flat(self)).to_netcdf(*arguments, **keywords)  # type: ignore[misc]


class Column(_Rows, xr.DataArray):
    """Of a `Table`."""

    __slots__ = ()


class Table(_Rows, xr.Dataset):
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
        """Of one table, a Dataset. A plain tree would not pick by the parameters that index its rows."""
        if self.is_leaf:
            return self.to_dataset().sel(*arguments, **keywords)
        coordinates = {name for node in self.subtree for name in node.coords}
        labels, options = _labels_and_options(coordinates, arguments, keywords)
        return super().sel(labels, **options)

    def to_netcdf(self, filepath: Any = None, *arguments: Any, **keywords: Any) -> Any:
        """A group for each table, which `xarray.open_datatree` reads; of one table, a file for `load_dataset`."""
        if self.is_leaf:
            return self.to_dataset().to_netcdf(filepath, *arguments, **keywords)
        groups = {path: _flat(node.to_dataset()) for path, node in self.subtree_with_keys}
        return xr.DataTree.from_dict(groups).to_netcdf(filepath, *arguments, **keywords)


def _labels_and_options(
    coordinates: Container[Hashable], arguments: tuple[Any, ...], keywords: Mapping[str, Any]
) -> tuple[dict[Any, Any], dict[str, Any]]:
    """Sort the arguments of `sel`. A parameter such as `drop` is meant, unless its value can only be xarray's own."""
    labels, options = {}, dict(zip(SEL_KEYWORDS, arguments, strict=False))
    for key, value in keywords.items():
        can_be_label = key in coordinates and not isinstance(value, bool | str | Mapping | None)
        if key in SEL_KEYWORDS and not can_be_label:
            options[key] = value
        else:
            labels[key] = value
    labels = with_plain_names(options.pop("indexers", None) or {}) | with_plain_names(labels)
    return labels | {key: _in_plain_letters(labels[key]) for key in NAMING_STRATEGIES if key in labels}, options


def _in_plain_letters(label: Any) -> Any:
    return [plain_letters(each) for each in label] if isinstance(label, list) else plain_letters(label)


def _as_column(item: Any) -> Any:
    return Column(item) if isinstance(item, xr.DataArray) else item


def _is_ours(rows: Any, key: Hashable, label: Any) -> bool:
    """xarray keeps whole rows, labels that bring their own dimensions, and an index that is sorted and unique."""
    if key not in rows.xindexes or (isinstance(label, xr.DataArray | xr.Variable) and label.ndim):
        return False
    index = rows.indexes[key]
    return key in index.names if index.nlevels > 1 else not (index.is_unique and index.is_monotonic_increasing)


def _is_inexact(column: xr.DataArray, label: Any) -> bool:
    return column.dtype.kind in "fiu" and not isinstance(label, slice)


def _matches(
    key: Hashable, column: np.ndarray, label: Any, method: Any = None, tolerance: Any = None
) -> tuple[Any, np.ndarray]:
    """The value that a single label stands for, or else None; and the rows, in the order of the labels."""
    values = pd.Index(np.unique(column))
    if isinstance(label, slice):
        ends = [label.start, label.stop]
        ends = ends if None in ends else sorted(ends)
        return None, np.flatnonzero(np.isin(column, values[values.slice_indexer(*ends, label.step)]))
    places = values.get_indexer(pd.Index(np.ravel(label)), method, tolerance=tolerance)
    if (places < 0).any():
        there = ", ".join(map(repr, values[:20].tolist())) + ", ..." * (len(values) > 20)
        raise KeyError(f"{key}: no row has {np.ravel(label)[places < 0][0]}; these rows have {there}")
    kept = np.array([row for value in values[places] for row in np.flatnonzero(column == value)], int)
    return None if np.ndim(label) else values[places[0]], kept


def _flat(rows: Any) -> Any:
    """NetCDF holds no tuples. The encodings are those of other files, whose texts may have been shorter."""
    rows = rows.reset_index([dim for dim in rows.dims if dim in rows.indexes and rows.indexes[dim].nlevels > 1])
    tuples = [name for name, each in rows.coords.items() if not each.ndim and isinstance(each.item(), tuple)]
    return rows.drop_vars(tuples).drop_encoding()


def runs_group(tables: Mapping[str, Any], product: str) -> str:
    """NAME_runs, with as many underscores after it as it takes to differ from the name of every table."""
    name = f"{product}_runs"
    while name in tables and "run" not in tables[name].dims:
        name += "_"
    return name


def open_study(folder: str | PathLike[str]) -> Results:
    """Open a study's results, such as those in "results/paper", and check their digests.

    Returns:
        A group for each table, under the name of its CSV file. A phase diagram, snapshot series or animation NAME also
        has the group NAME_runs, with how each run ended and the path of its `file`; NAME_runs_ if a table has that
        name. A group's rows are indexed by their parameters, so `.sel` picks some, by values, lists, slices or
        `method="nearest"`. `attrs["config"]` is the study's config, as JSON.

    Raises:
        Refusal: The folder holds no finished study, or one of its tables is damaged.
    """
    folder = entered(folder)
    if not (folder / INDEX).is_file():
        raise Refusal(f"{folder} holds no finished study, as {INDEX} is missing; a study is in results/NAME")
    index = read_listing(folder / INDEX)
    if index["kind"] != "index":
        raise Refusal(f"{folder} is a publication, which holds only pictures and CSV; run its study and open that")
    tables, judged = dict[str, xr.Dataset](), dict[str, list[xr.Dataset]]()
    for name, digest in index["inputs"].items():
        path = Path(name)
        if path.suffix != ".nc" or path.parts[0] == "runs":
            continue
        if (dataset := netcdf.read(folder / path)).attrs["digest"] != digest:
            raise Damaged(folder / path, f"is not the file that {INDEX} lists; run the workflow again")
        if len(path.parts) == 1:
            tables[path.stem] = _indexed(dataset)
        else:
            files = [str(folder / "runs" / path.parent.name / path.stem / file) for file in dataset["file"].to_numpy()]
            variant = game_of(dataset.attrs).variant.name
            more = {"file": ("run", files), variant: ("run", np.full(len(files), dataset.attrs[variant]))}
            judged.setdefault(path.parent.name, []).append(dataset.assign(more))
    for product, parts in judged.items():
        tables[runs_group(tables, product)] = _indexed(xr.concat(parts, "run", combine_attrs="drop_conflicts"))
    about = {"study": index["parameters"]["name"], "commit": index["commit"], "config": json.dumps(index["parameters"])}
    return Results.from_dict({"/": xr.Dataset(attrs=about)} | dict(sorted(tables.items())))


def _indexed(table: xr.Dataset) -> xr.Dataset:
    (dimension,) = table.dims
    game = game_of(json.loads(table.attrs.get("parameters", "{}")) | table.attrs)
    every = ("claim", *game.choices, "start", *game.axes, *LABELS)
    labels = [name for name in every if name in table.variables and f"{name}_error" not in table]
    if dimension == "line":
        labels = [name for name in labels if name in game.axes] + ["below", "above"]
    elif dimension == "run":
        labels = [name for name in labels if name not in ("survivors", *["start"] * ("nature" not in table))]
    if len(labels) == 1:
        return table.swap_dims({dimension: labels[0]})
    return table.set_index({dimension: tuple(labels)})
