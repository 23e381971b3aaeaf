"""Phase diagrams: the shaded phases, the lines with their errors and orders, and values to compare with."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from matplotlib.transforms import Bbox, TransformedBbox

from spatialpgg.analysis.effort import extent
from spatialpgg.analysis.phases import strategies
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.plot.labels import as_text, wrapped
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.style import colours, player_colours
from spatialpgg.products.phase_diagram.density_chart import density_map, density_table
from spatialpgg.products.phase_diagram.inset import add_inset
from spatialpgg.products.phase_diagram.phase_names import label_phases
from spatialpgg.products.phase_diagram.plane import Panel, effort_behind, panels_of, phases_table, planes
from spatialpgg.products.phase_diagram.regions import Column
from spatialpgg.store.job import Job

Look = dict[str, Any]
Point = tuple[float, float]

LOOKS: dict[str, Look] = {
    "continuous": {"linestyle": "-", "marker": "o"},
    "discontinuous": {"linestyle": (0, (3, 1.5)), "marker": "s"},
    "undecided": {"linestyle": (0, (1, 1)), "marker": "D"},
}
MARKER_SIZE = 2.2
# The share of a strategy's colour in its phase, for each set of colours. The second has more phases to tell apart.
# A mixed phase is darker, so that it also shows in grey.
TINTS = {"players": 0.16, "strategies": 0.2}
BLACK: Look = {"color": "black", "markeredgewidth": 0.7, "linewidth": 0.6, "linestyle": ""}
TIP: Look = BLACK | {"marker": "*", "markersize": 6.5, "markerfacecolor": "white", "zorder": 5}
MARK: Look = BLACK | {"marker": "o", "markersize": 6, "markerfacecolor": "none", "zorder": 4}
MARK_LINE: Look = BLACK | {"linestyle": (0, (6, 2, 1, 2)), "zorder": 1.5}
HATCHED: Look = {"facecolor": "white", "edgecolor": "0.55", "hatch": "////", "linewidth": 0}
OTHER: Look = BLACK | {"marker": "|", "markersize": 6, "zorder": 1.8}


def phase_diagram(panels: Sequence[Panel]) -> Figure:
    figure, axes = planes(panels)
    for ax, panel in zip(axes, panels, strict=True):
        draw_phases(ax, panel)
    title = f"{effort_behind(panels)}. Each bar is one standard error, and may be smaller than its marker."
    game = panels[0].game
    if game.is_on_graph:  # its file's name may be long
        title = wrapped(title, 100)
    note = _about_contests(panels) if panels[0].regions else ""
    _, heading = game.heading_of_panels()
    if heading and len(panels) > 1:
        note = f"{heading}. {note}".strip()
    title = f"{wrapped(note, 120)}\n{title}".strip()
    handles = legend_handles(panels)
    columns = len(handles) if len(handles) < 5 else 3
    key = figure.legend(
        handles=handles, loc="outside lower center", ncols=columns, frameon=False, title=title, handlelength=3
    )
    key.get_title().set_multialignment("center")
    return figure


def _about_contests(panels: Sequence[Panel]) -> str:
    regions = [each for panel in panels for column in panel.regions.values() for each in column]
    meanings = {
        "neutral": "In a neutral phase the strategies earn the same, and only drift.",
        "cycle": "In a cycle each strategy invades another; a small lattice loses one by chance.",
    }
    return " ".join(text for nature, text in meanings.items() if any(each.nature == nature for each in regions))


def draw_phases(ax: Axes, panel: Panel) -> None:
    """On Axes whose limits are set."""
    inset, covered = add_inset(ax, panel) or (None, None)
    for each in filter(None, (ax, inset)):
        _shade(each, panel)
        draw_lines(each, panel)
        _draw_marks(each, panel, with_text=each is ax)
    label_phases(ax, panel.strips, panel.labels, covered=covered)
    if inset:
        label_phases(inset, panel.strips, panel.labels, size=7.5)


def legend_handles(panels: Sequence[Panel]) -> list[Artist]:
    lines, first = pd.concat([_true_lines(panel) for panel in panels]), panels[0]
    handles: list[Artist] = [
        Line2D([], [], **look, markersize=MARKER_SIZE + 1, label="order undecided" if order == "undecided" else order)
        for order, look in _looks().items()
        if order in set(lines["order"])
    ]
    whys = {each.why for panel in panels for column in panel.regions.values() for each in column if each.why}
    if whys:
        remedies = sorted({why.rpartition("raise ")[2].rstrip(".") for why in whys}, reverse=True)
        handles.append(Patch(**HATCHED, label=f"unresolved: raise {' and '.join(remedies)}"))
    if ending := sorted({phase for panel in panels for strip in panel.strips for phase, *_ in strip.tips()}):
        handles.append(Line2D([], [], **TIP, label=f"end of {' or '.join(ending)}"))
    if kinds := {len(mark) for panel in panels for mark in panel.marks}:
        look = (MARK if 2 in kinds else {}) | (MARK_LINE if 1 in kinds else {})
        handles.append(Line2D([], [], **look, label=as_text(first.settings.get("marks_label", "to compare with"))))
    if "shift" in lines and lines["shift"].notna().any():
        label = f"{as_text(first.settings['compared_with'])}, $L$ = {extent(lines['shift_from_size'].dropna())}"
        handles.append(Line2D([], [], **OTHER, label=label))
    return handles


def _true_lines(panel: Panel) -> pd.DataFrame:
    """The edge of an unresolved region is no transition."""
    return panel.lines[(panel.lines[["below", "above"]] != UNRESOLVED).all(axis=1)]


def _looks() -> dict[str, Look]:
    return {order: look | {"color": colours().orders[order]} for order, look in LOOKS.items()}


def _shade(ax: Axes, panel: Panel) -> None:
    players = player_colours(panel.game)
    for strip in panel.strips:
        for phase, (left, right) in zip(strip.phases, pairwise(strip.edges.T), strict=True):
            corners = np.column_stack([[*left, *right[::-1]], [*strip.steps, *strip.steps[::-1]]])
            look = (
                HATCHED
                if phase == UNRESOLVED
                else {"facecolor": _tint(players, phase, TINTS[panel.game.colouring.colour_set]), "linewidth": 0}
            )
            ax.add_artist(Polygon(corners, **look, antialiased=False, zorder=0))


def _tint(players: dict[str, str], phase: str, tint: float) -> tuple[float, ...]:
    """As if the strategies' inks were laid over each other. However many they are, a name stays readable."""
    members = np.array([to_rgb(players[name]) for name in sorted(strategies(phase))])
    return tuple(1 - tint * (1 - members).sum(axis=0) * (1 if len(members) == 1 else min(1.25, 3.3 / len(members))))


