"""The verdicts in words, and as Markdown: in full, and as the README's summary."""

import os
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from spatialpgg.analysis.rounding import as_interval, with_error

BEGIN, END = "<!-- Generated from the claims by spatialpgg publish -->", "<!-- End of the claims -->"
BASES = {
    "number": "Numbers that the paper states",
    "statement": "Statements that need no choice of ours",
    "choice": "Claims that rest on a bound, time or start of ours",
    "calibration": "Calibration, which tests nothing",
}
HEADER = ("The paper says", "Ours", "Verdict")
LEGEND = (
    "An error is one standard error. An interval spans what the direction of a front, or a choice of ours, leaves open."
)


def report(claims: pd.DataFrame, study: str) -> str:
    lines = [f"# The paper's claims, by the study {_escaped(study)}", "", *_summary(claims, ""), ""]
    lines += [f"{LEGEND} A range after a count of seeds is a 95% interval."]
    for row in claims.to_dict("records"):
        lines += ["", f"## {row['claim']}", "", f"{row['says']}: **{row['verdict']}**."]
        lines += ["", " ".join(filter(None, [f"Ours: {ours(row)}." if row["measured"] else "", row["detail"]]))]
        lines += ["", f"Note: {row['note']}."] if row["note"] else []
        lines += ["", f"Evidence: {', '.join(_links(row, ''))}. {effort_of(row)}"] if row["evidence"] else []
    return "\n".join([*lines, ""])


def read_claims(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def summarised(readme: Path, publication: Path) -> str:
    """The README's text, with the publication's claims where it has a place for them."""
    claims = read_claims(publication / "claims.csv")
    folder = Path(os.path.relpath(publication, readme.parent)).as_posix()
    return with_summary(readme.read_text(encoding="utf-8"), claims, folder)


def with_summary(readme: str, claims: pd.DataFrame, folder: str) -> str:
    """Replace what stands between BEGIN and END. `folder` is where the plots are, as seen from the README."""
    before, begin, rest = readme.partition(BEGIN)
    if not begin or END not in rest:
        return readme
    return "\n".join([before + BEGIN, "", *_summary(claims, f"{folder}/"), "", END + rest.partition(END)[2]])


def groups(claims: pd.DataFrame) -> Iterator[tuple[str, str, list[dict]]]:
    """For each basis: its title, its verdicts in words with each measurement counted once, and its rows."""
    for basis, title in BASES.items():
        rows = claims[claims["basis"] == basis]
        counts = rows.loc[rows["repeats"] == "", "verdict"].value_counts()
        words = {"agrees": ("agrees", "agree"), "differs": ("differs", "differ"), "undecided": ("undecided",) * 2}
        tally = (f"{counts[key]} {word[int(counts[key] > 1)]}" for key, word in words.items() if key in counts)
        yield title, ", ".join(tally), rows.to_dict("records")


def ours(row: dict) -> str:
    if row["low"]:
        text = as_interval(float(row["low"]), float(row["high"]), float(row["error"] or row["high"]))
    else:
        text = with_error(float(row["measured"]), float(row["error"])) if row["error"] else row["measured"]
    if row["difference"] and row["verdict"] != "agrees" and (gap := float(row["difference"])):
        text += f", {abs(gap):g} {'higher' if gap > 0 else 'lower'} ({100 * abs(gap) / float(row['paper']):.2g}%)"
    return "; ".join(filter(None, [text, row["remark"]]))


def caveat(row: dict) -> str:
    """What stands beside the verdict."""
    if row["needs"]:
        return f"needs the target {' and '.join(row['needs'].split())}" + (
            f"; else {row['default_verdict']}" if row["default_verdict"] != row["verdict"] else ""
        )
    return f"repeats {row['repeats']}, and is not counted" if row["repeats"] else ""


def effort_of(row: dict) -> str:
    return f"L = {row['size']}, {row['rounds']} rounds, {row['seeds']} seeds."


def _summary(claims: pd.DataFrame, prefix: str) -> list[str]:
    lines = [f"- {title}: {tally}." for title, tally, _ in groups(claims)]
    lines += ["", f"| {' | '.join(HEADER)} | Plot |", "|---|---|---|---|"]
    for title, _, rows in groups(claims):
        lines.append(f"| **{title}** | | | |")
        for row in rows:
            verdict = f"**{row['verdict']}**" if row["verdict"] == "differs" else row["verdict"]
            verdict += f" ({caveat(row)})" if caveat(row) else ""
            found = ours(row) if row["measured"] else row["detail"]
            lines.append(f"| {row['says']} | {found} | {verdict} | {''.join(_links(row, prefix)[:1])} |")
    return lines


def _links(row: dict, prefix: str) -> list[str]:
    return [f"[{name.removesuffix('.png')}]({quote(prefix + name)})" for name in row["evidence"].split(";") if name]


def _escaped(text: str) -> str:
    return text.replace("_", r"\_")
