"""How often a single mutant takes over, and how long that takes, from blocks of seeds. See docs/fixation.md."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import ndtri, stdtrit

from spatialpgg.analysis.ensemble import conditions_of, split_along
from spatialpgg.analysis.phases import phase_name
from spatialpgg.analysis.wilson import CONFIDENCE, wilson
from spatialpgg.engine.state import NEVER
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import shape_of
from spatialpgg.model.one_player_names import invasion_in

UPPER_TAIL = (1 + CONFIDENCE) / 2
COLUMNS_OF = {
    "probability": {"mean": "share", "error": "error", "low": "low", "high": "high"},
    "time": {"mean": "time", "error": "time_error", "low": "time_low", "high": "time_high"},
}


def endings_in(block: xr.Dataset) -> pd.DataFrame:
    """Return a row for each run of a block: its `survivors`, and the round `absorbed` or -1."""
    is_present = block["extinct"].to_numpy().reshape(-1, block.sizes["species"]) == NEVER
    bit_of_each = 1 << np.arange(block.sizes["species"])
    _, examples, which = np.unique(is_present @ bit_of_each, return_index=True, return_inverse=True)
    species = block["species"].to_numpy()
    names = [phase_name(species[is_present[example]]) for example in examples]
    survivors = pd.Categorical.from_codes(which, pd.Index(names))
    return pd.DataFrame({"survivors": survivors, "absorbed": block["absorbed"].to_numpy().ravel()})


def fixation_table(game: Game, blocks: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Return for each combination a row for the mutant, one for the residents, and one for any other survivors.

    Only one block is in memory at a time. A run that two blocks share counts once.
    """
    tallies: defaultdict[tuple, _Tally] = defaultdict(_Tally)
    for block in blocks:
        for point in split_along(block, [axis for axis in game.axes if axis in block.dims]):
            tallies[tuple(conditions_of(point).values())].add(point)

    rows = []
    for values, tally in tallies.items():
        conditions = dict(zip(game.conditions, values, strict=True))
        invasion = invasion_in(conditions["start"], list(game.players))
        rest_of_round = _rest_of_last_round(game, conditions)
        rows += [conditions | row for row in tally.rows(invasion, rest_of_round)]
    return pd.DataFrame(rows)


def _rest_of_last_round(game: Game, conditions: Mapping[str, Any]) -> float:
    """Return the mean part of a round that is left when a run ends. Only the number of that round is recorded.

    Where players move one at a time, each of the round's N attempts is about as likely to be the last.
    """
    if game.moves_in_step(conditions):
        return 0
    sites = math.prod(shape_of(game.lattice_in(conditions), conditions["size"]))
    return (sites - 1) / (2 * sites)


def by_observable(table: pd.DataFrame, observables: Iterable[str]) -> pd.DataFrame:
    """Return such a table with a row for each of these observables, whose value is `mean`, as in that of `curves`."""
    parts = []
    for observable in observables:
        values = {name: table[column] for name, column in COLUMNS_OF[observable].items()}
        parts.append(table.assign(observable=observable, **values))
    return pd.concat(parts, ignore_index=True)


class _Tally:
    """How many runs of one combination ended with which survivors, and in which round."""

    def __init__(self) -> None:
        self._seen: list[range] = []  # of seeds
        self._counts: list[pd.DataFrame] = []

    def add(self, block: xr.Dataset) -> None:
        seeds = block["seed"].to_numpy()
        own = range(seeds[0], seeds[-1] + 1)
        is_new = np.ones(len(seeds), bool)
        for seen in self._seen:
            if seen.start < own.stop and own.start < seen.stop:
                is_new &= (seeds < seen.start) | (seeds >= seen.stop)
        self._seen.append(own)

        counts = endings_in(block)[is_new].groupby(["survivors", "absorbed"], observed=True).size()
        self._counts.append(counts.reset_index(name="runs"))

    def rows(self, always_listed: Iterable[str], rest_of_round: float) -> Iterator[dict[str, Any]]:
        counts = pd.concat(self._counts)
        seeds = int(counts["runs"].sum())
        is_finished = counts["absorbed"] != NEVER
        unfinished = int(counts["runs"][~is_finished].sum())
        for survivors in dict.fromkeys([*always_listed, *sorted(set(counts["survivors"]))]):
            ended_so = counts["survivors"] == survivors
            share = _share(int(counts["runs"][ended_so].sum()), seeds)
            finished = counts[ended_so & is_finished]
            time = _mean_time(finished["absorbed"].to_numpy() - rest_of_round, finished["runs"].to_numpy())
            yield {"survivors": survivors, **share, "unfinished": unfinished, **time}


def _share(count: int, seeds: int) -> dict[str, float]:
    """The error is read off the interval, since the binomial one would be 0 for a count of 0."""
    low, high = wilson(count, seeds)
    error = (high - low) / (2 * float(ndtri(UPPER_TAIL)))
    return {"count": count, "seeds": seeds, "share": count / seeds, "low": low, "high": high, "error": error}


def _mean_time(rounds: np.ndarray, runs: np.ndarray) -> dict[str, float]:
    """Return the mean of `rounds`, each of which so many `runs` took, with its error and Student's interval."""
    total = int(runs.sum())
    mean = np.average(rounds, weights=runs) if total else np.nan
    error = np.nan
    reach = np.nan
    if total > 1:
        variance = np.sum(runs * (rounds - mean) ** 2) / (total - 1)
        error = np.sqrt(variance / total)
        reach = stdtrit(total - 1, UPPER_TAIL) * error
    return {"time": mean, "time_error": error, "time_low": np.maximum(mean - reach, 0), "time_high": mean + reach}
