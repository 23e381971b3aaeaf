"""The table of the kind `conversions`: who invades whom in the steady model, by the payoffs on a lattice."""

from collections.abc import Iterable
from typing import NamedTuple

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

MEANINGS = MEAN | {
    "conversion": "the winner and the loser",
    "rate": "expected conversions per site and round, less those the other way",
    **WHY,
}
CELLS = {"D": -1, "C": 0, "P": 1}  # a lattice holds -1 for a defector, and else the cooperator's π


class Conversion(NamedTuple):
    winner: str
    loser: str

    def __str__(self) -> str:
        return f"{self.winner} invades {self.loser}"


CYCLE = (Conversion("P", "D"), Conversion("D", "C"), Conversion("C", "P"))


def make_table(job: Job) -> None:
    table = conversions(batches_of(job))
    write_measured(job, table, MEANINGS)


def conversions(batches: Iterable[xr.Dataset]) -> pd.DataFrame:
    """Return the net rate of each conversion, averaged over a run's snapshots and then over seeds."""
    runs = of_each_run(batches, _measure_run)
    means = over_seeds(STEADY, runs, "rate", "conversion")
    return with_why(STEADY, means, runs, "rate", "conversion")


def payoffs(lattice: np.ndarray, point: Point) -> np.ndarray:
    """Return the payoff of every site, by the paper's equations 1 and 2.

    A player is in five groups of five. So it meets 25 members, itself and others several times.
    """
    is_cooperator = lattice >= 0
    cooperators_met = _sum_over_own_groups(is_cooperator)
    defectors_met = 25 - cooperators_met
    activity_met = _sum_over_own_groups(lattice.clip(0))

    income = point.r * cooperators_met / 5
    cost_of_punishing = defectors_met * lattice * point.alpha * point.delta / 4
    paid_by_cooperator = 5 + cost_of_punishing
    paid_by_defector = activity_met * point.delta / 4
    return income - np.where(is_cooperator, paid_by_cooperator, paid_by_defector)


def net_rates(lattice: np.ndarray, point: Point) -> list[float]:
    """Return the expected conversions per site and round, less those the other way, in the order of CYCLE."""
    payoff = payoffs(lattice, point)
    net_chances = np.zeros(len(CYCLE))  # summed over all bonds between a winner and a loser
    for neighbour, its_payoff in zip(_neighbours(lattice), _neighbours(payoff), strict=True):
        chance_to_convert = _fermi(payoff - its_payoff, point.noise)
        for index, conversion in enumerate(CYCLE):
            is_such_bond = (lattice == CELLS[conversion.winner]) & (neighbour == CELLS[conversion.loser])
            net_chance = 2 * chance_to_convert[is_such_bond] - 1  # the chance the other way is 1 less this one
            net_chances[index] += net_chance.sum()
    # In one round, a site offers its strategy to each neighbour 1/4 times on average.
    return list(net_chances / (4 * lattice.size))


def _fermi(lead: np.ndarray, noise: float) -> np.ndarray:
    if noise > 0:
        return expit(lead / noise)
    return np.where(np.isclose(lead, 0, atol=1e-10), 0.5, lead > 0)


def _neighbours(field: np.ndarray) -> list[np.ndarray]:
    """Return the field's value at each site's neighbour, for each of the four directions."""
    return [
        np.roll(field, 1, axis=0),
        np.roll(field, 1, axis=1),
        np.roll(field, -1, axis=0),
        np.roll(field, -1, axis=1),
    ]


def _sum_over_own_groups(field: np.ndarray) -> np.ndarray:
    """For each site, sum a field over all members of the five groups that the site is in."""
    field = field.astype(float)
    by_group = field + sum(_neighbours(field))
    return by_group + sum(_neighbours(by_group))


def _measure_run(run: xr.Dataset) -> pd.DataFrame:
    point = Point(*(run[parameter].item() for parameter in Point._fields))
    names = [str(conversion) for conversion in CYCLE]
    rates = [net_rates(lattice, point) for lattice in lattices_of(run) if not _missing_strategies(lattice)]
    if not rates:
        return pd.DataFrame({"conversion": names, "rate": np.nan, "why": _why_unmeasured(run)})
    return pd.DataFrame({"conversion": names, "rate": np.mean(rates, axis=0), "why": ""})


def _missing_strategies(lattice: np.ndarray) -> list[str]:
    return [strategy for strategy, cell in CELLS.items() if cell not in lattice]


def _why_unmeasured(run: xr.Dataset) -> str:
    first_snapshot = next(lattices_of(run), None)
    if first_snapshot is None:
        return ONLY_THE_START
    if run.attrs["start"] == "rough":
        return (
            "The rough start holds no plain cooperators, and the rates need all three strategies; set start to layers."
        )
    gone = " and ".join(_missing_strategies(first_snapshot))
    return f"{gone} had died out by the first snapshot, and the rates need all three strategies; {EARLIER}."
