"""The table of verdicts on a study's page."""

from pathlib import Path
from xml.etree.ElementTree import Element

from spatialpgg.paper.claims.pages import HEADER, LEGEND, caveat, effort_of, groups, ours, read_claims
from spatialpgg.products.html import link_to_product, listed, tag


def verdicts(table: Path) -> list[Element]:
    found = list(groups(read_claims(table)))
    tallies = tag("ul", *(tag("li", f"{title}: ", tag("b", tally)) for title, tally, _ in found))
    bodies = (
        tag(
            "tbody",
            tag("tr", tag("th", title, colspan="3", scope="rowgroup")),
            *(r for row in rows for r in _rows(row)),
        )
        for title, _, rows in found
    )
    header = tag("thead", tag("tr", *(tag("th", name, scope="col") for name in HEADER)))
    return [tallies, tag("table", header, *bodies), tag("p", LEGEND, class_="aside")]


def _rows(row: dict) -> list[Element]:
    """The claim, and its evidence beneath it."""
    verdict = tag("td", tag("span", row["verdict"], class_=f"verdict {row['verdict']}"), " ", tag("small", caveat(row)))
    claim = tag("tr", tag("td", row["says"]), tag("td", ours(row) or row["detail"], class_="ours"), verdict)
    if not row["evidence"]:
        return [claim]
    plots = [link_to_product(name.removesuffix(".png")) for name in row["evidence"].split(";")]
    notes = [row["detail"], row["note"] and f"Note: {row['note']}.", f"{effort_of(row)} Its row is {row['claim']}."]
    details = tag("details", tag("summary", "How it was judged"), *(tag("p", note) for note in notes if note))
    return [claim, tag("tr", tag("td", "Evidence: ", *listed(*plots), details, colspan="3"), class_="evidence")]
