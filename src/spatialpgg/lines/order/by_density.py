"""The sign of a continuous line: the density of one strategy falls to zero as a power of the distance from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.lines.clusters import clusters_behind
from spatialpgg.lines.line import Line
from spatialpgg.lines.order.verdict import NEARLY_GONE, OrderVerdict
from spatialpgg.lines.straight_line import StraightLine, fit_straight_line
from spatialpgg.model.description import Strategy
from spatialpgg.model.game import Game

FEWEST_SETTLED = 3  # values behind a fit
LEAST_EXPONENT = 0.25  # a flat density has 0; directed percolation has 0.58
LEAST_ERROR = 1e-3  # of a density, so that no value decides a fit alone
SHIFTS = (0, 1, -1, 0.5, -0.5)  # in errors of the line: where a power law may end
REACH = 5  # densities are fitted out to this multiple of the nearest settled distance


@dataclass(frozen=True)
class _Densities:
    """Settled densities of the minority, the nearest to the line first."""

    distance: np.ndarray
    density: np.ndarray
    error: np.ndarray

    def __getitem__(self, which: slice | np.ndarray) -> "_Densities":
        return _Densities(self.distance[which], self.density[which], self.error[which])

    @property
    def are_enough(self) -> bool:
        return len(set(self.distance)) >= FEWEST_SETTLED

    def linear_fit(self) -> StraightLine:
        return fit_straight_line(self.distance, self.density, self.error)


def order_by_density(game: Game, line: Line, runs: pd.DataFrame, mixture: pd.DataFrame, axis: str) -> OrderVerdict:
    """Return "continuous" or "undecided", for a line at which one strategy comes or goes.

    `runs` are those of all stages, and `mixture` has the rows of `mixture_densities` at which it has settled.
    """
    (minority,) = strategies(line.below) ^ strategies(line.above)
    lives_above = minority in strategies(line.above)
    phase = line.above if lives_above else line.below
    side = 1 if lives_above else -1

    of_scan = _settled_densities(runs, axis, phase, game.strategies[minority], side)
    return order_of_densities(line, minority, side, of_scan, mixture)


def order_of_densities(
    line: Line, minority: str, side: int, of_scan: pd.DataFrame, mixture: pd.DataFrame
) -> OrderVerdict:
    """Judge the minority's settled densities, which are indexed by value. It lives on this `side` of the line."""
    phase = line.above if side > 0 else line.below
    densities = _by_distance(of_scan, mixture, line.position, side)
    clear_of_line = _clear_of_line(densities, line)
    nearest = densities[: max(FEWEST_SETTLED, len(mixture))]  # a density that is nearly gone needs no distance
    for some in (clear_of_line, nearest):
        if some.are_enough and _is_nearly_gone_and_falling(some):
            evidence = f"the share of {minority} falls to {some.density[0]:.3f}, and is still falling"
            return OrderVerdict("continuous", evidence)

    if not clear_of_line.are_enough:
        evidence = f"runs settled in {phase} at too few values to see whether {minority} vanishes"
        return OrderVerdict("undecided", evidence)
    return _order_by_power_law(clear_of_line, minority, line.error)


def _settled_densities(runs: pd.DataFrame, axis: str, phase: str, minority: Strategy, side: int) -> pd.DataFrame:
    """Return the minority's `density` and its `error`, indexed by value and going away from the line.

    Each value comes from the latest stage in which at least half its seeds are stationary in the phase.
    """
    has_settled = (runs["verdict"] == "stationary") & (runs["phase"] == phase)
    error = sum(abs(weight) * runs[f"{name}_error"] for name, weight in minority.weights.items())
    runs = runs.assign(
        density=minority.share(runs).where(has_settled),
        variance=pd.Series(error).where(has_settled) ** 2,
    )
    seeds = runs.groupby([axis, "stage"])
    settled_seeds = seeds["density"].count()
    error_of_mean = np.sqrt(seeds["variance"].sum()) / settled_seeds
    means = pd.DataFrame({"density": seeds["density"].mean(), "error": error_of_mean})
    of_latest_stage = means[half_settled(settled_seeds, seeds.size())].groupby(axis).last()
    return of_latest_stage.iloc[::side]


def _by_distance(of_scan: pd.DataFrame, mixture: pd.DataFrame, position: float, side: int) -> _Densities:
    """Join the densities of the scan and of the close look."""
    values = np.concatenate([of_scan.index, mixture.index])
    distance = side * (values - position)
    density = np.concatenate([of_scan["density"], mixture["held"]])
    error = np.concatenate([of_scan["error"], mixture["error"]])
    joined = _Densities(distance, density, np.maximum(error, LEAST_ERROR * density))
    return joined[np.argsort(distance, kind="stable")]


def _clear_of_line(densities: _Densities, line: Line) -> _Densities:
    """Return those from two errors beyond the line, since nearer values may lie on either side, and out to REACH."""
    clear = densities[densities.distance > 2 * line.error]
    if not clear.distance.size:
        return clear
    within_reach = np.count_nonzero(clear.distance <= REACH * clear.distance[0])
    return clear[: max(FEWEST_SETTLED, int(within_reach))]


def _is_nearly_gone_and_falling(densities: _Densities) -> bool:
    fit = densities.linear_fit()
    return densities.density[0] < NEARLY_GONE and fit.slope > 2 * fit.slope_error


def _order_by_power_law(densities: _Densities, minority: str, line_error: float) -> OrderVerdict:
    lowest = densities.density[0]
    falls = f"the share of {minority} falls to {lowest:.3f}"

    linear = densities.linear_fit()
    if linear.intercept > lowest / 2 and linear.misfit <= _least_misfit_of_power_laws(densities, line_error):
        return OrderVerdict("undecided", f"{falls}, but may level off at {linear.intercept:.2f} rather than vanish")

    exponent, error = _exponent_with_error(densities, line_error)
    evidence = f"{falls}, as the distance from the line to the power {exponent:.2f} ± {error:.2f}"
    if lowest < 0.5 and exponent - 2 * error > LEAST_EXPONENT:
        return OrderVerdict("continuous", evidence)
    return OrderVerdict("undecided", evidence)


def _least_misfit_of_power_laws(densities: _Densities, line_error: float) -> float:
    """Try power laws that end where the line was found, and up to one error from there."""
    log_density = np.log(densities.density)
    relative_error = densities.error / densities.density
    misfits = []
    for shift in SHIFTS:
        log_distance = np.log(densities.distance + shift * line_error)
        misfits.append(fit_straight_line(log_distance, log_density, relative_error).misfit)
    return min(misfits)


def _exponent_with_error(densities: _Densities, line_error: float) -> tuple[float, float]:
    """Fit a power law to the number of the minority's clusters. Its error includes that of the line."""
    clusters = clusters_behind(densities.density)
    relative_error = densities.error * np.exp(clusters) / clusters
    fit = fit_straight_line(np.log(densities.distance), np.log(clusters), relative_error)
    with_line_moved = fit_straight_line(np.log(densities.distance + line_error), np.log(clusters), relative_error)
    return fit.slope, np.hypot(fit.slope_error, with_line_moved.slope - fit.slope)
