"""The claims that are the position of a continuous line."""

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import FAR, NEAR
from spatialpgg.analysis.rounding import with_error
from spatialpgg.lines.percolation import EXPONENTS
from spatialpgg.paper.claims.evidence import Absent, Evidence, as_thresholds, best_rows, lattice_of
from spatialpgg.paper.claims.verdicts import Finding, Verdict, of_all, of_number


def baseline(evidence: Evidence, paper: str, line: str) -> Finding:
    position, error, detail = _without_punishment(evidence, line)
    fits = best_rows(evidence.rows_if_any(f"precision_{line}")).to_dict("records")
    if exponents := [
        f"β = {with_error(row['exponent'], row['exponent_error'])} at Δ = {row['delta']:g}"
        for row in fits
        if row["method"] == "onset"
    ]:
        detail += f" The density vanishes with {' and '.join(exponents)}; directed percolation has {EXPONENTS[2].beta}."
    return Finding(of_number(paper, position, error), position, error, detail)


def _without_punishment(evidence: Evidence, line: str) -> tuple[float, float, str]:
    if len(precise := best_rows(evidence.rows_if_any(f"precision_{line}", delta=0))):
        row = precise.iloc[-1]
        detail = f"By the method {row['method']}, after {row['rounds']} rounds, {lattice_of(row)}."
        detail += " That method assumes directed percolation." if row["method"] == "decay" else ""
        return row["position"], row["error"], detail
    rows = evidence.rows("figure1", delta=0, **({"below": "D"} if line == "survival" else {"above": "C"}))
    # The panels have their own seeds, but share the method's other faults.
    shared = rows["time_shift"].mean() ** 2 + (rows["grid_error"] ** 2 + rows["unresolved"] ** 2).mean()
    error = np.sqrt((rows["seed_error"] ** 2).mean() / len(rows) + shared)
    detail = f"The mean of {len(rows)} scans at L = {rows['size'].max()}; the error leaves out finite size."
    return rows["r"].mean(), error, detail


def mixed_alpha2(evidence: Evidence, paper: str) -> Finding:
    """At Δ = 0 the cost drops out, so the mixed phase starts at the baseline unless a fine lowers the line."""
    small = best_rows(evidence.rows("mixed_alpha2", alpha=2))
    diagram = as_thresholds(evidence.rows("figure1", alpha=2, below="D"))
    position, error, detail = _without_punishment(evidence, "survival")
    lines = pd.concat([small, diagram]).query("delta > 0").sort_values("position")
    if lines.empty:
        raise Absent("needs a line at α = 2 and Δ > 0")
    lead = (lines["position"] - position) / np.hypot(lines["error"], error)
    none_lower: Verdict = "agrees" if lead.min() > -NEAR else "differs" if lead.min() < -FAR else "undecided"
    low = lines.iloc[0]
    detail = (
        f"At Δ = 0. {detail} For {len(lines)} values of Δ > 0, cooperators survive only above "
        f"r = {with_error(low['position'], low['error'])} (Δ = {low['delta']:g}) or more."
    )
    return Finding(of_all([of_number(paper, position, error), none_lower]), position, error, detail)
