"""The regions of a phase diagram between its columns: straight lines, carried on to where a phase ends."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spatialpgg.model.description import UNRESOLVED


class Column(NamedTuple):
    step: float
    phases: list[str]
    edges: np.ndarray  # the ends of the range, with the lines between them
    orders: list[str]  # of those lines


class Strip(NamedTuple):
    """From one column to the next. A phase that only one of them has is of no width in the other."""

    phases: list[str]
    steps: np.ndarray  # of the two columns, and between them that at which a phase ends, if one does
    edges: np.ndarray  # over (step, edge)
    columns: tuple[Column, Column]

    def tips(self) -> list[tuple[str, float, float]]:
        """The phases that end between two others, and where."""
        ending = np.flatnonzero(np.diff(self.edges[1]) == 0).tolist() if len(self.steps) == 3 else ()
        inside = (place for place in ending if self.edges[1, 0] < self.edges[1, place] < self.edges[1, -1])
        inside = (place for place in inside if UNRESOLVED not in self.phases[max(0, place - 1) : place + 2])
        return [(self.phases[place], self.edges[1, place], self.steps[1]) for place in inside]


def strips(columns: Sequence[Column]) -> list[Strip]:
    """`columns` rise in their step."""
    found = []
    for number, (low, high) in enumerate(pairwise(columns)):
        phases, edges = _aligned(_with_room(low, high), _with_room(high, low))
        steps, gone = np.array([low.step, high.step], float), np.diff(edges) == 0
        if gone[0].any() != gone[1].any():
            has = int(gone[0].any())  # the one of the two columns that has the phase
            behind = [each for each in (number + 2 if has else number - 1,) if 0 <= each < len(columns)]
            places = np.flatnonzero(gone[1 - has])
            way = max(
                _way_to_end(phases[i], columns[number + has], steps, [columns[j] for j in behind]) for i in places
            )
            steps = np.insert(steps, 1, steps[has] + way * (steps[1 - has] - steps[has]))
            edges = np.insert(edges, 1, _at_end(edges[has], edges[1 - has], way), axis=0)
        found.append(Strip(phases, steps, edges, (low, high)))
    return found


def _with_room(column: Column, other: Column) -> Column:
    """Where the other has an unresolved region inside a phase, this one gets it too, with no width."""
    phases, edges = list(column.phases), list(column.edges)
    for place in range(1, len(other.phases) - 1):
        around, middle = other.phases[place - 1 : place + 2], other.edges[place : place + 2].mean()
        at = int(np.searchsorted(edges, middle)) - 1
        is_absent = UNRESOLVED not in phases[max(0, at - 1) : at + 2]
        if around == [phases[at], UNRESOLVED, phases[at]] and is_absent:
            phases[at : at + 1], edges[at + 1 : at + 1] = around, [middle, middle]
    return column._replace(phases=phases, edges=np.array(edges))


def _aligned(low: Column, high: Column) -> tuple[list[str], np.ndarray]:
    phases, places = [], [(0, 0)]
    for tag, i, i_end, j, j_end in SequenceMatcher(None, low.phases, high.phases).get_opcodes():
        for count, phase in enumerate(low.phases[i:i_end], start=1):
            phases.append(phase)
            places.append((i + count, j + count * (tag == "equal")))
        for count, phase in enumerate(high.phases[j:j_end] if tag != "equal" else (), start=1):
            phases.append(phase)
            places.append((i_end, j + count))
    return phases, np.array([(low.edges[i], high.edges[j]) for i, j in places]).T


def _way_to_end(phase: str, last: Column, steps: np.ndarray, behind: list[Column]) -> float:
    """The share of the gap between `steps` after which the phase has no width, if it narrows as before; else a half."""

    def width(column: Column) -> float:
        return np.diff(column.edges)[column.phases.index(phase)] if phase in column.phases else 0

    for before in behind:
        if (narrowing := (width(before) - width(last)) / abs(before.step - last.step)) > 0:
            return float(np.clip(width(last) / narrowing / np.ptp(steps), 0.01, 0.99))
    return 0.5


def _at_end(has: np.ndarray, lacks: np.ndarray, way: float) -> np.ndarray:
    """Edges that are about to meet do so on the course of the one that has the shorter way."""
    edges = has + way * (lacks - has)
    for value in np.unique(lacks):
        meeting = lacks == value
        edges[meeting] = edges[meeting][np.abs(has[meeting] - value).argmin()]
    return np.maximum.accumulate(edges)


def phases_at(found: Sequence[Strip], step: float, values: np.ndarray) -> np.ndarray:
    """The name is empty outside the diagram."""
    for strip in found:
        if strip.steps[0] <= step <= strip.steps[-1]:
            edges = [np.interp(step, strip.steps, edge) for edge in strip.edges.T]
            return np.array(["", *strip.phases, ""], object)[np.searchsorted(edges, values)]
    return np.full(len(values), "", object)
