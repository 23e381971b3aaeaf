"""How each run of a batch ended: who survives, whether it settled, and the phase that it points to."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.cycles import averaged, moves_in_step, without_lapses
from spatialpgg.analysis.ensemble import batch_dims
from spatialpgg.analysis.front import TRANSIENT, follow
from spatialpgg.analysis.phases import Phase, strategies
from spatialpgg.analysis.stationarity import Stationarity, assess, assess_averages, quarter_and_half
from spatialpgg.games.registry import game_of
from spatialpgg.model.game import Game
from spatialpgg.model.run import SEED_MEANING


def meanings(game: Game) -> dict[str, str]:
    """The columns of `outcomes`."""
    columns = {name: game.conditions[name] for name in game.axes} | {
        "seed": SEED_MEANING,
        "size": game.conditions["size"],
        "rounds": "length of the run",
        "survivors": "strategies present after the last round",
        "phase": "the survivors; the side of a lasting front that advances; or the majority when defectors died out",
        "phase_halfway": "the same after half the rounds",
        "verdict": "absorbed, stationary or drifting",
        "burn_in": "rounds left out of the mean",
        "correlation_time": f"integrated autocorrelation time of {game.sides.share}, in rounds",
    }
    for name, mean in game.means.items():
        columns |= {name: f"settled {mean.meaning}", f"{name}_error": "its standard error"}
    share = game.means[game.sides.share].meaning
    return columns | {
        f"{game.sides.share}_early": f"{share} over the second quarter of the rounds, settled or not",
        f"{game.sides.share}_late": f"{share} over the second half of the rounds, settled or not",
        f"{game.sides.share}_last": f"{share} after the last round",
        "front_life": "last round with a column of cooperators and a column of defectors",
        "front_velocity": "sites per round by which the cooperators advance",
        "front_widening": "bonds across the front late in its life, over those early in it",
    }


def outcomes(batch: xr.Dataset) -> pd.DataFrame:
    """One row for each run."""
    game, time, size = game_of(batch.attrs), batch["time"].to_numpy(), int(batch.attrs["size"])
    dims, means = batch_dims(batch), (mean.observable for mean in game.means.values() if mean.observable)
    dims.sort(key=batch[game.series_held[0]].dims.index)
    observables = (*means, *game.sides.pure_columns, game.sides.bonds)
    arrays = {name: game.series(batch, name) for name in observables}
    averaged_batch = averaged(batch)
    averages = {name: game.series(averaged_batch, name) for name in observables}
    in_step = moves_in_step(batch)
    arrays |= {name: batch[name].to_numpy() for each in game.strategies.values() for name in each.extinctions}
    labels = {name: batch[name].to_numpy() for name in (*game.axes, "seed")}
    rows = []
    for index in np.ndindex(*(batch.sizes[dim] for dim in dims)):
        where = {name: values[index[dims.index(name)] if name in dims else ()] for name, values in labels.items()}
        run = {name: array[index] for name, array in arrays.items()}
        averaged_run = {name: array[index] for name, array in averages.items()}
        outcome = _outcome(game, time, run, averaged_run, size, in_step)
        rows.append(where | {"size": size, "rounds": time[-1]} | outcome)
    return pd.DataFrame(rows)


def with_known_share(game: Game, runs: pd.DataFrame) -> pd.DataFrame:
    """Of outcomes. Without defectors the others' share is exactly 1, even while their strategies drift."""
    if "survivors" not in runs:
        return runs
    present = runs["survivors"] + "+" + runs["phase"]  # a phase also holds those that are absent only for a moment
    dead = [game.sides.defectors not in strategies(names) for names in present]
    return runs.assign(**{game.sides.share: runs[game.sides.share].mask(np.array(dead, bool), 1.0)})


def _means_series(game: Game, time: np.ndarray, run: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {name: run[mean.observable] if mean.observable else 0.0 * time for name, mean in game.means.items()}


def _outcome(
    game: Game,
    time: np.ndarray,
    run: Mapping[str, np.ndarray],
    averaged_run: Mapping[str, np.ndarray],
    size: int,
    in_step: bool,
) -> dict[str, Any]:
    sides = game.sides
    series = _means_series(game, time, run)
    averages = _means_series(game, time, averaged_run)
    shares = {name: strategy.share(series) for name, strategy in game.strategies.items()}
    intact = (run[sides.pure_columns[0]] > 0) & (run[sides.pure_columns[1]] > 0)
    front = follow(time, run[sides.share], averaged_run[sides.bonds], intact, size)
    survivors = Phase.at(shares, -1)

    gone = (each for name, each in game.strategies.items() if name not in survivors)
    absorbed_at = max((int(run[extinction]) for strategy in gone for extinction in strategy.extinctions), default=-1)
    if len(survivors) == 1 and absorbed_at >= 0:
        found = {name: assess(time, values, absorbed_at) for name, values in series.items()}
    else:
        absent = Stationarity("stationary", 0, 0.0, 0.0)
        judge = assess_averages if in_step else assess
        found = {name: judge(time, values) if values.any() else absent for name, values in averages.items()}
        # A slab that barely moves passes for stationary. So may the diffusing border of strategies that earn the same.
        seeming = front.life > time[-1] / 2 or (sides.neutral and sides.defectors not in survivors)
        if seeming or any(each.verdict == "drifting" for each in found.values()):
            found = dict.fromkeys(found, Stationarity("drifting"))
        if in_step:
            for name, strategy in game.strategies.items():
                shares[name] = without_lapses(time, shares[name], strategy.share(averages))
    phase = partial(_phase, sides.defectors, time, shares, intact)
    if not sides.neutral and len(shares) > 2:
        phase = partial(_present, shares)
    row = {
        "survivors": survivors.name,
        "phase": phase(len(time) - 1),
        "phase_halfway": phase(int(np.searchsorted(time, time[-1] / 2))),
        "verdict": found[sides.share].verdict,
        "burn_in": float(max(each.burn_in for each in found.values())),
        "correlation_time": found[sides.share].correlation_time,
    }
    for name, each in found.items():
        row |= {name: each.mean, f"{name}_error": each.error}
    early, late = quarter_and_half(time, averaged_run[sides.share])
    last = run[sides.share][-1]
    row |= {f"{sides.share}_early": float(early), f"{sides.share}_late": float(late), f"{sides.share}_last": last}
    return row | {"front_life": int(front.life), "front_velocity": front.velocity, "front_widening": front.widening}


def _present(shares: Mapping[str, np.ndarray], last: int) -> str:
    return Phase.at(shares, last).name


def _phase(defectors: str, time: np.ndarray, shares: Mapping[str, np.ndarray], intact: np.ndarray, last: int) -> str:
    """Judge a run by its samples up to `last`."""
    if shares[defectors][last] == 0:
        last = int(np.argmax(shares[defectors] == 0))  # what follows is chance
    phase = Phase.at(shares, last)
    if len(phase) > 1 and defectors in phase:
        if time[: last + 1][intact[: last + 1]].max(initial=0) <= time[last] / 2:
            return phase.name
        if phase.pop(defectors) > shares[defectors][np.searchsorted(time, TRANSIENT * time[last])]:
            return defectors
    return phase.majority  # without defectors all earn the same, and the majority is the likeliest heir
