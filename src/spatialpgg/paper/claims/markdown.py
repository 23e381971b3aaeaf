"""The verdicts as Markdown: the full report, and the summary in the README."""

import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from spatialpgg.paper.claims.rows import HEADINGS, LEGEND, ClaimRow, group_by_basis, read_claims

BEGIN = "<!-- Generated from the claims by spatialpgg publish -->"
END = "<!-- End of the claims -->"


def report(rows: Sequence[ClaimRow], study: str) -> str:
    """Return the text of claims.md: the summary, and a section for each claim."""
    escaped_study = study.replace("_", r"\_")
    paragraphs = [
        f"# The paper's claims, by the study {escaped_study}",
        _summary(rows, link_prefix=""),
        f"{LEGEND} A range after a count of seeds is a 95% interval.",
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
    summary = _summary(rows, link_prefix=f"{folder}/")
    return f"{before}{BEGIN}\n\n{summary}\n\n{END}{after}"


def _summary(rows: Sequence[ClaimRow], link_prefix: str) -> str:
    """Return the tally of each group as a list, and then the table of all claims."""
    groups = group_by_basis(rows)
    lines = [f"- {group.title}: {group.tally()}." for group in groups]
    lines.append("")
    lines.append(f"| {' | '.join(HEADINGS)} | Plot |")
    lines.append("|---|---|---|---|")
    for group in groups:
        lines.append(f"| **{group.title}** | | | |")
        lines += [_table_line(row, link_prefix) for row in group.rows]
    return "\n".join(lines)


def _table_line(row: ClaimRow, link_prefix: str) -> str:
    ours = row.ours() if row.measured else row.detail
    verdict = f"**{row.verdict}**" if row.verdict == "differs" else row.verdict
    if row.caveat():
        verdict += f" ({row.caveat()})"
    links = _links_to_plots(row, link_prefix)
    first_link = links[0] if links else ""
    return f"| {row.says} | {ours} | {verdict} | {first_link} |"


def _section(row: ClaimRow) -> list[str]:
    """Return the paragraphs about one claim."""
    findings = []
    if row.measured:
        findings.append(f"Ours: {row.ours()}.")
    if row.detail:
        findings.append(row.detail)

    paragraphs = [f"## {row.claim}", f"{row.says}: **{row.verdict}**.", " ".join(findings)]
    if row.note:
        paragraphs.append(f"Note: {row.note}.")
    if row.evidence:
        links = ", ".join(_links_to_plots(row, prefix=""))
        paragraphs.append(f"Evidence: {links}. {row.effort()}")
    return paragraphs


def _links_to_plots(row: ClaimRow, prefix: str) -> list[str]:
    links = []
    for product in row.products():
        address = quote(f"{prefix}{product}.png")
        links.append(f"[{product}]({address})")
    return links
