"""The claim about Figure 2. The paper gives neither its rough start nor a measure of roughness, so we try several."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence
from spatialpgg.paper.claims.parts import FIGURE2, ClaimPart, ends_in, join_parts, statements_in_words
from spatialpgg.paper.claims.verdicts import Finding, choices_in_words, judge_choices, judge_signs


class RoundSpan(NamedTuple):
    first: int
    last: int


FEWEST_STARTS = 3
SHAPE_IN_WORDS = {"roughness": "length", "front_width": "width"}  # by the observable that measures a front
SHAPE = tuple(SHAPE_IN_WORDS)
ACTIVITY = ("mean_activity",)
WHICH_IS_ROUGHER = {  # by the verdict on the paper's view
    "agrees": "Steady punishment leaves a rougher front than adaptive punishment does",
    "differs": "It is steady punishment, and not adaptive, that leaves the smoother front",
    "undecided": "Neither kind of punishment leaves the rougher front from every start",
}

# The rounds are those of the paper's panels.
START = RoundSpan(0, 0)
FIRST_ROUNDS = RoundSpan(1, 10)
ROUND_20 = RoundSpan(20, 20)
LAST_ROUNDS = RoundSpan(450, 500)


def interface(evidence: Evidence) -> Finding:
    """Four signs and two outcomes. Each sign must hold from every start, and by both measures of a front."""
    curves = evidence.rows("interface_starts", **FIGURE2)
    starts = curves["start"].nunique()
    if starts < FEWEST_STARTS:
        raise MissingEvidence(f"needs at least {FEWEST_STARTS} rough starts")

    steady_at_start = _mean_over(curves, "steady", SHAPE, START)
    adaptive_at_end = _mean_over(curves, "adaptive", SHAPE, LAST_ROUNDS)
    steady_at_end = _mean_over(curves, "steady", SHAPE, LAST_ROUNDS)
    early_activity = _mean_over(curves, "adaptive", ACTIVITY, FIRST_ROUNDS)
    late_activity = _mean_over(curves, "adaptive", ACTIVITY, LAST_ROUNDS)
    adaptive_at_start = _mean_over(curves, "adaptive", SHAPE, START)
    steady_at_round_20 = _mean_over(curves, "steady", SHAPE, ROUND_20)

    smooths = _exceeds(adaptive_at_start, adaptive_at_end, "That the adaptive front is smoother by round 500")
    fades = _exceeds(early_activity, late_activity, "That π has faded by then")
    roughens = _exceeds(steady_at_round_20, steady_at_start, "That the steady front is rougher by round 20")
    ends_rougher = _exceeds(steady_at_end, adaptive_at_end, "That by round 500 it is rougher than the adaptive one")
    adaptive_end = ends_in("C", evidence, "adaptive", FIGURE2)
    steady_end = ends_in("D", evidence, "steady", FIGURE2)
    parts = [smooths, fades, roughens, ends_rougher, adaptive_end, steady_end]
    finding = join_parts(parts)

    detail = (
        f"We try {starts} starts, and measure a front by its length and by its width. {finding.detail} "
        f"In the end a steady front is {_median_length(steady_at_end):.2f} "
        f"and an adaptive one {_median_length(adaptive_at_end):.2f} times as long as a straight one."
    )
    ratios = _ratios_in_words(steady_at_end, adaptive_at_end)
    other_parts = {
        "adaptive punishment smooths the front": smooths.verdict,
        "adaptive punishment fades": fades.verdict,
        "steady punishment roughens the front at first": roughens.verdict,
        "the adaptive runs end in C": adaptive_end.verdict,
        "the steady runs end in D": steady_end.verdict,
    }
    refuted = {statement: verdict for statement, verdict in other_parts.items() if verdict == "differs"}
    unrefuted = {statement: verdict for statement, verdict in other_parts.items() if verdict != "differs"}
    return replace(
        finding,
        measured=ratios,
        detail=detail,
        answer=f"{WHICH_IS_ROUGHER[ends_rougher.verdict]}: {ratios}. {statements_in_words(refuted)}".strip(),
        remark=statements_in_words(unrefuted),
        in_figures="Our ratios are medians over the starts, by rounds 450 to 500. The plot shows each start by itself.",
    )


def _mean_over(curves: pd.DataFrame, punishment: str, observables: Sequence[str], rounds: RoundSpan) -> pd.DataFrame:
    """Return `mean` and `error` over some rounds, by observable and start.

    Samples of one run are correlated, so the error is taken to be no smaller than a sample's.
    """
    rows = curves[curves["punishment"] == punishment]
    rows = rows[rows["observable"].isin(observables)]
    rows = rows[rows["time"].between(rounds.first, rounds.last)]
    if rows.empty:
        raise MissingEvidence(f"needs {' and '.join(observables)} of the {punishment} model up to round {rounds.last}")
    return rows.groupby(["observable", "start"])[["mean", "error"]].mean()


def _exceeds(larger: pd.DataFrame, smaller: pd.DataFrame, statement: str) -> ClaimPart:
    """Judge whether the first means exceed the second. Each observable and start is a choice of ours."""
    differences = larger["mean"] - smaller["mean"]
    errors = np.hypot(larger["error"], smaller["error"])
    verdicts = judge_signs(differences, errors)
    return ClaimPart(judge_choices(verdicts), f"{statement} {choices_in_words(verdicts)}")


def _median_length(means: pd.DataFrame) -> float:
    """Return the front's length over that of a straight one, as the median over the starts."""
    return np.median(means["mean"]["roughness"])


def _ratios_in_words(steady: pd.DataFrame, adaptive: pd.DataFrame) -> str:
    ratios = steady["mean"] / adaptive["mean"]
    phrases = []
    for observable, over_starts in ratios.groupby("observable"):
        phrases.append(f"{np.median(over_starts):.2f} times the {SHAPE_IN_WORDS[str(observable)]}")
    return f"a steady front ends with {' and '.join(phrases)} of an adaptive one"
