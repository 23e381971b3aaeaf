"""A closer view of a phase that ends within a panel, where the panel has room for it."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from spatialpgg.products.phase_diagram.phase_names import Box, phase_map, under
from spatialpgg.products.phase_diagram.plane import Panel

SMALL = 0.25  # of the panel's height
WIDTHS, HEIGHT = (0.44, 0.38, 0.32), 0.42
LEFT, BELOW, MARGIN = 0.09, 0.08, 0.03  # room for its ticks, and to the panel's frame


def add_inset(ax: Axes, panel: Panel) -> tuple[Axes, Box] | None:
    """An empty inset with its limits set, and what it covers. None if no phase needs one, or no place is free."""
    tips = [tip for strip in panel.strips for tip in strip.tips()]
    if not tips or panel.settings.get("inset") is False:
        return None
    (phase, *tip), phases = tips[0], phase_map(ax, panel.strips)
    lines = panel.lines[(panel.lines[["below", "above"]] == phase).any(axis=1)]
    small = 0 < (phases == phase).any(axis=1).mean() < SMALL
    for width, right, top in product(WIDTHS, (1, 0), (1, 0)) if small or panel.settings.get("inset") else ():
        left, bottom = (
            (1 - MARGIN - width if right else MARGIN + LEFT),
            (1 - MARGIN - HEIGHT if top else MARGIN + BELOW),
        )
        covered = left - LEFT, bottom - BELOW, width + LEFT, HEIGHT + BELOW
        if len(set(phases[under(covered)])) == 1:
            inset = ax.inset_axes((left, bottom, width, HEIGHT))
            for side, axis, end, (low, high) in zip("xy", panel.axes, tip, panel.limits, strict=True):
                values = np.append(lines[axis], end)
                room = (0.1 if side == "x" else 0.35) * np.ptp(values)
                inset.set(**{f"{side}lim": (max(low, values.min() - room), min(high, values.max() + room))})
                getattr(inset, f"{side}axis").set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
            inset.tick_params(labelsize="small", length=2, pad=1.5)
            inset.spines[:].set_linewidth(0.6)
            return inset, covered
    return None
