"""The keys of the kind `outcomes`: how often each set of strategies survives."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.key_types import among
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.figure_keys import CURVE_KEYS
from spatialpgg.products.figure_subjects import Subjects


class Outcomes(Ensemble):
    kind: Literal["outcomes"]
    """How often each set of strategies survives the last round, with a 95% interval."""
    against: Annotated[str, among(lambda game: [*game.axes, "size", *graph_columns(game)])] | None = None
    """The horizontal axis; without one, each combination gets a row."""

    # Of its table and its chart. No parameter of the game may have one of these names.
    COLUMNS: ClassVar = ("survivors", "count", "seeds", "share", "low", "high", "place")
    FIGURE_KEYS: ClassVar = CURVE_KEYS

    def check(self) -> None:
        super().check()
        self.check_axes(against=self.against)

    @property
    def drawn_along(self) -> Sequence[str]:
        return [self.against] if self.against else []

    def figure_subjects(self) -> Subjects:
        return replace(super().figure_subjects(), of_strategies="survivors")

    def check_figure(self) -> None:
        super().check_figure()
        if not self.figure or self.against:
            return
        if self.figure.panels:
            raise ValueError("figure.panels: needs against; without it there is one panel, with a row for each case")
        for number, points in enumerate(self.figure.points or ()):
            if points.y:
                raise ValueError(f"figure.points[{number}].y: needs against; without it the vertical axis lists cases")
