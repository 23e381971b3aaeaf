"""The claim about the fine at which cooperators win although r = 1."""

import math
from dataclasses import replace

import pandas as pd

from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, best_thresholds
from spatialpgg.paper.claims.fronts import DIRECTIONS, NEEDS_BOTH_FRONTS, mention_droplets, position_in_words
from spatialpgg.paper.claims.verdicts import Finding, ValueWithError, judge_interval


def fine_at_r1(evidence: Evidence, paper: str) -> Finding:
    """A number: the band between the fines at which a straight and a diagonal front stand still."""
    thresholds = best_thresholds(evidence.optional_rows("precision_fine", r=1, alpha=0.5))
    if len(thresholds) != len(DIRECTIONS):
        thresholds = evidence.rows("fine", r=1, alpha=0.5)
    in_figures = (
        "The ends of our interval are the two fronts of the plot, for an infinite lattice if it shows several sizes. "
        "Figure 1 steps through Δ, and so shows only between which two of its fines the line reaches r = 1."
    )
    finding = replace(judge_fine(thresholds, paper), in_figures=in_figures)

    droplets = evidence.optional_rows("precision_fine_droplets", r=1, alpha=0.5)
    return mention_droplets(finding, droplets, "Δ")


def judge_fine(thresholds: pd.DataFrame, paper: str) -> Finding:
    """Judge the band between two fronts that were scanned along Δ. The claim differs if they show no line at all."""
    if (thresholds["above"] == "").all():
        phase = thresholds["below"].iloc[0]
        return Finding("differs", math.nan, detail=f"The phase is {phase} at every Δ scanned.")

    fronts = best_thresholds(thresholds)
    if sorted(fronts["start"]) != sorted(DIRECTIONS):
        raise MissingEvidence(NEEDS_BOTH_FRONTS)

    fines = []
    sentences = []
    for front in fronts.to_dict("records"):
        fines.append(ValueWithError(front["position"], front["error"]))
        sentences.append(f"A {DIRECTIONS[front['start']]} front stands still at Δ = {position_in_words(front)}.")
    return replace(judge_interval(paper, fines), detail=" ".join(sentences))
