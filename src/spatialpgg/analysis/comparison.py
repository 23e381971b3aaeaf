"""How far results lie from numbers that a study gives."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.inputs.parsing import is_meant

ERRORS = 2  # of ours, beside the other number's tolerance
COLUMNS = {
    "source": "where the number is from",
    "claim": "the product, and the row of its table",
    "published": "that number",
    "measured": "our mean, or our position of the line",
    "error": "its standard error",
    "difference": "ours less the other",
    "tolerance": "how far off the other may be",
    "verdict": f"agrees within the tolerance and {ERRORS} errors; differs; or undecided, if ours has no value or error",
    "size": "side of the lattice",
    "rounds": "length of the runs",
    "seeds": "number of seeds",
}


def compared(numbers: Sequence[Mapping[str, Any]], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Of the rows that a number picks, the one of the longest runs counts."""
    rows = []
    for number in numbers:
        table = tables[number["of"]]
        picked = np.all([[is_meant(typed, each) for each in table[key]] for key, typed in number["at"].items()], axis=0)
        row = table[np.broadcast_to(picked, len(table))].sort_values("rounds", kind="stable").iloc[-1]
        measured, error = row.get("mean", row.get("position")), row["error"]
        difference, place = measured - number["value"], [f"{key} = {_short(row[key])}" for key in number["at"]]
        agrees = abs(difference) <= number["tolerance"] + ERRORS * error
        verdict = "undecided" if np.isnan(difference + error) else "agrees" if agrees else "differs"
        values = number["source"], ", ".join([number["of"], *place]), number["value"], measured, error, difference
        rows.append([*values, number["tolerance"], verdict, *row[["size", "rounds", "seeds"]]])
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _short(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:g}"
