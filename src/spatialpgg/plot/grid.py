"""The layout of a chart: panels in rows, the axes of a dot plot, and a look for each of several curves."""

import math
from collections.abc import Iterable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.plot.design import current_design
from spatialpgg.plot.labels import wrapped
from spatialpgg.plot.style import WIDTH, Style, colours, letter

MARKERS = "osD^vP<>X"
MOST_SIZE_TICKS = 9
LETTERS_PER_INCH = 13.5  # of a panel's title
BESIDE_A_PANEL = 0.65  # inches, for its ticks and its label
NARROWEST_PANEL = 2.1  # inches, with those
STEEPEST_PANEL = 0.8  # its height over its width
BARS: Style = {"markersize": 3.5, "linewidth": 1, "elinewidth": 0.7, "capsize": 1.8, "capthick": 0.7}  # of errors


def panels(
    titles: list[str], across: int = 2, height: float = 2.6, footer: float = 0, has_rows: bool = False
) -> tuple[Figure, list[Axes]]:
    """Return a figure with a panel for each title. `height` is that of a row of them, and like `footer` in inches.

    `across` and `height` are for the usual width. At another, only a dot plot, which `has_rows`, keeps its height.
    """
    design = current_design()
    across = min(across, len(titles), max(1, int(design.width / NARROWEST_PANEL)))
    down = math.ceil(len(titles) / across)
    if design.width != WIDTH and not has_rows:
        height = min(height * max(1, design.width / WIDTH), STEEPEST_PANEL * design.width / across)
    if design.title is not None and len(titles) == 1:  # it takes the place of the panel's
        titles = [""]
    figure = Figure((design.width, footer + down * height), layout="constrained")
    title_letters = int(LETTERS_PER_INCH * (design.width / across - BESIDE_A_PANEL))
    axes = []
    for index, title in enumerate(titles):
        ax = figure.add_subplot(down, across, index + 1)
        lettered = f"{letter(index)} {title}" if len(titles) > 1 else title
        ax.set_title(wrapped(lettered, title_letters), loc="left", fontsize="medium")
        axes.append(ax)
    return figure, axes


def look(index: int, count: int) -> Style:
    """Return the colour and marker of one of `count` curves. More than the palette has get shades of one scale."""
    cycle = colours().cycle
    marker = MARKERS[index % len(MARKERS)]
    if count <= len(cycle):
        return {"color": cycle[index], "marker": marker}
    shade = np.linspace(0, 0.9, count)[index]
    return {"color": colormaps["viridis"](shade), "marker": marker}


def in_rows(ax: Axes, labels: list[str]) -> None:
    """Label the rows of a dot plot. Row n lies at y = n, from the top down."""
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.set_yticks(np.arange(len(labels) - 1) + 0.5, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(axis="y", which="minor", color="0.9", linewidth=0.6)


def dodged(index: int, count: int) -> float:
    """Return the offset within its row of one of `count` dots."""
    return 0.7 * ((index + 0.5) / count - 0.5)


def sizes_on_x(ax: Axes, sizes: Iterable[int]) -> None:
    """Make the horizontal axis logarithmic, with a tick at each lattice size if they are few."""
    ax.set_xscale("log")
    ticks = sorted(set(sizes))
    if len(ticks) <= MOST_SIZE_TICKS:
        ax.set_xticks(ticks, [str(tick) for tick in ticks])
        ax.set_xticks([], minor=True)


def include_on_x(ax: Axes, values: Iterable[float]) -> None:
    """Let the horizontal axis reach these values, also where nothing is drawn."""
    ax.update_datalim([(value, 0) for value in values], updatey=False)
