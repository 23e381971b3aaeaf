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
        paragraphs.append(
            Paragraph(f"Of the paper's {len(others)} {claims}, {len(agreeing)} {verb}:", _topics(agreeing))
        )
    if differing:
        findings = " ".join(row.in_a_sentence() for row in differing)
        paragraphs.append(Paragraph(_count(differing, "does not hold.", "do not hold."), findings))
    if undecided:
        paragraphs.append(Paragraph(_count(undecided, "stays open:", "stay open:"), _topics(undecided)))
    if unmeasured:
        lead = _count(unmeasured, "was not measured here:", "were not measured here:")
        paragraphs.append(Paragraph(lead, _topics(unmeasured)))
    return paragraphs


def _on_main_claim(row: ClaimRow) -> Paragraph:
    says = f"The paper says: {row.says[0].lower()}{row.says[1:]}."
    if not row.is_measured:
        return Paragraph("The paper's main claim was not measured here.", says)
    return Paragraph(f"The paper's main claim {MAIN_VERDICTS[row.verdict]}.", f"{says} {row.in_a_sentence()}")


def _count(rows: Sequence[ClaimRow], of_one: str, of_several: str) -> str:
    if len(rows) == 1:
        return f"1 claim {of_one}"
    return f"{len(rows)} claims {of_several}"


def _topics(rows: Sequence[ClaimRow]) -> str:
    """Semicolons part them, or two long ones would be read as one."""
    topics = "; ".join(row.topic for row in rows)
    return f"{topics}."
