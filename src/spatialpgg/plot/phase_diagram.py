"""Phase diagrams: the lines with their errors and orders, and the names of the phases between them."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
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
    """Write each phase's name where it is farthest from every line and edge."""
    scale = ax.yaxis.get_transform()
    across = np.linspace(*panel.ends, PIXELS)
    bottom, top = scale.transform(np.array(ax.get_ylim()))
    up = np.linspace(bottom, top, PIXELS)
    columns = []
    for step, runs in panel.columns.items():
        lines = panel.lines[panel.lines[panel.stepped] == step]
        lowest = find_lines(panel.game, last_stage(runs), panel.scanned)[0]
        columns.append(([lowest, *lines["above"]], lines[panel.scanned].to_numpy()))
    places = np.interp(up, scale.transform(panel.steps), range(len(columns)))
    phase_map = np.array([_phases_between(columns, place, across) for place in places])
    for phase in sorted(set(phase_map.flat) - {""}):
        room = distance_transform_edt(np.pad(phase_map == phase, 1))[1:-1, 1:-1]
        roomiest = np.argwhere(room >= 0.9 * room.max())
        row, column = roomiest[np.linalg.norm(roomiest - roomiest.mean(axis=0), axis=1).argmin()]
        place = (column + 0.5) / PIXELS, (row + 0.5) / PIXELS
        look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 11, "fontweight": "bold"}
        if room.max() < LEAST_ROOM:
            beside = (place[0] + (0.16 if place[0] < 0.7 else -0.16), min(0.93, place[1] + 0.06))
            look |= {"xytext": beside, "arrowprops": {"arrowstyle": "-", "linewidth": 0.6, "color": "black"}}
        ax.annotate(phase, place, xycoords="axes fraction", **look)


def _phases_between(columns: list[tuple[list[str], np.ndarray]], place: float, across: np.ndarray) -> np.ndarray:
    """`place` counts columns, and lies between two. Where those differ in kind, a point far from both may have none."""
    (lower, low), (upper, high), way = columns[math.floor(place)], columns[math.ceil(place)], place % 1
    if lower == upper:
        return np.array(lower, object)[np.searchsorted(low + way * (high - low), across)]
    one, other = (np.array(phases, object)[np.searchsorted(at, across)] for phases, at in ((lower, low), (upper, high)))
    return one if way < 0.1 else other if way > 0.9 else np.where(one == other, one, "")
