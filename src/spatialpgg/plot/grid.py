"""Panels in rows, and a look for each of several curves."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spatialpgg.plot.style import WIDTH, colours, letter

MARKERS = "osD^vP<>X"
BARS: dict[str, Any] = {"markersize": 3.5, "linewidth": 1, "elinewidth": 0.7, "capsize": 1.8, "capthick": 0.7}


def panels(titles: list[str], across: int = 2, height: float = 2.6, footer: float = 0) -> tuple[Figure, list[Axes]]:
    across = min(across, len(titles))
    down = -(-len(titles) // across)
    figure = Figure((WIDTH, footer + down * height), layout="constrained")
    axes = [figure.add_subplot(down, across, index + 1) for index in range(len(titles))]
    for index, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        ax.set_title(f"{letter(index)} {title}" if len(titles) > 1 else title, loc="left", fontsize="medium")
    return figure, axes


def look(index: int, count: int) -> dict[str, Any]:
    """More curves than the palette has colours get shades of one scale."""
    cycle = colours().cycle
    colour = cycle[index] if count <= len(cycle) else colormaps["viridis"](np.linspace(0, 0.9, count)[index])
    return {"color": colour, "marker": MARKERS[index % len(MARKERS)]}


def in_rows(ax: Axes, labels: list[str]) -> None:
    """Row n of a dot plot lies at y = n, from the top down."""
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.set_yticks(np.arange(len(labels) - 1) + 0.5, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(axis="y", which="minor", color="0.9", linewidth=0.6)


def dodged(index: int, count: int) -> float:
    """The offset within its row of one of several dots."""
    return 0.7 * ((index + 0.5) / count - 0.5)


def sizes_on_x(ax: Axes, sizes: Any) -> None:
    ax.set_xscale("log")
    ticks = np.unique(sizes)
    if len(ticks) <= 9:
        ax.set_xticks(ticks, [str(tick) for tick in ticks])
        ax.set_xticks([], minor=True)
