"""What the paper says, and the table of verdicts on it."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from spatialpgg.analysis.frequencies import wilson
from spatialpgg.paper.claims import diagrams, mechanisms, nucleation, numbers
from spatialpgg.paper.claims.evidence import Absent, Evidence, best_rows, count_of
from spatialpgg.paper.claims.verdicts import ERRORS_IN_INTERVAL, Finding

CALIBRATION = "calibration: this number chose our reading of the model, so it tests nothing"
SEEN = "seen in calibration: this figure helped to choose our reading of the model"
OUR_START = "depends on our start, which the paper does not specify"


class Claim(NamedTuple):
    says: str
    judge: Callable[..., Finding]  # takes the evidence, and the number if there is one
    number: str = ""  # as printed
    note: str = ""


CLAIMS = {
    "baseline_survival": Claim(
        "Without punishment, cooperators survive above r = 3.74", partial(numbers.baseline, line="survival"), "3.74"
    ),
    "baseline_dominance": Claim(
        "Without punishment, they take over above r = 5.49", partial(numbers.baseline, line="dominance"), "5.49"
    ),
    "cheap_all_continuous": Claim("At α = 0.1 every transition is continuous", diagrams.cheap_all_continuous),
    "cheap_always_resolves": Claim(
        "At α = 0.1 and 0.5, some Δ gives pure C at every r down to 1", diagrams.cheap_always_resolves
    ),
    "mixed_phase_end": Claim(
        "At α = 0.5 the mixed phase ends at r = 2.7, and a discontinuous line goes on", numbers.mixed_phase_end, "2.7"
    ),
    "fine_at_r1": Claim("At α = 0.5 and r = 1, C wins for Δ > 6.5", numbers.fine_at_r1, "6.5", CALIBRATION),
    "limit_alpha1": Claim(
        "At α = 1 no Δ sustains cooperation below r = 2.48",
        partial(numbers.limit, alpha=1, side={"below": "D"}),
        "2.48",
    ),
    "mixed_alpha2": Claim("At α = 2 the mixed phase starts at r = 3.74", numbers.mixed_alpha2, "3.74"),
    "limit_alpha2": Claim(
        "At α = 2 pure C is out of reach below r = 3.99", partial(numbers.limit, alpha=2, side={"above": "C"}), "3.99"
    ),
    "costly_both_orders": Claim("α = 1 and α = 2 each show both orders of transition", diagrams.costly_both_orders),
    "cost_shifts_lines": Claim("Both thresholds move to larger r as α grows", diagrams.cost_shifts_lines),
    "interface": Claim(
        "Adaptive punishment smooths a rough interface, fades, and ends in C; "
        "steady punishment roughens it and ends in D",
        mechanisms.interface,
        note=OUR_START,
    ),
    "cyclic": Claim(
        "Steady punishment gives cyclic dominance where adaptive punishment gives C", mechanisms.cyclic, note=OUR_START
    ),
    "cyclic_size": Claim("From a random start that state needs L = 7000", nucleation.cyclic_size, "7000"),
    "competition": Claim(
        "At r = 4.5 adaptive punishment ends in C; steady punishers die out and C+D remains",
        mechanisms.competition,
        note=SEEN,
    ),
    "border_punishers": Claim("Adaptive punishers live only at the borders of domains", mechanisms.border_punishers),
    "negligible_cost": Claim("Their cost to the whole population is negligible", mechanisms.negligible_cost),
}
COLUMNS = {
    "claim": "name of the claim",
    "paper": "the paper's number, or its statement",
    "measured": "our number, or our finding",
    "error": "standard error of our number",
    "verdict": "agrees, differs or undecided",
    "says": "the claim in words",
    "detail": "what was measured",
    "note": "what limits the verdict's worth",
    "evidence": "the plots behind it, separated by semicolons",
}
READINGS_COLUMNS = {"reading": "who raises the punishing activity, and when it decays"} | COLUMNS


def verdicts(tables: Mapping[str, pd.DataFrame], targets: Mapping[str, str]) -> pd.DataFrame:
    """`tables` are those of the products that are built, and `targets` those of all."""
    return pd.DataFrame(_row(name, claim.judge, Evidence(tables, targets)) for name, claim in CLAIMS.items())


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
            return numbers.lowest(best_rows(rows), paper, rows)

        def of_fine(evidence: Evidence, paper: str) -> Finding:
            return numbers.between_fronts(evidence.rows(fine, reading=reading, r=1, alpha=0.5), paper)

        return {"fine_at_r1": of_fine, "limit_alpha1": of_limit, "competition": of_endings}

    return pd.DataFrame(
        {"reading": reading} | _row(name, judge, Evidence(tables, dict.fromkeys(tables, "")))
        for reading in tables[fine]["reading"].unique()
        for name, judge in judges(reading).items()
    )


def _row(name: str, judge: Callable[..., Finding], evidence: Evidence) -> dict[str, Any]:
    claim = CLAIMS[name]
    try:
        found = judge(evidence, claim.number) if claim.number else judge(evidence)
    except Absent as absent:
        found = Finding("undecided", math.nan, detail=f"This {absent}.")
    hints = [f"The target {target} would sharpen this." for target in dict.fromkeys(evidence.missed)]
    return {
        "claim": name,
        "paper": claim.number or claim.says,
        "measured": _text(found.measured, 5),
        "error": _text(found.error, 2),
        "verdict": found.verdict,
        "says": claim.says,
        "detail": " ".join(filter(None, [found.detail, *hints])),
        "note": claim.note,
        "evidence": ";".join(f"{product}.png" for product in dict.fromkeys(evidence.used)),
    }


def _text(value: float | str, digits: int) -> str:
    return value if isinstance(value, str) else "" if math.isnan(value) else f"{float(f'{value:.{digits}g}'):g}"
