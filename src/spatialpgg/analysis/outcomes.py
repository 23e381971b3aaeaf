"""How each run of a batch ended: who survives, whether it settled, and the phase that it points to.

A phase is named by its strategies: C for cooperators, P for steady punishers, D for defectors. Adaptive punishers are
cooperators.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialpgg.analysis.front import TRANSIENT, follow
from spatialpgg.analysis.stationarity import Stationarity, assess
from spatialpgg.model.parameters import AXES, MEANINGS

COLUMNS = MEANINGS | {
    "size": "side of the lattice",
    "rounds": "length of the run",
    "survivors": "strategies present after the last round",
    "phase": "the survivors; the side of a lasting front that advances; or the majority when the defectors died out",
    "phase_halfway": "the same after half the rounds",
    "verdict": "absorbed, stationary or drifting",
    "burn_in": "rounds left out of the mean",
    "rho_c": "settled share of cooperators of any kind",
    "rho_c_error": "its standard error",
    "correlation_time": "its integrated autocorrelation time, in rounds",
    "rho_p": "settled share of steady punishers",
    "rho_p_error": "its standard error",
    "front_life": "last round with a column of cooperators and a column of defectors",
    "front_velocity": "sites per round by which the cooperators advance",
    "front_widening": "C-D bonds late in the life of the front, over those early in it",
}
SERIES = ("rho_c", "rho_punishers", "rho_bonds", "columns_c", "columns_d")


def outcomes(batch: xr.Dataset) -> pd.DataFrame:
    """One row for each run, with COLUMNS."""
    dims = batch["rho_c"].dims[:-1]
    time, size, steady = batch["time"].to_numpy(), int(batch.attrs["size"]), batch.attrs["punishment"] == "steady"
    arrays = {name: batch[name].to_numpy() for name in batch.data_vars if name in SERIES or "extinct" in str(name)}
    labels = {name: batch[name].to_numpy() for name in (*AXES, "seed")}
    rows = []
    for index in np.ndindex(arrays["rho_c"].shape[:-1]):
        where = {name: values[index[dims.index(name)] if name in dims else ()] for name, values in labels.items()}
        run = {str(name): array[index] for name, array in arrays.items()}
        rows.append(where | {"size": size, "rounds": time[-1]} | _outcome(time, run, size, steady))
    return pd.DataFrame(rows)


def _outcome(time: np.ndarray, run: Mapping[str, np.ndarray], size: int, steady: bool) -> dict[str, Any]:
    rho_c = run["rho_c"]
    rho_p = run["rho_punishers"] if steady else np.zeros_like(rho_c)
    shares = {"C": rho_c - rho_p, "P": rho_p, "D": 1 - rho_c}
    intact = (run["columns_c"] > 0) & (run["columns_d"] > 0)
    front = follow(time, rho_c, run["rho_bonds"], intact, size)

    gone = [int(run[f"extinct_{kind}"]) for kind in ("defectors", "plain_cooperators", "punishers")]
    survivors = "+".join(name for name, share in shares.items() if share[-1] > 0)
    if "+" not in survivors:
        absorbed_at = gone[0] if survivors == "C" and not steady else max(gone)
        of_c, of_p = assess(time, rho_c, absorbed_at), assess(time, rho_p, absorbed_at)
    else:
        of_c = assess(time, rho_c)
        of_p = assess(time, rho_p) if steady else Stationarity("stationary", 0, 0.0, 0.0)
        # A slab that barely moves passes for stationary. So may the diffusing border of steady C and P.
        if "drifting" in (of_c.verdict, of_p.verdict) or front.life > time[-1] / 2 or "D" not in survivors:
            of_c = of_p = Stationarity("drifting")
    halfway = int(np.searchsorted(time, time[-1] / 2))
    return {
        "survivors": survivors,
        "phase": _phase(time, shares, intact, len(time) - 1),
        "phase_halfway": _phase(time, shares, intact, halfway),
        "verdict": of_c.verdict,
        "burn_in": float(max(of_c.burn_in, of_p.burn_in)),
        "rho_c": of_c.mean,
        "rho_c_error": of_c.error,
        "correlation_time": of_c.correlation_time,
        "rho_p": of_p.mean,
        "rho_p_error": of_p.error,
        "front_life": int(front.life),
        "front_velocity": front.velocity,
        "front_widening": front.widening,
    }


def _phase(time: np.ndarray, shares: Mapping[str, np.ndarray], intact: np.ndarray, last: int) -> str:
    """Judge a run by its samples up to `last`."""
    if shares["D"][last] == 0:
        last = int(np.argmax(shares["D"] == 0))  # what follows is chance
    present = [name for name, share in shares.items() if share[last] > 0]
    if len(present) > 1 and "D" in present:
        if time[: last + 1][intact[: last + 1]].max(initial=0) <= time[last] / 2:
            return "+".join(present)
        if shares["D"][last] > shares["D"][np.searchsorted(time, TRANSIENT * time[last])]:
            return "D"
        present.remove("D")
    # Without defectors, plain cooperators and steady punishers earn the same, and the majority is the likelier heir.
    return max(present, key=lambda name: shares[name][last])
