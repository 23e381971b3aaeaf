"""What every test of a line's order returns."""

from typing import Literal, NamedTuple

NEARLY_GONE = 0.05  # a density below this needs no extrapolation to zero, and is no jump


class OrderVerdict(NamedTuple):
    order: Literal["continuous", "discontinuous", "undecided"]
    evidence: str  # in words, for the table of boundaries
