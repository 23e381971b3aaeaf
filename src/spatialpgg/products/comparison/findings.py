"""The verdicts of a comparison in a few sentences, for the top of the study's page."""

from pathlib import Path

import pandas as pd

from spatialpgg.analysis.agreement import FAR, NEAR
from spatialpgg.analysis.rounding import with_error
from spatialpgg.analysis.wording import Paragraph, counted
from spatialpgg.store.tables import records

MOST_NAMED = 5  # of the results that differ
RULE = (
    f"A result agrees if it is within the number's tolerance plus {NEAR} standard errors, and precise enough. "
    f"It differs if it is beyond the tolerance plus {FAR}."
)


def read_findings(table: Path) -> list[Paragraph]:
    """Count the verdicts, and say by how much the results differ that do."""
    rows = pd.read_csv(table, dtype={"source": str, "claim": str}, keep_default_na=False, na_values=[""])
    verdicts = list(rows["verdict"])
    lead = f"Our results agree with {verdicts.count('agrees')} of {counted(len(rows), 'known number')}"
    if "undecided" in verdicts:
        lead += f", and leave {verdicts.count('undecided')} undecided"
    paragraphs = [Paragraph(f"{lead}.", RULE, in_short=f"{lead}.")]

    differing = rows[rows["verdict"] == "differs"]
    if not differing.empty:
        sentences = []
        for row in records(differing.head(MOST_NAMED)):
            ours = with_error(row["measured"], row["error"])
            sentences.append(f"For {row['claim']} we find {ours}, against {row['published']:g} ({row['source']}).")
        if len(differing) > MOST_NAMED:
            sentences.append("The table has the others.")
        lead = f"They differ from {len(differing)}."
        text = " ".join(sentences)
        paragraphs.append(Paragraph(lead, text, in_short=f"{lead} {text}"))
    return paragraphs
