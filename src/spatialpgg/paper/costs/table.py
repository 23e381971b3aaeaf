"""What punishing costs the whole population."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.ensemble import MEAN, WHY, of_each_run, over_seeds, with_why
from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job

COLUMNS = MEAN | {"cost_share": "cost of punishing over the payoff before punishment, while defectors remain"} | WHY
IN_TIME = MEAN | {
    "time": "round",
    "cost_share": "cost of punishing over the payoff before punishment, up to that round and while defectors remain",
    "seeds": "number of seeds in which cooperators are alive after the last round; only these count",
}
TIMES_PER_DECADE = 6


def costs(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    runs = of_each_run(batches, lambda run: pd.DataFrame({"cost_share": [cost_share(run)], "why": _why_none(run)}))
    return with_why(ADAPTIVE, over_seeds(ADAPTIVE, runs, "cost_share"), runs, "cost_share")


def _why_none(run: xr.Dataset) -> str:
    if run["r"].item() <= 1:
        return "At r ≤ 1 cooperating yields no payoff of which the cost could be a share; raise r above 1."
    if run.attrs["rounds"] == 0:
        return "No round was played; raise rounds."
    return "The defectors, or all who could punish them, were gone after the first round; raise size."


def cost_share(run: xr.Dataset) -> float:
    return _so_far(run)[-1]


def in_time(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """A population that dies out pays most of what little it earns, which says nothing about one that lasts."""

    def of_run(run: xr.Dataset) -> pd.DataFrame:
        time = run["time"].to_numpy()
        steps = np.floor(TIMES_PER_DECADE * np.log10(time.clip(0.5)))
        kept = (np.diff(steps, prepend=steps[0]) > 0) | (time == time[-1])
        shares = _so_far(run) if run["rho_c"].to_numpy()[-1] > 0 else np.full(len(time), np.nan)
        return pd.DataFrame({"time": time[kept], "cost_share": shares[kept]})

    return over_seeds(ADAPTIVE, of_each_run(batches, of_run), "cost_share", "time")


def _so_far(run: xr.Dataset) -> np.ndarray:
    """At each sample. Both are summed over the rounds in which there are defectors, and someone who could punish them.

    A cooperator pays 1 into each of five groups, which return r, so the mean payoff is 5 (r - 1) ρ_C.
    """
    rho_c, time = run["rho_c"].to_numpy(), run["time"].to_numpy()
    able = run["rho_punishers"].to_numpy() if run.attrs["punishment"] == "steady" else rho_c
    rounds = np.diff(time, prepend=0) * ((rho_c < 1) & (able > 0))
    payoff = 5 * (run["r"].item() - 1) * (rho_c * rounds).cumsum()
    return (run["punishment_cost"].to_numpy() * rounds).cumsum() / np.where(payoff > 0, payoff, np.nan)


def make_table(job: Job) -> None:
    if "against" in job.settings:
        write_measured(job, in_time(batches_of(job)), IN_TIME)
    else:
        write_measured(job, costs(batches_of(job)), COLUMNS)
