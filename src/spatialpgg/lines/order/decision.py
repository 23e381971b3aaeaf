"""The order of a transition. Either verdict needs its own evidence; a jump in a share is none. See docs/methods.md."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.analysis.phases import strategies
from spatialpgg.analysis.stationarity import half_settled
from spatialpgg.lines.column import Line, last_stage, table
from spatialpgg.lines.contest.regions import is_by_contests
from spatialpgg.lines.order.extra_runs import NEARLY_GONE, densities, hysteresis
from spatialpgg.lines.straight_line import straight_line
from spatialpgg.model.contest_names import alone
from spatialpgg.model.description import UNRESOLVED, Strategy
from spatialpgg.model.game import Game

NEAREST = 8  # values around a line whose fronts are examined
MOST_WIDENING = 1.05
FEWEST_SETTLED = 3  # values behind a fit
FEWEST_HELD = 2  # values with hysteresis
LEAST_EXPONENT = 0.25  # a flat density has 0; directed percolation has 0.58
SHIFTS = (0, 1, -1, 0.5, -0.5)
REACH = 5  # densities are fitted out to this multiple of the nearest settled distance


class Order(NamedTuple):
    order: Literal["continuous", "discontinuous", "undecided"]
    evidence: str


def order_of(game: Game, line: Line, runs: pd.DataFrame, axis: str) -> Order:
    """`runs` are the outcomes of all stages of the line's column, and of its close look if it has had one."""
    if is_by_contests(runs):
        return _by_contests(game, line, runs, axis)
    below, above, close = strategies(line.below), strategies(line.above), densities(game, line, runs, axis)
    if len(held := hysteresis(close)) >= FEWEST_HELD:
        where = f"at {len(held)} values from {held.index.min():g} to {held.index.max():g}"
        return Order("discontinuous", f"{where} a share of {held.min():.2f} or more lasts alone, yet loses at a front")
    if len(below ^ above) == 1:
        return _by_density(game, line, runs[runs["stage"] >= 0], close.dropna(subset="held"), axis)
    if game.sides.defectors in (line.below, line.above) and len(below) == len(above) == 1:
        return _by_front(game, line, last_stage(runs), axis)
    return Order("undecided", "we have no test for a line between these two phases")


def _by_contests(game: Game, line: Line, runs: pd.DataFrame, axis: str) -> Order:
    """Two phases exchange stability if each lasts alone beyond the line. Else a strategy's density has to vanish."""
    if UNRESOLVED in (line.below, line.above):
        return Order("undecided", "this is the edge of an unresolved region")
    below, above = map(strategies, line.winners)
    verdicts, ((low, high),) = runs[runs["stage"] > 0], line.brackets

    def lasts(members: frozenset[str], value: float, others: frozenset[str]) -> bool:
        start = alone(tuple(name for name in game.strategies if name in members))
        own = runs[(runs["stage"] == 0) & (runs["start"] == start) & (runs[axis] == value)]
        late = own[[f"share_{name}_late" for name in members - others or members]].min(axis=1)
        return len(own) > 0 and bool((own["survivors"].map(strategies) == members).all() and (late > NEARLY_GONE).all())

    inside = verdicts.loc[verdicts[axis].between(low, high, inclusive="neither"), "phase"]
    if (~inside.isin([line.below, line.above])).sum() > len(inside) / 4:
        return Order("undecided", "there may be a third phase, too thin to resolve")
    is_nested = below < above or above < below
    if lasts(below, high, above) and lasts(above, low, below) and not (is_nested and len(below | above) > 2):
        return Order("discontinuous", "both phases last alone on both sides of the line, and the contest changes sides")
    if len(below ^ above) != 1:
        return Order("undecided", "the phases differ in several strategies, and one does not last beyond the line")
    line, none = (
        replace(line, below=line.winners[0], above=line.winners[1]),
        pd.DataFrame(columns=["held", "error"], dtype=float),
    )
    return _by_density(game, line, _with_late_shares(game, verdicts, axis), none, axis)


def _with_late_shares(game: Game, verdicts: pd.DataFrame, axis: str) -> pd.DataFrame:
    """A slow mixture seldom passes for stationary, so its second half counts, and the seeds give the error."""
    late = {name: verdicts[f"share_{name}_late"] for name in game.strategies}
    names = [name for name in game.strategies if name != game.sides.defectors]
    means = {
        mean: late[name]
        for name in names
        for mean, by in game.strategies[name].weights.items()
        if len(game.strategies[name].weights) == 1
    }
    means[game.sides.share] = 1 - late[game.sides.defectors]
    runs = verdicts.assign(**means, phase=verdicts["winner"], verdict="stationary")
    spreads = runs.groupby([axis, "phase"])[list(means)].transform("std").fillna(1)
    return runs.assign(**{f"{name}_error": spreads[name] for name in means})


