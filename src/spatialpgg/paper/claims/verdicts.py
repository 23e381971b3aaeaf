"""The rules behind every verdict. They are those of the table "Rules" in docs/claims.md."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from spatialpgg.analysis.agreement import FAR, Verdict, agreement
from spatialpgg.analysis.wilson import wilson
from spatialpgg.analysis.wording import in_a_row

FEWEST_SEEDS = 20  # on which an outcome is judged


@dataclass(frozen=True)
class Finding:
    """What a claim's criterion returns."""

    verdict: Verdict
    measured: float | str  # our number, or our finding in words
    error: float = math.nan
    detail: str = ""
    low: float = math.nan  # if we know only an interval, its ends; `measured` is then its middle
    high: float = math.nan
    answer: str = ""  # what we find, in plain sentences that need no context; a number can do without
    remark: str = ""  # a sentence that stands beside our value in the table
    in_figures: str = ""  # why a figure shows another value than ours, in sentences


class ValueWithError(NamedTuple):
    value: float
    error: float


class SeedCount(NamedTuple):
    """How many runs ended in a certain way. The smaller of two is the one with fewer such runs."""

    ended_so: int
    seeds: int

    def in_words(self) -> str:
        low, high = wilson(self.ended_so, self.seeds)
        return f"{self.ended_so} of {self.seeds} seeds ({low:.0%} to {high:.0%})"


def judge_number(paper: str, measured: float, error: float) -> Verdict:
    """Judge a number of the paper. It is given as printed, and so may be off by half its last digit."""
    exponent = int(Decimal(paper).as_tuple().exponent)
    last_digit = 10.0**exponent
    return agreement(float(paper), last_digit / 2, measured, error)


def judge_interval(paper: str, points: Iterable[ValueWithError]) -> Finding:
    """Judge a number of the paper where ours may lie anywhere between some measured points.

    The point of that interval that is nearest to the paper's number counts, with the error of the nearer end.
    """
    ordered = sorted(points)
    low, high = ordered[0], ordered[-1]
    nearest = nearest_in_interval(float(paper), low.value, high.value)
    is_nearer_to_low = nearest - low.value < high.value - nearest
    error = low.error if is_nearer_to_low else high.error
    middle = (low.value + high.value) / 2
    return Finding(judge_number(paper, nearest, error), middle, error, low=low.value, high=high.value)


def nearest_in_interval(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def judge_sign(value: float, error: float) -> Verdict:
    """Judge the claim that a value is positive."""
    if value > FAR * error:
        return "agrees"
    if value < -FAR * error:
        return "differs"
    return "undecided"


def judge_signs(values: Iterable[float], errors: Iterable[float]) -> list[Verdict]:
    return [judge_sign(value, error) for value, error in zip(values, errors, strict=True)]


def judge_outcome(count: SeedCount) -> Verdict:
    """Judge the claim that runs end in a certain way. It must be the more likely end, by the whole 95% interval."""
    if count.seeds < FEWEST_SEEDS:
        return "undecided"
    low, high = wilson(count.ended_so, count.seeds)
    if low > 0.5:
        return "agrees"
    if high < 0.5:
        return "differs"
    return "undecided"


def judge_parts(verdicts: Iterable[Verdict]) -> Verdict:
    """Judge a claim that is made of parts. One part refutes it, and only all of them confirm it."""
    distinct = set(verdicts)
    if "differs" in distinct:
        return "differs"
    if distinct == {"agrees"}:
        return "agrees"
    return "undecided"


def judge_choices(verdicts: Iterable[Verdict]) -> Verdict:
    """Judge a claim that rests on a choice of ours. Every reasonable choice must give the same verdict."""
    distinct = set(verdicts)
    if len(distinct) == 1:
        return distinct.pop()
    return "undecided"


def choices_in_words(verdicts: Sequence[Verdict]) -> str:
    """Count the verdicts, as in "holds for 2 and fails for 4 of 6 choices"."""
    verbs = {"agrees": "holds", "differs": "fails", "undecided": "is open"}
    clauses = []
    for verdict, verb in verbs.items():
        if verdict in verdicts:
            clauses.append(f"{verb} for {verdicts.count(verdict)}")

    return f"{in_a_row(clauses)} of {len(verdicts)} choices"
