"""The means of observables over seeds, which curves and heat maps both show."""

from collections.abc import Iterable, Sequence
from functools import partial

import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged, moves_in_step
from spatialpgg.analysis.ensemble import MEAN, of_each_run, over_seeds
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.stationarity import assess, assess_averages, half_settled
from spatialpgg.model.game import Game

MEANINGS = MEAN | {
    "observable": "what is averaged",
    "time": "round",
    "mean": "its mean over seeds",
    "drifting": "seeds that had not settled, and gave their last value, or their mean if the observable repeats",
}


def means_in_time(game: Game, batches: Iterable[xr.Dataset], observables: Sequence[str]) -> pd.DataFrame:
    """Return a row for each combination, observable and sampled round."""
    runs = of_each_run(batches, partial(_time_series, game, observables))
    return over_seeds(game, runs, "mean", "observable", "time")


def final_means(game: Game, batches: Iterable[xr.Dataset], observables: Sequence[str]) -> pd.DataFrame:
    """Return a row for each combination and observable. A run gives its settled mean, or else its last value."""
    runs = of_each_run(batches, partial(_final_values, game, observables))
    means = over_seeds(game, runs, "mean", "observable")
    drifting = runs.groupby([*game.conditions, "observable"], sort=False)["drifting"].sum()
    return means.assign(drifting=drifting.to_numpy())


def mostly_drifting(means: pd.DataFrame) -> pd.Series:
    """Return for each row of `final_means` whether most of its runs had not settled."""
    settled = means["seeds"] - means["drifting"]
    return ~half_settled(settled, means["seeds"])


def _time_series(game: Game, observables: Sequence[str], run: xr.Dataset) -> pd.DataFrame:
    time = run["time"].to_numpy()
    averaged_run = averaged(run)
    tables = []
    for name in observables:
        tables.append(pd.DataFrame({"observable": name, "time": time, "mean": game.series(averaged_run, name)}))
    return pd.concat(tables)


def _final_values(game: Game, observables: Sequence[str], run: xr.Dataset) -> pd.DataFrame:
    outcome = outcomes(run).iloc[0]
    run_drifts = outcome["verdict"] == "drifting"
    averaged_run = averaged(run)
    judge = assess_averages if moves_in_step(run) else assess

    rows = []
    for name in observables:
        last_value = game.series(run, name)[-1]
        is_fixed = run_drifts and game.is_fixed(name, strategies(outcome["survivors"]))
        if outcome["verdict"] == "absorbed" or is_fixed:
            rows.append({"observable": name, "mean": last_value, "drifting": False})
            continue
        assessed = judge(run["time"].to_numpy(), game.series(averaged_run, name))
        drifts = run_drifts or assessed.verdict == "drifting"
        value = last_value if drifts and not assessed.repeats else assessed.mean
        rows.append({"observable": name, "mean": value, "drifting": drifts})
    return pd.DataFrame(rows)
