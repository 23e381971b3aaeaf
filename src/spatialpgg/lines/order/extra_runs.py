"""The close look: extra runs around each line whose order is still open. They move no line.

See "The close look" in docs/methods.md.
"""

import pandas as pd

from spatialpgg.lines.batches import Batch, Steps
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.by_density import FEWEST_SETTLED
from spatialpgg.lines.order.by_hysteresis import FEWEST_HELD
from spatialpgg.lines.order.decision import order_of
from spatialpgg.lines.order.mixture import (
    WIDER,
    Vanishing,
    mixture_densities,
    mixture_start,
    values_around,
    vanishing_at,
)
from spatialpgg.lines.placed import placed_lines
from spatialpgg.lines.scan_plan import LEAST_SIZE_OF_MIXTURE, ScanPlan, Stage
from spatialpgg.model.game import Game


def look_closely(game: Game, plan: ScanPlan, column: pd.DataFrame) -> Steps[list[Batch]]:
    """Play extra batches around the lines whose order is open, and return them. `column` has all outcomes so far."""
    if plan.stages[-1].size < LEAST_SIZE_OF_MIXTURE:
        return []
    look = _CloseLook(game, plan, column)
    for placed in placed_lines(game, column, plan.axis):
        vanishing = vanishing_at(game, placed.of_scan)
        if vanishing is not None and placed.order.order == "undecided":
            yield from look.at(placed.of_scan, vanishing)
    return look.batches


class _CloseLook:
    def __init__(self, game: Game, plan: ScanPlan, column: pd.DataFrame) -> None:
        self.game = game
        self.plan = plan
        self.column = column  # the outcomes of the scan, and of the extra runs so far
        self.batches: list[Batch] = []

    def at(self, line: Line, vanishing: Vanishing) -> Steps[None]:
        """Take each of the four steps that could help, for as long as the line's order is undecided."""
        stage = self.plan.stages[-1]
        side = vanishing.side
        mixture = mixture_start(self.game, vanishing.are_defectors)

        yield from self._play_if_undecided(line, side, stage, mixture)

        # A slab can only lose where the mixture has settled at the line itself, or beyond it.
        distances = side * (self._settled_values(line) - line.position)
        if (distances < line.error).sum() >= FEWEST_HELD and not self.game.is_on_graph:
            yield from self._play_if_undecided(line, side, stage, "slab")

        if len(self._settled_values(line)) < FEWEST_SETTLED:
            yield from self._play_if_undecided(line, side, stage, mixture, WIDER)

        if self.plan.most_rounds > stage.rounds:
            longer = stage._replace(rounds=min(self.plan.most_rounds, 2 * stage.rounds))
            yield from self._play_if_undecided(line, side, longer, mixture)

    def _settled_values(self, line: Line) -> pd.Index:
        return mixture_densities(self.game, line, self.column, self.plan.axis)["held"].dropna().index

    def _play_if_undecided(self, line: Line, side: int, stage: Stage, start: str, widening: int = 1) -> Steps[None]:
        axis = self.plan.axis
        if order_of(self.game, line, self.column, axis).order != "undecided":
            return
        batch = Batch(stage, values_around(self.game.parameters[axis], line, side, widening), start)
        self.batches.append(batch)
        outcomes = yield [batch]
        self.column = pd.concat([self.column, outcomes.assign(stage=-1, start=start)], ignore_index=True)
