"""A closer view of a phase that ends within a panel, where the panel has room for it."""

from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spatialpgg.products.phase_diagram.phase_map import Box, phase_map
from spatialpgg.products.phase_diagram.plane import Plane, Range
from spatialpgg.products.phase_diagram.strips import Tip

# All in fractions of the panel.
SMALL = 0.25  # a phase that is less high needs an inset
WIDTHS = (0.44, 0.38, 0.32)  # the first that fits is taken
HEIGHT = 0.42
TICKS_LEFT = 0.09  # the room for its ticks
TICKS_BELOW = 0.08
MARGIN = 0.03  # to the panel's frame


class Inset(NamedTuple):
    ax: Axes
    covered: Box  # with its ticks


def add_inset(ax: Axes, plane: Plane) -> Inset | None:
    """Add an empty inset with its limits set. Return None if no phase needs one, or no place is free."""
    if not plane.tips or plane.options.inset is False:
        return None
    tip = plane.tips[0]
    phases = phase_map(ax, plane.strips)
    phase_height = (phases == tip.phase).any(axis=1).mean()
    is_small = 0 < phase_height < SMALL
    if not is_small and not plane.options.inset:
        return None
    box = _free_corner(phases)
    if box is None:
        return None

    inset = ax.inset_axes(box)
    _zoom_in(inset, plane, tip)
    for axis in (inset.xaxis, inset.yaxis):
        axis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    inset.tick_params(labelsize="small", length=2, pad=1.5)
    inset.spines[:].set_linewidth(0.6)
    return Inset(inset, _with_ticks(box))


def _free_corner(phases: np.ndarray) -> Box | None:
    """Return the widest box that hides no line, by preference on the right and at the top."""
    for width in WIDTHS:
        lefts = (1 - MARGIN - width, MARGIN + TICKS_LEFT)
        bottoms = (1 - MARGIN - HEIGHT, MARGIN + TICKS_BELOW)
        for left, bottom in product(lefts, bottoms):
            box = Box(left, bottom, width, HEIGHT)
            hidden_phases = set(phases[_with_ticks(box).pixels()])
            if len(hidden_phases) == 1:
                return box
    return None


def _with_ticks(box: Box) -> Box:
    return Box(box.left - TICKS_LEFT, box.bottom - TICKS_BELOW, box.width + TICKS_LEFT, box.height + TICKS_BELOW)


def _zoom_in(inset: Axes, plane: Plane, tip: Tip) -> None:
    """Show the tip, and all the lines of its phase."""
    borders_phase = (plane.lines[["below", "above"]] == tip.phase).any(axis=1)
    lines = plane.lines[borders_phase]
    x_limits, y_limits = plane.limits
    inset.set_xlim(_around(np.append(lines[plane.scanned], tip.position), 0.1, x_limits))
    inset.set_ylim(_around(np.append(lines[plane.stepped], tip.step), 0.35, y_limits))


def _around(values: np.ndarray, margin: float, limits: Range) -> Range:
    """Return their range, wider on each side by this share of it, as far as the limits allow."""
    room = margin * np.ptp(values)
    low, high = limits
    return max(low, values.min() - room), min(high, values.max() + room)
