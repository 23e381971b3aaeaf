"""What the paper says, and the table of verdicts on it."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple

import pandas as pd

from spatialpgg.analysis.effort import EFFORT, extent
from spatialpgg.analysis.frequencies import wilson
from spatialpgg.paper.claims import diagrams, fronts, interface, mechanisms, nucleation, numbers, pages, punishers
from spatialpgg.paper.claims.evidence import Absent, Evidence, best_rows, count_of
from spatialpgg.paper.claims.verdicts import ERRORS_IN_INTERVAL, Finding
from spatialpgg.products.base import DEFAULT_TARGETS
from spatialpgg.store.job import Job

Basis = Literal["number", "statement", "choice", "calibration"]
CALIBRATION = "this number chose our reading of the model, so it tests nothing"
SEEN = "this figure helped to choose our reading of the model, so it tests nothing"
OUR_BOUND = "rests on our bound, since the paper gives no number"
OUR_START = "rests on our start, which the paper does not specify"


class Claim(NamedTuple):
    says: str
    judge: Callable[..., Finding]  # takes the evidence, and the number if there is one
    basis: Basis
    number: str = ""  # as printed
    note: str = ""
    repeats: str = ""  # the claim whose measurement it shares


CLAIMS = {
    "baseline_survival": Claim(
        "Without punishment, cooperators survive above r = 3.74",
        partial(numbers.baseline, line="survival"),
        "number",
        "3.74",
    ),
    "baseline_dominance": Claim(
        "Without punishment, they take over above r = 5.49",
        partial(numbers.baseline, line="dominance"),
        "number",
        "5.49",
    ),
    "cheap_all_continuous": Claim(
        "At α = 0.1 every transition is continuous", diagrams.cheap_all_continuous, "statement"
    ),
    "cheap_always_resolves": Claim(
        "At α = 0.1 and 0.5, some Δ gives pure C at every r down to 1", diagrams.cheap_always_resolves, "statement"
    ),
    "mixed_phase_end": Claim(
        "At α = 0.5 the mixed phase ends at r = 2.7, and a discontinuous line goes on",
        fronts.mixed_phase_end,
        "number",
        "2.7",
    ),
    "fine_at_r1": Claim(
        "At α = 0.5 and r = 1, C wins for Δ > 6.5", fronts.fine_at_r1, "calibration", "6.5", CALIBRATION
    ),
    "limit_alpha1": Claim(
        "At α = 1 no Δ sustains cooperation below r = 2.48",
        partial(fronts.limit, alpha=1, side={"below": "D"}),
        "number",
        "2.48",
    ),
    "mixed_alpha2": Claim(
        "At α = 2 the mixed phase starts at r = 3.74",
        numbers.mixed_alpha2,
        "number",
        "3.74",
        "the same measurement as baseline_survival, so it is not counted again",
        repeats="baseline_survival",
    ),
    "limit_alpha2": Claim(
        "At α = 2 pure C is out of reach below r = 3.99",
        partial(fronts.limit, alpha=2, side={"above": "C"}),
        "number",
        "3.99",
    ),
    "costly_both_orders": Claim(
        "α = 1 and α = 2 each show both orders of transition", diagrams.costly_both_orders, "statement"
    ),
    "cost_shifts_lines": Claim("Both thresholds move to larger r as α grows", diagrams.cost_shifts_lines, "statement"),
    "interface": Claim(
        "Adaptive punishment smooths a rough interface, fades, and ends in C; "
        "steady punishment roughens it and ends in D",
        interface.interface,
        "choice",
        note=OUR_START,
    ),
    "cyclic": Claim(
        "Steady punishment gives cyclic dominance where adaptive punishment gives C",
        mechanisms.cyclic,
        "choice",
        note=OUR_START,
    ),
    "cyclic_size": Claim(
        "From a random start that state needs L = 7000", nucleation.cyclic_size, "choice", "7000", OUR_START
    ),
    "competition": Claim(
        "At r = 4.5 adaptive punishment ends in C; steady punishers die out and C+D remains",
        mechanisms.competition,
        "calibration",
        note=SEEN,
    ),
    "border_punishers": Claim(
        "Adaptive punishers live only at the borders of domains", punishers.border_punishers, "choice", note=OUR_BOUND
    ),
    "negligible_cost": Claim(
        "Their cost to the whole population is negligible", punishers.negligible_cost, "choice", note=OUR_BOUND
    ),
}
COLUMNS = {
    "claim": "name of the claim",
    "paper": "the paper's number, or its statement",
    "measured": "our number, the middle of our interval, or our finding",
    "error": "standard error of our number, or of that end of our interval which is nearer to the paper's number",
    "verdict": "agrees, differs or undecided",
    "says": "the claim in words",
    "detail": "what was measured",
    "note": "what limits the verdict's worth",
    "evidence": "the plots behind it, separated by semicolons",
    "basis": "number or statement of the paper; choice, if it rests on a bound, time or start of ours; or calibration",
    "repeats": "the claim whose measurement it shares, and with which it counts once",
    "low": "lower end of our interval, if we know no more than that",
    "high": "upper end of our interval",
    "difference": "our number, or the nearest point of our interval, less the paper's",
    "remark": "what a reader should know beside our value",
    "needs": "the longer targets without which the verdict is another, or nothing is measured",
    "default_verdict": "the verdict without any longer target",
    "size": "sides of the lattices behind it",
    "rounds": "lengths of those runs",
    "seeds": "their numbers of seeds",
}
READINGS_COLUMNS = {"reading": "who raises the punishing activity, and when it decays"} | COLUMNS


def verdicts(tables: Mapping[str, pd.DataFrame], targets: Mapping[str, str]) -> pd.DataFrame:
    """`tables` are those of the products that are built, and `targets` those of all."""
    usual, rows = {name: table for name, table in tables.items() if targets[name] in DEFAULT_TARGETS}, []
    for name, claim in CLAIMS.items():
        row = _row(name, claim.judge, evidence := Evidence(tables, targets))
        without = row if len(usual) == len(tables) else _row(name, claim.judge, Evidence(usual, targets))
        longer = dict.fromkeys(targets[product] for product, _ in evidence.used if product not in usual)
        needs = without["needs"] or (" ".join(longer) if without["verdict"] != row["verdict"] else "")
        rows.append(row | {"needs": needs, "default_verdict": without["verdict"]})
    return pd.DataFrame(rows)


def under_each_reading(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`tables` are those of the fine at r = 1, of the limit at α = 1, and of Figure 4's endings, in that order."""
    fine, limit, competition = tables

    def judges(reading: str) -> dict[str, Callable[..., Finding]]:
        def of_endings(evidence: Evidence) -> Finding:
            rows = evidence.rows(competition, reading=reading, punishment="adaptive", **mechanisms.FIGURE4)
            verdict, detail = mechanisms.ending(rows, "C")
            count, seeds = count_of(rows, "C")
            low, high = wilson(count, seeds)
            return Finding(verdict, count / seeds, (high - low) / ERRORS_IN_INTERVAL, f"{detail}.")

        def of_limit(evidence: Evidence, paper: str) -> Finding:
            rows = evidence.rows(limit, reading=reading, alpha=1)
            return fronts.lowest(best_rows(rows), paper, rows)

        def of_fine(evidence: Evidence, paper: str) -> Finding:
            return fronts.between_fronts(evidence.rows(fine, reading=reading, r=1, alpha=0.5), paper)

        return {"fine_at_r1": of_fine, "limit_alpha1": of_limit, "competition": of_endings}

    return pd.DataFrame(
        {"reading": reading} | _row(name, judge, Evidence(tables, dict.fromkeys(tables, "")))
        for reading in tables[fine]["reading"].unique()
        for name, judge in judges(reading).items()
    )


