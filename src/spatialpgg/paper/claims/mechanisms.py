"""The claims about Figures 2 to 4, and about where punishers live and what they cost."""

from typing import Any

import numpy as np
import pandas as pd

from spatialpgg.analysis.rounding import with_error
from spatialpgg.paper.claims.evidence import Absent, Evidence, count_of
from spatialpgg.paper.claims.verdicts import Finding, Verdict, frequency, of_all, of_frequency, of_sign

FIGURE2 = {"r": 2.8, "alpha": 1, "delta": 7.4}
FIGURE3 = {"r": 1.7, "alpha": 0.5, "delta": 5}
FIGURE4 = {"r": 4.5, "alpha": 2, "delta": 1.8}
BORDER = 5  # steps from a defector. A defeat raises π up to 2 steps away, and imitation carries it a little farther.
MOST_BEYOND = 0.05  # of all π
LEAST_INTERIOR = 0.25  # of the cooperators must live beyond the border, or the point could not refute the claim
NEGLIGIBLE = 0.01  # of the payoff

Part = tuple[Verdict, str]


def _from_parts(parts: list[Part]) -> Finding:
    agreeing = sum(verdict == "agrees" for verdict, _ in parts)
    detail = " ".join(f"{text}{'' if verdict == 'agrees' else f': {verdict}'}." for verdict, text in parts)
    return Finding(of_all(verdict for verdict, _ in parts), f"{agreeing} of {len(parts)} parts agree", detail=detail)


def ending(rows: pd.DataFrame, survivors: str) -> Part:
    counts = count_of(rows, survivors)
    model, rounds = rows["punishment"].iloc[0].capitalize(), rows["rounds"].iloc[0]
    return of_frequency(*counts), f"{model}: {survivors} at round {rounds} in {frequency(*counts)}"


def _endings(evidence: Evidence, point: dict[str, Any], adaptive: str, steady: str) -> list[Part]:
    models = {"adaptive": adaptive, "steady": steady}
    return [ending(evidence.rows("endings", punishment=model, **point), end) for model, end in models.items()]


def interface(evidence: Evidence) -> Finding:
    """Each change is taken between the rounds that the paper's panels span."""

    def change(model: str, observable: str, early: tuple[int, int], late: tuple[int, int], sign: int) -> Part:
        rows = evidence.rows("interface", punishment=model, observable=observable, **FIGURE2)
        # Samples of one run are correlated, so a window's error is taken to be no smaller than a sample's.
        before, after = (rows.loc[rows["time"].between(*span), ["mean", "error"]].mean() for span in (early, late))
        verdict = of_sign(sign * (after["mean"] - before["mean"]), np.hypot(before["error"], after["error"]))
        name = "roughness" if observable == "roughness" else "π per site"
        spans = [f"{with_error(*at)} ({_rounds(span)})" for at, span in ((before, early), (after, late))]
        return verdict, f"{model.capitalize()}: {name} goes from {spans[0]} to {spans[1]}"

    changes = [
        change("adaptive", "roughness", (0, 0), (450, 500), -1),
        change("adaptive", "mean_activity", (1, 10), (450, 500), -1),
        change("steady", "roughness", (0, 0), (20, 20), 1),
    ]
    return _from_parts(changes + _endings(evidence, FIGURE2, "C", "D"))


def _rounds(span: tuple[int, int]) -> str:
    return f"round {span[0]}" if span[0] == span[1] else f"rounds {span[0]} to {span[1]}"


def cyclic(evidence: Evidence) -> Finding:
    rows = evidence.rows("cycle", **FIGURE3)[["conversion", "rate", "error"]].to_numpy()
    rates = [(of_sign(rate, error), f"{name} at {with_error(1e6 * rate, 1e6 * error)}") for name, rate, error in rows]
    found = _from_parts(rates + _endings(evidence, FIGURE3, "C", "C+P+D"))
    return found._replace(detail=f"Net conversions per round and million sites: {found.detail}")


def competition(evidence: Evidence) -> Finding:
    return _from_parts(_endings(evidence, FIGURE4, "C", "C+D"))


def _point(row: dict) -> str:
    return f"r = {row['r']:g}, α = {row['alpha']:g}, Δ = {row['delta']:g}, L = {row['size']}"


def border_punishers(evidence: Evidence) -> Finding:
    rows = evidence.rows("borders", punishment="adaptive", distance=BORDER)
    if (rows := rows[rows["cooperators_beyond"] >= LEAST_INTERIOR]).empty:
        raise Absent("needs a point at which the cooperators' domains have an interior")
    verdicts = list(map(of_sign, MOST_BEYOND - rows["activity_beyond"], rows["activity_beyond_error"]))
    each = [
        f"{with_error(100 * row['activity_beyond'], 100 * row['activity_beyond_error'])}% of π and "
        f"{row['cooperators_beyond']:.0%} of the cooperators at {_point(row)}"
        for row in rows.to_dict("records")
    ]
    measured = f"at most {100 * rows['activity_beyond'].max():.2g}% of π is over {BORDER} steps from a defector"
    return Finding(of_all(verdicts), measured, detail=f"That far away are {'; '.join(each)}.")


def negligible_cost(evidence: Evidence) -> Finding:
    keys = ["r", "alpha", "delta", "size"]
    adaptive, steady = (evidence.rows("costs", punishment=model) for model in ("adaptive", "steady"))
    rows = adaptive.merge(steady, "left", on=keys, suffixes=("", "_steady")).to_dict("records")
    verdicts = [of_sign(NEGLIGIBLE - row["cost_share"], row["error"]) for row in rows]
    each = [
        f"{with_error(100 * row['cost_share'], 100 * row['error'])}% against "
        f"{with_error(100 * row['cost_share_steady'], 100 * row['error_steady'])}% at {_point(row)}"
        for row in rows
    ]
    low, high = (f"{100 * share:.2g}%" for share in (adaptive["cost_share"].min(), adaptive["cost_share"].max()))
    measured = (
        f"{low} to {high} of the payoff; below {NEGLIGIBLE:.0%} at {verdicts.count('agrees')} of {len(rows)} points"
    )
    return Finding(of_all(verdicts), measured, detail=f"Adaptive against steady punishers: {'; '.join(each)}.")
