"""The names of the phases, each written where it has the most room."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from scipy.ndimage import distance_transform_edt

from spatialpgg.model.description import UNRESOLVED
from spatialpgg.plot.style import Style
from spatialpgg.products.phase_diagram.phase_map import CENTRES, PIXELS, Box, phase_map, to_data
from spatialpgg.products.phase_diagram.strips import PhaseStrip

LEAST_ROOM = 2.7  # pixels around a name, for each of its letters; with fewer it points at its phase from outside
NAME_HEIGHT = 0.09  # of the Axes
ARROW = {"arrowstyle": "-", "linewidth": 0.6, "color": "black"}
NAME_STYLE: Style = {"ha": "center", "va": "center", "fontweight": "bold", "arrowprops": ARROW}


class Spot(NamedTuple):
    """In fractions of the Axes."""

    x: float
    y: float


def label_phases(
    ax: Axes, strips: Sequence[PhaseStrip], texts: Mapping[str, str], size: float = 11, covered: Box | None = None
) -> None:
    """Write the name of each phase that is in view, and again whenever the limits change.

    `texts` are the labels that differ from the name. `covered` is where an inset hides the phases.
    """
    labels: dict[str, Annotation] = {}

    def place_all(_: Axes) -> None:
        for label in labels.values():
            label.set_visible(False)
        phases = phase_map(ax, strips)
        if covered:
            phases[covered.pixels()] = ""
        taken = np.zeros(phases.shape, bool)
        for phase in _largest_first(phases):
            if phase not in labels:
                labels[phase] = ax.annotate(texts.get(phase, phase), (0, 0), (0, 0), fontsize=size, **NAME_STYLE)
            box = _place(ax, labels[phase], size, phases == phase, taken)
            taken |= box.pixels()

    place_all(ax)
    for event in ("xlim_changed", "ylim_changed"):
        ax.callbacks.connect(event, place_all)


def _largest_first(phases: np.ndarray) -> list[str]:
    named = sorted(set(phases.flat) - {"", UNRESOLVED})
    return sorted(named, key=lambda phase: -(phases == phase).sum())


def _place(ax: Axes, label: Annotation, size: float, inside: np.ndarray, taken: np.ndarray) -> Box:
    """Put a name into its phase, or beside it with a pointer, if possible where nothing is taken. Return its box."""
    letters = max(len(line) for line in label.get_text().split("\n"))
    room_needed = LEAST_ROOM * letters * _letter_scale(ax, size)
    half_width = room_needed / PIXELS
    middle, room = _roomiest_spot(inside)
    candidates = [middle]
    if room < room_needed:
        candidates = _spots_beside(middle, half_width) or [middle]

    free = [spot for spot in candidates if not (_box_around(spot, half_width).pixels() & taken).any()]
    spot = free[0] if free else candidates[0]
    label.xy = tuple(to_data(ax, middle))
    label.set(position=tuple(to_data(ax, spot)), visible=True)
    if label.arrow_patch:
        label.arrow_patch.set_visible(spot != middle)
    return _box_around(spot, half_width)


def _letter_scale(ax: Axes, size: float) -> float:
    """Return the room for a letter, over that for one of 11 points in one of two panels side by side."""
    inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    return min(1.0, size / 11 * 3.3 / inches)


def _roomiest_spot(inside: np.ndarray) -> tuple[Spot, float]:
    """Return the middle one of the pixels that are far from the edge of a phase, and the most room that any has."""
    room = distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    roomy = np.argwhere(room >= 0.9 * room.max())
    off_middle = np.linalg.norm(roomy - roomy.mean(axis=0), axis=1)
    row, column = roomy[off_middle.argmin()]
    return Spot(float(CENTRES[column]), float(CENTRES[row])), room.max()


def _spots_beside(middle: Spot, half_width: float) -> list[Spot]:
    """Return where a name may stand outside its phase, the best first. All are within the Axes."""
    distance = max(0.16, half_width + 0.05)
    shifts = (distance, -distance) if middle.x < 0.7 else (-distance, distance)
    spots = []
    for rise in (0.08, -0.1, 0.2, -0.22):
        y = float(np.clip(middle.y + rise, 0.07, 0.93))
        for shift in shifts:
            x = middle.x + shift
            if half_width < x < 1 - half_width:
                spots.append(Spot(x, y))
    return spots


def _box_around(spot: Spot, half_width: float) -> Box:
    return Box(spot.x - half_width, spot.y - NAME_HEIGHT / 2, 2 * half_width, NAME_HEIGHT)
