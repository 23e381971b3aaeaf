"""Fit a figure's texts into the width that a study asks for. They are broken into lines, and never made smaller."""

import re

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from spatialpgg.plot.design import current_design
from spatialpgg.plot.style import WIDTH

MARGIN = 0.1  # inches that a text leaves free, on both sides together
ROW_LABELS = 0.3  # the share of the width that the labels of a dot plot's rows may take
WORD = re.compile(r"(?:\\.|\$(?:\\.|[^$\\])*\$| = |\S)+")  # maths and equations are never broken


def size_in_inches(figure: Figure, box: Bbox) -> tuple[float, float]:
    return box.width / figure.dpi, box.height / figure.dpi


def break_lines(figure: Figure, text: Text, room: float, keep_breaks: bool = True) -> float:
    """Break a text so that it is at most `room` inches long, if it is longer. Return the inches that this adds."""

    def length_and_depth(content: str) -> tuple[float, float]:
        text.set_text(content)
        width, height = size_in_inches(figure, text.get_window_extent())
        return (height, width) if text.get_rotation() == 90 else (width, height)

    whole = text.get_text()
    length, depth = length_and_depth(whole)
    if length <= room:
        return 0
    lines = []
    for paragraph in whole.split("\n") if keep_breaks else [whole]:
        line = ""
        for word in WORD.findall(paragraph):
            if line and length_and_depth(f"{line} {word}")[0] > room:
                lines.append(line)
                line = ""
            line = f"{line} {word}".lstrip()
        lines.append(line)
    _, new_depth = length_and_depth("\n".join(lines))
    return new_depth - depth


def add_height(figure: Figure, inches: float) -> None:
    figure.set_figheight(figure.get_figheight() + inches)


def finish(figure: Figure) -> Figure:
    """Give a drawn figure the title and the height of the current design, and fit the texts around its panels."""
    design = current_design()
    if design.title:
        title = figure.suptitle(design.title, fontsize="large")
        break_lines(figure, title, design.width - MARGIN)
        _, height = size_in_inches(figure, title.get_window_extent())
        add_height(figure, height + MARGIN)
    if design.width != WIDTH:
        _drop_repeated_labels(figure)
    if design.width < WIDTH:
        _break_row_labels(figure)
    if design.height:
        figure.set_figheight(design.height)
    if not design.is_usual:
        figure.draw_without_rendering()  # which gives the panels their sizes
        for ax in figure.axes:
            _fit_labels(figure, ax)
    return figure


def _drop_repeated_labels(figure: Figure) -> None:
    """A panel leaves the label of an axis to the panel below it, or to its left, if that has the same."""
    panels = {}
    for ax in figure.axes:
        if place := ax.get_subplotspec():
            panels[place.get_gridspec(), place.rowspan.start, place.colspan.start] = ax
    x_labels = {place: ax.get_xlabel() for place, ax in panels.items()}
    y_labels = {place: ax.get_ylabel() for place, ax in panels.items()}
    for (grid, row, column), ax in panels.items():
        if ax.get_xlabel() == x_labels.get((grid, row + 1, column)):
            ax.set_xlabel("")
        if ax.get_ylabel() == y_labels.get((grid, row, column - 1)):
            ax.set_ylabel("")


def _break_row_labels(figure: Figure) -> None:
    """The figure grows, so that no label runs into the next."""
    growth = 0.0
    for ax in figure.axes:
        if ax.yaxis_inverted() and not ax.images:
            labels = ax.get_yticklabels()
            added = [break_lines(figure, label, ROW_LABELS * figure.get_figwidth()) for label in labels]
            ax.set_yticks(ax.get_yticks(), [label.get_text() for label in labels])
            growth += max(added, default=0) * len(labels)
    add_height(figure, growth)


def _fit_labels(figure: Figure, ax: Axes) -> None:
    width, height = size_in_inches(figure, ax.get_window_extent())
    break_lines(figure, ax.xaxis.label, width + MARGIN)
    break_lines(figure, ax.yaxis.label, height + 2 * MARGIN)
    title = ax.set_title(ax.get_title("left"), loc="left", fontsize="medium")
    break_lines(figure, title, width + MARGIN)
