"""What punishing costs the whole population."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.ensemble import MEAN, of_each_run, over_seeds
from spatialpgg.games.punishment import ADAPTIVE

COLUMNS = MEAN | {"cost_share": "cost of punishing over the payoff before punishment, while defectors remain"}


def costs(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    runs = of_each_run(batches, lambda run: pd.DataFrame({"cost_share": [cost_share(run)]}))
    return over_seeds(ADAPTIVE, runs, "cost_share")


def cost_share(run: xr.Dataset) -> float:
    """Both are summed over the rounds in which there are defectors, and someone who could punish them.

    A cooperator pays 1 into each of five groups, which return r, so the mean payoff is 5 (r - 1) ρ_C.
    """
    rho_c, time = run["rho_c"].to_numpy(), run["time"].to_numpy()
    able = run["rho_punishers"].to_numpy() if run.attrs["punishment"] == "steady" else rho_c
    rounds = np.diff(time, prepend=0) * ((rho_c < 1) & (able > 0))
    payoff = 5 * (run["r"].item() - 1) * (rho_c * rounds).sum()
    return (run["punishment_cost"].to_numpy() * rounds).sum() / payoff if payoff > 0 else np.nan
