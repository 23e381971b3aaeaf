"""Whether the paper holds, in a few sentences. The study's page, claims.md and the README open with them.

Every word about a result comes from the rows of the table of claims.
"""

from collections.abc import Sequence

from spatialpgg.analysis.wording import Paragraph
from spatialpgg.paper.claims.rows import ClaimRow

MAIN_VERDICTS = {
    "agrees": "holds",
    "differs": "does not hold as it stands",
    "undecided": "is neither confirmed nor refuted",
}


def answer(rows: Sequence[ClaimRow]) -> list[Paragraph]:
    """Return the verdict on the main claim, and then what holds, what does not, and what stays open."""
    paragraphs = [_on_main_claim(row) for row in rows if row.central]

    others = [row for row in rows if row.is_a_test and not row.central]
    measured = [row for row in others if row.is_measured]
    agreeing = [row for row in measured if row.verdict == "agrees"]
    differing = [row for row in measured if row.verdict == "differs"]
    undecided = [row for row in measured if row.verdict == "undecided"]
    unmeasured = [row for row in others if not row.is_measured]

    if agreeing:
        claims = "other claims" if paragraphs else "claims"
        verb = "holds" if len(agreeing) == 1 else "hold"
        lead = f"Of the paper's {len(others)} {claims}, {len(agreeing)} {verb}"
        paragraphs.append(Paragraph(f"{lead}:", _topics(agreeing), in_short=f"{lead}."))
    if differing:
        lead = _count(differing, "does not hold", "do not hold")
        findings = " ".join(row.in_a_sentence() for row in differing)
        paragraphs.append(Paragraph(f"{lead}.", findings, in_short=f"{lead}: {_topics(differing)}"))
    if undecided:
        paragraphs.append(_listed(_count(undecided, "stays open", "stay open"), undecided))
    if unmeasured:
        paragraphs.append(_listed(_count(unmeasured, "was not measured here", "were not measured here"), unmeasured))
    return paragraphs


def _on_main_claim(row: ClaimRow) -> Paragraph:
    says = f"The paper says: {row.says[0].lower()}{row.says[1:]}."
    if not row.is_measured:
        lead = "The paper's main claim was not measured here."
        return Paragraph(lead, says, in_short=lead)
    lead = f"The paper's main claim {MAIN_VERDICTS[row.verdict]}."
    finding = row.in_a_sentence()
    first_sentence = finding.partition(". ")[0].removesuffix(".")
    return Paragraph(lead, f"{says} {finding}", in_short=f"{lead} {says} {first_sentence}.")


def _listed(lead: str, rows: Sequence[ClaimRow]) -> Paragraph:
    topics = _topics(rows)
    return Paragraph(f"{lead}:", topics, in_short=f"{lead}: {topics}")


def _count(rows: Sequence[ClaimRow], of_one: str, of_several: str) -> str:
    if len(rows) == 1:
        return f"1 claim {of_one}"
    return f"{len(rows)} claims {of_several}"


def _topics(rows: Sequence[ClaimRow]) -> str:
    """Semicolons part them, or two long ones would be read as one."""
    topics = "; ".join(row.topic for row in rows)
    return f"{topics}."
