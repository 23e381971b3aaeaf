"""All the tables of a study as one labelled tree."""

import json
from collections import defaultdict
from collections.abc import Hashable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialpgg.errors import Damaged, Refusal
from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.paths import entered
from spatialpgg.provenance.record import Record
from spatialpgg.store import netcdf
from spatialpgg.store.files import INDEX
from spatialpgg.store.selectable import Results
from spatialpgg.store.sidecar import read_listing

# With a game's choices and parameters, the columns that say which row is which, where a table has them.
LABELS = ("size", "rounds", "stage", "seed", "observable", "time", "value", "survivors", "distance", "conversion")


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
    index = _read_index(folder)
    tables: dict[str, xr.Dataset] = {}
    verdicts: defaultdict[str, list[xr.Dataset]] = defaultdict(list)  # by their product
    for name, digest in index["inputs"].items():
        path = Path(name)
        if path.suffix != ".nc" or path.parts[0] == "runs":
            continue
        table = _read_checked(folder / path, digest)
        if len(path.parts) == 1:
            tables[path.stem] = _indexed(table)
        else:  # stationarity/PRODUCT/PART.nc
            product = path.parent.name
            verdicts[product].append(_with_paths_and_variant(table, folder / "runs" / product / path.stem))
    for product, parts in verdicts.items():
        runs = xr.concat(parts, "run", combine_attrs="drop_conflicts")
        tables[runs_group(tables, product)] = _indexed(runs)

    config = index["parameters"]
    root = xr.Dataset(attrs={"study": config["name"], "commit": index["commit"], "config": json.dumps(config)})
    return Results.from_dict({"/": root} | dict(sorted(tables.items())))


def runs_group(tables: Mapping[str, Any], product: str) -> str:
    """Return NAME_runs, with as many underscores after it as it takes to differ from the name of every table."""
    name = f"{product}_runs"
    while name in tables and "run" not in tables[name].dims:
        name += "_"
    return name


def _read_index(folder: Path) -> Record:
    if not (folder / INDEX).is_file():
        raise Refusal(f"{folder} holds no finished study, as {INDEX} is missing; a study is in results/NAME")
    index = read_listing(folder / INDEX)
    if index["kind"] != "index":
        raise Refusal(f"{folder} is a publication, which holds only pictures and CSV; run its study and open that")
    return index


def _read_checked(path: Path, digest: str) -> xr.Dataset:
    table = netcdf.read(path)
    if table.attrs["digest"] != digest:
        raise Damaged(path, f"is not the file that {INDEX} lists; run the workflow again")
    return table


def _with_paths_and_variant(verdicts: xr.Dataset, run_folder: Path) -> xr.Dataset:
    """Give each run the whole path of its file, and its variant of the game, so that several jobs can share a table."""
    paths = [str(run_folder / name) for name in verdicts["file"].to_numpy()]
    variant = game_of(verdicts.attrs).variant.name
    variants = np.full(len(paths), verdicts.attrs[variant])
    return verdicts.assign({"file": ("run", paths), variant: ("run", variants)})


def _indexed(table: xr.Dataset) -> xr.Dataset:
    """Return the table with its rows indexed by the columns that say which is which."""
    (dimension,) = table.dims
    labels = _labels_of(table, dimension)
    if len(labels) == 1:
        return table.swap_dims({dimension: labels[0]})
    return table.set_index({dimension: tuple(labels)})


def _labels_of(table: xr.Dataset, dimension: Hashable) -> list[str]:
    settings = json.loads(table.attrs.get("parameters", "{}"))
    game = game_of(settings | table.attrs)
    conditions = [*game.choices, *graph_columns(game), "start", *game.axes]
    candidates = dict.fromkeys(["claim", *conditions, *LABELS])  # a parameter may be among them
    labels = [name for name in candidates if name in table.variables]
    labels = [name for name in labels if f"{name}_error" not in table]  # what has an error was measured
    if dimension == "line":
        fixed = [name for name in labels if name in game.axes]
        return [*fixed, "below", "above"]
    if dimension == "run":
        has_contests = "nature" in table  # whose runs differ in their start
        left_out = ["survivors"] if has_contests else ["survivors", "start"]
        return [name for name in labels if name not in left_out]
    return labels
