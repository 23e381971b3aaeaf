"""The table of the kind `costs`: what punishing costs the whole population."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.ensemble import MEAN, WHY, of_each_run, over_seeds, with_why
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.costs.product import Costs
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job

MEANINGS = {
    **MEAN,
    "cost_share": "cost of punishing over the payoff before punishment, while defectors remain",
    **WHY,
}
COLUMNS_IN_TIME = MEAN | {
    "time": "round",
    "cost_share": "cost of punishing over the payoff before punishment, up to that round and while defectors remain",
    "seeds": "number of seeds in which cooperators are alive after the last round; only these count",
}
TIMES_PER_DECADE = 6


def make_table(job: Job) -> None:
    product = Costs.from_settings(job.settings)
    if product.against == "time":
        write_measured(job, costs_in_time(batches_of(job)), COLUMNS_IN_TIME)
    else:
        write_measured(job, costs(batches_of(job)), MEANINGS)


def costs(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Return the cost of whole runs as a share of their payoff, averaged over seeds."""
    runs = of_each_run(batches, _measure_whole_run)
    means = over_seeds(ADAPTIVE, runs, "cost_share")
    return with_why(ADAPTIVE, means, runs, "cost_share")


def costs_in_time(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Return that share up to each of some rounds, averaged over the seeds in which the cooperators survive.

    A population that dies out pays most of what little it earns, which says nothing about one that lasts.
    """
    runs = of_each_run(batches, _measure_run_in_time)
    return over_seeds(ADAPTIVE, runs, "cost_share", "time")


def cost_share(run: xr.Dataset) -> float:
    return _cost_share_so_far(run)[-1]


def _cost_share_so_far(run: xr.Dataset) -> np.ndarray:
    """Return the cost of punishing over the payoff, each summed up to each sample.

    Only rounds count in which there are defectors, and someone who could punish them.
    """
    rho_c = run["rho_c"].to_numpy()
    could_punish = run["rho_punishers"].to_numpy() if run.attrs["punishment"] == "steady" else rho_c
    is_counted = (rho_c < 1) & (could_punish > 0)
    rounds_since_last_sample = np.diff(run["time"].to_numpy(), prepend=0)
    rounds = np.where(is_counted, rounds_since_last_sample, 0)

    cost = (run["punishment_cost"].to_numpy() * rounds).cumsum()
    # A cooperator pays 1 into each of five groups, which return r, so the mean payoff is 5 (r - 1) ρ_C.
    payoff = 5 * (run["r"].item() - 1) * (rho_c * rounds).cumsum()
    return cost / np.where(payoff > 0, payoff, np.nan)


def _measure_whole_run(run: xr.Dataset) -> pd.DataFrame:
    return pd.DataFrame({"cost_share": [cost_share(run)], "why": _why_unmeasured(run)})


def _why_unmeasured(run: xr.Dataset) -> str:
    """Return the reason that holds if the run has no cost share. The table shows it only then."""
    if run["r"].item() <= 1:
        return "At r ≤ 1 cooperating yields no payoff of which the cost could be a share; raise r above 1."
    if run.attrs["rounds"] == 0:
        return "No round was played; raise rounds."
    return "The defectors, or all who could punish them, were gone after the first round; raise size."


def _measure_run_in_time(run: xr.Dataset) -> pd.DataFrame:
    time = run["time"].to_numpy()
    cooperators_survive = run["rho_c"].to_numpy()[-1] > 0
    shares = _cost_share_so_far(run) if cooperators_survive else np.full(len(time), np.nan)
    is_kept = _is_on_log_grid(time)
    return pd.DataFrame({"time": time[is_kept], "cost_share": shares[is_kept]})


def _is_on_log_grid(time: np.ndarray) -> np.ndarray:
    """Mark the first sample in each sixth of a decade after round 0, and the last sample of all."""
    positive_time = time.clip(0.5)  # round 0 has no logarithm
    interval = np.floor(TIMES_PER_DECADE * np.log10(positive_time))
    begins_interval = np.diff(interval, prepend=interval[0]) > 0
    return begins_interval | (time == time[-1])
