"""What a tournament needs to know of a run: the share of each strategy, at four moments."""

from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged, moves_in_step, without_lapses
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.stationarity import quarter_and_half
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game

Moment = Literal["first", "early", "late", "last"]
MOMENTS: dict[Moment, str] = {
    "first": "at the start",
    "early": "over the second quarter",
    "late": "over the second half",
    "last": "at the end",
}
DIGITS = 12  # a share may be a difference of means, whose rounding must not keep a dead strategy alive


def share_column(strategy: str, moment: Moment) -> str:
    return f"share_{strategy}_{moment}"


def share_meanings(game: Game) -> dict[str, str]:
    meanings = {}
    for name in game.strategies:
        for moment, in_words in MOMENTS.items():
            meanings[share_column(name, moment)] = f"share of {name} {in_words}"
    return meanings


def outcomes_with_shares(batch: xr.Dataset) -> pd.DataFrame:
    """Return the batch's outcomes, with its start and a column for each strategy and moment."""
    time = batch["time"].to_numpy()
    samples = _shares_over_time(batch)
    averages = _shares_over_time(averaged(batch))
    columns = {"start": batch.attrs["start"]}
    for name in samples:
        early, late = quarter_and_half(time, averages[name])
        last = samples[name][:, -1]
        if moves_in_step(batch):
            runs = zip(samples[name], averages[name], strict=True)
            last = np.array([without_lapses(time, sampled, average)[-1] for sampled, average in runs])
        columns[share_column(name, "first")] = samples[name][:, 0]
        columns[share_column(name, "early")] = early
        columns[share_column(name, "late")] = late
        columns[share_column(name, "last")] = last
    return outcomes(batch).assign(**columns)


def _shares_over_time(batch: xr.Dataset) -> dict[str, np.ndarray]:
    """Return each strategy's share over (run, time)."""
    game = game_of(batch.attrs)
    means = {name: game.series(batch, mean.observable) for name, mean in game.means.items() if mean.observable}
    shape = (-1, batch.sizes["time"])
    return {name: strategy.share(means).reshape(shape).round(DIGITS) for name, strategy in game.strategies.items()}
