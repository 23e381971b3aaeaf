"""The claim about Figure 3: with steady punishment, the three strategies invade each other in a cycle."""

from dataclasses import replace

import pandas as pd

from spatialpgg.analysis.rounding import with_error
from spatialpgg.paper.claims.evidence import Evidence
from spatialpgg.paper.claims.parts import FIGURE3, ClaimPart, ends_in, join_parts, statements_in_words
from spatialpgg.paper.claims.verdicts import Finding, judge_choices, judge_parts, judge_signs


def cyclic(evidence: Evidence) -> Finding:
    """Three signs, the net rates of conversion, and two outcomes: adaptive C, and all three steady strategies."""
    conversions = evidence.rows("cycle", **FIGURE3)
    invasions = []
    for conversion, rates in conversions.groupby("conversion", sort=False):
        invasions.append(_is_positive(str(conversion), rates))
    adaptive_end = ends_in("C", evidence, "adaptive", FIGURE3)
    steady_end = ends_in("C+P+D", evidence, "steady", FIGURE3)
    statements = {
        "the three steady strategies invade each other in a cycle": judge_parts(part.verdict for part in invasions),
        "all three survive": steady_end.verdict,
        "adaptive punishment ends in C": adaptive_end.verdict,
    }
    finding = replace(join_parts([*invasions, adaptive_end, steady_end]), answer=statements_in_words(statements))

    starts = conversions["start"].nunique()
    if starts > 1:
        finding = replace(finding, measured=f"{finding.measured}, for {starts} widths of the layers")
    return replace(finding, detail=f"Net conversions per round and million sites: {finding.detail}")


def _is_positive(conversion: str, rates: pd.DataFrame) -> ClaimPart:
    """Judge the net rate of one conversion. It has a row for each start, which is a choice of ours."""
    verdict = judge_choices(judge_signs(rates["rate"], rates["error"]))
    per_million = 1e6 * rates[["rate", "error"]].to_numpy()
    values = " or ".join(with_error(rate, error) for rate, error in per_million)
    return ClaimPart(verdict, f"{conversion} at {values}")
