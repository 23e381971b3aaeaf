"""The claims that are the position of a line."""

import numpy as np
import pandas as pd

from spatialpgg.analysis.rounding import with_error
from spatialpgg.analysis.threshold_fits import PERCOLATION_BETA
from spatialpgg.analysis.transitions import APART
from spatialpgg.paper.claims.evidence import Absent, Evidence, best_rows
from spatialpgg.paper.claims.verdicts import FAR, NEAR, Finding, Verdict, of_all, of_number

FLAT = 0.005  # a line that falls by less over its last step in Δ, beyond its errors, has reached its plateau


def baseline(evidence: Evidence, paper: str, line: str) -> Finding:
    position, error, detail = _without_punishment(evidence, line)
    fits = best_rows(evidence.rows_if_any(f"precision_{line}")).to_dict("records")
    if exponents := [
        f"β = {with_error(row['exponent'], row['exponent_error'])} at Δ = {row['delta']:g}"
        for row in fits
        if row["method"] == "onset"
    ]:
        detail += f" The density vanishes with {' and '.join(exponents)}; directed percolation has {PERCOLATION_BETA}."
    return Finding(of_number(paper, position, error), position, error, detail)


def _without_punishment(evidence: Evidence, line: str) -> tuple[float, float, str]:
    if len(precise := best_rows(evidence.rows_if_any(f"precision_{line}", delta=0))):
        row = precise.iloc[-1]
        parts = {"size_shift": "finite size", "time_shift": "run length"}
        left_out = " and ".join(name for part, name in parts.items() if pd.isna(row[part]))
        scope = f"leaves out {left_out}" if left_out else "includes finite size and run length"
        detail = f"By the method {row['method']}, at L = {row['size']} and {row['rounds']} rounds; the error {scope}."
        detail += " That method assumes directed percolation." if row["method"] == "decay" else ""
        return row["position"], row["error"], detail
    rows = evidence.rows("figure1", delta=0, **({"below": "D"} if line == "survival" else {"above": "C"}))
    # The panels have their own seeds, but share the method's other faults.
    shared = rows["time_shift"].mean() ** 2 + (rows["grid_error"] ** 2 + rows["unresolved"] ** 2).mean()
    error = np.sqrt((rows["seed_error"] ** 2).mean() / len(rows) + shared)
    detail = f"The mean of {len(rows)} scans at L = {rows['size'].max()}; the error leaves out finite size."
    return rows["r"].mean(), error, detail


def mixed_phase_end(evidence: Evidence, paper: str) -> Finding:
    tables = [evidence.rows_if_any("precision_wedge", alpha=0.5), evidence.rows_if_any("wedge", alpha=0.5)]
    lines = pd.concat([*(table for table in tables if len(table)), evidence.rows("figure1", alpha=0.5)])
    lines = lines[lines["size"] == lines.groupby("delta")["size"].transform("max")]
    lines = lines.drop_duplicates(["delta", "below", "above"]).sort_values(["delta", "r"])
    mixed = lines[(lines["below"] == "C+D") | (lines["above"] == "C+D")]
    last = mixed[mixed["delta"] == mixed["delta"].max()]
    beyond = lines[lines["delta"] > mixed["delta"].max()]
    jumps = beyond[beyond["order"] == "discontinuous"]
    if last.empty or jumps.empty:
        raise Absent("needs a column with a mixed phase, and one at a larger Δ with a discontinuous line")
    first = jumps.iloc[0]
    low, high = first["r"], last["r"].mean()
    middle, error = _interval(low, high, first["r_error"], last["r_error"].max())
    later = beyond[beyond["delta"] >= first["delta"]]
    goes_on: Verdict = "agrees" if (later["order"] == "discontinuous").all() else "undecided"
    detail = (
        f"It ends between r = {low:.3f} and {high:.3f}. It is last seen at Δ = {last['delta'].iloc[0]:g}, "
        f"{np.ptp(last['r']):.3f} wide. From Δ = {first['delta']:g} on, {len(jumps)} of {len(later)} points are "
        f"discontinuous; there a wedge thinner than {APART * np.sqrt(2) * first['r_error']:.3f} could go unseen."
    )
    return Finding(of_all([of_number(paper, middle, error), goes_on]), middle, error, detail)


