"""The keys of the kind `curves`: observables against time or a parameter."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.key_types import among
from spatialpgg.games.observable_formulas import check_in_time
from spatialpgg.inputs.values import WORD
from spatialpgg.products.figure_keys import CURVE_KEYS
from spatialpgg.products.observable_means import ObservableMeans


class Curves(ObservableMeans):
    kind: Literal["curves"]
    """The mean of an observable over seeds, with its standard error."""
    against: Annotated[str, among(lambda game: ["time", *game.axes, "size", *graph_columns(game)])] = "time"
    """The horizontal axis, which may also be [a number of a graph](../docs/graphs.md#sweeping-a-graphs-numbers).

    Against a parameter, a run gives its settled mean, or its last value if it still drifts."""
    scale: Annotated[Literal["linear", "log"], WORD] = "linear"
    """The scale of that axis."""

    FIGURE_KEYS: ClassVar = CURVE_KEYS

    def check(self) -> None:
        super().check()
        self.check_axes(against=self.against)
        if self.against == "time":
            self._check_course_in_time()

    @property
    def drawn_along(self) -> Sequence[str]:
        return [self.against]

    def _check_course_in_time(self) -> None:
        advice = "set against to a parameter or to size"
        if self.average_from is not None:
            raise ValueError(f"average_from: a curve against time has a value for each round; {advice}")
        try:
            check_in_time(self.game, self.observable)
        except ValueError as error:
            raise ValueError(f"{error}; {advice}") from None

    @property
    def is_comparable(self) -> bool:
        return self.against != "time"
