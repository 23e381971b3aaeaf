"""What the two figures of a phase diagram share: the panels with their axes, and the effort behind them in words."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from spatialpgg.analysis.effort import effort
from spatialpgg.lines.column import last_stage
from spatialpgg.plot.axes import apply_view
from spatialpgg.plot.design import current_design
from spatialpgg.plot.grid import panels
from spatialpgg.plot.labels import after_graph, axis_label, equations, listed, wrapped
from spatialpgg.products.phase_diagram.plane import Plane


def empty_panels(planes: Sequence[Plane]) -> tuple[Figure, list[Axes]]:
    """Return a figure with a titled and framed panel for each plane."""
    game = planes[0].game
    if len(planes) > 1:
        heading, _ = game.heading_of_panels()
        height = 3.0
    else:
        heading = game.heading
        height = 4.5
    titles = []
    for plane in planes:
        usual = listed(heading, equations(game, plane.fixed))
        titles.append(current_design().name(plane.fixed, usual))
    figure, axes = panels(titles, height=height, footer=0.7)
    for ax, plane in zip(axes, planes, strict=True):
        frame(ax, plane)
    return figure, axes


def frame(ax: Axes, plane: Plane) -> None:
    """Set the limits, scales and labels."""
    x_limits, y_limits = plane.limits
    ax.set(xlim=x_limits, ylim=y_limits)
    ax.set(xlabel=axis_label(plane.game, plane.scanned), ylabel=axis_label(plane.game, plane.stepped))
    ax.add_line(Line2D(np.full(len(plane.steps), np.nan), plane.steps))  # unseen; a log scale is fitted to these
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    apply_view(ax, plane.options.view)
    if len(plane.steps) == 1:
        ax.set_yticks(plane.steps)


def note_with_effort(planes: Sequence[Plane], note: str, every_stage: bool = False) -> str:
    """Put the sizes, rounds and seeds before a note: those behind the lines, or those of all stages of the scans."""
    stages = []
    for plane in planes:
        if not every_stage and not plane.lines.empty:
            stages.append(plane.lines[["size", "rounds", "seeds"]])
        for runs in plane.columns.values():
            scanned = runs[runs["stage"] > 0]  # and so no close look
            counted = scanned if every_stage else last_stage(scanned)
            for _, stage in counted.groupby("stage"):
                stages.append(stage[["size", "rounds"]].assign(seeds=stage["seed"].nunique()))

    game = planes[0].game
    text = f"{after_graph(game, effort(pd.concat(stages), game.size_symbol))}. {note}"
    if game.is_on_graph:  # its file's name may be long
        return wrapped(text, 100)
    return text
