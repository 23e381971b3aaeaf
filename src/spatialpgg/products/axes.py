"""The keys that set the axes of a figure."""

from typing import Annotated, Literal

from pydantic import Field

from spatialpgg.inputs.drawing import Text
from spatialpgg.inputs.validation import Keys
from spatialpgg.inputs.values import MOST_VALUE, NUMBER, WORD

Limit = Annotated[float, Field(ge=-1e3 * MOST_VALUE, le=1e3 * MOST_VALUE, allow_inf_nan=False), NUMBER]


class Axis(Keys):
    """Only the figure is drawn again when these change."""

    limits: Annotated[list[Limit], Field(min_length=2, max_length=2)] | None = None
    """The lowest and the highest value shown. By default they fit the data."""
    scale: Annotated[Literal["linear", "log", "sqrt"], WORD] | None = None
    """A `log` axis that must show 0 is linear up to its smallest other value."""
    label: Text | None = None
    """Its label, which may hold maths, as in `'$r/G$'`."""

    def check(self) -> None:
        if self.limits is None:
            return
        low, high = self.limits
        if low >= high:
            raise ValueError(f"limits: should rise (got {self.limits})")
        if low < 0 and self.scale in ("log", "sqrt"):
            raise ValueError(f"limits: a {self.scale} scale shows nothing below 0 (got {self.limits})")


class WithAxes(Keys):
    x_axis: Axis | None = None
    """The horizontal axis of its panels."""
    y_axis: Axis | None = None
    """The vertical axis of its panels. It has no effect where that axis lists the combinations."""
