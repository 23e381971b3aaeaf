"""What a study's page says of the claims. templates/verdicts.html lays it out."""

from dataclasses import dataclass
from pathlib import Path

from spatialpgg.paper.claims.rows import HEADINGS, LEGEND, ClaimGroup, group_by_basis, read_claims


@dataclass(frozen=True)
class Verdicts:
    groups: list[ClaimGroup]
    headings: tuple[str, ...] = HEADINGS
    legend: str = LEGEND


def read_verdicts(table: Path) -> Verdicts:
    """Return the rows of a claims table, grouped by what they rest on."""
    rows = read_claims(table)
    return Verdicts(group_by_basis(rows))
