"""The keys that `curves` and `heatmap` share. Both show means over seeds, from tables with the same columns."""

from collections.abc import Sequence
from typing import ClassVar

from spatialpgg.games.key_types import ObservableName, default_from
from spatialpgg.inputs.values import Several
from spatialpgg.products.ensemble import Ensemble


class ObservableMeans(Ensemble):
    observable: Several[ObservableName] = default_from(lambda game: list(game.shown_by_default))
    """One panel each. A game of your own has the names of its strategies and traits, and `bonds`.
    Its default is the share of each strategy, or with two only that of the one that does not defect."""

    COLUMNS: ClassVar = ("observable", "mean", "error", "seeds", "drifting")

    @property
    def is_comparable(self) -> bool:
        return True

    @property
    def observables(self) -> Sequence[str]:
        return self.observable
