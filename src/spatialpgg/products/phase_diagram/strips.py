"""The phases between the columns of a diagram: their edges are straight lines, carried on to where a phase ends."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spatialpgg.model.description import UNRESOLVED


class ColumnPhases(NamedTuple):
    step: float  # the column's value of the stepped parameter
    phases: list[str]
    edges: np.ndarray  # the ends of the range, with the lines between them
    orders: list[str]  # of those lines

    def width_of(self, phase: str) -> float:
        if phase not in self.phases:
            return 0
        return np.diff(self.edges)[self.phases.index(phase)]

    def order_at(self, position: float) -> str | None:
        """Return the order of the line at this position, if one is there."""
        orders = dict(zip(self.edges[1:-1], self.orders, strict=True))
        return orders.get(position)


class Tip(NamedTuple):
    """Where a phase ends between two others."""

    phase: str
    position: float
    step: float


class PhaseStrip(NamedTuple):
    """From one column to the next. A phase that only one of them has is of no width in the other."""

    phases: list[str]
    steps: np.ndarray  # of the two columns, and between them that at which a phase ends, if one does
    edges: np.ndarray  # over (step, edge)
    columns: tuple[ColumnPhases, ColumnPhases]

    def tips(self) -> list[Tip]:
        if len(self.steps) == 2:
            return []
        edges = self.edges[1]
        tips = []
        for place, phase in enumerate(self.phases):
            ends_here = edges[place] == edges[place + 1]
            is_inside = edges[0] < edges[place] < edges[-1]
            if ends_here and is_inside and not _is_near_unresolved(self.phases, place):
                tips.append(Tip(phase, edges[place], self.steps[1]))
        return tips


def strips_between(columns: Sequence[ColumnPhases]) -> list[PhaseStrip]:
    """`columns` rise in their step."""
    strips = []
    for number, (low, high) in enumerate(pairwise(columns)):
        before = columns[number - 1] if number > 0 else None
        after = columns[number + 2] if number + 2 < len(columns) else None
        strips.append(_with_end_of_phase(_straight_strip(low, high), before, after))
    return strips


def phases_at(strips: Sequence[PhaseStrip], step: float, values: np.ndarray) -> np.ndarray:
    """Return the phase at each of these values of the scanned parameter. The name is empty outside the diagram."""
    for strip in strips:
        if strip.steps[0] <= step <= strip.steps[-1]:
            edges = [np.interp(step, strip.steps, edge) for edge in strip.edges.T]
            names = np.array(["", *strip.phases, ""], object)
            return names[np.searchsorted(edges, values)]
    return np.full(len(values), "", object)


def _is_near_unresolved(phases: list[str], place: int) -> bool:
    """Whether this phase, or one beside it, is unresolved."""
    return UNRESOLVED in phases[max(0, place - 1) : place + 2]


# Joining two columns


def _straight_strip(low: ColumnPhases, high: ColumnPhases) -> PhaseStrip:
    phases, edges = _aligned(_with_unresolved_of(high, low), _with_unresolved_of(low, high))
    return PhaseStrip(phases, np.array([low.step, high.step], float), edges, (low, high))


def _with_unresolved_of(other: ColumnPhases, column: ColumnPhases) -> ColumnPhases:
    """Where the other has an unresolved region inside a phase, give the column one too, with no width."""
    phases = list(column.phases)
    edges = list(column.edges)
    for place in range(1, len(other.phases) - 1):
        middle = other.edges[place : place + 2].mean()
        own_place = int(np.searchsorted(edges, middle)) - 1
        split_phase = [phases[own_place], UNRESOLVED, phases[own_place]]
        if other.phases[place - 1 : place + 2] == split_phase and not _is_near_unresolved(phases, own_place):
            phases[own_place : own_place + 1] = split_phase
            edges[own_place + 1 : own_place + 1] = [middle, middle]
    return column._replace(phases=phases, edges=np.array(edges))


def _aligned(low: ColumnPhases, high: ColumnPhases) -> tuple[list[str], np.ndarray]:
    """Return the phases of both columns in one order, and their edges over (column, edge)."""
    phases = []
    joined = [(0, 0)]  # the number of an edge in the low column, and of the one that it leads to in the high one
    matcher = SequenceMatcher(None, low.phases, high.phases)
    for tag, low_start, low_end, high_start, high_end in matcher.get_opcodes():
        of_low = low.phases[low_start:low_end]
        of_high = high.phases[high_start:high_end]
        if tag == "equal":
            phases += of_low
            joined += [(low_start + count, high_start + count) for count in range(1, len(of_low) + 1)]
        else:
            phases += of_low + of_high
            joined += [(low_start + count, high_start) for count in range(1, len(of_low) + 1)]
            joined += [(low_end, high_start + count) for count in range(1, len(of_high) + 1)]
    edges = np.array([(low.edges[in_low], high.edges[in_high]) for in_low, in_high in joined])
    return phases, edges.T


# Where a phase ends


def _with_end_of_phase(strip: PhaseStrip, before: ColumnPhases | None, after: ColumnPhases | None) -> PhaseStrip:
    """If just one of the two columns lacks some phase, add the step between them at which that ends.

    `before` and `after` are the next columns outside the strip, which tell how fast the phase narrows.
    """
    is_absent = np.diff(strip.edges) == 0  # over (column, phase)
    if is_absent[0].any() == is_absent[1].any():
        return strip
    lacks = 0 if is_absent[0].any() else 1
    has = 1 - lacks
    behind = after if has == 1 else before

    ending = [strip.phases[place] for place in np.flatnonzero(is_absent[lacks])]
    way = max(_way_to_end(phase, strip.columns[has], behind, np.ptp(strip.steps)) for phase in ending)
    step = strip.steps[has] + way * (strip.steps[lacks] - strip.steps[has])
    edges = _edges_at_end(strip.edges[has], strip.edges[lacks], way)
    return strip._replace(steps=np.insert(strip.steps, 1, step), edges=np.insert(strip.edges, 1, edges, axis=0))


def _way_to_end(phase: str, last: ColumnPhases, behind: ColumnPhases | None, gap: float) -> float:
    """Return the share of the gap after which the phase has no width, if it narrows as before; else a half."""
    if behind is None:
        return 0.5
    narrowing = (behind.width_of(phase) - last.width_of(phase)) / abs(behind.step - last.step)
    if narrowing > 0:
        return float(np.clip(last.width_of(phase) / narrowing / gap, 0.01, 0.99))
    return 0.5


def _edges_at_end(with_phase: np.ndarray, without_phase: np.ndarray, way: float) -> np.ndarray:
    """Edges that are about to meet do so on the course of the one that has the shorter way."""
    edges = with_phase + way * (without_phase - with_phase)
    for goal in np.unique(without_phase):
        meeting = without_phase == goal
        nearest = np.abs(with_phase[meeting] - goal).argmin()
        edges[meeting] = edges[meeting][nearest]
    return np.maximum.accumulate(edges)
