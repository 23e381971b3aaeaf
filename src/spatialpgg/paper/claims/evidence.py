"""The tables of a study, as a claim sees them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from spatialpgg.games.punishment.parameters import NOISE
from spatialpgg.products.thresholds.positions import longest_on_largest


class Absent(Exception):
    """What a claim needs is not there. The message says how to get it."""

    def __init__(self, message: str, target: str = "") -> None:
        super().__init__(message)
        self.target = target  # that would supply it


@dataclass
class Evidence:
    tables: Mapping[str, pd.DataFrame]  # by product, of those that are built
    targets: Mapping[str, str]  # of every product of the study
    used: list[tuple[str, pd.DataFrame]] = field(default_factory=list)  # products, with the rows that were read
    missed: list[str] = field(default_factory=list)  # targets that would have been used

    def rows(self, product: str, **where: Any) -> pd.DataFrame:
        """At least one row."""
        if product not in self.targets:
            raise Absent(f"needs a product named {product}, which this study lacks")
        if product not in self.tables:
            target = self.targets[product]
            raise Absent(f"needs the target {target}: add that word to the workflow's command", target)
        if (table := self.rows_if_any(product, **where)).empty:
            wanted = ", ".join(f"{key} = {value}" for key, value in where.items())
            raise Absent(f"needs rows of {product} with {wanted or 'a result'}")
        return table

    def rows_if_any(self, product: str, **where: Any) -> pd.DataFrame:
        """For evidence that a claim can do without."""
        if product not in self.tables:
            self.missed += [self.targets[product]] if product in self.targets else []
            return pd.DataFrame()
        table = self.tables[product]
        for key, value in ({"noise": NOISE} | where).items():  # rows with another K say nothing about the paper
            table = table[table[key] == value] if key in table else table[:0]
        self.used += [(product, table)] if len(table) else []
        return table


def best_rows(thresholds: pd.DataFrame) -> pd.DataFrame:
    """Of a table of thresholds, the best row of each case, if it has a position and an error.

    Where several sizes were run, those are the values at infinite size.
    """
    if thresholds.empty:
        return thresholds
    case = [key for key in ("punishment", "start", "reading", "r", "alpha", "delta") if key in thresholds]
    rows = longest_on_largest(thresholds, case).sort_values(case)
    if "extrapolated" in rows:
        rows = rows.fillna({"extrapolated_error": rows["error"]})
        rows = rows.assign(position=rows["extrapolated"].fillna(rows["position"]), error=rows["extrapolated_error"])
    return rows.dropna(subset=["position", "error"])


def lattice_of(row: Any) -> str:
    """Of one of the `best_rows`."""
    return f"L = {row['size']}" if pd.isna(row.get("extrapolated")) else f"extrapolated from L ≤ {row['size']}"


def as_thresholds(boundaries: pd.DataFrame) -> pd.DataFrame:
    return boundaries.rename(columns={"r": "position", "r_error": "error"}).assign(start="slab")


def count_of(outcomes: pd.DataFrame, survivors: str) -> tuple[int, int]:
    """From the rows of one combination: how many seeds ended so, and of how many."""
    return int(outcomes.loc[outcomes["survivors"] == survivors, "count"].sum()), int(outcomes["count"].sum())
