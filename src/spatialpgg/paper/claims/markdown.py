"""The verdicts as Markdown: the full report, and the summary in the README."""

import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from spatialpgg.paper.claims.answer import answer
from spatialpgg.paper.claims.rows import HEADINGS, LEGEND, ClaimRow, group_by_basis, read_claims

BEGIN = "<!-- Generated from the claims by spatialpgg publish -->"
END = "<!-- End of the claims -->"


def report(rows: Sequence[ClaimRow], study: str) -> str:
    """Return the text of claims.md: the summary, and a section for each claim."""
    escaped_study = study.replace("_", r"\_")
    paragraphs = [
        f"# The paper's claims, by the study {escaped_study}",
        _summary(rows, link_prefix="", report_file=""),
        "A range after a count of seeds is a 95% interval. What no rule calls agrees or differs is undecided.",
    ]
    for row in rows:
        paragraphs += _section(row)
    return "\n\n".join(paragraphs) + "\n"


def updated_readme(readme: Path, publication: Path) -> str:
    """Return the README's text, with the publication's claims where it has a place for them."""
    rows = read_claims(publication / "claims.csv")
    folder = Path(os.path.relpath(publication, readme.parent)).as_posix()
    return replace_summary(readme.read_text(encoding="utf-8"), rows, folder)


def replace_summary(readme: str, rows: Sequence[ClaimRow], folder: str) -> str:
    """Replace what stands between BEGIN and END. `folder` is where the plots are, as seen from the README."""
    before, _, rest = readme.partition(BEGIN)
    if END not in rest:
        return readme
    _, _, after = rest.partition(END)
    summary = _summary(rows, link_prefix=f"{folder}/", report_file="claims.md")
    return f"{before}{BEGIN}\n\n{summary}\n\n{END}{after}"


def _summary(rows: Sequence[ClaimRow], link_prefix: str, report_file: str) -> str:
    """Return the answer, the table of all claims, and its legend. Within the report, `report_file` is empty."""
    paragraphs = [f"**{paragraph.lead}** {paragraph.text}" for paragraph in answer(rows)]
    lines = [f"| {' | '.join(HEADINGS)} | See |", "|---|---|---|---|"]
    for group in group_by_basis(rows):
        lines.append(f"| **{group.title}** | | {group.tally()} | |")
        lines += [_table_line(row, link_prefix, report_file) for row in group.rows]
    return "\n\n".join([*paragraphs, "\n".join(lines), LEGEND])


def _table_line(row: ClaimRow, link_prefix: str, report_file: str) -> str:
    verdict = f"**{row.verdict}**" if row.verdict == "differs" else row.verdict
    if row.caveat():
        verdict += f" ({row.caveat()})"
    links = [_link("plot", f"{link_prefix}{product}.png") for product in row.products()[:1]]
    links.append(f"[details]({quote(link_prefix + report_file)}#{row.claim})")
    return f"| {row.says} | {row.ours()} | {verdict} | {', '.join(links)} |"


def _section(row: ClaimRow) -> list[str]:
    """Return the paragraphs about one claim."""
    paragraphs = [f"## {row.claim}", f"{row.says}: **{row.verdict}**.", f"We find: {row.ours()}", f"Rule: {row.rule}"]
    if row.measured and row.detail:
        paragraphs.append(f"In detail: {row.detail}")
    if row.in_figures:
        paragraphs.append(f"In the figures: {row.in_figures}")
    if row.note:
        paragraphs.append(f"Note: {row.note}.")
    if row.evidence:
        links = ", ".join(_link(product, f"{product}.png") for product in row.products())
        paragraphs.append(f"Evidence: {links}. {row.effort()}")
    return paragraphs


def _link(text: str, path: str) -> str:
    return f"[{text}]({quote(path)})"
