"""The paper's central claim: adaptive punishment is more effective than steady punishment."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from spatialpgg.analysis.agreement import Verdict
from spatialpgg.analysis.wording import counted, in_a_row
from spatialpgg.paper.advantage.product import is_foothold
from spatialpgg.paper.advantage.wording import EQUAL, shares_in_words, start_in_words
from spatialpgg.paper.claims.evidence import Evidence, MissingEvidence
from spatialpgg.paper.claims.verdicts import Finding, judge_choices

FEWEST_TO_REFUTE = 2  # points; among so many, one may be won by chance
TIES = ("both", "neither")  # no model can be the better one there, so these points do not count


@dataclass(frozen=True)
class Tally:
    """One way of comparing the models, over α and Δ."""

    start: str
    equal: str
    pairs: pd.DataFrame

    def won_by(self, model: str) -> pd.DataFrame:
        return self.pairs[self.pairs["better"] == model]

    @property
    def is_mixed(self) -> bool:
        return not self.won_by("adaptive").empty and not self.won_by("steady").empty

    def verdict(self) -> Verdict:
        adaptive = len(self.won_by("adaptive"))
        steady = len(self.won_by("steady"))
        contested = (~self.pairs["better"].isin(TIES)).sum()
        if adaptive > contested / 2 and steady == 0:
            return "agrees"
        if steady >= max(adaptive, FEWEST_TO_REFUTE):
            return "differs"
        return "undecided"


def adaptive_beats_steady(evidence: Evidence) -> Finding:
    """Count the points at which each model sustains cooperation at the lower r.

    The random starts decide, and equal Δ and equal cost must give the same verdict. A foothold is only reported.
    """
    pairs = evidence.optional_rows("advantage_large")
    if pairs.empty:
        pairs = evidence.rows("advantage")

    starts = sorted(pairs["start"].unique(), key=is_foothold)
    tallies = [_tally(pairs, start, equal) for start in starts for equal in EQUAL]
    deciding = [tally for tally in tallies if not is_foothold(tally.start)]
    if not deciding:
        raise MissingEvidence("needs a comparison of the two models from a random start")

    verdict = judge_choices(tally.verdict() for tally in deciding)
    measured = "; ".join(f"at {EQUAL[tally.equal]}, {_score(tally)}" for tally in deciding)
    answers = [_answer(_tally(pairs, start, "fine"), _tally(pairs, start, "cost")) for start in starts]
    if any(tally.is_mixed for tally in deciding):
        answers.insert(0, "We find that each model is the better one somewhere.")
    detail = " ".join(_detail(tally) for tally in tallies)
    return Finding(verdict, measured, detail=detail, answer=" ".join(answers))


def _tally(pairs: pd.DataFrame, start: str, equal: str) -> Tally:
    return Tally(start, equal, pairs[(pairs["start"] == start) & (pairs["equal"] == equal)])


# In words


def _score(tally: Tally) -> str:
    adaptive = len(tally.won_by("adaptive")) or "none"
    steady = len(tally.won_by("steady")) or "none"
    unmatched = len(tally.won_by("unmatched"))
    points = counted(len(tally.pairs) - unmatched, "point")
    if unmatched == len(tally.pairs):
        return "no point can be compared"
    if unmatched:
        points = f"the {points} that can be compared"
    return f"adaptive is better at {adaptive} of {points}, and steady at {steady}"


def _answer(equal_fine: Tally, equal_cost: Tally) -> str:
    adaptive = _where(equal_fine, "adaptive")
    steady = _where(equal_fine, "steady")
    if is_foothold(equal_fine.start):
        at_equal_fine = f"Given a foothold, adaptive is better {adaptive}, and steady {steady}."
    else:
        size = equal_fine.pairs["size"].max()
        at_equal_fine = (
            f"From a random start at L = {size}, and with the same Δ, adaptive punishment sustains cooperation "
            f"down to a lower r {adaptive}. The steady model does so {steady}{_if_unpunished(equal_fine)}."
        )
    return f"{at_equal_fine} At equal cost spent, {_score(equal_cost)}."


def _if_unpunished(tally: Tally) -> str:
    """Return a clause on the steady model's wins that its punishers have no part in."""
    unpunished = tally.won_by("steady")["is_unpunished"]
    if not unpunished.any():
        return ""
    place = "there" if unpunished.all() else f"at {unpunished.sum()} of these points"
    return f", but {place} its punishers die out and the cooperators survive without them"


def _detail(tally: Tally) -> str:
    opening = start_in_words(tally.start).capitalize()
    setting = f"{shares_in_words(tally.start)}; L = {tally.pairs['size'].max()}"
    sentences = [f"{opening} ({setting}), at {EQUAL[tally.equal]}, {_score(tally)}."]
    for model in ("adaptive", "steady"):
        gains = tally.won_by(model)["advantage"].abs()
        if not gains.empty:
            gain = f"by up to {gains.max():.1f} within the range of r tried"
            sentences.append(f"{model.capitalize()} is better {_where(tally, model)}, {gain}.")

    others = {
        "unclear": "Too close to call",
        "both": "Both sustain cooperation at every r tried",
        "neither": "Neither sustains it at any r tried",
        "unmatched": "No steady fine tried has the same cost",
    }
    for better, words in others.items():
        if not tally.won_by(better).empty:
            sentences.append(f"{words}: {counted(len(tally.won_by(better)), 'point')}.")
    return " ".join(sentences)


def _where(tally: Tally, model: str) -> str:
    """Name the points that a model has won, as in "for α = 0.1 and 0.5 (Δ = 2 to 8) and for α = 2 (Δ = 1)"."""
    costs_by_fines: dict[str, list[str]] = {}
    for alpha, won in tally.won_by(model).groupby("alpha"):
        tried = tally.pairs[tally.pairs["alpha"] == alpha]
        fines = _fines_in_words(sorted(won["delta"]), sorted(tried["delta"]))
        costs_by_fines.setdefault(fines, []).append(f"{alpha:g}")
    if not costs_by_fines:
        return "nowhere"
    return in_a_row([f"for α = {in_a_row(costs)} ({fines})" for fines, costs in costs_by_fines.items()])


def _fines_in_words(won: Sequence[float], tried: Sequence[float]) -> str:
    """Give an unbroken stretch of the fines tried by its ends, and others one by one."""
    stretch = [delta for delta in tried if won[0] <= delta <= won[-1]]
    if len(won) == 1 or len(won) < len(stretch):
        return f"Δ = {in_a_row([f'{delta:g}' for delta in won])}"
    return f"Δ = {won[0]:g} to {won[-1]:g}"
