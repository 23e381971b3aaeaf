"""How far results lie from numbers that a study gives."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import FAR, NEAR, Verdict, agreement, largest_useful_error
from spatialpgg.inputs.parsing import is_meant
from spatialpgg.store.job import Job

COLUMNS = {
    "source": "where the number is from",
    "claim": "the product, and the row of its table",
    "published": "that number",
    "measured": "our mean, or our position of the line",
    "error": "its standard error",
    "difference": "ours less the other",
    "tolerance": "how far off the other may be",
    "verdict": f"agrees within the tolerance and {NEAR} errors; differs beyond it and {FAR} errors; or undecided",
    "size": "side of the lattice",
    "rounds": "length of the runs",
    "seeds": "number of seeds",
    "why": "why it is undecided, and what to change; else empty",
}


def compared(numbers: Sequence[Mapping[str, Any]], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Of the rows that a number picks, the one of the longest runs counts."""
    rows = []
    for number in numbers:
        table = tables[number["of"]]
        picked = np.all([[is_meant(typed, each) for each in table[key]] for key, typed in number["at"].items()], axis=0)
        row = table[np.broadcast_to(picked, len(table))].sort_values("rounds", kind="stable").iloc[-1]
        measured, error = row["mean" if "mean" in row else "position"], row["error"]
        difference, place = measured - number["value"], [f"{key} = {_short(row[key])}" for key in number["at"]]
        verdict, why = _judged(number, measured, row)
        values = number["source"], ", ".join([number["of"], *place]), number["value"], measured, error, difference
        rows.append([*values, number["tolerance"], verdict, *row[["size", "rounds", "seeds"]], why])
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _judged(number: Mapping[str, Any], measured: float, row: pd.Series) -> tuple[Verdict, str]:
    """Return the verdict, and the reason if it is undecided. A mean that holds an unsettled run decides nothing."""
    stated, tolerance, error = number["value"], number["tolerance"], row["error"]
    if row.get("drifting", 0):
        return "undecided", f"{row['drifting']} of the {row['seeds']} seeds had not settled; raise rounds."
    verdict = agreement(stated, tolerance, measured, error)
    if verdict != "undecided":
        return verdict, ""
    if np.isnan(measured):
        return verdict, f"Ours has no value; the table {number['of']} says why."
    if np.isnan(error):
        return verdict, "Ours has no error; raise seeds."
    if error > (useful := largest_useful_error(stated, tolerance)):
        return verdict, f"An error above {useful:.2g} cannot confirm the number; raise seeds or size."
    return verdict, f"Ours is {NEAR} to {FAR} errors beyond the tolerance; raise seeds."


def _short(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def make_table(job: Job) -> None:
    tables = dict(zip(job.settings["sources"], job.tables(), strict=True))
    job.write_table(job.settings["name"], compared(job.settings["numbers"], tables), COLUMNS)
