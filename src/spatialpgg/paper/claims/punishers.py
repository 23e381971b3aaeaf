"""The claims about where adaptive punishers live and what they cost. The paper gives no bounds, so we try a range."""

import pandas as pd

from spatialpgg.analysis.rounding import with_error
from spatialpgg.paper.bounds import BORDERS, SMALL_SHARES
from spatialpgg.paper.claims.evidence import Absent, Evidence
from spatialpgg.paper.claims.verdicts import Finding, Verdict, counted, of_all, of_choices, of_sign

LEAST_INTERIOR = 0.25  # of the cooperators must live beyond the border, or the point could not refute the claim
POINT = ["r", "alpha", "delta"]


def _point(row: dict) -> str:
    return f"r = {row['r']:g}, α = {row['alpha']:g}, Δ = {row['delta']:g}, L = {row['size']}"


def _are_small(shares: pd.Series, errors: pd.Series) -> list[Verdict]:
    """For each bound, whether it holds at every point."""
    return [of_all(map(of_sign, bound - shares, errors)) for bound in SMALL_SHARES]


def _bounds() -> str:
    return ", ".join(f"{bound:.0%}" for bound in SMALL_SHARES)


def border_punishers(evidence: Evidence) -> Finding:
    rows = evidence.rows("borders", punishment="adaptive")
    rows = rows[rows["distance"].isin(BORDERS) & (rows["cooperators_beyond"] >= LEAST_INTERIOR)]
    if rows.empty:
        raise Absent("needs a point at which the cooperators' domains have an interior")
    by_border = rows.groupby("distance")
    verdicts = [v for _, at in by_border for v in _are_small(at["activity_beyond"], at["activity_beyond_error"])]
    most = 100 * by_border["activity_beyond"].max()
    each = ", ".join(f"{share:.2g}% beyond {steps}" for steps, share in most.items())
    detail = (
        f"At the worst of {len(rows[POINT].drop_duplicates())} points, the share of π that is far from a defector "
        f"is {each} steps. With the bounds {_bounds()}, the claim {counted(verdicts)}."
    )
    measured = f"at most {most.iloc[0]:.2g}% of π is over {most.index[0]} steps from a defector"
    return Finding(of_choices(verdicts), measured, detail=detail)


def negligible_cost(evidence: Evidence) -> Finding:
    """The whole run on the largest lattice counts, over the seeds in which the cooperators survive."""
    rows = evidence.rows("costs_growth", punishment="adaptive").dropna(subset=["cost_share", "error"])
    if (rows := rows.sort_values(["size", "time"]).groupby(POINT).tail(1).sort_values("cost_share")).empty:
        raise Absent("needs two runs in which the cooperators survive")
    verdicts, records = _are_small(rows["cost_share"], rows["error"]), rows.to_dict("records")
    each = [f"{with_error(100 * row['cost_share'], 100 * row['error'])}% at {_point(row)}" for row in records]
    detail = (
        f"While defectors remain, it is {'; '.join(each)}. With the bounds {_bounds()}, the claim {counted(verdicts)}."
    )
    met = [bound for bound, verdict in zip(SMALL_SHARES, verdicts, strict=True) if verdict == "agrees"]
    remark = f"it holds for any bound from {met[0]:.0%} up" if 0 < len(met) < len(verdicts) else ""
    low, high = (f"{100 * share:#.2g}".rstrip(".") + "%" for share in rows["cost_share"].iloc[[0, -1]])
    return Finding(
        of_choices(verdicts), f"{low} to {high} of the payoff, at {len(rows)} points", detail=detail, remark=remark
    )
