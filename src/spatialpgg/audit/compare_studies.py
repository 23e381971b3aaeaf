"""Compare a study with a publication, or with another copy of itself."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.provenance.record import Record
from spatialpgg.store.files import INDEX
from spatialpgg.store.sidecar import read_listing

TOLERANCE = 1e-4  # on fitted numbers. Equal runs leave only rounding, and the smallest errors are larger than this.


def compare(study: Path, published: Path, tolerance: float = TOLERANCE) -> tuple[str, list[str]]:
    """Return what was compared, and the differences. Pictures are not compared: they vary with the libraries."""
    indexes = [read_listing(folder / INDEX) for folder in (study, published)]
    ours, theirs = map(_listed, indexes)
    built = [_built(index) for index in indexes]
    targets = [{product.get("target", "figures") for product in each.values()} for each in built]
    odd, products = targets[0] ^ targets[1], built[0] | built[1]
    names = [name for name, product in sorted(products.items()) if product.get("target", "figures") not in odd]
    names = [name for name in names if not (odd and products[name].get("kind") == "claims")]  # drawn on every target
    runs, tables = ([name for name in names if name.endswith(suffix)] for suffix in (".nc", ".csv"))
    unpublished = {name for index in indexes for name in index["parameters"].get("left_out", {})}
    skipped, tables = sorted(unpublished & set(tables)), [name for name in tables if name not in unpublished]
    note = f". Left out, since only one side has built them: {', '.join(sorted(odd))}; so also claims.csv" * bool(odd)
    note += f". Too large to be published, and so not compared: {', '.join(skipped)}" * bool(skipped)
    differences = [
        *_only_in(study, [name for name in runs + tables if name not in theirs]),
        *_only_in(published, [name for name in runs + tables if name not in ours]),
    ]
    for name in runs + tables:
        if name not in ours or name not in theirs:
            continue
        if name in tables:
            differences += [f"{name}: {text}" for text in _table_differences(study / name, published / name, tolerance)]
        elif ours[name] != theirs[name]:
            differences.append(f"{name}: another digest")
    shown = ", ".join(tables) or "no table" if len(tables) < 4 else f"{len(tables)} tables"
    if not runs:
        differences.append("the two have no target in common")
    return f"{len(runs)} run files by digest, and {shown} within {tolerance:g}{note}", differences


def _only_in(folder: Path, names: list[str]) -> Iterator[str]:
    """One line for each table, and one for all the runs of a product."""
    for _, (first, *more) in groupby(names, lambda name: name.split("/")[:2]):
        yield f"{first}: only in {folder}" + f", like {len(more)} more run files of that product" * bool(more)


def _listed(index: Record) -> dict[str, str]:
    return index["inputs"] | index["parameters"].get("left_out", {})


def _product_of(name: str, products: Sequence[Mapping[str, Any]]) -> Mapping[str, Any]:
    """A file's name begins with that of its product or its table. The longest such name is meant."""
    stem = name.split("/")[1] if name.startswith("runs/") else name.removesuffix(".csv")
    named = {each[key]: each for key in ("name", "table") for each in products if key in each}
    return named.get(max((each for each in named if f"{stem}_".startswith(f"{each}_")), key=len, default=""), {})


def _built(index: Record) -> dict[str, Mapping[str, Any]]:
    """The run files and tables that an index lists, each with its product."""
    names = (name for name in _listed(index) if re.fullmatch(r"runs/.*\.nc|[^/]*\.csv", name))
    return {name: _product_of(name, index["parameters"]["products"]) for name in names}


def _table_differences(path: Path, published: Path, tolerance: float) -> list[str]:
    ours, theirs = pd.read_csv(path), pd.read_csv(published)
    if len(ours) != len(theirs) or set(theirs) - set(ours):  # a later release may add columns
        return [
            f"{len(ours)} rows of {', '.join(ours.columns)}, against {len(theirs)} rows of {', '.join(theirs.columns)}"
        ]
    differences = []
    for name in theirs:
        if all(pd.api.types.is_numeric_dtype(table[name]) for table in (ours, theirs)):
            same = np.isclose(ours[name], theirs[name], 0, tolerance, equal_nan=True)
        else:
            same = (ours[name].fillna("") == theirs[name].fillna("")).to_numpy()
        for row in np.flatnonzero(~same):
            differences.append(f"line {row + 2}: {name} is {ours[name][row]}, against {theirs[name][row]}")
    return differences
