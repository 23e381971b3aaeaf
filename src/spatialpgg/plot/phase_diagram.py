"""Phase diagrams: the lines with their errors and orders, and the names of the phases between them."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from scipy.ndimage import distance_transform_edt

from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.transitions import find_lines, last_stage
from spatialpgg.plot.plane import Panel, planes
from spatialpgg.plot.style import colours

LOOKS: dict[str, dict[str, Any]] = {
    "continuous": {"linestyle": "-", "marker": "o"},
    "discontinuous": {"linestyle": (0, (3, 1.5)), "marker": "s"},
    "undecided": {"linestyle": (0, (1, 1)), "marker": "D"},
}
MARKER_SIZE = 2.2
PIXELS = 120  # across the map on which labels are placed
LEAST_ROOM = 4  # pixels around a label; with fewer it stands beside its phase, and points at it
LABEL: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 11, "fontweight": "bold"}
LABEL |= {"arrowprops": {"arrowstyle": "-", "linewidth": 0.6, "color": "black"}}


def phase_diagram(panels: Sequence[Panel]) -> Figure:
    figure, axes = planes(panels)
    for ax, panel in zip(axes, panels, strict=True):
        draw_lines(ax, panel)
        label_phases(ax, panel)
    title = "Transitions; each bar is one standard error, and may be smaller than its marker"
    title = f"{panels[0].game.note}\n{title}".strip()
    handles = order_handles(LOOKS)
    key = figure.legend(
        handles=handles, loc="outside lower center", ncols=3, frameon=False, title=title, handlelength=3
    )
    key.get_title().set_multialignment("center")
    return figure


def order_handles(orders: Collection[str]) -> list[Line2D]:
    return [
        Line2D([], [], **look, markersize=MARKER_SIZE + 1, label="order undecided" if order == "undecided" else order)
        for order, look in _looks().items()
        if order in orders
    ]


def _looks() -> dict[str, dict[str, Any]]:
    return {order: look | {"color": colours().orders[order]} for order, look in LOOKS.items()}


def draw_lines(ax: Axes, panel: Panel) -> None:
    """Each half of a link between two points shows the order of its own end, unless a phase ends on the way."""
    scale, points = ax.yaxis.get_transform(), panel.lines.to_dict("records")
    strokes: dict[str, list[list[tuple[float, float]]]] = {order: [] for order in LOOKS}
    for low, high in pairwise(panel.steps):
        middle = scale.inverted().transform(scale.transform(np.array([low, high])).mean(keepdims=True))[0]
        below, above = ([point for point in points if point[panel.stepped] == step] for step in (low, high))
        for lower, upper in _links(below, above, panel.scanned):
            halfway = (lower[panel.scanned] + upper[panel.scanned]) / 2, middle
            alike = all(lower[side] == upper[side] for side in ("below", "above"))
            _extend(strokes[lower["order"] if alike else "undecided"], (lower[panel.scanned], low), halfway)
            _extend(strokes[upper["order"] if alike else "undecided"], halfway, (upper[panel.scanned], high))
    for order, look in _looks().items():
        for stroke in strokes[order]:
            ax.plot(*zip(*stroke, strict=True), color=look["color"], linestyle=look["linestyle"], linewidth=1.2)
        rows = panel.lines[panel.lines["order"] == order]
        position, error = rows[panel.scanned], rows[f"{panel.scanned}_error"]
        marks: dict[str, Any] = look | {"linestyle": "", "markersize": MARKER_SIZE, "capsize": 1.8}
        ax.errorbar(position, rows[panel.stepped], xerr=error, elinewidth=0.6, capthick=0.6, **marks)


def _links(below: list[dict], above: list[dict], axis: str) -> list[tuple[dict, dict]]:
    """Join each point to the nearest in the next column at which one of the same strategies comes or goes."""

    def changes(point: dict) -> set[str]:
        lower, upper = strategies(point["below"]), strategies(point["above"])
        return {f"+{name}" for name in upper - lower} | {f"-{name}" for name in lower - upper}

    links = []
    for change in sorted(set().union(*map(changes, below))):
        pairs = [pair for pair in product(below, above) if change in changes(pair[0]) & changes(pair[1])]
        if pairs and (nearest := min(pairs, key=lambda pair: abs(pair[0][axis] - pair[1][axis]))) not in links:
            links.append(nearest)
    return links


def _extend(strokes: list[list[tuple[float, float]]], start: tuple[float, float], end: tuple[float, float]) -> None:
    """Pieces that meet become one stroke, so that its dashes stay even."""
    for stroke in strokes:
        if stroke[-1] == start:
            stroke.append(end)
            return
    strokes.append([start, end])


def label_phases(ax: Axes, panel: Panel) -> None:
    """Write each phase's name where it is farthest from every line and edge, and again whenever the limits change."""
    scale, (bottom, top), labels = ax.yaxis.get_transform(), ax.get_ylim(), dict[str, Annotation]()
    ends, columns = panel.ends, []
    for step, runs in panel.columns.items():
        lines = panel.lines[panel.lines[panel.stepped] == step]
        lowest = find_lines(panel.game, last_stage(runs), panel.scanned)[0]
        columns.append(([lowest, *lines["above"]], lines[panel.scanned].to_numpy()))

    def place_labels(_: Axes) -> None:
        to_data = (ax.transScale + ax.transLimits).inverted().transform
        across, up = to_data(np.repeat((np.arange(PIXELS)[:, None] + 0.5) / PIXELS, 2, axis=1)).T
        places = np.interp(scale.transform(up), scale.transform(panel.steps), range(len(columns)))
        phase_map = np.array([_phases_between(columns, place, across) for place in places])
        phase_map[(up < bottom) | (up > top)] = phase_map[:, (across < ends[0]) | (across > ends[1])] = ""  # unscanned
        for label in labels.values():
            label.set_visible(False)
        for phase in sorted(set(phase_map.flat) - {""}):
            if phase not in labels:
                labels[phase] = ax.annotate(phase, (0, 0), (0, 0), **LABEL)
            label, (place, text) = labels[phase], _roomiest(phase_map == phase)
            label.xy = tuple(to_data(place))
            label.set(position=tuple(to_data(text)), visible=True)
            if label.arrow_patch:
                label.arrow_patch.set_visible(text != place)

    place_labels(ax)
    for event in ("xlim_changed", "ylim_changed"):
        ax.callbacks.connect(event, place_labels)


def _roomiest(inside: np.ndarray) -> tuple[tuple[float, float], tuple[float, float]]:
    """A point of the phase, and where its name stands, in fractions of the Axes."""
    room = distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    roomiest = np.argwhere(room >= 0.9 * room.max())
    row, column = roomiest[np.linalg.norm(roomiest - roomiest.mean(axis=0), axis=1).argmin()]
    x, y = (column + 0.5) / PIXELS, (row + 0.5) / PIXELS
    return (x, y), (x, y) if room.max() >= LEAST_ROOM else (x + (0.16 if x < 0.7 else -0.16), min(0.93, y + 0.06))


def _phases_between(columns: list[tuple[list[str], np.ndarray]], place: float, across: np.ndarray) -> np.ndarray:
    """`place` counts columns, and lies between two. Where those differ in kind, a point far from both may have none."""
    (lower, low), (upper, high), way = columns[math.floor(place)], columns[math.ceil(place)], place % 1
    if lower == upper:
        return np.array(lower, object)[np.searchsorted(low + way * (high - low), across)]
    one, other = (np.array(phases, object)[np.searchsorted(at, across)] for phases, at in ((lower, low), (upper, high)))
    return one if way < 0.1 else other if way > 0.9 else np.where(one == other, one, "")
