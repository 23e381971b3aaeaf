"""The limits, scales and labels that a study asks for with the keys `x_axis` and `y_axis`."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from matplotlib.axes import Axes

BESIDE = "beside"  # the label of a panel that shows other quantities than the main one
SIDE_PANELS = (BESIDE, "<colorbar>")  # the labels of Axes that those keys are not meant for

Side = Literal["x", "y"]


class AxisView(NamedTuple):
    """What is left out stays as it was drawn."""

    limits: list[float] | None = None
    scale: str | None = None
    label: str | None = None


class View(NamedTuple):
    x: AxisView = AxisView()
    y: AxisView = AxisView()

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """Read it from a product's settings."""
        x_axis = settings.get("x_axis") or {}
        y_axis = settings.get("y_axis") or {}
        return cls(AxisView(**x_axis), AxisView(**y_axis))


def apply_view(ax: Axes, view: View) -> None:
    """Set the limits, scales and labels. A vertical axis that lists cases keeps its rows."""
    lists_cases = ax.yaxis_inverted()
    _apply_to_axis(ax, "x", view.x)
    if not lists_cases:
        _apply_to_axis(ax, "y", view.y)
    if view.x.limits or view.y.limits:
        _keep_markers_whole(ax)
    if view.x.label is not None:
        ax.set_xlabel(view.x.label)
    if view.y.label is not None:
        ax.set_ylabel(view.y.label)


def _apply_to_axis(ax: Axes, side: Side, view: AxisView) -> None:
    if view.scale == "sqrt":
        _set_sqrt_scale(ax, side)
    elif view.scale == "log":
        _set_log_scale(ax, side, view.limits)
    elif view.scale:
        _set_scale(ax, side, view.scale)
    if view.limits:
        ax.set(**{f"{side}lim": view.limits})


def _keep_markers_whole(ax: Axes) -> None:
    """The frame would halve a marker that lies on a limit. A curve that goes beyond the limits is still cut."""
    left, right = sorted(ax.get_xlim())
    bottom, top = sorted(ax.get_ylim())
    for line in ax.lines:
        x, y = np.transpose(line.get_xydata())
        is_beyond = (x < left) | (x > right) | (y < bottom) | (y > top)
        if line.get_transform() == ax.transData and not is_beyond.any():
            line.set(clip_on=False, in_layout=False)


def _set_scale(ax: Axes, side: Side, scale: str, **options: Any) -> None:
    set_scale = ax.set_xscale if side == "x" else ax.set_yscale
    set_scale(scale, **options)


def _set_sqrt_scale(ax: Axes, side: Side) -> None:
    def forward(values: np.ndarray) -> np.ndarray:
        return np.sign(values) * np.sqrt(np.abs(values))

    def inverse(places: np.ndarray) -> np.ndarray:
        return places * np.abs(places)

    _set_scale(ax, side, "function", functions=(forward, inverse))
    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_label_text(f"{axis.get_label_text()} (square-root scale)")


def _set_log_scale(ax: Axes, side: Side, limits: list[float] | None) -> None:
    """An axis that must show 0 is linear up to the smallest other value."""
    low, high = limits or _range_shown(ax, side)
    if low > 0:
        _set_scale(ax, side, "log")
    else:
        _set_scale(ax, side, "symlog", linthresh=_smallest_positive(ax, side, high), linscale=0.4)
        ax.set(**{f"{side}lim": (low, None)})

    has_few_decades = low > 0 and high < 30 * low

    def minor_label(value: float, _: float) -> str:
        first_digit = f"{value:.0e}"[0]
        return f"{value:g}" if has_few_decades and first_digit in "235" else ""

    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(minor_label)


def _range_shown(ax: Axes, side: Side) -> tuple[float, float]:
    """Return the limits that the chart has set, or else the range of its data."""
    axis = ax.xaxis if side == "x" else ax.yaxis
    fits_the_data = ax.get_autoscalex_on() if side == "x" else ax.get_autoscaley_on()
    return axis.get_data_interval() if fits_the_data else axis.get_view_interval()


def _smallest_positive(ax: Axes, side: Side, high: float) -> float:
    drawn = [np.array([high])]
    for line in ax.lines:
        drawn.append(np.ravel(line.get_xdata() if side == "x" else line.get_ydata()))
    values = np.concatenate(drawn)
    return min(values[values > 0], default=1)
