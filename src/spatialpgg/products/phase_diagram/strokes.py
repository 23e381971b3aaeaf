"""The strokes that join a diagram's lines from column to column, sorted by the order that each is to show."""

from collections import defaultdict
from collections.abc import Iterator

from spatialpgg.model.description import UNRESOLVED
from spatialpgg.products.phase_diagram.plane import Plane
from spatialpgg.products.phase_diagram.strips import PhaseStrip

Vertex = tuple[float, float]  # a scanned and a stepped value
Stroke = list[Vertex]


def strokes_by_order(plane: Plane) -> defaultdict[str, list[Stroke]]:
    strokes: defaultdict[str, list[Stroke]] = defaultdict(list)
    if len(plane.steps) == 1:
        return strokes
    for strip in plane.strips:
        drawn = set()  # edges that have met go on together
        for order, start, end in _pieces(strip):
            is_on_frame = start[0] == end[0] and start[0] in plane.ends
            if not is_on_frame and (start, end) not in drawn:
                drawn.add((start, end))
                _extend(strokes[order], start, end)
    return strokes


def _pieces(strip: PhaseStrip) -> Iterator[tuple[str, Vertex, Vertex]]:
    """Yield two pieces of each edge. Each has the order at its column, up to the middle or to where a phase ends."""
    low, high = strip.columns
    has_end_of_phase = len(strip.steps) == 3
    is_a_guess = not has_end_of_phase and low.phases != high.phases
    names = ["", *strip.phases, ""]
    for place, edge in enumerate(strip.edges.T):
        if UNRESOLVED in (names[place], names[place + 1]):
            continue
        first = (edge[0], strip.steps[0])
        last = (edge[-1], strip.steps[-1])
        halfway = ((first[0] + last[0]) / 2, (first[1] + last[1]) / 2)
        middle = (edge[1], strip.steps[1]) if has_end_of_phase else halfway
        low_order = None if is_a_guess else low.order_at(edge[0])
        high_order = None if is_a_guess else high.order_at(edge[-1])
        yield low_order or "undecided", first, middle
        yield high_order or "undecided", middle, last


def _extend(strokes: list[Stroke], start: Vertex, end: Vertex) -> None:
    """Add a piece. Pieces that meet become one stroke, so that its dashes stay even."""
    for stroke in strokes:
        if stroke[-1] == start:
            stroke.append(end)
            return
    strokes.append([start, end])
