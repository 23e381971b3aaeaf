"""The keys that `curves` and `heatmap` share. Both show means over seeds, from tables with the same columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from spatialpgg.games.key_types import ObservableName, default_from
from spatialpgg.games.observable_formulas import check_window, needs_payoffs
from spatialpgg.inputs.values import Round, Several
from spatialpgg.products.conditions import Condition
from spatialpgg.products.ensemble import Ensemble
from spatialpgg.runs.jobs import ReplicatesJob


class ObservableMeans(Ensemble):
    observable: Several[ObservableName] = default_from(lambda game: list(game.shown_by_default))
    """[What is measured](../docs/observables.md): names such as `C` or `payoff`, or formulas such as `C + D` or
    `N * var(C)`. For a game of your own the default is the share of each strategy, or with two only that of the one
    that does not defect."""
    average_from: Round | None = None
    """Each run gives its mean from this round to its last, in place of its settled mean."""

    COLUMNS: ClassVar = ("observable", "mean", "error", "seeds", "drifting")

    @property
    def is_comparable(self) -> bool:
        return True

    @property
    def observables(self) -> Sequence[str]:
        return self.observable

    def simulations(self, seed: int) -> Mapping[str, ReplicatesJob]:
        payoffs = needs_payoffs(self.game, self.observable)
        return {folder: replace(job, payoffs=payoffs) for folder, job in super().simulations(seed).items()}

    def check_condition(self, condition: Condition) -> None:
        super().check_condition(condition)
        if self.average_from is not None:
            check_window(condition.game, condition.choices, self.observable, self.average_from, condition.rounds)
