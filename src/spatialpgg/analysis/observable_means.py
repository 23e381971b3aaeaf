"""The means of observables over seeds, which curves and heat maps both show.

Each observable is a name or a formula, in its one spelling. A formula is worked out in each run, before any mean.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged, moves_in_step
from spatialpgg.analysis.ensemble import MEAN, WHY, of_each_run, over_seeds, with_why
from spatialpgg.analysis.formula_values import HiddenCycleError, for_means, mean_from, values_in_time
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.stationarity import Stationarity, assess, assess_averages, half_settled
from spatialpgg.games.observable_formulas import ObservableFormula, observable_formula
from spatialpgg.model.game import Game
from spatialpgg.model.run import SAMPLES_PER_STRIDE

MEANINGS = MEAN | {
    "observable": "what is averaged",
    "time": "round",
    "mean": "its mean over seeds",
    "drifting": "seeds that had not settled, and gave their last value, or their mean if the observable repeats",
    **WHY,
}
NO_VALUE = "{} has no value in any run; a strategy that it needs has died out, or it divides by zero."
HIDDEN_CYCLE = (
    "The recorded rounds miss part of a cycle in {}; "
    f"a formula that is not linear then needs runs of at most {SAMPLES_PER_STRIDE} rounds, which record them all."
)


class _RunValue(NamedTuple):
    """What one run gives to the mean over seeds."""

    mean: float
    drifting: bool = False
    why: str = NO_VALUE  # if it is NaN; {} stands for the observable


def means_in_time(game: Game, batches: Iterable[xr.Dataset], observables: Sequence[str]) -> pd.DataFrame:
    """Return a row for each combination, observable and sampled round."""
    runs = of_each_run(batches, partial(_time_series, game, observables))
    return over_seeds(game, runs, "mean", "observable", "time")


def final_means(
    game: Game, batches: Iterable[xr.Dataset], observables: Sequence[str], average_from: int | None = None
) -> pd.DataFrame:
    """Return a row for each combination and observable. If one has no value, the table has the column `why`.

    A run gives its mean from the round `average_from` on. Without that it gives its settled mean, or its last value.
    """
    runs = of_each_run(batches, partial(_final_values, game, observables, average_from))
    means = over_seeds(game, runs, "mean", "observable")
    drifting = runs.groupby([*game.conditions, "observable"], sort=False)["drifting"].sum()
    means = means.assign(drifting=drifting.to_numpy())
    if means["mean"].isna().any():
        return with_why(game, means, runs, "mean", "observable")
    return means


def mostly_drifting(means: pd.DataFrame) -> pd.Series:
    """Return for each row of `final_means` whether most of its runs had not settled."""
    settled = means["seeds"] - means["drifting"]
    return ~half_settled(settled, means["seeds"])


def _time_series(game: Game, observables: Sequence[str], run: xr.Dataset) -> pd.DataFrame:
    time = run["time"].to_numpy()
    tables = []
    for name in observables:
        formula = observable_formula(game, name)
        values = values_in_time(game, averaged(run) if formula.is_linear else run, formula)
        tables.append(pd.DataFrame({"observable": name, "time": time, "mean": values}))
    return pd.concat(tables)


def _final_values(game: Game, observables: Sequence[str], average_from: int | None, run: xr.Dataset) -> pd.DataFrame:
    if average_from is None:
        value_of = partial(_settled_value, game, run, outcomes(run).iloc[0])
    else:
        value_of = partial(_value_from, game, run, average_from)

    rows = []
    for name in observables:
        try:
            value = value_of(observable_formula(game, name))
        except HiddenCycleError:
            value = _RunValue(np.nan, why=HIDDEN_CYCLE)
        is_drifting = value.drifting and not np.isnan(value.mean)  # so these are among the seeds that count
        rows.append({"observable": name, "mean": value.mean, "drifting": is_drifting, "why": value.why.format(name)})
    return pd.DataFrame(rows)


def _value_from(game: Game, run: xr.Dataset, first_round: int, formula: ObservableFormula) -> _RunValue:
    """The user has said which rounds count, so the run is not tested for drift."""
    return _RunValue(mean_from(game, run, formula, first_round))


def _settled_value(game: Game, run: xr.Dataset, outcome: pd.Series, formula: ObservableFormula) -> _RunValue:
    last_round = run["time"].to_numpy()[-1]
    run_drifts = outcome["verdict"] == "drifting"
    survivors = strategies(outcome["survivors"])
    is_fixed = run_drifts and all(game.is_fixed(name, survivors) for name in formula.observables)
    if outcome["verdict"] == "absorbed" or is_fixed:
        return _RunValue(_last_value(game, run, formula))
    if formula.is_over_time:
        return _value_over_settled_rounds(game, run, formula, run_drifts)

    values = values_in_time(game, for_means(game, run, formula, last_round // 2), formula)
    if np.isnan(values).any():  # the test needs a series without gaps, so the run's own verdict has to do
        if np.isnan(outcome["burn_in"]):
            return _RunValue(_last_value(game, run, formula), drifting=True)
        return _RunValue(mean_from(game, run, formula, outcome["burn_in"]))
    assessed = _judged(run, values)
    drifts = run_drifts or assessed.verdict == "drifting"
    if drifts and not assessed.repeats:
        return _RunValue(_last_value(game, run, formula), drifting=True)
    return _RunValue(assessed.mean, drifts)


def _value_over_settled_rounds(game: Game, run: xr.Dataset, formula: ObservableFormula, run_drifts: bool) -> _RunValue:
    """A variance has no last value, so a run that drifts gives that over its second half."""
    second_half = run["time"].to_numpy()[-1] // 2
    averaged_run = averaged(run)
    burn_ins = []
    for name in formula.observables:
        series = game.series(averaged_run, name)
        burn_ins.append(second_half if np.isnan(series).any() else _judged(run, series).burn_in)
    drifts = run_drifts or bool(np.isnan(burn_ins).any())
    return _RunValue(mean_from(game, run, formula, second_half if drifts else max(burn_ins)), drifts)


def _last_value(game: Game, run: xr.Dataset, formula: ObservableFormula) -> float:
    last_sample = run.isel(time=[-1])
    if formula.is_over_time:
        return mean_from(game, last_sample, formula, last_sample["time"].item())
    return values_in_time(game, last_sample, formula).item()


def _judged(run: xr.Dataset, values: np.ndarray) -> Stationarity:
    judge = assess_averages if moves_in_step(run) else assess
    return judge(run["time"].to_numpy(), values)
