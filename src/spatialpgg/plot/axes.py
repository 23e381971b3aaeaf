"""The limits and scales that a study asks for."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

BESIDE = "beside"
SIDE_PANELS = (BESIDE, "<colorbar>")  # the labels of Axes that those keys are not meant for


def set_axes(axes: Iterable[Axes], settings: Mapping[str, Any]) -> None:
    """`settings` are a product's, with or without `x_axis` and `y_axis`. An axis that lists cases stays as it is."""
    for ax in axes:
        for side in "x" if ax.yaxis_inverted() else "xy":
            wanted = settings.get(f"{side}_axis") or {}
            if wanted.get("scale"):
                _set_scale(ax, side, wanted["scale"], wanted.get("limits"))
            if wanted.get("limits"):
                ax.set(**{f"{side}lim": wanted["limits"]})


def _set_scale(ax: Axes, side: str, scale: str, limits: list[float] | None) -> None:
    axis, set_scale = getattr(ax, f"{side}axis"), getattr(ax, f"set_{side}scale")
    fitted = getattr(ax, f"get_autoscale{side}_on")()
    low, high = limits or (axis.get_data_interval() if fitted else axis.get_view_interval())
    if scale == "sqrt":
        set_scale("function", functions=(lambda x: np.sign(x) * np.sqrt(np.abs(x)), lambda x: x * np.abs(x)))
        axis.set_label_text(f"{axis.get_label_text()} (square-root scale)")
    elif scale == "log" and not low > 0:
        drawn = np.concatenate([[high], *(np.ravel(getattr(line, f"get_{side}data")()) for line in ax.lines)])
        set_scale("symlog", linthresh=min(drawn[drawn > 0], default=1), linscale=0.4)
        ax.set(**{f"{side}lim": (low, None)})
    else:
        set_scale(scale)
    if scale == "log":
        few_decades = low > 0 and high < 30 * low
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(lambda value, _: f"{value:g}" if few_decades and f"{value:.0e}"[0] in "235" else "")
