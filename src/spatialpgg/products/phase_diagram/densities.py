"""The share of cooperators along one column of a phase diagram."""

import pandas as pd

from spatialpgg.analysis.outcomes import with_known_share
from spatialpgg.analysis.phases import sides_of
from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.model.game import Game


def column_density(game: Game, runs: pd.DataFrame, axis: str) -> pd.DataFrame:
    """By value: the mean over seeds in the latest stage in which at least half have `settled`.

    Where none has, it is the latest stage's best guess. A front then counts as the side that advances, and a mixture
    with the mean of its second half, which the tables of releases up to 0.2.0 lack.
    """
    share, runs = game.sides.share, with_known_share(game, runs[runs["stage"] > 0])
    sides = runs["phase"].map({phase: sides_of(game, phase) for phase in runs["phase"].unique()})
    pure = (runs["phase"] != game.sides.defectors).astype(float)
    runs = runs.assign(guess=pure.where(sides.map(len) == 1, runs.get(f"{share}_late")))
    stages = runs.groupby([axis, "stage"]).agg(
        mean=(share, "mean"), known=(share, "count"), guess=("guess", "mean"), size=("size", "max"),
        rounds=("rounds", "max"), seeds=("seed", "size"),
    )  # fmt: skip
    stages["settled"] = half_settled(stages["known"], stages["seeds"])
    stages[share] = stages["mean"].where(stages["settled"], stages["guess"])
    best = stages.sort_values([axis, "settled", "stage"]).groupby(axis).tail(1)
    return best.droplevel("stage")[[share, "settled", "size", "rounds", "seeds"]]
