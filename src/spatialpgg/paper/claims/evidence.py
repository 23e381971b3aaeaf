"""The tables of a study, as a claim sees them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from spatialpgg.games.punishment.parameters import NOISE
from spatialpgg.paper.claims.verdicts import SeedCount
from spatialpgg.products.thresholds.positions import longest_on_largest

Row = Mapping[Any, Any] | pd.Series  # one row of a table, by the names of its columns
THRESHOLD_CASE = ("punishment", "start", "reading", "r", "alpha", "delta")  # rows that share these place one line


class MissingEvidence(Exception):
    """What a claim needs is not there. The message says how to get it, and follows the word "This"."""

    def __init__(self, message: str, target: str = "") -> None:
        super().__init__(message)
        self.target = target  # that would supply it


class UsedRows(NamedTuple):
    product: str
    rows: pd.DataFrame


@dataclass
class Evidence:
    """Hands one claim the rows that it asks for, and notes them, so that the table can cite them."""

    tables: Mapping[str, pd.DataFrame]  # by product, of those that are built
    targets: Mapping[str, str]  # of every product of the study
    used: list[UsedRows] = field(default_factory=list)
    missed_targets: list[str] = field(default_factory=list)  # not built, or they would have been used

    def rows(self, product: str, **where: float | str) -> pd.DataFrame:
        """Return the product's rows that have these values. Raise MissingEvidence if there are none."""
        if product not in self.targets:
            raise MissingEvidence(f"needs a product named {product}, which this study lacks")
        if product not in self.tables:
            target = self.targets[product]
            raise MissingEvidence(f"needs the target {target}: add that word to the workflow's command", target)

        rows = self.optional_rows(product, **where)
        if rows.empty:
            wanted = ", ".join(f"{column} = {value}" for column, value in where.items())
            raise MissingEvidence(f"needs rows of {product} with {wanted or 'a result'}")
        return rows

    def optional_rows(self, product: str, **where: float | str) -> pd.DataFrame:
        """Return rows that a claim can do without. The table may be empty, and then may have no columns either."""
        if product not in self.tables:
            if product in self.targets:
                self.missed_targets.append(self.targets[product])
            return pd.DataFrame()

        rows = self.tables[product]
        wanted = {"noise": NOISE, **where}  # rows with another K say nothing about the paper
        for column, value in wanted.items():
            if column not in rows:
                return rows[:0]
            rows = rows[rows[column] == value]
        if not rows.empty:
            self.used.append(UsedRows(product, rows))
        return rows


def best_thresholds(thresholds: pd.DataFrame) -> pd.DataFrame:
    """Return each case's row of the longest runs on the largest lattice, if it has a position and an error.

    Where several sizes were run, the position and the error are those at infinite size.
    """
    if thresholds.empty:
        return thresholds
    case = [column for column in THRESHOLD_CASE if column in thresholds]
    rows = longest_on_largest(thresholds, case).sort_values(case)
    if "extrapolated" in rows:
        position = rows["extrapolated"].fillna(rows["position"])
        error = rows["extrapolated_error"].fillna(rows["error"])
        rows = rows.assign(position=position, error=error)
    return rows.dropna(subset=["position", "error"])


def size_in_words(threshold: Row) -> str:
    """Say on which lattice one of the `best_thresholds` was found."""
    if pd.isna(threshold.get("extrapolated")):
        return f"L = {threshold['size']}"
    return f"extrapolated from L ≤ {threshold['size']}"


def as_thresholds(boundaries: pd.DataFrame) -> pd.DataFrame:
    """Give the lines of a phase diagram the columns of a table of thresholds. Its scans start from a slab."""
    renamed = boundaries.rename(columns={"r": "position", "r_error": "error"})
    return renamed.assign(start="slab")


def stack_tables(*tables: pd.DataFrame) -> pd.DataFrame:
    """Join tables in their order. Empty ones are left out, since they would turn whole numbers into floats."""
    return pd.concat([table for table in tables if not table.empty])


def count_endings(outcomes: pd.DataFrame, survivors: str) -> SeedCount:
    """Count the seeds that ended with these survivors, in the rows of one combination."""
    matching = outcomes[outcomes["survivors"] == survivors]
    return SeedCount(ended_so=int(matching["count"].sum()), seeds=int(outcomes["count"].sum()))


def count_endings_by_size(outcomes: pd.DataFrame, survivors: str) -> dict[Any, SeedCount]:
    return {size: count_endings(rows, survivors) for size, rows in outcomes.groupby("size")}
