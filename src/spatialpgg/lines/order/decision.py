"""Pick the test of order that suits a line."""

import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.column import is_by_contests, last_stage
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.by_contests import order_by_contests
from spatialpgg.lines.order.by_density import order_by_density
from spatialpgg.lines.order.by_front import order_by_front
from spatialpgg.lines.order.by_hysteresis import order_by_hysteresis
from spatialpgg.lines.order.mixture import mixture_densities
from spatialpgg.lines.order.verdict import OrderVerdict
from spatialpgg.model.game import Game


def order_of(game: Game, line: Line, column: pd.DataFrame, axis: str) -> OrderVerdict:
    """Return a line's order. `column` has the outcomes of all stages, and of the close look if there was one."""
    if is_by_contests(column):
        return order_by_contests(game, line, column, axis)

    mixture = mixture_densities(game, line, column, axis)
    verdict = order_by_hysteresis(mixture)
    if verdict is not None:
        return verdict

    below = strategies(line.below)
    above = strategies(line.above)
    if len(below ^ above) == 1:
        runs_of_scan = column[column["stage"] >= 0]
        return order_by_density(game, line, runs_of_scan, mixture.dropna(subset="held"), axis)
    are_pure = len(below) == len(above) == 1
    if are_pure and game.sides.defectors in (line.below, line.above):
        return order_by_front(game, line, last_stage(column), axis)
    return OrderVerdict("undecided", "we have no test for a line between these two phases")