def _row(name: str, judge: Callable[..., Finding], evidence: Evidence) -> dict[str, Any]:
    claim, needs = CLAIMS[name], ""
    try:
        found = judge(evidence, claim.number) if claim.number else judge(evidence)
    except Absent as absent:
        found, needs = Finding("undecided", math.nan, detail=f"This {absent}."), absent.target
    hints = [f"The target {' or '.join(dict.fromkeys(evidence.missed))} would sharpen this."] * bool(evidence.missed)
    read = [best_rows(rows) if "position" in rows else rows for _, rows in evidence.used]
    return {
        "claim": name,
        "paper": claim.number or claim.says,
        "measured": _text(found.measured, 5),
        "error": _text(found.error, 2),
        "verdict": found.verdict,
        "says": claim.says,
        "detail": " ".join(filter(None, [found.detail, *hints])),
        "note": claim.note,
        "evidence": ";".join(f"{product}.png" for product in dict(evidence.used)),
        "basis": claim.basis,
        "repeats": claim.repeats,
        "low": _text(found.low, 5),
        "high": _text(found.high, 5),
        "difference": _text(_difference(claim, found), 2),
        "remark": found.remark,
        "needs": needs,
        **{key: extent(value for rows in read for value in rows.get(key, ())) for key in EFFORT},
    }


def _difference(claim: Claim, found: Finding) -> float:
    if not claim.number or isinstance(found.measured, str):
        return math.nan
    paper = float(claim.number)
    return (found.measured if math.isnan(found.low) else min(max(paper, found.low), found.high)) - paper


def _text(value: float | str, digits: int) -> str:
    return value if isinstance(value, str) else "" if math.isnan(value) else f"{float(f'{value:.{digits}g}'):g}"


def make_table(job: Job) -> None:
    name, tables = job.settings["name"], dict(zip(job.settings["sources"], job.tables(), strict=True))
    further = job.write_table(name, claims := verdicts(tables, job.settings["targets"]), COLUMNS)
    further.write("table", f"{name}.md", pages.report(claims, job.settings["study"]).encode())
