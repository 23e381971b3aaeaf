"""The pieces of a generated text: paragraphs, and counts and lists within a sentence."""

from collections.abc import Sequence
from typing import NamedTuple


class Paragraph(NamedTuple):
    lead: str  # its first words, which are set in bold
    text: str
    in_short: str  # both in a line or two, for the end of a workflow


def in_a_row(phrases: Sequence[str]) -> str:
    """Join phrases as in "a, b and c"."""
    *earlier, last = phrases
    if not earlier:
        return last
    return f"{', '.join(earlier)} and {last}"


def counted(count: int, noun: str) -> str:
    """Return "1 run" or "20 runs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
