"""One row of the table of claims, and its cells in words. The Markdown and the study's page share these."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from spatialpgg.analysis.rounding import as_interval, with_error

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
}
TITLES_BY_BASIS = {
    "number": "Numbers that the paper states",
    "statement": "Statements that need no choice of ours",
    "choice": "Claims that rest on a bound, time or start of ours",
    "calibration": "Calibration, which tests nothing",
}
HEADINGS = ("The paper says", "Ours", "Verdict")
LEGEND = (
    "An error is one standard error. An interval spans what the direction of a front, or a choice of ours, leaves open."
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

    def products(self) -> list[str]:
        """Return the names of the products that are its evidence."""
        return [plot.removesuffix(".png") for plot in self.evidence.split(";") if plot]

    def ours(self) -> str:
        """Return our value in words, with its distance from a number that it does not confirm, and the remark."""
        text = self._value_in_words()
        misses_number = self.verdict != "agrees" and self.difference and float(self.difference) != 0
        if misses_number:
            text += f", {self._difference_in_words()}"
        return "; ".join(part for part in (text, self.remark) if part)

    def caveat(self) -> str:
        """Return what stands beside the verdict, if anything."""
        if self.needs:
            text = f"needs the target {' and '.join(self.needs.split())}"
            if self.default_verdict != self.verdict:
                text += f"; else {self.default_verdict}"
            return text
        if self.repeats:
            return f"repeats {self.repeats}, and is not counted"
        return ""

    def effort(self) -> str:
        return f"L = {self.size}, {self.rounds} rounds, {self.seeds} seeds."

    def _value_in_words(self) -> str:
        if self.low:
            precision = float(self.error or self.high)  # without an error, the ends get two digits
            return as_interval(float(self.low), float(self.high), precision)
        if self.error:
            return with_error(float(self.measured), float(self.error))
        return self.measured

    def _difference_in_words(self) -> str:
        difference = float(self.difference)
        direction = "higher" if difference > 0 else "lower"
        percent = 100 * abs(difference) / float(self.paper)
        return f"{abs(difference):g} {direction} ({percent:.2g}%)"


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
    return [ClaimRow(*cells) for cells in table[list(MEANINGS)].to_numpy()]
