"""How far results lie from numbers that a study gives."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import FAR, NEAR, Verdict, agreement, largest_useful_error
from spatialpgg.analysis.fixation import by_observable
from spatialpgg.inputs.parsing import is_meant, named
from spatialpgg.products.comparison.product import Comparison, Published
from spatialpgg.products.outcomes.product import OF_FIXATION
from spatialpgg.store.job import Job

MEANINGS = {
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


def make_table(job: Job) -> None:
    product = Comparison.from_settings(job.settings)
    tables = dict(zip(job.settings["sources"], job.tables(), strict=True))
    job.write_table(product.name, compared(product.numbers, tables), MEANINGS)


def compared(numbers: Sequence[Published], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row for each number. `tables` are ours, by the names of their products."""
    rows = []
    for number in numbers:
        ours = _row_meant(number, tables[number.of])
        measured = ours["mean"] if "mean" in ours else ours["position"]
        verdict, why = _judge(number, measured, ours)
        rows.append(
            {
                "source": number.source,
                "claim": _claim(number, ours),
                "published": number.value,
                "measured": measured,
                "error": ours["error"],
                "difference": measured - number.value,
                "tolerance": number.tolerance,
                "verdict": verdict,
                "size": ours["size"],
                "rounds": ours["rounds"],
                "seeds": ours["seeds"],
                "why": why,
            }
        )
    return pd.DataFrame(rows)


def _row_meant(number: Published, table: pd.DataFrame) -> pd.Series:
    """Of the rows that a number picks, return the one of the longest runs."""
    if _is_of_fixation(table):
        table = by_observable(table, [named(number.at.get("observable", "probability"), OF_FIXATION)])
    for key, typed in number.at.items():
        table = table[[is_meant(typed, value) for value in table[key]]]
    return table.sort_values("rounds", kind="stable").iloc[-1]


def _is_of_fixation(ours: pd.DataFrame | pd.Series) -> bool:
    """Tell by the columns of a table, or of one of its rows."""
    return "time_error" in ours and "unfinished" in ours


def _claim(number: Published, ours: pd.Series) -> str:
    """Name the product and its row, as in "dilemma, r = 4"."""
    words = [number.of]
    for key in number.at:
        value = ours[key]
        words.append(f"{key} = {value}" if isinstance(value, str) else f"{key} = {value:g}")
    return ", ".join(words)


def _judge(number: Published, measured: float, ours: pd.Series) -> tuple[Verdict, str]:
    """Return the verdict, and the reason if it is undecided. A mean that holds an unsettled run decides nothing."""
    if ours.get("drifting", 0):
        return "undecided", f"{ours['drifting']} of the {ours['seeds']} seeds had not settled; raise rounds."
    if _is_of_fixation(ours) and ours["unfinished"]:
        return "undecided", f"{ours['unfinished']} of the {ours['seeds']} seeds had not finished; raise rounds."
    error = ours["error"]
    verdict = agreement(number.value, number.tolerance, measured, error)
    if verdict != "undecided":
        return verdict, ""
    if np.isnan(measured) and _is_of_fixation(ours):
        return verdict, "No run ended so, and ours has no time; raise seeds."
    if np.isnan(measured):
        return verdict, f"Ours has no value; the table {number.of} says why."
    if np.isnan(error):
        return verdict, "Ours has no error; raise seeds."
    useful = largest_useful_error(number.value, number.tolerance)
    if error > useful:
        remedy = "seeds" if _is_of_fixation(ours) else "seeds or size"
        return verdict, f"An error above {useful:.2g} cannot confirm the number; raise {remedy}."
    return verdict, f"Ours is {NEAR} to {FAR} errors beyond the tolerance; raise seeds."
