"""The table of verdicts as Markdown: in full, and as the README's summary."""

import os
import re
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from spatialpgg.analysis.rounding import with_error

BEGIN, END = "<!-- Generated from the claims by spatialpgg publish -->", "<!-- End of the claims -->"


def report(claims: pd.DataFrame, study: str) -> str:
    lines = [f"# The paper's claims, by the study {_escaped(study)}", "", _tally(claims), ""]
    lines += _table(claims, "")
    lines += ["", "An error is one standard error. A range after a count of seeds is a 95% interval."]
    for row in claims.to_dict("records"):
        lines += ["", f"## {row['claim']}", "", f"{row['says']}: **{row['verdict']}**."]
        lines += ["", " ".join(filter(None, [f"Ours: {_ours(row)}." if row["measured"] else "", row["detail"]]))]
        lines += ["", f"Note: {row['note']}."] if row["note"] else []
        lines += ["", f"Evidence: {', '.join(_links(row, ''))}"] if row["evidence"] else []
    return "\n".join([*lines, ""])


def summarised(readme: Path, publication: Path) -> str:
    """The README's text, with the publication's claims where it has a place for them."""
    claims = pd.read_csv(publication / "claims.csv", dtype=str, keep_default_na=False)
    folder = Path(os.path.relpath(publication, readme.parent)).as_posix()
    return with_summary(readme.read_text(encoding="utf-8"), claims, folder)


def with_summary(readme: str, claims: pd.DataFrame, folder: str) -> str:
    """Replace what stands between BEGIN and END. `folder` is where the plots are, as seen from the README."""
    before, begin, rest = readme.partition(BEGIN)
    if not begin or END not in rest:
        return readme
    return "\n".join(
        [before + BEGIN, "", _tally(claims), "", *_table(claims, f"{folder}/"), "", END + rest.partition(END)[2]]
    )


def _tally(claims: pd.DataFrame) -> str:
    agree, differ, undecided = map(list(claims["verdict"]).count, ("agrees", "differs", "undecided"))
    return f"Of {len(claims)} claims: {agree} agree, {differ} differ, {undecided} undecided."


def _table(claims: pd.DataFrame, prefix: str) -> list[str]:
    lines = ["| The paper says | Ours | Verdict | Plot |", "|---|---|---|---|"]
    for row in claims.to_dict("records"):
        verdict = f"**{row['verdict']}**" if row["verdict"] == "differs" else row["verdict"]
        verdict += f" ({re.split('[:,]', row['note'])[0]})" if row["note"] else ""
        ours = _ours(row) if row["measured"] else row["detail"]
        lines.append(f"| {row['says']} | {ours} | {verdict} | {''.join(_links(row, prefix)[:1])} |")
    return lines


def _ours(row: dict) -> str:
    return with_error(float(row["measured"]), float(row["error"])) if row["error"] else row["measured"]


def _links(row: dict, prefix: str) -> list[str]:
    return [f"[{name.removesuffix('.png')}]({quote(prefix + name)})" for name in row["evidence"].split(";") if name]


def _escaped(text: str) -> str:
    return text.replace("_", r"\_")