def _by_front(game: Game, line: Line, runs: pd.DataFrame, axis: str) -> Order:
    values = np.unique(runs[axis])
    near = np.sort(np.argsort(np.abs(values - line.position), kind="stable")[:NEAREST])
    mixed = np.char.find(table(runs, axis, "phase")[near].astype(str), "+") >= 0
    if line.unresolved or (mixed.mean(axis=1) > 0.5).any():
        return Order("undecided", "there may be a mixed phase, too thin to resolve")
    velocity, widening = (table(runs, axis, column)[near] for column in ("front_velocity", "front_widening"))
    seeds = velocity.shape[1]
    if seeds < 2 or len(near) < 4 or np.isnan(velocity).any():
        return Order("undecided", "too few fronts lasted")
    if widening.mean() > MOST_WIDENING:
        return Order("undecided", f"the front grows {widening.mean() - 1:.0%} wider, so a mixed phase may be forming")
    slopes, at_line = np.polyfit(values[near] - line.position, velocity, 1)
    slope = slopes.mean() * (1 if line.below == game.sides.defectors else -1)
    ends = at_line.mean() + slopes.mean() * (values[near][[0, -1]] - line.position)
    if slope <= 3 * slopes.std(ddof=1) / np.sqrt(seeds) or ends.prod() >= 0:
        return Order("undecided", "the front's velocity does not clearly pass through zero")
    return Order("discontinuous", "the front's velocity passes through zero, and the front keeps its width")


def _by_density(game: Game, line: Line, runs: pd.DataFrame, close: pd.DataFrame, axis: str) -> Order:
    (minority,) = strategies(line.below) ^ strategies(line.above)
    phase, sign = (line.above, 1) if minority in strategies(line.above) else (line.below, -1)
    settled = _settled_densities(runs, axis, phase, game.strategies[minority], line.position, sign)
    settled = np.hstack([settled, [sign * (close.index - line.position), close["held"], close["error"]]])
    settled = settled[:, np.argsort(settled[0], kind="stable")]
    settled[2] = np.maximum(settled[2], 1e-3 * settled[1])
    nearest = settled[:, : max(FEWEST_SETTLED, len(close))]  # a density that is nearly gone needs no distance
    clear = settled[:, settled[0] > 2 * line.error]  # nearer values may lie on either side
    clear = clear[:, : max(FEWEST_SETTLED, int((clear[0] <= REACH * clear[0, :1].sum()).sum()))]
    for distance, density, error in (each for each in (clear, nearest) if len(set(each[0])) >= FEWEST_SETTLED):
        straight = straight_line(distance, density, error)
        if density[0] < NEARLY_GONE and straight.slope > 2 * straight.slope_error:
            return Order("continuous", f"the share of {minority} falls to {density[0]:.3f}, and is still falling")
    distance, density, error = clear
    if len(set(distance)) < FEWEST_SETTLED:
        return Order("undecided", f"runs settled in {phase} at too few values to see whether {minority} vanishes")
    # Power laws for a line that lies where it was found, and up to one error from there.
    powers = [
        straight_line(np.log(distance + shift * line.error), np.log(density), error / density) for shift in SHIFTS
    ]
    # Clusters overlap as the lattice fills, which flattens the density. Their number keeps to the power law for longer.
    number = -np.log1p(-(filled := np.minimum(density, 0.99)))
    relative = error / (1 - filled) / number
    power, moved = (
        straight_line(np.log(distance + shift * line.error), np.log(number), relative) for shift in SHIFTS[:2]
    )
    spread = np.hypot(power.slope_error, moved.slope - power.slope)
    evidence = f"the share of {minority} falls to {density[0]:.3f}, "
    straight = straight_line(distance, density, error)
    if straight.intercept > density[0] / 2 and straight.misfit <= min(each.misfit for each in powers):
        return Order("undecided", evidence + f"but may level off at {straight.intercept:.2f} rather than vanish")
    falls = density[0] < 0.5 and power.slope - 2 * spread > LEAST_EXPONENT
    evidence += f"as the distance from the line to the power {power.slope:.2f} ± {spread:.2f}"
    return Order("continuous" if falls else "undecided", evidence)


def _settled_densities(
    runs: pd.DataFrame, axis: str, phase: str, minority: Strategy, position: float, sign: int
) -> np.ndarray:
    """Rows of distance, density and error, nearest first.

    Each value comes from the latest stage in which at least half its seeds are stationary.
    """
    density, error = minority.share(runs), sum(abs(by) * runs[f"{name}_error"] for name, by in minority.weights.items())
    settled = (runs["verdict"] == "stationary") & (runs["phase"] == phase)
    runs = runs.assign(density=density.where(settled), variance=pd.Series(error).where(settled) ** 2)
    groups = runs.groupby([axis, "stage"])
    count = groups["density"].count()
    means = pd.DataFrame({"density": groups["density"].mean(), "error": np.sqrt(groups["variance"].sum()) / count})
    means = means[half_settled(count, groups.size())].groupby(axis).last().iloc[::sign]
    return np.array([sign * (means.index - position), means["density"], means["error"]])
