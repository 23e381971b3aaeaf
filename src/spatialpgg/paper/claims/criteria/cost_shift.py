"""The claim that both thresholds move to larger r as punishing gets more costly."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from spatialpgg.analysis.agreement import FAR, NEAR, Verdict
from spatialpgg.paper.claims.evidence import Evidence, Row
from spatialpgg.paper.claims.fronts import diagonal_offsets
from spatialpgg.paper.claims.verdicts import Finding, judge_parts


@dataclass
class LineTrends:
    """The values of Δ, sorted by what one line does there as α grows."""

    rises: list[float] = field(default_factory=list)
    unclear: list[float] = field(default_factory=list)
    falls: list[float] = field(default_factory=list)

    def verdict(self) -> Verdict:
        if self.falls:
            return "differs"
        if len(self.rises) > len(self.unclear):
            return "agrees"
        return "undecided"

    def count_in_words(self) -> str:
        total = len(self.rises) + len(self.unclear) + len(self.falls)
        text = f"rises at {len(self.rises)} of {total} values of Δ"
        if self.falls:
            text += f", and falls at {len(self.falls)}"
        return text

    def fines_in_words(self) -> str:
        fines_by_verb = {"rises": self.rises, "is unclear": self.unclear, "falls": self.falls}
        clauses = []
        for verb, fines in fines_by_verb.items():
            if fines:
                listed = ", ".join(f"{delta:g}" for delta in fines)
                clauses.append(f"{verb} at Δ = {listed}")
        return "; ".join(clauses) or "is in no two panels"


def cost_shifts_lines(evidence: Evidence) -> Finding:
    """Each line of Figure 1 must rise with α at more than half of the values of Δ > 0, and fall at none."""
    diagram = evidence.rows("figure1")
    widest_band = diagonal_offsets(evidence)["offset"].abs().max()
    with_fine = diagram[diagram["delta"] > 0]
    trends_by_line = {
        "survival": _find_trends(with_fine[with_fine["below"] == "D"], widest_band),
        "dominance": _find_trends(with_fine[with_fine["above"] == "C"], widest_band),
    }
    verdict = judge_parts(trends.verdict() for trends in trends_by_line.values())

    counts = [f"{line} {trends.count_in_words()}" for line, trends in trends_by_line.items()]
    sentences = [f"The line of {line} {trends.fines_in_words()}." for line, trends in trends_by_line.items()]
    sentences.append("At Δ = 0, α has no effect.")
    sentences.append(
        f"Each point that is not continuous is allowed {widest_band:.3f} for the direction of its front, as measured."
    )
    answer = (
        f"As α grows, the r that cooperators need to survive {trends_by_line['survival'].count_in_words()}. "
        f"The r that they need to take over {trends_by_line['dominance'].count_in_words()}."
    )
    return Finding(verdict, "; ".join(counts), detail=" ".join(sentences), answer=answer)


def _find_trends(line: pd.DataFrame, widest_band: float) -> LineTrends:
    """At each Δ, go from one α to the next among the panels that have the line there. The worst step counts."""
    trends = LineTrends()
    for _, points in line.groupby("delta"):
        by_cost = points.sort_values("alpha").to_dict("records")
        shifts = [_shift_in_errors(cheaper, costlier, widest_band) for cheaper, costlier in pairwise(by_cost)]
        if not shifts:
            continue
        delta = by_cost[0]["delta"]
        if min(shifts) > NEAR:
            trends.rises.append(delta)
        elif min(shifts) < -FAR:
            trends.falls.append(delta)
        else:
            trends.unclear.append(delta)
    return trends


def _shift_in_errors(cheaper: Row, costlier: Row, widest_band: float) -> float:
    """Return how far the line moves up, less what the direction of a front could explain."""
    shift = costlier["r"] - cheaper["r"]
    points_with_front = sum(point["order"] != "continuous" for point in (cheaper, costlier))
    unexplained = max(0, abs(shift) - widest_band * points_with_front)
    error = np.hypot(cheaper["r_error"], costlier["r_error"])
    return np.sign(shift) * unexplained / error
