"""The keys of the kind `outcomes`: how often each set of strategies survives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from spatialpgg.games.graph_columns import graph_columns
from spatialpgg.games.key_types import among
from spatialpgg.inputs.values import WORD, Several
from spatialpgg.model.one_player_names import invasion_in, is_one_player
from spatialpgg.products import reserved_names
from spatialpgg.products.base import Settings
from spatialpgg.products.conditions import Condition
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.products.figure_keys import CURVE_KEYS
from spatialpgg.products.figure_subjects import Subjects

OF_FIXATION = ("probability", "time")
# Only a product with the start `one` has these, so only there can no parameter have their names.
FIXATION_COLUMNS = ("mean", "error", "unfinished", "time", "time_low", "time_high", "seeds_in_block")


class Outcomes(Ensemble):
    kind: Literal["outcomes"]
    """How often each set of strategies survives the last round, with a 95% interval.
    With `start: one C` that is the [fixation probability](../docs/fixation.md)."""
    against: Annotated[str, among(lambda game: [*game.axes, "size", *graph_columns(game)])] | None = None
    """The horizontal axis; without one, each combination gets a row."""
    observable: Several[Annotated[Literal["probability", "time"], WORD]] | None = None
    """With the start `one`, which of the two its chart shows of the mutant's fixation; both if left out."""

    # Of its table and its chart. No parameter of the game may have one of these names.
    COLUMNS: ClassVar = ("survivors", "count", "seeds", "share", "low", "high", "place")
    FIGURE_KEYS: ClassVar = CURVE_KEYS

    def check(self) -> None:
        super().check()
        self.check_axes(against=self.against)

    @property
    def is_of_fixation(self) -> bool:
        """Whether its runs start from a single mutant. Then all of them do."""
        starts = [start for setting in (self, *(self.cases or ())) for start in setting.start or ()]
        return any(map(is_one_player, starts))

    @property
    def plays_in_blocks(self) -> bool:
        return self.is_of_fixation

    @property
    def is_comparable(self) -> bool:
        return self.is_of_fixation

    @property
    def observables(self) -> Sequence[str]:
        return OF_FIXATION if self.is_of_fixation else super().observables

    def further_row_labels(self, condition: Condition) -> dict[str, Sequence[str]]:
        if not self.is_of_fixation:
            return {}
        return {"survivors": invasion_in(condition.start, list(self.game.players))}

    def count_rows_at(self, picked: Mapping[str, str | float]) -> int:
        return super().count_rows_at({"observable": "probability", **picked})

    def check_setting(self, setting: Settings) -> None:
        super().check_setting(setting)
        if self.is_of_fixation:
            self._check_fixation(setting)
        elif self.observable:
            raise ValueError("observable: needs a single mutant, as in `start: one C`; else the chart shows the shares")

    def _check_fixation(self, setting: Settings) -> None:
        for start in setting["start"]:
            if not is_one_player(start):
                raise ValueError(f"start: a single mutant has a table of its own; give {start} another product")
        if setting["snapshots"]:
            raise ValueError("snapshots: runs from a single mutant keep only how they ended; use the kind snapshots")
        for name in self.game.axes:
            if name in reserved_names.of_columns(FIXATION_COLUMNS, self.kind):
                raise ValueError(f"start: the table of a single mutant needs the name {name}; rename that parameter")

    @property
    def drawn_along(self) -> Sequence[str]:
        return [self.against] if self.against else []

    def figure_subjects(self) -> Subjects:
        subjects = super().figure_subjects()
        if not self.is_of_fixation:
            return replace(subjects, of_strategies="survivors")
        values = {column: held for column, held in subjects.values.items() if column != "survivors"}
        return replace(subjects, values=values)  # its chart is about the mutant alone

    def check_figure(self) -> None:
        super().check_figure()
        if not self.figure or self.against:
            return
        if self.figure.panels:
            raise ValueError("figure.panels: needs against; without it there is one panel, with a row for each case")
        for number, points in enumerate(self.figure.points or ()):
            if points.y:
                raise ValueError(f"figure.points[{number}].y: needs against; without it the vertical axis lists cases")