def fine_at_r1(evidence: Evidence, paper: str) -> Finding:
    fronts = best_rows(evidence.rows_if_any("precision_fine", r=1, alpha=0.5))
    return between_fronts(fronts if len(fronts) == 2 else evidence.rows("fine", r=1, alpha=0.5), paper)


def between_fronts(thresholds: pd.DataFrame, paper: str) -> Finding:
    if (thresholds["above"] == "").all():
        return Finding("differs", np.nan, detail=f"The phase is {thresholds['below'].iloc[0]} at every Δ scanned.")
    if len(fronts := best_rows(thresholds)) != 2:
        raise Absent("needs a straight and a diagonal front that come to rest between the values tried")
    low, high = (fronts.sort_values("position").iloc[end] for end in (0, -1))
    middle, error = _interval(low["position"], high["position"], low["error"], high["error"])
    names = {"slab": "A straight front", "diagonal": "A diagonal front"}
    each = [
        f"{names[row['start']]} gives Δ = {with_error(row['position'], row['error'])} at L = {row['size']}."
        for row in fronts.to_dict("records")
    ]
    return Finding(of_number(paper, middle, error), middle, error, " ".join(each))


def _interval(low: float, high: float, low_error: float, high_error: float) -> tuple[float, float]:
    """The middle, and the standard error of a value that may lie anywhere between two measured ends."""
    return (low + high) / 2, float(np.sqrt((high - low) ** 2 / 12 + (low_error**2 + high_error**2) / 2))


def limit(evidence: Evidence, paper: str, alpha: float, side: dict[str, str]) -> Finding:
    """`side` picks the line: that with D below it, or that with C above it."""
    plateau = evidence.rows(f"limit_alpha{alpha:g}", alpha=alpha)
    precise = best_rows(evidence.rows_if_any("precision_limits", alpha=alpha))
    diagram = evidence.rows("figure1", alpha=alpha, **side).rename(columns={"r": "position", "r_error": "error"})
    lines = pd.concat([table for table in (precise, best_rows(plateau), diagram) if len(table)])
    return lowest(lines, paper, plateau)


def lowest(lines: pd.DataFrame, paper: str, plateau: pd.DataFrame) -> Finding:
    """The first row of each Δ counts. Taking the lowest upper bound keeps a noisy row from setting the minimum.

    `plateau` is the table of the largest fines, with the rows that hold no position.
    """
    if len(lineless := plateau[plateau["above"] == ""]) and (lineless["below"] == "C").all():
        detail = f"At Δ = {lineless['delta'].iloc[0]:g} the phase is C at every r scanned."
        return Finding("differs", np.nan, detail=detail)
    lines = lines.drop_duplicates("delta").sort_values("delta")
    if len(lines) < 2:
        raise Absent("needs the line at two values of Δ or more")
    best = lines.iloc[int(np.argmin(lines["position"] + NEAR * lines["error"]))]
    before, last = lines.iloc[-2], lines.iloc[-1]
    fall, fall_error = before["position"] - last["position"], np.hypot(before["error"], last["error"])
    verdict = of_number(paper, best["position"], best["error"])
    falls = fall > FLAT + NEAR * fall_error
    detail = (
        f"Lowest at Δ = {best['delta']:g}, L = {best['size']}. From Δ = {before['delta']:g} to {last['delta']:g} "
        f"the line moves by {with_error(-fall, fall_error)}" + (", so it still falls." if falls else ".")
    )
    if unplaced := last["delta"] < plateau["delta"].max():
        detail += f" At Δ = {plateau['delta'].max():g} it could not be placed."
    # A line that still falls may yet reach a value below it, or pass one that it has reached.
    open_ended = (falls or unplaced) and (verdict == "agrees" or best["position"] > float(paper))
    return Finding("undecided" if open_ended else verdict, best["position"], best["error"], detail)


def mixed_alpha2(evidence: Evidence, paper: str) -> Finding:
    """At Δ = 0 the cost drops out, so the mixed phase starts at the baseline unless a fine lowers the line."""
    small = best_rows(evidence.rows("mixed_alpha2", alpha=2))
    diagram = evidence.rows("figure1", alpha=2, below="D").rename(columns={"r": "position", "r_error": "error"})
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
