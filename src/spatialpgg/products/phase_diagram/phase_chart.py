"""A phase diagram itself: the shaded phases, the lines with their errors and orders, and values to compare with."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from matplotlib.transforms import Bbox, TransformedBbox

from spatialpgg.analysis.effort import extent
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.plot.colouring import phase_colour
from spatialpgg.plot.design import current_design
from spatialpgg.plot.labels import as_text, wrapped
from spatialpgg.plot.legends import add_legend, by_label, entries_of
from spatialpgg.plot.published import draw_published
from spatialpgg.plot.style import Style, colours
from spatialpgg.products.phase_diagram.error_bands import error_bands
from spatialpgg.products.phase_diagram.inset import add_inset
from spatialpgg.products.phase_diagram.layout import empty_panels, note_with_effort
from spatialpgg.products.phase_diagram.phase_names import label_phases
from spatialpgg.products.phase_diagram.plane import Plane
from spatialpgg.products.phase_diagram.strokes import strokes_by_order

ORDER_STYLES: dict[str, Style] = {
    "continuous": {"linestyle": "-", "marker": "o"},
    "discontinuous": {"linestyle": (0, (3, 1.5)), "marker": "s"},
    "undecided": {"linestyle": (0, (1, 1)), "marker": "D"},
}
MARKER_SIZE = 2.2
ERROR_BARS: Style = {"linestyle": "", "markersize": MARKER_SIZE, "capsize": 1.8, "elinewidth": 0.6, "capthick": 0.6}
ERROR_BAND: Style = {"facecolor": (0, 0, 0, 0.16), "linewidth": 0, "zorder": 1}
HATCHED: Style = {"facecolor": "white", "edgecolor": "0.55", "hatch": "////", "linewidth": 0}  # where unresolved

BLACK: Style = {"color": "black", "markeredgewidth": 0.7, "linewidth": 0.6, "linestyle": ""}
TIP: Style = BLACK | {"marker": "*", "markersize": 6.5, "markerfacecolor": "white", "zorder": 5}
MARK_POINT: Style = BLACK | {"marker": "o", "markersize": 6, "markerfacecolor": "none", "zorder": 4}
MARK_LINE: Style = BLACK | {"linestyle": (0, (6, 2, 1, 2)), "zorder": 1.5}
OTHER_DIAGRAM: Style = BLACK | {"marker": "|", "markersize": 6, "zorder": 1.8}
MARK_VALUE: Style = {"textcoords": "offset points", "fontsize": "small", "va": "top"}

NATURES = {
    "neutral": "In a neutral phase the strategies earn the same, and only drift.",
    "cycle": "In a cycle each strategy invades another; a small lattice loses one by chance.",
}


def phase_chart(planes: Sequence[Plane]) -> Figure:
    figure, axes = empty_panels(planes)
    for ax, plane in zip(axes, planes, strict=True):
        draw_phases(ax, plane)
    entries = by_label(legend_handles(planes)) | entries_of(axes)
    columns = len(entries) if len(entries) < 5 else 3
    add_legend(figure, entries, _note(planes), columns, handlelength=3)
    return figure


def draw_phases(ax: Axes, plane: Plane) -> None:
    """Draw on Axes whose limits are set."""
    inset = add_inset(ax, plane)
    _draw_plane(ax, plane)
    _write_values_of_marks(ax, plane)
    phases = sorted({phase for strip in plane.strips for phase in strip.phases})
    draw_published(ax, pd.DataFrame({"phase": phases, **plane.fixed}))
    design = current_design()
    labels = {phase: design.name({"phase": phase}, usual=plane.labels.get(phase, phase)) for phase in phases}
    label_phases(ax, plane.strips, labels, covered=inset.covered if inset else None)
    if inset:
        _draw_plane(inset.ax, plane)
        label_phases(inset.ax, plane.strips, labels, size=7.5)


def _draw_plane(ax: Axes, plane: Plane) -> None:
    _shade_phases(ax, plane)
    _draw_error_bands(ax, plane)
    _draw_lines(ax, plane)
    for tip in plane.tips:
        ax.plot(tip.position, tip.step, **TIP)
    if "shift" in plane.lines:
        ax.plot(plane.lines[plane.scanned] - plane.lines["shift"], plane.lines[plane.stepped], **OTHER_DIAGRAM)
    _draw_marks(ax, plane)


def _shade_phases(ax: Axes, plane: Plane) -> None:
    for strip in plane.strips:
        for phase, (left, right) in zip(strip.phases, pairwise(strip.edges.T), strict=True):
            corners = np.column_stack([[*left, *right[::-1]], [*strip.steps, *strip.steps[::-1]]])
            style = HATCHED if phase == UNRESOLVED else {"facecolor": _shade(plane, phase), "linewidth": 0}
            ax.add_artist(Polygon(corners, **style, antialiased=False, zorder=0))


def _shade(plane: Plane, phase: str) -> str | tuple[float, ...]:
    own_look = current_design().look({"phase": phase, **plane.fixed})
    return own_look.get("color") or phase_colour(plane.game, phase)


def _draw_error_bands(ax: Axes, plane: Plane) -> None:
    for band in error_bands(plane):
        steps = np.linspace(band.low.step, band.high.step, 13)
        positions = band.position_at(steps)
        errors = band.error_at(steps)
        ax.fill_betweenx(steps, positions - errors, positions + errors, **ERROR_BAND)


def _draw_lines(ax: Axes, plane: Plane) -> None:
    strokes = strokes_by_order(plane)
    transitions = plane.transitions
    for order in ORDER_STYLES:
        style = _order_style(order)
        for stroke in strokes[order]:
            positions, steps = zip(*stroke, strict=True)
            ax.plot(positions, steps, color=style["color"], linestyle=style["linestyle"], linewidth=1.2)

        rows = transitions[transitions["order"] == order]
        errors = rows[f"{plane.scanned}_error"]
        points = ax.errorbar(rows[plane.scanned], rows[plane.stepped], xerr=errors, zorder=3, **(style | ERROR_BARS))
        for artist in points.get_children():  # the first and the last column lie on the frame
            artist.set_clip_box(TransformedBbox(Bbox.unit().padded(0.012), ax.transAxes))


def _order_style(order: str) -> Style:
    return ORDER_STYLES[order] | {"color": colours().orders[order]}


# Values to compare with. A mark with a value on both axes is a point, and one with a single value a line.


def _marks_in_view(ax: Axes, plane: Plane) -> list[dict[str, float]]:
    limits = {plane.scanned: ax.get_xlim(), plane.stepped: ax.get_ylim()}
    in_view = []
    for mark in plane.marks:
        if all(limits[axis][0] <= value <= limits[axis][1] for axis, value in mark.items()):
            in_view.append(mark)
    return in_view


def _draw_marks(ax: Axes, plane: Plane) -> None:
    for mark in _marks_in_view(ax, plane):
        if len(mark) == 2:
            ax.plot(mark[plane.scanned], mark[plane.stepped], **MARK_POINT, clip_on=False)
        elif plane.scanned in mark:
            ax.axvline(mark[plane.scanned], **MARK_LINE)
        else:
            ax.axhline(mark[plane.stepped], **MARK_LINE)


def _write_values_of_marks(ax: Axes, plane: Plane) -> None:
    """Write inside the frame: at the top of an upright line, and at the right end of a level one."""
    for mark in _marks_in_view(ax, plane):
        if len(mark) == 2:
            continue
        (value,) = mark.values()
        if plane.stepped in mark:
            ax.annotate(f"{value:g}", (1, value), (-4, -3), xycoords=ax.get_yaxis_transform(), ha="right", **MARK_VALUE)
        elif value > np.mean(ax.get_xlim()):  # on its outer side, and so off an inset
            ax.annotate(f"{value:g}", (value, 1), (4, -3), xycoords=ax.get_xaxis_transform(), ha="left", **MARK_VALUE)
        else:
            ax.annotate(f"{value:g}", (value, 1), (-4, -3), xycoords=ax.get_xaxis_transform(), ha="right", **MARK_VALUE)


# The legend


def _note(planes: Sequence[Plane]) -> str:
    sentences = []
    _, heading = planes[0].game.heading_of_panels()
    if heading and len(planes) > 1:
        sentences.append(f"{heading}.")
    natures = {region.nature for plane in planes for region in plane.all_regions}
    sentences += [meaning for nature, meaning in NATURES.items() if nature in natures]

    about_phases = wrapped(" ".join(sentences), 120)
    about_errors = note_with_effort(planes, "Bars and grey bands are one standard error.")
    return f"{about_phases}\n{about_errors}".strip()


def legend_handles(planes: Sequence[Plane]) -> list[Artist]:
    """Return an entry for each kind of thing that these planes show."""
    options = planes[0].options
    transitions = pd.concat([plane.transitions for plane in planes])
    handles: list[Artist] = []
    for order in ORDER_STYLES:
        if order in set(transitions["order"]):
            label = "order undecided" if order == "undecided" else order
            handles.append(Line2D([], [], **_order_style(order), markersize=MARKER_SIZE + 1, label=label))

    if any(region.why for plane in planes for region in plane.all_regions):
        handles.append(Patch(**HATCHED, label="unresolved"))

    ending_phases = sorted({tip.phase for plane in planes for tip in plane.tips})
    if ending_phases:
        handles.append(Line2D([], [], **TIP, label=f"end of {' or '.join(ending_phases)}"))

    mark_style = _style_of_marks(planes)
    if mark_style:
        handles.append(Line2D([], [], **mark_style, label=as_text(options.marks_label)))

    if "shift" in transitions and transitions["shift"].notna().any():
        sizes = extent(transitions["shift_from_size"].dropna())
        handles.append(Line2D([], [], **OTHER_DIAGRAM, label=f"for comparison, at $L$ = {sizes}"))
    return handles


def _style_of_marks(planes: Sequence[Plane]) -> Style:
    """Return a point, a line or both, as the marks are. It is empty if there are none."""
    marks = [mark for plane in planes for mark in plane.marks]
    style: Style = {}
    if any(len(mark) == 2 for mark in marks):
        style |= MARK_POINT
    if any(len(mark) == 1 for mark in marks):
        style |= MARK_LINE
    return style
