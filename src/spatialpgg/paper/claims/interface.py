"""The claim about Figure 2. The paper gives neither its rough start nor a measure of roughness, so we try several."""

import numpy as np
import pandas as pd

from spatialpgg.paper.claims.evidence import Absent, Evidence
from spatialpgg.paper.claims.mechanisms import FIGURE2, Part, endings, from_parts
from spatialpgg.paper.claims.verdicts import Finding, counted, of_choices, of_sign

MEASURES = {"roughness": "length", "front_width": "width"}
FEWEST_STARTS = 3
Span = tuple[int, int]  # of rounds; they are those of the paper's panels
START, FIRST, LAST_STEADY, LAST_ADAPTIVE = (0, 0), (1, 10), (20, 20), (450, 500)


def interface(evidence: Evidence) -> Finding:
    rows = evidence.rows("interface_starts", **FIGURE2)
    if (starts := rows["start"].nunique()) < FEWEST_STARTS:
        raise Absent(f"needs at least {FEWEST_STARTS} rough starts")

    def at(model: str, span: Span, observables: list[str]) -> pd.DataFrame:
        """Samples of one run are correlated, so a window's error is taken to be no smaller than a sample's."""
        kept = (rows["punishment"] == model) & rows["time"].between(*span) & rows["observable"].isin(observables)
        if not kept.any():
            raise Absent(f"needs {' and '.join(observables)} of the {model} model up to round {span[1]}")
        return rows[kept].groupby(["observable", "start"])[["mean", "error"]].mean()

    def exceeds(says: str, larger: pd.DataFrame, smaller: pd.DataFrame) -> Part:
        verdicts = list(map(of_sign, larger["mean"] - smaller["mean"], np.hypot(larger["error"], smaller["error"])))
        return of_choices(verdicts), f"{says} {counted(verdicts)}"

    both, activity = list(MEASURES), ["mean_activity"]
    start, adaptive, steady = at("steady", START, both), *(at(m, LAST_ADAPTIVE, both) for m in ("adaptive", "steady"))
    faded = at("adaptive", FIRST, activity), at("adaptive", LAST_ADAPTIVE, activity)
    parts = [
        exceeds("That the adaptive front is smoother by round 500", at("adaptive", START, both), adaptive),
        exceeds("That π has faded by then", *faded),
        exceeds("That the steady front is rougher by round 20", at("steady", LAST_STEADY, both), start),
        exceeds("That by round 500 it is rougher than the adaptive one", steady, adaptive),
    ]
    found = from_parts(parts + endings(evidence, FIGURE2, "C", "D"))
    ratios = (steady["mean"] / adaptive["mean"]).groupby("observable")
    sizes = [f"{np.median(each):.2f} times the {MEASURES[str(name)]}" for name, each in ratios]
    ends = (f"{np.median(each['mean']['roughness']):.2f}" for each in (steady, adaptive))
    detail = (
        f"We try {starts} starts, and measure a front by its length and by its width. {found.detail} "
        f"In the end a steady front is {' and an adaptive one '.join(ends)} times as long as a straight one."
    )
    return found._replace(measured=f"a steady front ends with {' and '.join(sizes)} of an adaptive one", detail=detail)
