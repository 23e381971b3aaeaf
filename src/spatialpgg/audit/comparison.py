"""Compare a study with a publication, or with another copy of itself."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialpgg.products.base import Named
from spatialpgg.store.files import INDEX
from spatialpgg.store.record import Record
from spatialpgg.store.sidecar import read_listing
from spatialpgg.study import checked_study

TOLERANCE = 1e-4  # on fitted numbers. Equal runs leave only rounding, and the smallest errors are larger than this.


def compare(study: Path, published: Path, tolerance: float = TOLERANCE) -> tuple[str, list[str]]:
    """Return what was compared, and the differences. Pictures are not compared: they vary with the libraries."""
    indexes = [read_listing(folder / INDEX) for folder in (study, published)]
    ours, theirs = map(_listed, indexes)
    skipped, note = _one_sided(indexes)
    names = sorted(ours | theirs)
    runs = [name for name in names if name.startswith("runs/") and name.endswith(".nc")]
    runs = [name for name in runs if name.split("/")[1] not in {product.name for product in skipped}]
    tables = [name for name in names if name.endswith(".csv") and "/" not in name]
    tables = [name for name in tables if not any(name in _files(product) for product in skipped)]
    differences = []
    for name in runs + tables:
        if name not in ours or name not in theirs:
            differences.append(f"{name}: only in {study if name in ours else published}")
        elif name in tables:
            differences += [f"{name}: {text}" for text in _table_differences(study / name, published / name, tolerance)]
        elif ours[name] != theirs[name]:
            differences.append(f"{name}: another digest")
    shown = ", ".join(tables) or "no table" if len(tables) < 4 else f"{len(tables)} tables"
    if not runs:
        differences.append("the two have no target in common")
    return f"{len(runs)} run files by digest, and {shown} within {tolerance:g}{note}", differences


def _listed(index: Record) -> dict[str, str]:
    return index["inputs"] | index["parameters"].get("left_out", {})


def _files(product: Named) -> set[str]:
    return {*(f"{name}.csv" for name in product.tables()), *product.other_files(), f"{product.name}.png"}


def _one_sided(indexes: list[Record]) -> tuple[list[Named], str]:
    """The products of targets that only one side has built. The claims draw on every target, so they join them."""
    products, built = list[Named](), []
    for index in indexes:
        own = checked_study({key: value for key, value in index["parameters"].items() if key != "left_out"}).products
        built.append({product.target for product in own if _files(product) & _listed(index).keys()})
        products += own
    if not (odd := built[0] ^ built[1]):
        return [], ""
    skipped = [product for product in products if product.target in odd or getattr(product, "kind", "") == "claims"]
    return skipped, f". Not compared, as only one side has built them: {', '.join(sorted(odd))}; and so the verdicts"


def _table_differences(path: Path, published: Path, tolerance: float) -> list[str]:
    ours, theirs = pd.read_csv(path), pd.read_csv(published)
    if ours.shape != theirs.shape or list(ours) != list(theirs):
        return [
            f"{len(ours)} rows of {', '.join(ours.columns)}, against {len(theirs)} rows of {', '.join(theirs.columns)}"
        ]
    differences = []
    for name in ours:
        if all(pd.api.types.is_numeric_dtype(table[name]) for table in (ours, theirs)):
            same = np.isclose(ours[name], theirs[name], 0, tolerance, equal_nan=True)
        else:
            same = (ours[name].fillna("") == theirs[name].fillna("")).to_numpy()
        for row in np.flatnonzero(~same):
            differences.append(f"line {row + 2}: {name} is {ours[name][row]}, against {theirs[name][row]}")
    return differences
