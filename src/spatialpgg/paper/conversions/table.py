"""Who invades whom in the steady model: the rates that a lattice implies, from its payoffs."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from spatialpgg.analysis.ensemble import (
    EARLIER,
    MEAN,
    ONLY_THE_START,
    WHY,
    lattices_of,
    of_each_run,
    over_seeds,
    with_why,
)
from spatialpgg.games.punishment.game import STEADY
from spatialpgg.games.punishment.parameters import Point
from spatialpgg.products.ensemble_table import batches_of, write_measured
from spatialpgg.store.job import Job

D, C, P = -1, 0, 1
CYCLE = {"P invades D": (P, D), "D invades C": (D, C), "C invades P": (C, P)}
SHIFTS = [(shift, axis) for shift in (1, -1) for axis in (0, 1)]
COLUMNS = MEAN | {
    "conversion": "the winner and the loser",
    "rate": "expected conversions per site and round, less those the other way",
    **WHY,
}


def conversions(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    runs = of_each_run(batches, _of_run)
    return with_why(STEADY, over_seeds(STEADY, runs, "rate", "conversion"), runs, "rate", "conversion")


def payoffs(lattice: np.ndarray, point: Point) -> np.ndarray:
    """Equations 1 and 2 for every site at once."""

    def in_group(field: np.ndarray) -> np.ndarray:
        return field + sum(np.roll(field, *shift) for shift in SHIFTS)

    cooperators, activity = (in_group(in_group(field.astype(float))) for field in (lattice >= 0, lattice.clip(0)))
    paid = 5 + (25 - cooperators) * lattice * point.alpha * point.delta / 4
    return point.r * cooperators / 5 - np.where(lattice >= 0, paid, activity * point.delta / 4)


def net_rates(lattice: np.ndarray, point: Point) -> list[float]:
    """In the order of CYCLE. In one round, a site offers its strategy to each neighbour 1/4 times on average."""
    payoff, rates = payoffs(lattice, point), np.zeros(len(CYCLE))
    for shift in SHIFTS:
        neighbour, chance = np.roll(lattice, *shift), expit((payoff - np.roll(payoff, *shift)) / point.noise)
        for index, (winner, loser) in enumerate(CYCLE.values()):
            rates[index] += (2 * chance[(lattice == winner) & (neighbour == loser)] - 1).sum()
    return list(rates / (4 * lattice.size))


def _of_run(run: xr.Dataset) -> pd.DataFrame:
    point = Point(*(run[axis].item() for axis in Point._fields))
    rates = [net_rates(lattice, point) for lattice in lattices_of(run) if np.isin([D, C, P], lattice).all()]
    rate, why = (np.mean(rates, axis=0), "") if rates else (np.nan, _why_none(run))
    return pd.DataFrame({"conversion": list(CYCLE), "rate": rate, "why": why})


def _why_none(run: xr.Dataset) -> str:
    if (first := next(lattices_of(run), None)) is None:
        return ONLY_THE_START
    if run.attrs["start"] == "rough":
        return (
            "The rough start holds no plain cooperators, and the rates need all three strategies; set start to layers."
        )
    gone = " and ".join(name for name, cell in {"D": D, "C": C, "P": P}.items() if cell not in first)
    return f"{gone} had died out by the first snapshot, and the rates need all three strategies; {EARLIER}."


def make_table(job: Job) -> None:
    table = conversions(batches_of(job))
    write_measured(job, table, COLUMNS)
