"""All the tables of a study as one labelled tree."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.games import DEFAULT_GAME as GAME
from spatialpgg.store import netcdf
from spatialpgg.store.files import INDEX
from spatialpgg.store.sidecar import read_listing

# The columns that say which row is which, where a table has them.
LABELS = (
    *("claim", *GAME.choices, "start", *GAME.axes, "size", "rounds", "stage", "seed"),
    *("observable", "time", "value", "survivors", "distance", "conversion"),
)


class Results(xr.DataTree):
    """A study's tables."""

    __slots__ = ()

    def sel(self, *arguments: Any, **keywords: Any) -> Any:
        """Of one table, a Dataset. A plain tree would not pick by the parameters that index its rows."""
        return self.to_dataset().sel(*arguments, **keywords) if self.is_leaf else super().sel(*arguments, **keywords)


def open_study(folder: str | PathLike[str]) -> Results:
    """Open a study's results, such as those in "results/paper", and check their digests.

    Returns:
        A group for each table, under the name of its CSV file. A phase diagram, snapshot series or animation NAME also
        has the group NAME_runs, with how each run ended and the path of its `file`. A group's rows are indexed by
        their parameters, so `.sel` picks some. `attrs["config"]` is the study's config, as JSON.

    Raises:
        Refusal: The folder holds no finished study, or one of its tables is damaged.
    """
    folder = Path(folder)
    if not (folder / INDEX).is_file():
        raise Refusal(f"{folder} holds no finished study, as {INDEX} is missing; a study is in results/NAME")
    index = read_listing(folder / INDEX)
    if index["kind"] != "index":
        raise Refusal(f"{folder} is a publication, which holds only pictures and CSV; run its study and open that")
    tables, judged, variant = dict[str, xr.Dataset](), dict[str, list[xr.Dataset]](), GAME.variant.name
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
            more = {"file": ("run", files), variant: ("run", np.full(len(files), dataset.attrs[variant]))}
            judged.setdefault(f"{path.parent.name}_runs", []).append(dataset.assign(more))
    runs = {name: _indexed(xr.concat(parts, "run", combine_attrs="drop_conflicts")) for name, parts in judged.items()}
    about = {"study": index["parameters"]["name"], "commit": index["commit"], "config": json.dumps(index["parameters"])}
    return Results.from_dict({"/": xr.Dataset(attrs=about)} | dict(sorted((runs | tables).items())))


def _indexed(table: xr.Dataset) -> xr.Dataset:
    (dimension,) = table.dims
    labels = [name for name in LABELS if name in table.variables and f"{name}_error" not in table]
    if dimension == "line":
        labels = [name for name in labels if name in GAME.axes] + ["below", "above"]
    elif dimension == "run":
        labels = [name for name in labels if name != "survivors"]
    if len(labels) == 1:
        return table.swap_dims({dimension: labels[0]})
    return table.set_index({dimension: tuple(labels)})
