"""From the verdicts of tournaments along one axis to regions. See "From points to lines" in docs/phases.md."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.contest.tournament import NO_DOUBT, RAISE_ROUNDS, RAISE_SIZE
from spatialpgg.lines.line import Bracket
from spatialpgg.model.description import UNRESOLVED

NARROW = 0.1  # of the range: the widest gap between two firm regions that counts as the error of a line
DISSENT = 8  # one seed in so many may disagree


class Region(NamedTuple):
    phase: str
    nature: str
    first: float  # its lowest value
    last: float  # and its highest
    gap: Bracket  # from the last value of the region before it to its own first
    why: str = ""  # of one that is unresolved


class _Span(NamedTuple):
    """A region, by the indices of its values."""

    phase: str
    first: int
    last: int


def regions_of(verdicts: pd.DataFrame, axis: str) -> list[Region]:
    """Return the regions of a column, in rising order. Where the runs cannot tell the phase, it is UNRESOLVED."""
    values = np.unique(verdicts[axis])
    seeds_by_value = [seeds for _, seeds in verdicts.groupby(axis)]
    firm_spans = _firm_spans(values, seeds_by_value)

    regions = []
    last_before = values[0]
    for span in _with_unresolved_gaps(firm_spans, values, verdicts, axis):
        first = values[span.first]
        last = values[span.last]
        inside = verdicts[verdicts[axis].between(first, last)]
        gap = (last_before, first)
        if span.phase == UNRESOLVED:
            regions.append(Region(UNRESOLVED, UNRESOLVED, first, last, gap, _why_unresolved(inside)))
        else:
            commonest_nature = inside.loc[inside["phase"] == span.phase, "nature"].mode()[0]
            regions.append(Region(span.phase, commonest_nature, first, last, gap))
        last_before = last
    return regions


def _firm_phases(seeds_by_value: list[pd.DataFrame]) -> list[str | None]:
    """Return the phase at each value that is firm, and None at the others."""
    agreed = [_agreed_phase(seeds) for seeds in seeds_by_value]
    phases_of_column = {phase for phase in agreed if phase}
    firm = []
    for phase, seeds in zip(agreed, seeds_by_value, strict=True):
        # A mixture with large swings is lost by chance well before its line, so one seed that keeps it is a doubt.
        keeps_richer_phase = not phases_of_column.isdisjoint(seeds["richer"])
        firm.append(None if keeps_richer_phase else phase)
    return firm


def _agreed_phase(seeds: pd.DataFrame) -> str | None:
    """Return the phase on which the seeds of one value agree, unless half of them ask for a larger lattice."""
    counts = seeds["phase"].value_counts()
    dissenters = len(seeds) - counts.iloc[0]
    if dissenters <= len(seeds) // DISSENT and (seeds["doubt"] == RAISE_SIZE).mean() < 0.5:
        return str(counts.index[0])
    return None


def _firm_spans(values: np.ndarray, seeds_by_value: list[pd.DataFrame]) -> list[_Span]:
    """Return the spans of one firm phase. Each needs two values, and one at which half the seeds have no doubt."""
    firm = _firm_phases(seeds_by_value)
    groups: list[tuple[str, list[int]]] = []  # each is a phase, and the indices at which it is firm
    for phase, neighbours in groupby(range(len(values)), key=lambda index: firm[index]):
        if not phase:
            continue
        indices = list(neighbours)
        if groups:
            phase_before, indices_before = groups[-1]
            if phase == phase_before and _is_one_stray_value(values, indices_before[-1], indices[0]):
                indices_before.extend(indices)
                continue
        groups.append((phase, indices))

    is_sure = [(seeds["doubt"] == NO_DOUBT).mean() >= 0.5 for seeds in seeds_by_value]
    spans = []
    for phase, indices in groups:
        if len(indices) > 1 and any(is_sure[index] for index in indices):
            spans.append(_Span(phase, indices[0], indices[-1]))
    return spans


def _with_unresolved_gaps(
    firm_spans: list[_Span], values: np.ndarray, verdicts: pd.DataFrame, axis: str
) -> list[_Span]:
    """Add a span for each gap that is no line, and at the ends of the range. A line within one phase is dropped."""
    spans: list[_Span] = []
    before = -1  # the index at which the last firm span ended
    for span in firm_spans:
        is_line = False
        if before >= 0:
            gap = verdicts[verdicts[axis].between(values[before], values[span.first])]
            is_line = _is_narrow(values, before, span.first) or _is_fading(gap)
        if is_line and spans[-1].phase == span.phase:
            spans[-1] = spans[-1]._replace(last=span.last)
        else:
            if not is_line and before + 1 < span.first:
                spans.append(_Span(UNRESOLVED, before + 1, span.first - 1))
            spans.append(span)
        before = span.last
    if before + 1 < len(values):
        spans.append(_Span(UNRESOLVED, before + 1, len(values) - 1))
    return spans


def _is_narrow(values: np.ndarray, before: int, after: int) -> bool:
    return values[after] - values[before] <= NARROW * np.ptp(values)


def _is_one_stray_value(values: np.ndarray, before: int, after: int) -> bool:
    return after - before == 2 and _is_narrow(values, before, after)


def _is_fading(gap: pd.DataFrame) -> bool:
    """Whether one strategy fades out of a mixture, and nothing else happens. However slowly, that is one line."""
    winners = sorted(map(strategies, gap["winner"].unique()), key=len)
    *smaller, largest = winners
    is_nested = all(winner < largest for winner in smaller)
    loses_one = len(largest) == len(winners[0]) + 1
    return is_nested and loses_one and gap["phase"].nunique() == 2


def _why_unresolved(verdicts: pd.DataFrame) -> str:
    commonest = ", ".join(verdicts["phase"].value_counts().index[:3])
    if (verdicts["doubt"] == RAISE_ROUNDS).mean() > 0.5:
        return f"The contests are not over when the runs end, and point to {commonest}; raise rounds."
    return f"Seeds or lattices end differently by chance, in {commonest}; raise size."
