"""How each run of a batch ended: who survives, whether it settled, and the phase that it points to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged, moves_in_step, without_lapses
from spatialpgg.analysis.ensemble import batch_dims
from spatialpgg.analysis.front import Front, measure_front
from spatialpgg.analysis.phases import Shares, phase_name, phase_of_slab, present_at, strategies
from spatialpgg.analysis.stationarity import Stationarity, assess, assess_averages, quarter_and_half
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.run import SEED_MEANING

ALWAYS_ZERO = Stationarity("stationary", burn_in=0, mean=0.0, error=0.0)


def meanings(game: Game) -> dict[str, str]:
    """Return the columns of `outcomes`, with their meanings."""
    share = game.sides.share
    share_in_words = game.means[share].meaning
    columns = {name: game.conditions[name] for name in game.axes}
    columns |= {
        "seed": SEED_MEANING,
        "size": game.conditions["size"],
        "rounds": "length of the run",
        "survivors": "strategies present after the last round",
        "phase": "the survivors; the side of a lasting front that advances; or the majority when defectors died out",
        "phase_halfway": "the same after half the rounds",
        "verdict": "absorbed, stationary or drifting",
        "burn_in": "rounds left out of the mean",
        "correlation_time": f"integrated autocorrelation time of {share}, in rounds",
    }
    for name, mean in game.means.items():
        columns[name] = f"settled {mean.meaning}"
        columns[f"{name}_error"] = "its standard error"
    columns |= {
        f"{share}_early": f"{share_in_words} over the second quarter of the rounds, settled or not",
        f"{share}_late": f"{share_in_words} over the second half of the rounds, settled or not",
        f"{share}_last": f"{share_in_words} after the last round",
        "front_life": "last round with a column of cooperators and a column of defectors",
        "front_velocity": "sites per round by which the cooperators advance",
        "front_widening": "bonds across the front late in its life, over those early in it",
    }
    return columns


def outcomes(batch: xr.Dataset) -> pd.DataFrame:
    """Return one row for each run, with the columns that `meanings` lists."""
    return pd.DataFrame([_outcome(history) for history in _histories(batch)])


def survivors_of(batch: xr.Dataset) -> pd.DataFrame:
    """Return only the column `survivors` of `outcomes`, which needs no test of stationarity."""
    last_present = [present_at(run.shares_in(run.sampled), -1) for run in _histories(batch)]
    return pd.DataFrame({"survivors": [phase_name(present) for present in last_present]})


def with_known_share(game: Game, runs: pd.DataFrame) -> pd.DataFrame:
    """Return outcomes in which the others' share is 1 wherever the defectors are dead, even if the run drifts."""
    if "survivors" not in runs:
        return runs
    present = runs["survivors"] + "+" + runs["phase"]  # a phase also holds those that are absent only for a moment
    are_dead = np.array([game.sides.defectors not in strategies(names) for names in present], bool)
    share = game.sides.share
    return runs.assign(**{share: runs[share].mask(are_dead, 1.0)})


