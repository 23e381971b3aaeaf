"""The claims about the shape of the phase diagrams."""

from itertools import pairwise

import numpy as np
import pandas as pd

from spatialpgg.paper.claims.evidence import Absent, Evidence, count_of
from spatialpgg.paper.claims.verdicts import FAR, NEAR, Finding, Verdict, frequency, of_all, of_frequency

ORDERS = ("continuous", "discontinuous", "undecided")


def _orders(lines: pd.DataFrame) -> str:
    return ", ".join(f"{(lines['order'] == order).sum()} {order}" for order in ORDERS)


def cheap_all_continuous(evidence: Evidence) -> Finding:
    lines, closer = evidence.rows("figure1", alpha=0.1), evidence.rows_if_any("precision_cheap", alpha=0.1)
    if len(closer):
        lines = pd.concat([closer[closer["r"] >= 1], lines[~lines["delta"].isin(closer["delta"])]])
    orders = set(lines["order"])
    verdict: Verdict = "differs" if "discontinuous" in orders else "agrees" if orders == {"continuous"} else "undecided"
    rest = lines[lines["order"] != "continuous"].sort_values("delta").to_dict("records")
    where = "; ".join(f"{row['below']} to {row['above']} at Δ = {row['delta']:g}" for row in rest)
    return Finding(verdict, _orders(lines), detail=f"Not shown to be continuous: {where}." if rest else "")


def cheap_always_resolves(evidence: Evidence) -> Finding:
    """The worst r counts, at the smallest Δ that is enough."""
    verdicts, found, details = list[Verdict](), [], []
    for alpha in (0.1, 0.5):
        rows = evidence.rows("resolution", alpha=alpha, punishment="adaptive")
        if rows["r"].min() > 1:
            raise Absent("needs runs at r = 1")
        worst = {
            delta: min(count_of(at_r, "C") for _, at_r in rows[rows["delta"] == delta].groupby("r"))
            for delta in sorted(rows["delta"].unique())
        }
        enough = [delta for delta, counts in worst.items() if of_frequency(*counts) == "agrees"]
        delta = enough[0] if enough else max(worst, key=worst.__getitem__)
        # The paper's diagrams end well below the largest Δ tried, so failing there too is a disagreement.
        verdicts.append(of_frequency(*worst[delta]))
        found.append(f"Δ = {delta:g} at α = {alpha}" if enough else f"none at α = {alpha}")
        details.append(
            f"α = {alpha}, Δ = {delta:g}: pure C in at least {frequency(*worst[delta])} at each of "
            f"{rows['r'].nunique()} values of r from {rows['r'].min():g} to {rows['r'].max():g}."
        )
    return Finding(of_all(verdicts), ", ".join(found), detail=" ".join(details))


def costly_both_orders(evidence: Evidence) -> Finding:
    verdicts, counts = list[Verdict](), []
    for alpha in (1, 2):
        lines = evidence.rows("figure1", alpha=alpha)
        orders = set(lines["order"])
        verdicts.append("agrees" if orders >= set(ORDERS[:2]) else "undecided" if "undecided" in orders else "differs")
        counts.append(f"α = {alpha}: {_orders(lines)}")
    return Finding(of_all(verdicts), "; ".join(counts))


def cost_shifts_lines(evidence: Evidence) -> Finding:
    """At each Δ > 0, each step in α between panels that have the line there."""
    verdicts, counts, details = list[Verdict](), [], []
    for name, side in (("survival", {"below": "D"}), ("dominance", {"above": "C"})):
        groups: dict[str, list[str]] = {"rises": [], "is unclear": [], "falls": []}
        for delta, lines in evidence.rows("figure1", **side).query("delta > 0").groupby("delta"):
            steps = [
                (upper["r"] - lower["r"]) / np.hypot(lower["r_error"], upper["r_error"])
                for lower, upper in pairwise(lines.sort_values("alpha").to_dict("records"))
            ]
            if steps:
                trend = "rises" if min(steps) > NEAR else "falls" if min(steps) < -FAR else "is unclear"
                groups[trend].append(f"{delta:g}")
        rises, unclear, falls = map(len, groups.values())
        verdicts.append("differs" if falls else "agrees" if rises > unclear else "undecided")
        counts.append(f"{name} rises at {rises} of {rises + unclear + falls} values of Δ")
        trends = (f"{trend} at Δ = {', '.join(deltas)}" for trend, deltas in groups.items() if deltas)
        details.append(f"The line of {name} {'; '.join(trends) or 'is in no two panels'}.")
    return Finding(of_all(verdicts), "; ".join(counts), detail=" ".join([*details, "At Δ = 0, α has no effect."]))
