"""The order of a line that contests have found. See "From points to lines" in docs/phases.md."""

from dataclasses import replace

import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.lines.contest.shares import share_column
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.by_density import order_by_density
from spatialpgg.lines.order.mixture import no_mixture_densities
from spatialpgg.lines.order.verdict import NEARLY_GONE, OrderVerdict
from spatialpgg.model.contest_names import alone
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.model.game import Game


def order_by_contests(game: Game, line: Line, column: pd.DataFrame, axis: str) -> OrderVerdict:
    """Two phases exchange stability if each lasts alone beyond the line. Else a strategy's density has to vanish."""
    if UNRESOLVED in (line.below, line.above):
        return OrderVerdict("undecided", "this is the edge of an unresolved region")
    verdicts = column[column["stage"] > 0]
    runs = column[column["stage"] == 0]
    ((low, high),) = line.brackets

    phases_in_gap = verdicts.loc[verdicts[axis].between(low, high, inclusive="neither"), "phase"]
    is_third_phase = ~phases_in_gap.isin([line.below, line.above])
    if is_third_phase.sum() > len(phases_in_gap) / 4:
        return OrderVerdict("undecided", "there may be a third phase, too thin to resolve")

    winner_below, winner_above = line.winners
    below = strategies(winner_below)
    above = strategies(winner_above)
    lower_lasts_above = _lasts_alone(game, runs[runs[axis] == high], below, rival=above)
    upper_lasts_below = _lasts_alone(game, runs[runs[axis] == low], above, rival=below)
    is_nested = below < above or above < below
    are_nested_mixtures = is_nested and len(below | above) > 2
    if lower_lasts_above and upper_lasts_below and not are_nested_mixtures:
        evidence = "both phases last alone on both sides of the line, and the contest changes sides"
        return OrderVerdict("discontinuous", evidence)

    if len(below ^ above) != 1:
        evidence = "the phases differ in several strategies, and one does not last beyond the line"
        return OrderVerdict("undecided", evidence)
    between_winners = replace(line, below=winner_below, above=winner_above)
    as_settled = _with_late_shares_as_means(game, verdicts, axis)
    return order_by_density(game, between_winners, as_settled, no_mixture_densities(), axis)


def _lasts_alone(game: Game, runs: pd.DataFrame, members: frozenset[str], rival: frozenset[str]) -> bool:
    """Whether a phase keeps all its strategies in every seed, and more than a trace of those that the rival lacks."""
    start = alone(tuple(name for name in game.strategies if name in members))
    runs_alone = runs[runs["start"] == start]
    if runs_alone.empty:
        return False
    keeps_all = all(strategies(survivors) == members for survivors in runs_alone["survivors"])
    telling = (members - rival) or members
    least_share = runs_alone[[share_column(name, "late") for name in telling]].min(axis=1)
    return keeps_all and bool((least_share > NEARLY_GONE).all())


def _with_late_shares_as_means(game: Game, verdicts: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Return the verdicts in the form of settled outcomes.

    A slow mixture seldom passes for stationary, so its second half counts, and the seeds give the error.
    """
    defectors = game.sides.defectors
    means = {}
    for name, strategy in game.strategies.items():
        if name != defectors and len(strategy.weights) == 1:  # so one of the game's means is its share
            (mean,) = strategy.weights
            means[mean] = verdicts[share_column(name, "late")]
    means[game.sides.share] = 1 - verdicts[share_column(defectors, "late")]
    runs = verdicts.assign(**means, phase=verdicts["winner"], verdict="stationary")
    spreads = runs.groupby([axis, "phase"])[list(means)].transform("std").fillna(1)
    return runs.assign(**{f"{name}_error": spreads[name] for name in means})
