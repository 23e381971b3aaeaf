"""The keys of the kind `heatmap`: an observable over a grid of two parameters."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from spatialpgg.games.graph_columns import graph_columns, varied_numbers
from spatialpgg.games.key_types import among
from spatialpgg.inputs.parsing import named
from spatialpgg.inputs.validation import Typed
from spatialpgg.inputs.values import is_several
from spatialpgg.model.game import Game
from spatialpgg.products.figure_keys import LAYOUT_KEYS, NAMING_KEYS
from spatialpgg.products.observable_means import ObservableMeans

AxisName = Annotated[str, among(lambda game: [*game.axes, *graph_columns(game)])]


class HeatMap(ObservableMeans):
    kind: Literal["heatmap"]
    """The mean of an observable over seeds at each point of a grid. The table has its standard error.

    A run gives its settled mean, or its last value if it still drifts."""
    across: AxisName | None = None
    """The parameter on the horizontal axis; by default the first that has several values."""
    up: AxisName | None = None
    """The one on the vertical axis; by default the other."""

    FIGURE_KEYS: ClassVar = (*LAYOUT_KEYS, *NAMING_KEYS, "series.show", "colour_map", "points")

    @classmethod
    def fill_in(cls, typed: Typed, game: Game) -> Typed:
        """Give the axes that are left out to the parameters with several values, in the order in which they stand."""
        chosen = [named(typed.get(key), [*game.axes, *graph_columns(game)]) for key in ("across", "up")]
        varied = []
        for name, value in typed.items():
            if name in game.axes and is_several(value):
                varied.append(name)
            elif name == "lattice" and isinstance(value, list):
                varied += varied_numbers(game, map(str, value))
        free = [name for name in varied if name not in chosen]
        left_out = [key for key in ("across", "up") if key not in typed]
        return typed | dict(zip(left_out, free, strict=False))

    def check(self) -> None:
        super().check()
        if not self.across or not self.up or self.across == self.up:
            raise ValueError("across: a heat map needs two parameters with a list each, one across and one up")
        self.check_axes(across=self.across, up=self.up)

    @property
    def plane(self) -> tuple[str, str]:
        """The parameters across and up."""
        assert self.across and self.up
        return self.across, self.up

    @property
    def drawn_along(self) -> Sequence[str]:
        return self.plane
