"""The claim that cheap punishment resolves the dilemma at every r, if the fine is large enough."""

from typing import NamedTuple

import pandas as pd

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, count_endings
from spatialpgg.paper.claims.verdicts import Finding, SeedCount, judge_outcome


class SufficientFine(NamedTuple):
    """Whether some Δ gives pure C at one α, and which."""

    verdict: Verdict
    summary: str
    answer: str
    detail: str


def cheap_always_resolves(evidence: Evidence) -> Finding:
    """An outcome: at α = 0.1, some Δ must end in C at every r tried, r = 1 among them.

    α = 0.5 is only reported. There the claim follows from the fine at r = 1, which chose our reading.
    """
    tested = _find_sufficient_fine(evidence, alpha=0.1)
    implied = _find_sufficient_fine(evidence, alpha=0.5)
    return Finding(
        tested.verdict,
        tested.summary,
        detail=f"{tested.detail} {implied.detail}",
        answer=tested.answer,
        remark=f"{implied.answer} We do not count α = 0.5, since it follows from how we read the model.",
    )


def _find_sufficient_fine(evidence: Evidence, alpha: float) -> SufficientFine:
    """Judge the smallest Δ that is enough, or else the Δ that comes nearest."""
    outcomes = evidence.rows("resolution", alpha=alpha, punishment="adaptive")
    if outcomes["r"].min() > 1:
        raise MissingEvidence("needs runs at r = 1")

    worst_counts = {}
    for delta in sorted(outcomes["delta"].unique()):
        worst_counts[delta] = _worst_count(outcomes[outcomes["delta"] == delta])
    sufficient = [delta for delta, count in worst_counts.items() if judge_outcome(count) == "agrees"]
    if sufficient:
        chosen = sufficient[0]
        summary = f"Δ = {chosen:g} at α = {alpha}"
        answer = f"At α = {alpha}, Δ = {chosen:g} gives pure C at every r that we tried."
    else:
        # The paper's diagrams end well below the largest Δ tried, so failing there too is a disagreement.
        chosen = max(worst_counts, key=lambda delta: worst_counts[delta])
        summary = f"none at α = {alpha}"
        answer = f"At α = {alpha}, no Δ up to {max(worst_counts):g} clearly gives pure C at every r that we tried."

    count = worst_counts[chosen]
    r = outcomes["r"]
    starts = " or ".join(outcomes["start"].unique())
    detail = (
        f"α = {alpha}, Δ = {chosen:g}: pure C in at least {count.in_words()} at each of {r.nunique()} "
        f"values of r from {r.min():g} to {r.max():g}, from the start {starts}."
    )
    return SufficientFine(judge_outcome(count), summary, answer, detail)


def _worst_count(outcomes: pd.DataFrame) -> SeedCount:
    """Count the endings in C at the worst r and the worst direction of the front."""
    return min(count_endings(rows, "C") for _, rows in outcomes.groupby(["r", "start"]))
