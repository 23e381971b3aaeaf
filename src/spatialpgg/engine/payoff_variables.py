"""The variables of a run file that hold payoffs, and the way back from them.

After the game's own series, such a run keeps one for each kind of player: what all of that kind earn, per site.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from spatialpgg.engine.datasets import from_variable, shared_samples, to_variable
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.model.run import AVERAGED, Run


def with_payoffs(dataset: xr.Dataset, run: Run, partial: PartialRun) -> xr.Dataset:
    """Return the game's dataset with the earnings, and the mean payoffs that follow from them."""
    variables = _payoff_variables(run, partial.series, dataset)
    if partial.averages is not None:
        held = [name for name in run.game.series_held if AVERAGED + name in dataset]
        averaged = dataset.assign({name: dataset[AVERAGED + name] for name in held})
        for name, variable in _payoff_variables(run, partial.averages, averaged).items():
            variable.attrs["long_name"] += ", averaged over all rounds since the time before"
            variables[AVERAGED + name] = variable
    return dataset.assign(variables)


def taken_up(shorter: xr.Dataset, run: Run) -> PartialRun:
    """Do as the game's `from_dataset` does, for a run with payoffs."""
    partial = run.game.from_dataset(shorter, replace(run, payoffs=False))
    partial.series = _with_earnings(partial.series, _read(shorter, run, "")[..., : shared_samples(shorter, run)])
    if partial.averages is not None:
        has_averages = any(AVERAGED + name in shorter for name in run.earnings)  # else it has recorded every round
        partial.averages = _with_earnings(partial.averages, _read(shorter, run, AVERAGED if has_averages else ""))
    return partial


def _payoff_variables(run: Run, series: np.ndarray, with_shares: xr.Dataset) -> dict[str, xr.Variable]:
    """`series` is over (point, seed, observable, time). A mean payoff is NaN while there is no such player."""
    game = run.game
    variables = {}
    earnings = {}
    shares = {}
    for place, (kind, (share, _)) in enumerate(game.players.items(), start=-len(game.players)):
        earnings[kind] = series[:, :, place]
        shares[kind] = game.series(with_shares, share).reshape(earnings[kind].shape)
        meaning = f"payoff of all players {kind} together, per site"
        variables[run.earnings[place]] = to_variable(run, earnings[kind], ("time",), meaning)

    for name, payoff in game.payoffs.items():
        earned = sum(earnings[kind] for kind in payoff.earners)
        held = sum(shares[kind] for kind in payoff.earners)
        mean = np.divide(earned, held, out=np.full(np.shape(earned), np.nan), where=held > 0)
        variables[name] = to_variable(run, mean, ("time",), payoff.meaning)

    if game.identity:  # so that one which is taken out of the dataset can still be plotted
        for variable in variables.values():
            variable.attrs |= {**game.identity, "lattice": run.lattice}
    return variables


def _read(dataset: xr.Dataset, run: Run, prefix: str) -> np.ndarray:
    return np.stack([from_variable(run, dataset[prefix + name]) for name in run.earnings], axis=2)


def _with_earnings(series: np.ndarray, earnings: np.ndarray) -> np.ndarray:
    """Add the earnings after the other series. They may end at an earlier time."""
    samples_to_come = series.shape[-1] - earnings.shape[-1]
    return np.concatenate([series, np.pad(earnings, [(0, 0), (0, 0), (0, 0), (0, samples_to_come)])], axis=2)
