"""The keys under `figure`, which change nothing but a product's figures. `spatialpgg.plot.design` draws by them."""

from collections.abc import Callable, Collection, Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from spatialpgg.inputs.drawing import Colour, ColourMap, Height, Line, Marker, Text, Width
from spatialpgg.inputs.validation import Keys, Typed
from spatialpgg.inputs.values import LISTED, ONE_OR_MORE, WORD, Several
from spatialpgg.products.axes import Limit
from spatialpgg.products.figure_subjects import Selector, Subjects

# Which keys a kind takes. Those of an entry of `series` are written with a point.
LAYOUT_KEYS = ("width", "height", "title", "caption", "legend")
NAMING_KEYS = ("series", "series.of", "series.label")
LOOK_KEYS = ("series.colour", "series.marker", "series.line")
CURVE_KEYS = (*LAYOUT_KEYS, *NAMING_KEYS, *LOOK_KEYS, "series.show", "panels", "points")

ONE_PANEL = "one"

Coordinates = Annotated[list[Limit], Field(min_length=1, max_length=1000), LISTED]
LegendPlace = Literal[
    "below",
    "inside",
    "none",
    "upper left",
    "upper center",
    "upper right",
    "center left",
    "center",
    "center right",
    "lower left",
    "lower center",
    "lower right",
]


class Drawn(Keys):
    """What `Series` and `Points` share."""

    of: Selector | None = None
    label: Text | None = None
    colour: Colour | None = None
    """A name such as `navy`, or `'#0b3f8c'` in quotes."""
    marker: Marker | None = None
    """`circle`, `square`, `diamond`, `triangle`, `triangle_down`, `plus`, `cross`, `star`, `dot` or `none`."""
    line: Line | None = None
    """The line that joins its points."""

    @classmethod
    def read(cls, typed: Typed, build: Callable[[Typed], Self], context: Any) -> Self:
        if "colour" in typed and typed["colour"] is None:
            raise ValueError("colour: has no value; a # begins a comment, so put quotes around it, as in '#0b3f8c'")
        return super().read(typed, build, context)


class Series(Drawn):
    """A name and a look of your own. Several entries may hold for one curve, and their labels are then joined."""

    of: Selector | None = None
    """What it holds for: a word such as `C` or `moore`, or values as in `{size: 100}`. Without it, for all curves."""
    label: Text | None = None
    """What that is called in the legend, above a panel or beside a colour bar."""
    show: bool | None = None
    """With `false` it is left out of the figure."""

    @classmethod
    def read(cls, typed: Typed, build: Callable[[Typed], Self], context: Any) -> Self:
        if "fill" in typed:
            raise ValueError(
                "fill: only points have it, since an open marker means a run that had not settled; "
                "marker: cross or dot leaves the curve below it visible"
            )
        return super().read(typed, build, context)

    def check(self) -> None:
        if self.show is False and not self.of:
            raise ValueError("of: is missing; without it every curve would be left out")


class Points(Drawn):
    """Numbers from elsewhere, which are only drawn. With only `x` or only `y`, each is a line across the panel."""

    of: Selector | None = None
    """The curve that they belong to, as in a series. They go into its panel, and take its colour."""
    label: Text | None = None
    """Their name in the legend."""
    x: Coordinates | None = None
    """Their values on the horizontal axis."""
    y: Coordinates | None = None
    """Those on the vertical one."""
    x_error: Coordinates | None = None
    """One error for all, or one for each."""
    y_error: Coordinates | None = None
    """The same for `y`."""
    fill: Colour | None = None
    """The colour inside a marker; `none` leaves it open."""

    def check(self) -> None:
        if not self.x and not self.y:
            raise ValueError("x: is missing; give x, y or both")
        if self.x and self.y and len(self.x) != len(self.y):
            raise ValueError(f"y: has {len(self.y)} values, and x has {len(self.x)}")
        if not self.x or not self.y:
            for key in ("x_error", "y_error", "marker", "fill"):
                if getattr(self, key):
                    raise ValueError(f"{key}: only points have it, so give both x and y")
            return
        for key, errors in (("x_error", self.x_error), ("y_error", self.y_error)):
            if errors and len(errors) not in (1, len(self.x)):
                raise ValueError(f"{key}: should be one value, or one for each of the {len(self.x)} points")
            if errors and min(errors) < 0:
                raise ValueError(f"{key}: should not be negative")


class FigureKeys(Keys):
    """[Figures for a journal](../docs/figures.md) says which kinds take each. Only the figure is drawn again."""

    width: Width | None = None
    """The exact width of the PDF, such as `8.6 cm`, `3.4 in` or `246 pt`. The fonts keep their size."""
    height: Height | None = None
    """Its height. By default that follows from the width and the panels."""
    title: Text | None = None
    """Stands above the figure. This and every label may hold maths, as in `'$r/G$'`."""
    caption: bool | None = None
    """With `false`, the settings and the notes below the figure are left out."""
    legend: Annotated[LegendPlace, WORD] | None = None
    """`below` (if left out), `none`, a place in the first panel such as `upper left`, `center right` or
    `lower center`, or `inside` for the one of these where it hides the least."""
    panels: Several[str] | None = None
    """`one` draws all curves together. Else it names what gets a panel each, such as `lattice` or `observable`."""
    colour_map: ColourMap | None = None
    """The colours of a map or a trait, by matplotlib's name; `viridis` if left out."""
    series: Annotated[list[Series], Field(min_length=1, max_length=100), ONE_OR_MORE] | None = None
    """Names, colours, markers and lines of your own."""
    points: Annotated[list[Points], Field(min_length=1, max_length=100), ONE_OR_MORE] | None = None
    """Published points and lines."""

    def check_are_among(self, taken: Collection[str], kind: str) -> None:
        """Refuse a key that would have no effect on this kind of product."""
        for place, key in self._given_keys():
            if key not in taken:
                raise ValueError(f"{place}: does not apply to {kind}")

    def _given_keys(self) -> Iterator[tuple[str, str]]:
        """Yield the path of each, and its name in a list such as `CURVE_KEYS`."""
        for key in self.model_dump(exclude_none=True):
            yield key, key
        for number, series in enumerate(self.series or ()):
            for key in series.model_dump(exclude_none=True):
                yield f"series[{number}].{key}", f"series.{key}"

    def resolved(self, subjects: Subjects) -> dict[str, Any]:
        """Return them as a figure's job gets them, with `of` and `panels` spelled as the table does it.

        Raises a ValueError if they name something that the figure does not show.
        """
        keys = self.model_dump(exclude_none=True)
        for key in ("series", "points"):
            for number, entry in enumerate(keys.get(key, ())):
                try:
                    entry["of"] = subjects.selected_by(entry.get("of", {}))
                except ValueError as error:
                    raise ValueError(f"{key}[{number}].of: {error}") from None
        if self.panels:
            keys["panels"] = _panel_columns(self.panels, subjects)
        return keys


def _panel_columns(typed: list[str], subjects: Subjects) -> list[str]:
    if [word.strip().lower() for word in typed] == [ONE_PANEL]:
        return [ONE_PANEL]
    try:
        return [subjects.column_named(word) for word in typed]
    except ValueError as error:
        raise ValueError(f"panels: should be {ONE_PANEL}, or {error}") from None
