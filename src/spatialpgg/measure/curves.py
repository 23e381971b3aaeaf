"""Observables against time or a parameter."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.stationarity import assess
from spatialpgg.measure.ensemble import KEYS, MEAN, of_each_run, over_seeds

COLUMNS = MEAN | {
    "observable": "what is averaged",
    "time": "round",
    "mean": "its mean over seeds",
    "drifting": "seeds that had not settled, and gave their last value",
}


def curves(batches: Iterable[xr.Dataset], observable: Sequence[str], against: str) -> pd.DataFrame:
    if against == "time":
        return over_seeds(of_each_run(batches, partial(_in_time, names=observable)), "mean", "observable", "time")
    runs = of_each_run(batches, partial(_in_the_end, names=observable))
    drifting = runs.groupby([*KEYS, "observable"], sort=False)["drifting"].sum()
    return over_seeds(runs, "mean", "observable").assign(drifting=drifting.to_numpy())


def series_of(run: xr.Dataset, name: str) -> np.ndarray:
    if name == "rho_d":
        return 1 - run["rho_c"].to_numpy()
    if name == "rho_plain":
        return run["rho_c"].to_numpy() - run["rho_punishers"].to_numpy()
    if name == "roughness":  # C-D bonds, over the 2L of two straight fronts
        return run["rho_bonds"].to_numpy() * run.attrs["size"]
    return run[name].to_numpy()


def _in_time(run: xr.Dataset, names: Sequence[str]) -> pd.DataFrame:
    time = run["time"].to_numpy()
    return pd.concat(pd.DataFrame({"observable": name, "time": time, "mean": series_of(run, name)}) for name in names)


def _in_the_end(run: xr.Dataset, names: Sequence[str]) -> pd.DataFrame:
    verdict, rows = outcomes(run)["verdict"].item(), []
    for name in names:
        series = series_of(run, name)
        if verdict == "absorbed":
            mean, drifting = series[-1], False
        else:
            settled = assess(run["time"].to_numpy(), series)
            drifting = "drifting" in (verdict, settled.verdict)
            mean = series[-1] if drifting else settled.mean
        rows.append({"observable": name, "mean": mean, "drifting": drifting})
    return pd.DataFrame(rows)