def draw_lines(ax: Axes, panel: Panel) -> None:
    strokes = _strokes(panel)
    for order, look in _looks().items():
        for stroke in strokes[order]:
            ax.plot(*zip(*stroke, strict=True), color=look["color"], linestyle=look["linestyle"], linewidth=1.2)
        rows = (lines := _true_lines(panel))[lines["order"] == order]
        position, error = rows[panel.scanned], rows[f"{panel.scanned}_error"]
        marks: dict[str, Any] = look | {"linestyle": "", "markersize": MARKER_SIZE, "capsize": 1.8}
        points = ax.errorbar(position, rows[panel.stepped], xerr=error, elinewidth=0.6, capthick=0.6, zorder=3, **marks)
        for artist in points.get_children():  # the first and the last column lie on the frame
            artist.set_clip_box(TransformedBbox(Bbox.unit().padded(0.012), ax.transAxes))
    for _, *tip in (tip for strip in panel.strips for tip in strip.tips()):
        ax.plot(*tip, **TIP)
    if "shift" in panel.lines:
        ax.plot(panel.lines[panel.scanned] - panel.lines["shift"], panel.lines[panel.stepped], **OTHER)


def _strokes(panel: Panel) -> dict[str, list[list[Point]]]:
    """By order. A link between two columns shows the order of each end, up to the middle or to where a phase ends."""

    def order_at(column: Column, position: float) -> str | None:
        return dict(zip(column.edges[1:-1], column.orders, strict=True)).get(position)

    strokes: dict[str, list[list[Point]]] = {order: [] for order in LOOKS}
    for strip in panel.strips if len(panel.steps) > 1 else ():
        drawn, names = set(), ["", *strip.phases, ""]
        for place, edge in enumerate(strip.edges.T):
            if UNRESOLVED in names[place : place + 2]:
                continue
            first, *between, last = zip(edge, strip.steps, strict=True)
            middle = between[0] if between else ((first[0] + last[0]) / 2, (first[1] + last[1]) / 2)
            orders = [order_at(column, end[0]) for column, end in zip(strip.columns, (first, last), strict=True)]
            unlike = not between and strip.columns[0].phases != strip.columns[1].phases
            for order, piece in zip(orders, ((first, middle), (middle, last)), strict=True):
                if piece not in drawn and not piece[0][0] == piece[1][0] in panel.ends:
                    drawn.add(piece)
                    _extend(strokes["undecided" if unlike or not order else order], *piece)
    return strokes


def _extend(strokes: list[list[Point]], start: Point, end: Point) -> None:
    """Pieces that meet become one stroke, so that its dashes stay even."""
    for stroke in strokes:
        if stroke[-1] == start:
            stroke.append(end)
            return
    strokes.append([start, end])


def _draw_marks(ax: Axes, panel: Panel, with_text: bool) -> None:
    limits = dict(zip(panel.axes, (ax.get_xlim(), ax.get_ylim()), strict=True))
    for mark in panel.marks:
        if not all(limits[axis][0] <= value <= limits[axis][1] for axis, value in mark.items()):
            continue
        if len(mark) == 2:
            ax.plot(*(mark[axis] for axis in panel.axes), **MARK, clip_on=False)
            continue
        ((axis, value),) = mark.items()
        (ax.axvline if axis == panel.scanned else ax.axhline)(value, **MARK_LINE)
        if with_text:  # inside the frame: at the top of an upright line, and at the right end of a level one
            upright = axis == panel.scanned
            place, frame = ((value, 1), ax.get_xaxis_transform()) if upright else ((1, value), ax.get_yaxis_transform())
            align, shift = ("left", 4) if upright and value > np.mean(limits[axis]) else ("right", -4)  # off an inset
            words: Look = {"textcoords": "offset points", "fontsize": "small", "ha": align, "va": "top"}
            ax.annotate(f"{value:g}", place, (shift, -3), xycoords=frame, **words)


def make_figure(job: Job) -> None:
    (lines, *columns), name = job.tables(), job.settings["name"]
    panels, of_runs = panels_of(job.settings, lines, pd.concat(columns)), job.made_from(job.inputs[1:])
    job.write_data(f"{name}_phases", phases_table(panels))
    save_figure(job.made_from(job.inputs[:1]), name, lambda: phase_diagram(panels))
    save_figure(of_runs, f"{name}_density", lambda: density_map(panels))
    of_runs.write_data(f"{name}_density", density_table(panels))
