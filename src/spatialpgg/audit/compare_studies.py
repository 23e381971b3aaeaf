"""Compare a study with a publication, or with another copy of itself."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.store.files import INDEX
from spatialpgg.store.sidecar import read_listing

TOLERANCE = 1e-4  # on fitted numbers. Equal runs leave only rounding, and the smallest errors are larger than this.
RUN_OR_TABLE = re.compile(r"runs/.*\.nc|[^/]*\.csv")
MOST_NAMED = 3  # tables; more are counted

ProductKeys = Mapping[str, Any]  # as an index records them


class Agreement(NamedTuple):
    compared: str  # what was compared, in words
    differences: list[str]


class _Results(NamedTuple):
    """The run files and tables that a study or a publication lists, by their paths within it."""

    folder: Path
    digests: dict[str, str]
    products: dict[str, ProductKeys]  # that each file belongs to
    unpublished: set[str]  # files that a publication lists, and does not hold

    @property
    def targets(self) -> set[str]:
        return {_target_of(product) for product in self.products.values()}


def compare(study: Path, published: Path, tolerance: float = TOLERANCE) -> Agreement:
    """Compare runs by digest, and tables within a tolerance. Pictures are not compared: they vary with libraries."""
    ours = _read_results(study)
    theirs = _read_results(published)
    one_sided_targets = ours.targets ^ theirs.targets
    names = _comparable_files(ours.products | theirs.products, one_sided_targets)
    unpublished = ours.unpublished | theirs.unpublished
    runs = [name for name in names if name.endswith(".nc")]
    tables = [name for name in names if name.endswith(".csv") and name not in unpublished]
    skipped_tables = [name for name in names if name.endswith(".csv") and name in unpublished]

    differences = _file_differences(runs + tables, ours, theirs, tolerance)
    if not runs:
        differences.append("the two have no target in common")

    compared = f"{len(runs)} run files by digest, and {_tables_in_words(tables)} within {tolerance:g}"
    if one_sided_targets:
        left_out = ", ".join(sorted(one_sided_targets))
        compared += f". Left out, since only one side has built them: {left_out}; so also claims.csv"
    if skipped_tables:
        compared += f". Too large to be published, and so not compared: {', '.join(skipped_tables)}"
    return Agreement(compared, differences)


def _read_results(folder: Path) -> _Results:
    index = read_listing(folder / INDEX)
    left_out = index["parameters"].get("left_out", {})
    listed = index["inputs"] | left_out
    digests = {name: digest for name, digest in listed.items() if RUN_OR_TABLE.fullmatch(name)}
    products = {name: _product_of(name, index["parameters"]["products"]) for name in digests}
    return _Results(folder, digests, products, set(left_out))


def _product_of(file: str, products: Sequence[ProductKeys]) -> ProductKeys:
    """Return the product with whose name, or whose table's, a file's name begins. The longest such name is meant."""
    stem = file.split("/")[1] if file.startswith("runs/") else file.removesuffix(".csv")
    by_name = {product["name"]: product for product in products if "name" in product}
    for product in products:
        if isinstance(product.get("table"), str):  # else it is a parameter of that name
            by_name[product["table"]] = product
    fitting = [name for name in by_name if stem == name or stem.startswith(f"{name}_")]
    if not fitting:
        return {}
    return by_name[max(fitting, key=len)]


def _target_of(product: ProductKeys) -> str:
    return product.get("target", "figures")


def _comparable_files(products: Mapping[str, ProductKeys], one_sided_targets: set[str]) -> list[str]:
    """Return the files that do not depend on a target which only one side has built."""
    names = []
    for name, product in sorted(products.items()):
        if _target_of(product) in one_sided_targets:
            continue
        if one_sided_targets and product.get("kind") == "claims":  # they draw on every target
            continue
        names.append(name)
    return names


def _tables_in_words(tables: list[str]) -> str:
    if len(tables) > MOST_NAMED:
        return f"{len(tables)} tables"
    return ", ".join(tables) or "no table"


def _file_differences(names: list[str], ours: _Results, theirs: _Results, tolerance: float) -> list[str]:
    differences = _only_in(ours.folder, [name for name in names if name not in theirs.digests])
    differences += _only_in(theirs.folder, [name for name in names if name not in ours.digests])
    for name in names:
        if name not in ours.digests or name not in theirs.digests:
            continue
        if name.endswith(".csv"):
            for text in _table_differences(ours.folder / name, theirs.folder / name, tolerance):
                differences.append(f"{name}: {text}")
        elif ours.digests[name] != theirs.digests[name]:
            differences.append(f"{name}: another digest")
    return differences


def _only_in(folder: Path, names: list[str]) -> list[str]:
    """Return one line for each table, and one for all the runs of a product."""
    lines = []
    for _, group in groupby(names, key=lambda name: name.split("/")[:2]):
        first, *others = group
        line = f"{first}: only in {folder}"
        if others:
            line += f", like {len(others)} more run files of that product"
        lines.append(line)
    return lines


def _table_differences(path: Path, published: Path, tolerance: float) -> list[str]:
    ours = pd.read_csv(path)
    theirs = pd.read_csv(published)
    missing_columns = set(theirs.columns) - set(ours.columns)  # a later release may add some
    if len(ours) != len(theirs) or missing_columns:
        return [f"{_shape_in_words(ours)}, against {_shape_in_words(theirs)}"]
    differences = []
    for name in theirs.columns:
        agrees = _agreeing_rows(ours[name], theirs[name], tolerance)
        for row in np.flatnonzero(~agrees):
            line = row + 2  # counted from 1, and after the heading
            differences.append(f"line {line}: {name} is {ours[name][row]}, against {theirs[name][row]}")
    return differences


def _shape_in_words(table: pd.DataFrame) -> str:
    return f"{len(table)} rows of {', '.join(table.columns)}"


def _agreeing_rows(ours: pd.Series, theirs: pd.Series, tolerance: float) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(ours) and pd.api.types.is_numeric_dtype(theirs):
        return np.isclose(ours, theirs, rtol=0, atol=tolerance, equal_nan=True)
    return (ours.fillna("") == theirs.fillna("")).to_numpy()
