"""What became of the cooperators in each run, and what their punishing cost."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.games.punishment.game import ADAPTIVE
from spatialpgg.paper.advantage.product import is_foothold

# A foothold is lost with this share of its columns, and has held once it has gained this share of the defectors'.
GROUND = 0.25
# After a random start, cooperators have held if they are many and do not dwindle, or if they are a growing cluster.
# Both compare the last round with the end of the run's first quarter.
MANY = 0.1  # of the sites
DWINDLING = 0.8
CLUSTER = 100  # sites
GROWING = 2


def fates(batch: xr.Dataset) -> pd.DataFrame:
    """Return a row for each run: its conditions and seed, `lost`, `held`, `cost` and `unpunished`.

    A run in which the cooperators have neither lost nor held was too short to tell.
    """
    lost, held = _fate_of_foothold(batch) if is_foothold(batch.attrs["start"]) else _fate_of_random_start(batch)
    runs = xr.Dataset({"lost": lost, "held": held, "cost": _cost_per_bond(batch), "unpunished": _is_unpunished(batch)})
    table = runs.to_dataframe().reset_index()
    attributes = {name: batch.attrs[name] for name in ADAPTIVE.conditions if name not in ADAPTIVE.parameters}
    return table.assign(**attributes)


def _fate_of_foothold(batch: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """Count the columns that hold a cooperator. Unlike ρ_C, these also grow when a thin mixed phase invades."""
    ground = 1 - batch["columns_d"]
    first = ground.isel(time=0, drop=True)
    last = ground.isel(time=-1, drop=True)
    lost = last <= first - GROUND * first
    held = last >= first + GROUND * (1 - first)
    return lost, held & ~lost


def _fate_of_random_start(batch: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    share = batch["rho_c"]
    early = share.sel(time=batch.attrs["rounds"] // 4, method="ffill", drop=True)
    last = share.isel(time=-1, drop=True)
    are_many = (last >= MANY) & (last >= DWINDLING * early)
    is_growing_cluster = (last * batch.attrs["size"] ** 2 >= CLUSTER) & (last >= GROWING * early)
    return last == 0, are_many | is_growing_cluster


def _is_unpunished(batch: xr.Dataset) -> xr.DataArray:
    """Return whether the steady punishers have died out, and plain cooperators live on beside defectors."""
    last = batch.isel(time=-1, drop=True)
    is_mixed = (last["rho_c"] > 0) & (last["rho_c"] < 1)
    return is_mixed & (last["rho_punishers"] == 0) & (batch.attrs["punishment"] == "steady")


def _cost_per_bond(batch: xr.Dataset) -> xr.DataArray:
    """Return what punishers pay in a round for each C-D bond: the cost over the bonds, each summed over the rounds.

    Once a side has won there is neither cost nor bond. Rounds after the last steady punisher's death are left out.
    """
    rounds = xr.DataArray(np.diff(batch["time"].to_numpy(), prepend=0), dims="time")  # since the sample before
    bonds_per_site = 2 * batch["rho_bonds"]
    if batch.attrs["punishment"] == "steady":
        bonds_per_site = bonds_per_site.where(batch["rho_punishers"] > 0, 0)
    cost = (batch["punishment_cost"] * rounds).sum("time", skipna=False)
    bonds = (bonds_per_site * rounds).sum("time", skipna=False)
    return cost / bonds.where(bonds > 0)
