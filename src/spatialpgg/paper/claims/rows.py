"""One row of the table of claims, and its cells in words. The Markdown and the study's page share these."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from spatialpgg.analysis.rounding import as_interval, with_error
from spatialpgg.paper.claims.catalogue import CLAIMS

MEANINGS = {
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
    "size": "sides of the lattices behind it",
    "rounds": "lengths of those runs",
    "seeds": "their numbers of seeds",
    "default_verdict": "the verdict without any longer target",
    "answer": "our finding in plain sentences, unless our number says it all",
    "rule": "the criterion that gave the verdict",
    "in_figures": "why a figure shows another value than ours",
    "topic": "what the claim is about",
    "symbol": "the quantity that the paper's number is of",
    "central": "yes, for the paper's main claim",
}
TITLES_BY_BASIS = {
    "number": "Numbers that the paper states",
    "statement": "Statements that we can test as they stand",
    "choice": "Claims for which we had to choose a start or a bound",
    "calibration": "Results that we used to interpret the model, which therefore test nothing",
}
HEADINGS = ("The paper says", "We find", "Verdict")
LEGEND = (
    "As in the paper, r is the synergy factor, α the cost of punishing, Δ the step of the fine, and L the side of the "
    "lattice. C are cooperators, D defectors and P steady punishers. An error is one standard error. We give a "
    "discontinuous line as an interval, since a straight and a diagonal front stand still at slightly different "
    "values. A longer target is a set of further runs, which are made only on request."
)


@dataclass(frozen=True)
class ClaimRow:
    """The cells that MEANINGS explains. All are text, and empty where there is no value."""

    claim: str
    paper: str
    measured: str
    error: str
    verdict: str
    says: str
    detail: str
    note: str
    evidence: str
    basis: str
    repeats: str
    low: str
    high: str
    difference: str
    remark: str
    needs: str
    size: str
    rounds: str
    seeds: str
    default_verdict: str = ""
    answer: str = ""
    rule: str = ""
    in_figures: str = ""
    topic: str = ""
    symbol: str = ""
    central: str = ""

    def products(self) -> list[str]:
        """Return the names of the products that are its evidence."""
        return [plot.removesuffix(".png") for plot in self.evidence.split(";") if plot]

    @property
    def is_measured(self) -> bool:
        """Whether the study has what the claim needs. If not, `detail` says what is missing."""
        return bool(self.measured) or self.verdict != "undecided"

    @property
    def is_a_test(self) -> bool:
        """Whether it counts for or against the paper."""
        return self.basis != "calibration" and not self.repeats

    def ours(self) -> str:
        """Return what we find, in sentences, as it stands beside the paper's words."""
        if not self.measured:
            return self.detail
        error_of_interval = f" (error {self.error})" if self.low and self.error else ""
        finding = self.answer or f"{self._value_in_words()}{error_of_interval}{self._difference_in_words()}."
        return f"{finding} {self.remark}".strip()

    def in_a_sentence(self) -> str:
        """Return what we find, in words that need no context."""
        if self.answer:
            return self.answer
        finding = f"{self._value_in_words()}{self._difference_in_words()}." if self.measured else self.detail
        if self.measured and self.symbol:
            return f"For {self.topic} we find {finding}"
        return f"As for {self.topic}: {finding}"

    def caveat(self) -> str:
        """Return what stands beside the verdict, if anything."""
        targets = " and ".join(self.needs.split())
        if self.needs and not self.is_measured:
            return f"needs the longer target {targets}"
        if self.needs and self.default_verdict != self.verdict:
            return f"from the longer target {targets}; without it: {self.default_verdict}"
        if self.needs:
            return f"from the longer target {targets}"
        if self.repeats:
            return "not counted, since it repeats a measurement"
        return ""

    def effort(self) -> str:
        return f"L = {self.size}, {self.rounds} rounds, {self.seeds} seeds."

    def _value_in_words(self) -> str:
        if self.low:
            precision = float(self.error or self.high)  # without an error, the ends get two digits
            value = as_interval(float(self.low), float(self.high), precision)
        elif self.error:
            value = with_error(float(self.measured), float(self.error))
        else:
            value = self.measured
        return f"{self.symbol} = {value}" if self.symbol else value

    def _difference_in_words(self) -> str:
        """Return a clause with our distance from a number that we do not confirm, and else ""."""
        difference = float(self.difference or 0)
        if self.verdict == "agrees" or difference == 0:
            return ""
        side = "above" if difference > 0 else "below"
        percent = 100 * abs(difference) / float(self.paper)
        return f", which is {percent:.2g}% {side} the paper's {self.paper}"


@dataclass(frozen=True)
class ClaimGroup:
    """The claims that have one basis."""

    title: str
    rows: list[ClaimRow]

    def tally(self) -> str:
        """Count the verdicts, as in "3 agree, 1 differs". A measurement that two claims share counts once."""
        counts = Counter(row.verdict for row in self.rows if not row.repeats)
        plurals = {"agrees": "agree", "differs": "differ", "undecided": "undecided"}
        phrases = []
        for verdict, plural in plurals.items():
            if counts[verdict] == 1:
                phrases.append(f"1 {verdict}")
            elif counts[verdict] > 1:
                phrases.append(f"{counts[verdict]} {plural}")
        return ", ".join(phrases)


def group_by_basis(rows: Sequence[ClaimRow]) -> list[ClaimGroup]:
    groups = []
    for basis, title in TITLES_BY_BASIS.items():
        members = [row for row in rows if row.basis == basis]
        groups.append(ClaimGroup(title, members))
    return groups


def read_claims(path: Path) -> list[ClaimRow]:
    """Read a table of claims from its CSV file."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    cells = table.reindex(columns=list(MEANINGS), fill_value="")
    rows = [ClaimRow(*row) for row in cells.to_numpy()]
    if "rule" not in table:
        return [_in_present_words(row) for row in rows]
    return rows


def _in_present_words(row: ClaimRow) -> ClaimRow:
    """Complete a row from release 0.3.0 or before. Its criterion was the same, and its remark was no sentence."""
    claim = CLAIMS[row.claim]
    return replace(row, says=claim.says, topic=claim.topic, symbol=claim.symbol, rule=claim.rule, remark="")