@dataclass(frozen=True)
class _History:
    """What one run has recorded, in plain arrays. Selecting each run from a Dataset would be far slower."""

    game: Game
    labels: Mapping[str, float]  # its parameters and its seed
    size: int
    moves_in_step: bool
    time: np.ndarray
    sampled: Mapping[str, np.ndarray]  # observables at the recorded rounds
    averaged: Mapping[str, np.ndarray]  # the same, over all rounds since the one before; see `cycles`
    extinctions: Mapping[str, int]  # the round at which a kind of player died out, or -1

    @property
    def is_front_intact(self) -> np.ndarray:
        """For each sample, whether each side still has a column of its own."""
        of_others, of_defectors = self.game.sides.pure_columns
        return (self.sampled[of_others] > 0) & (self.sampled[of_defectors] > 0)

    def means_in(self, observables: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Return the series behind each of the game's means, from the sampled or the averaged observables."""
        series = {}
        for name, mean in self.game.means.items():
            series[name] = observables[mean.observable] if mean.observable else 0.0 * self.time
        return series

    def shares_in(self, observables: Mapping[str, np.ndarray]) -> Shares:
        means = self.means_in(observables)
        return {name: strategy.share(means) for name, strategy in self.game.strategies.items()}


def _histories(batch: xr.Dataset) -> Iterator[_History]:
    game = game_of(batch.attrs)
    observables = [mean.observable for mean in game.means.values() if mean.observable]
    observables += [*game.sides.pure_columns, game.sides.bonds]
    averaged_batch = averaged(batch)
    samples = {name: game.series(batch, name) for name in observables}
    averages = {name: game.series(averaged_batch, name) for name in observables}
    extinctions: dict[str, np.ndarray] = {}
    for strategy in game.strategies.values():
        extinctions |= {name: batch[name].to_numpy() for name in strategy.extinctions}
    labels = {name: batch[name].to_numpy() for name in (*game.axes, "seed")}
    time = batch["time"].to_numpy()
    in_step = moves_in_step(batch)

    dims_of_arrays = batch[game.series_held[0]].dims
    dims = sorted(batch_dims(batch), key=dims_of_arrays.index)
    shape = [batch.sizes[dim] for dim in dims]
    for index in np.ndindex(*shape):
        place_along = dict(zip(dims, index, strict=True))  # a label that is not swept has no dimension
        yield _History(
            game=game,
            labels={name: values[place_along.get(name, ())] for name, values in labels.items()},
            size=int(batch.attrs["size"]),
            moves_in_step=in_step,
            time=time,
            sampled={name: array[index] for name, array in samples.items()},
            averaged={name: array[index] for name, array in averages.items()},
            extinctions={name: int(array[index]) for name, array in extinctions.items()},
        )


def _outcome(run: _History) -> dict[str, object]:
    share = run.game.sides.share
    bonds = run.averaged[run.game.sides.bonds]
    front = measure_front(run.time, run.sampled[share], bonds, run.is_front_intact, run.size)
    shares = run.shares_in(run.sampled)
    survivors = present_at(shares, -1)

    absorbed_at = _round_of_absorption(run, survivors)
    if absorbed_at is None:
        means = _means_of_living_run(run, survivors, front)
        if run.moves_in_step:
            averages = run.shares_in(run.averaged)
            shares = {name: without_lapses(run.time, shares[name], averages[name]) for name in shares}
    else:
        means = {name: assess(run.time, series, absorbed_at) for name, series in run.means_in(run.sampled).items()}

    halfway = int(np.searchsorted(run.time, run.time[-1] / 2))
    row: dict[str, object] = {
        **run.labels,
        "size": run.size,
        "rounds": run.time[-1],
        "survivors": phase_name(survivors),
        "phase": _phase(run, shares, len(run.time) - 1),
        "phase_halfway": _phase(run, shares, halfway),
        "verdict": means[share].verdict,
        "burn_in": float(max(mean.burn_in for mean in means.values())),
        "correlation_time": means[share].correlation_time,
    }
    for name, mean in means.items():
        row[name] = mean.mean
        row[f"{name}_error"] = mean.error
    early, late = quarter_and_half(run.time, run.averaged[share])
    return row | {
        f"{share}_early": float(early),
        f"{share}_late": float(late),
        f"{share}_last": run.sampled[share][-1],
        "front_life": int(front.life),
        "front_velocity": front.velocity,
        "front_widening": front.widening,
    }


def _round_of_absorption(run: _History, survivors: list[str]) -> int | None:
    """Return the round since which one strategy is alone for good, if there is one."""
    if len(survivors) != 1:
        return None
    last_extinction = -1
    for name, strategy in run.game.strategies.items():
        if name not in survivors:
            for extinction in strategy.extinctions:
                last_extinction = max(last_extinction, run.extinctions[extinction])
    return last_extinction if last_extinction >= 0 else None


def _means_of_living_run(run: _History, survivors: list[str], front: Front) -> dict[str, Stationarity]:
    """Test each of the game's means for stationarity. If one drifts, all count as drifting."""
    test = assess_averages if run.moves_in_step else assess
    means = {}
    for name, series in run.means_in(run.averaged).items():
        means[name] = test(run.time, series) if series.any() else ALWAYS_ZERO

    # A slab that barely moves passes the test. So may the diffusing border of strategies that earn the same.
    sides = run.game.sides
    has_lasting_front = front.life > run.time[-1] / 2
    is_neutral = sides.neutral and sides.defectors not in survivors
    if has_lasting_front or is_neutral or any(mean.verdict == "drifting" for mean in means.values()):
        return dict.fromkeys(means, Stationarity("drifting"))
    return means


def _phase(run: _History, shares: Shares, last: int) -> str:
    """Return the phase that the run points to, by its samples up to `last`."""
    sides = run.game.sides
    if len(shares) > 2 and not sides.neutral:  # the others also compete among themselves, so no front tells
        return phase_name(present_at(shares, last))
    return phase_of_slab(sides.defectors, run.time, shares, run.is_front_intact, last)
