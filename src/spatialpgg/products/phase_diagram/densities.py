"""The share of cooperators along one column of a phase diagram."""

import pandas as pd

from spatialpgg.analysis.outcomes import with_known_share
from spatialpgg.analysis.phases import sides_of
from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.model.game import Game


def column_density(game: Game, runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Return at each value the mean over seeds, from the latest stage in which at least half have `settled`.

    Where no stage has, it is the latest stage's best guess.
    """
    share = game.sides.share
    runs = with_known_share(game, runs[runs["stage"] > 0])
    groups = runs.assign(guess=_guessed_share(game, runs)).groupby([axis, "stage"])
    stages = groups.agg(
        mean=(share, "mean"),
        known=(share, "count"),
        guess=("guess", "mean"),
        size=("size", "max"),
        rounds=("rounds", "max"),
        seeds=("seed", "size"),
    )
    stages["settled"] = half_settled(stages["known"], stages["seeds"])
    stages[share] = stages["mean"].where(stages["settled"], stages["guess"])
    best = stages.sort_values([axis, "settled", "stage"]).groupby(axis).tail(1)
    return best.droplevel("stage")[[share, "settled", "size", "rounds", "seeds"]]


def _guessed_share(game: Game, runs: pd.DataFrame) -> pd.Series:
    """A front counts as the side that advances, and a mixture with the mean of its second half.

    The tables of releases up to 0.2.0 lack that mean.
    """
    is_one_side = {phase: len(sides_of(game, phase)) == 1 for phase in runs["phase"].unique()}
    share_if_one_side = (runs["phase"] != game.sides.defectors).astype(float)
    second_half = runs.get(f"{game.sides.share}_late")
    return share_if_one_side.where(runs["phase"].map(is_one_side), second_half)
