"""The claims about Figures 3 and 4, and what they share with that about Figure 2."""

from typing import Any

import pandas as pd

from spatialpgg.analysis.rounding import with_error
from spatialpgg.paper.claims.evidence import Evidence, count_of
from spatialpgg.paper.claims.verdicts import Finding, Verdict, frequency, of_all, of_choices, of_frequency, of_sign

FIGURE2 = {"r": 2.8, "alpha": 1, "delta": 7.4}
FIGURE3 = {"r": 1.7, "alpha": 0.5, "delta": 5}
FIGURE4 = {"r": 4.5, "alpha": 2, "delta": 1.8}

Part = tuple[Verdict, str]


def from_parts(parts: list[Part]) -> Finding:
    agreeing = sum(verdict == "agrees" for verdict, _ in parts)
    detail = " ".join(f"{text}{'' if verdict == 'agrees' else f': {verdict}'}." for verdict, text in parts)
    return Finding(of_all(verdict for verdict, _ in parts), f"{agreeing} of {len(parts)} parts agree", detail=detail)


def ending(rows: pd.DataFrame, survivors: str) -> Part:
    """Of one model and size, over the starts that were tried."""
    counts = [count_of(some, survivors) for _, some in rows.groupby("start")]
    worst = frequency(*min(counts)) + (f", from the worst of {len(counts)} starts" if len(counts) > 1 else "")
    model, rounds, size = rows["punishment"].iloc[0].capitalize(), rows["rounds"].max(), rows["size"].max()
    text = f"{model}: {survivors} by round {rounds} at L = {size} in {worst}"
    return of_choices(of_frequency(*each) for each in counts), text


def endings(evidence: Evidence, point: dict[str, Any], adaptive: str, steady: str) -> list[Part]:
    models = {"adaptive": adaptive, "steady": steady}
    return [ending(evidence.rows("endings", punishment=model, **point), end) for model, end in models.items()]


def cyclic(evidence: Evidence) -> Finding:
    rows, parts = evidence.rows("cycle", **FIGURE3), []
    for name, rates in rows.groupby("conversion", sort=False):
        each = " or ".join(with_error(*numbers) for numbers in 1e6 * rates[["rate", "error"]].to_numpy())
        parts.append((of_choices(map(of_sign, rates["rate"], rates["error"])), f"{name} at {each}"))
    found = from_parts(parts + endings(evidence, FIGURE3, "C", "C+P+D"))
    starts = rows["start"].nunique()
    measured = f"{found.measured}, for {starts} widths of the layers" if starts > 1 else found.measured
    return found._replace(measured=measured, detail=f"Net conversions per round and million sites: {found.detail}")


def competition(evidence: Evidence) -> Finding:
    """The paper needs "a sufficiently large cluster", which a small lattice may never form. So the largest counts."""
    sizes = evidence.rows("competition", punishment="adaptive", **FIGURE4).groupby("size")
    counts: dict[Any, tuple[int, int]] = {size: count_of(rows, "C") for size, rows in sizes}
    steady = ending(evidence.rows("endings", punishment="steady", **FIGURE4), "C+D")
    found = from_parts([ending(sizes.get_group(max(counts)), "C"), steady])
    each = ", ".join(f"{count} of {seeds} seeds at L = {size}" for size, (count, seeds) in counts.items())
    return found._replace(measured=f"C in {each}")
