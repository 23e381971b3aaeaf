"""The names of the phases, each written where it has the most room."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from scipy.ndimage import distance_transform_edt

from spatialpgg.model.description import UNRESOLVED
from spatialpgg.products.phase_diagram.regions import Strip, phases_at

PIXELS = 120  # across the map on which names are placed
CENTRES = (np.arange(PIXELS) + 0.5) / PIXELS
LEAST_ROOM = 2.7  # pixels around a name, for each of its letters; with fewer it points at its phase from outside
ARROW = {"arrowstyle": "-", "linewidth": 0.6, "color": "black"}

Box = tuple[float, float, float, float]  # left, bottom, width and height, in fractions of the Axes


def phase_map(ax: Axes, strips: Sequence[Strip]) -> np.ndarray:
    """The phase at each pixel of what the Axes show, over (y, x)."""
    across, up = (ax.transScale + ax.transLimits).inverted().transform(np.column_stack([CENTRES, CENTRES])).T
    return np.array([phases_at(strips, step, across) for step in up])


def under(box: Box) -> np.ndarray:
    """The pixels of that map that a box covers."""
    left, bottom, width, height = box
    return np.outer(np.abs(CENTRES - bottom - height / 2) < height / 2, np.abs(CENTRES - left - width / 2) < width / 2)


def label_phases(
    ax: Axes, strips: Sequence[Strip], texts: Mapping[str, str], size: float = 11, covered: Box | None = None
) -> None:
    """`texts` are the labels that differ from the name. All are placed again whenever the limits change."""
    labels: dict[str, Annotation] = {}
    look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": size, "fontweight": "bold", "arrowprops": ARROW}

    def place_labels(_: Axes) -> None:
        to_data, phases = (ax.transScale + ax.transLimits).inverted().transform, phase_map(ax, strips)
        if covered:
            phases[under(covered)] = ""
        for label in labels.values():
            label.set_visible(False)
        taken = np.zeros(phases.shape, bool)
        for phase in sorted(set(phases.flat) - {"", UNRESOLVED}, key=lambda each: -(phases == each).sum()):
            if phase not in labels:
                labels[phase] = ax.annotate(texts.get(phase, phase), (0, 0), (0, 0), **look)
            letters = max(map(len, texts.get(phase, phase).split("\n")))
            label, (place, text) = (
                labels[phase],
                _roomiest(phases == phase, LEAST_ROOM * letters * _scale(ax, size), taken),
            )
            label.xy = tuple(to_data(place))
            label.set(position=tuple(to_data(text)), visible=True)
            if label.arrow_patch:
                label.arrow_patch.set_visible(text != place)

    place_labels(ax)
    for event in ("xlim_changed", "ylim_changed"):
        ax.callbacks.connect(event, place_labels)


def _scale(ax: Axes, size: float) -> float:
    """The room for a letter, over that in one of two panels side by side."""
    return min(1.0, size / 11 * 3.3 / (ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi))


def _roomiest(inside: np.ndarray, least: float, taken: np.ndarray) -> tuple[tuple[float, float], tuple[float, float]]:
    """A point of the phase, and where its name stands, in fractions of the Axes. That place joins the `taken` ones."""
    room = distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    roomiest = np.argwhere(room >= 0.9 * room.max())
    row, column = roomiest[np.linalg.norm(roomiest - roomiest.mean(axis=0), axis=1).argmin()]
    x, y = float(CENTRES[column]), float(CENTRES[row])
    half, side = least / PIXELS, 1 if x < 0.7 else -1
    aside = [(x + way * max(0.16, half + 0.05), y + up) for up in (0.08, -0.1, 0.2, -0.22) for way in (side, -side)]
    places = (
        [(x, y)]
        if room.max() >= least
        else [(at, float(np.clip(up, 0.07, 0.93))) for at, up in aside if half < at < 1 - half]
    )
    boxes = {place: under((place[0] - half, place[1] - 0.045, 2 * half, 0.09)) for place in places or [(x, y)]}
    place = min(boxes, key=lambda each: (boxes[each] & taken).any())
    taken |= boxes[place]
    return (x, y), place
