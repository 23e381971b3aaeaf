"""What the claims about Figures 2 to 4 share. Each is made of parts, and one part is how the runs end."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.analysis.wording import in_a_row
from spatialpgg.paper.claims.evidence import Evidence, count_endings
from spatialpgg.paper.claims.verdicts import Finding, judge_choices, judge_outcome, judge_parts

FIGURE2 = {"r": 2.8, "alpha": 1, "delta": 7.4}
FIGURE3 = {"r": 1.7, "alpha": 0.5, "delta": 5}
FIGURE4 = {"r": 4.5, "alpha": 2, "delta": 1.8}


class ClaimPart(NamedTuple):
    verdict: Verdict
    text: str  # what was measured, without a full stop

    def sentence(self) -> str:
        if self.verdict == "agrees":
            return f"{self.text}."
        return f"{self.text}: {self.verdict}."


def join_parts(parts: Sequence[ClaimPart]) -> Finding:
    verdicts = [part.verdict for part in parts]
    measured = f"{verdicts.count('agrees')} of {len(parts)} parts agree"
    detail = " ".join(part.sentence() for part in parts)
    return Finding(judge_parts(verdicts), measured, detail=detail)


def statements_in_words(verdicts: Mapping[str, Verdict]) -> str:
    """Say which of some statements we confirm, which we refute, and which stay open."""
    openings = {
        "agrees": ("We confirm", "that"),
        "differs": ("It is not true", "that"),
        "undecided": ("It stays open", "whether"),
    }
    sentences = []
    for verdict, (opening, conjunction) in openings.items():
        clauses = [f"{conjunction} {statement}" for statement in verdicts if verdicts[statement] == verdict]
        if clauses:
            sentences.append(f"{opening} {in_a_row(clauses)}.")
    return " ".join(sentences)


def judge_ending(outcomes: pd.DataFrame, survivors: str) -> ClaimPart:
    """Judge whether the runs of one model and size end with these survivors. Each start is a choice of ours."""
    counts = [count_endings(rows, survivors) for _, rows in outcomes.groupby("start")]
    verdict = judge_choices(judge_outcome(count) for count in counts)

    model = outcomes["punishment"].iloc[0].capitalize()
    rounds = outcomes["rounds"].max()
    size = outcomes["size"].max()
    text = f"{model}: {survivors} by round {rounds} at L = {size} in {min(counts).in_words()}"
    if len(counts) > 1:
        text += f", from the worst of {len(counts)} starts"
    return ClaimPart(verdict, text)


def ends_in(survivors: str, evidence: Evidence, punishment: str, point: Mapping[str, float]) -> ClaimPart:
    """Judge one model's runs at a point of the product `endings`."""
    outcomes = evidence.rows("endings", punishment=punishment, **point)
    return judge_ending(outcomes, survivors)
