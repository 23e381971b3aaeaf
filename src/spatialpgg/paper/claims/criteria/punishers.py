"""The claims about where adaptive punishers live and what they cost. The paper gives no bounds, so we try a range."""

from collections.abc import Sequence

import pandas as pd

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.analysis.rounding import with_error
from spatialpgg.analysis.wording import counted
from spatialpgg.paper.bounds import BORDERS, SMALL_SHARES
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence, Row
from spatialpgg.paper.claims.verdicts import Finding, choices_in_words, judge_choices, judge_parts, judge_signs

LEAST_INTERIOR = 0.25  # of the cooperators must live beyond the border, or the point could not refute the claim
POINT = ["r", "alpha", "delta"]


def border_punishers(evidence: Evidence) -> Finding:
    """A sign: at each point, only a small share of all π lies far from a defector.

    Each pair of a bound for "small" and a distance for "far" is a choice of ours.
    """
    rows = evidence.rows("borders", punishment="adaptive")
    rows = rows[rows["distance"].isin(BORDERS)]
    rows = rows[rows["cooperators_beyond"] >= LEAST_INTERIOR]
    if rows.empty:
        raise MissingEvidence("needs a point at which the cooperators' domains have an interior")

    verdicts = []
    for _, points in rows.groupby("distance"):
        verdicts += _judge_small(points["activity_beyond"], points["activity_beyond_error"])

    worst_percent = 100 * rows.groupby("distance")["activity_beyond"].max()
    measured = f"at most {worst_percent.iloc[0]:.2g}% of π is over {worst_percent.index[0]} steps from a defector"
    point_count = len(rows[POINT].drop_duplicates())
    shares = ", ".join(f"{percent:.2g}% beyond {steps}" for steps, percent in worst_percent.items())
    detail = (
        f"At the worst of {point_count} points, the share of π that is far from a defector is {shares} steps. "
        f"{_bounds_in_words(verdicts)}"
    )
    answer = (
        f"At most {worst_percent.iloc[0]:.2g}% of all punishing activity lies more than "
        f"{worst_percent.index[0]} steps from a defector."
    )
    in_figures = "Our number is that of the worst set of parameters among those whose domains have an interior."
    return Finding(judge_choices(verdicts), measured, detail=detail, answer=answer, in_figures=in_figures)


def negligible_cost(evidence: Evidence) -> Finding:
    """A sign: at each point, the cost is a small share of the payoff. Each bound for "small" is a choice of ours.

    The whole run on the largest lattice counts, over the seeds in which the cooperators survive.
    """
    rows = evidence.rows("costs_growth", punishment="adaptive")
    rows = rows.dropna(subset=["cost_share", "error"])
    points = rows.sort_values(["size", "time"]).groupby(POINT).tail(1)
    if points.empty:
        raise MissingEvidence("needs two runs in which the cooperators survive")
    points = points.sort_values("cost_share")

    verdicts = _judge_small(points["cost_share"], points["error"])

    least = _as_percent(points["cost_share"].iloc[0])
    most = _as_percent(points["cost_share"].iloc[-1])
    measured = f"{least} to {most} of the payoff, at {len(points)} points"
    costs = "; ".join(_cost_in_words(point) for point in points.to_dict("records"))
    detail = f"While defectors remain, it is {costs}. {_bounds_in_words(verdicts)}"

    bounds_met = [bound for bound, verdict in zip(SMALL_SHARES, verdicts, strict=True) if verdict == "agrees"]
    remark = ""
    if 0 < len(bounds_met) < len(SMALL_SHARES):
        remark = f"That is negligible by any bound from {bounds_met[0]:.0%} up, but the paper names no bound."
    share = least if least == most else f"{least} to {most}"
    return Finding(
        judge_choices(verdicts),
        measured,
        detail=detail,
        answer=f"Punishing costs {share} of the payoff, over {counted(len(points), 'set')} of parameters.",
        remark=remark,
        in_figures="Our numbers are the last points of the curves on the largest lattices.",
    )


def _judge_small(shares: pd.Series, errors: pd.Series) -> list[Verdict]:
    """For each of our bounds, judge whether all the shares lie below it."""
    verdicts = []
    for bound in SMALL_SHARES:
        at_each_point = judge_signs(bound - shares, errors)
        verdicts.append(judge_parts(at_each_point))
    return verdicts


def _bounds_in_words(verdicts: Sequence[Verdict]) -> str:
    bounds = ", ".join(f"{bound:.0%}" for bound in SMALL_SHARES)
    return f"With the bounds {bounds}, the claim {choices_in_words(verdicts)}."


def _cost_in_words(point: Row) -> str:
    percent = with_error(100 * point["cost_share"], 100 * point["error"])
    return f"{percent}% at r = {point['r']:g}, α = {point['alpha']:g}, Δ = {point['delta']:g}, L = {point['size']}"


def _as_percent(share: float) -> str:
    """Give two digits, also if the last is 0, as in 0.20%."""
    digits = f"{100 * share:#.2g}".rstrip(".")
    return f"{digits}%"
