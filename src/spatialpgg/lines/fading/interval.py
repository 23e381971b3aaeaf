"""Two values that enclose a line, from one look: runs of the settled mixture at values on both sides of it.

Here a value's `depth` is how far it lies towards the mixture's side, so the minority lives at great depths.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialpgg.lines.clusters import clusters_behind
from spatialpgg.lines.contest.shares import Moment, share_column
from spatialpgg.lines.fading.minority import Fading

# The minority's share over the second half of the runs, over that in the second quarter
SETTLED = 0.85  # above this, it has settled
DYING = 0.5  # below this, it falls faster than at any continuous line, where it goes as 1/t at the most
FEWEST_FITTED = 3  # values behind the straight line
RISE = 2  # further ones count up to this multiple of the lowest settled share


class Interval(NamedTuple):
    """Its first three entries are depths."""

    alive: float  # the least at which the minority settles in every seed
    dying: float  # the greatest at which it is seen to die
    zero: float  # where a straight line through its settled shares ends
    zero_error: float  # the standard error of that, over seeds
    lowest_share: float  # of the minority, at `alive`
    shows_life: bool  # whether the minority settles at enough values for the straight line
    is_lost: bool  # whether some seed has lost the minority altogether at `dying`
    shows_death: bool  # else `dying` is a guess, which lies beyond the look by its whole width

    @property
    def outer(self) -> float:
        """A share that vanishes as a power below 1 ends before its straight line does. A slow one may end beyond."""
        return min(self.zero, self.dying)

    @property
    def middle(self) -> float:
        return (self.alive + self.outer) / 2

    @property
    def spread(self) -> float:
        """The standard deviation of a place that may be anywhere in the interval."""
        return (self.alive - self.outer) / np.sqrt(12)

    @property
    def seed_error(self) -> float:
        """That of the middle, which moves half as far as the outer end."""
        return self.zero_error / 2 if self.zero < self.dying else 0.0

    @property
    def error(self) -> float:
        return float(np.hypot(self.spread, self.seed_error))

    @property
    def is_cut_short(self) -> bool:
        """Whether the minority dies well before its share would vanish, as it does by chance on a small lattice."""
        return self.is_lost and self.dying - self.zero > (self.alive - self.outer) / 3


def interval_of(fading: Fading, runs: pd.DataFrame, axis: str) -> Interval:
    """Return the interval of the last look. If one on a smaller lattice came before, that bounds the extrapolation."""
    looks = [look for _, look in runs.groupby("stage")]  # the last comes first, since they count down from 0
    last = _interval_of_look(fading, looks[0], axis)
    smaller = [look for look in looks if look["size"].iloc[0] < looks[0]["size"].iloc[0]]
    if not smaller:
        return last

    # What is left of the effect of size halves, or shrinks faster, each time that the side is doubled.
    before = _interval_of_look(fading, smaller[0], axis)
    most_shift = max(before.alive, last.alive) - last.dying
    furthest = last.dying - most_shift
    if last.zero < furthest:
        return last._replace(zero=furthest, zero_error=0.0)
    return last


def settled_shares(fading: Fading, runs: pd.DataFrame, axis: str, alive: float) -> pd.DataFrame:
    """Return the minority's share as `held`, and its `error`, at each value of the last look from that depth on."""
    last_look = runs[runs["stage"] == runs["stage"].min()]
    values = np.unique(last_look[axis])
    late = _shares(last_look, axis, fading.minority, "late")
    errors = late.std(axis=1, ddof=1) / np.sqrt(late.shape[1])
    shares = pd.DataFrame({"held": late.mean(axis=1), "error": errors}, index=values)
    return shares[(fading.side * values >= alive) & (late > 0).all(axis=1)]


def _interval_of_look(fading: Fading, look: pd.DataFrame, axis: str) -> Interval:
    look = look.assign(**{axis: fading.side * look[axis]})
    depths = np.unique(look[axis])
    early = _shares(look, axis, fading.minority, "early")
    late = _shares(look, axis, fading.minority, "late")
    is_whole = np.all([_shares(look, axis, frozenset([name]), "last") > 0 for name in fading.mixture], axis=0)
    is_gone = _shares(look, axis, fading.minority, "last") == 0

    has_settled = is_whole.all(axis=1) & (late.mean(axis=1) >= SETTLED * early.mean(axis=1))
    is_dying = is_gone.all(axis=1) | (late.mean(axis=1) < DYING * early.mean(axis=1))
    first_settled = _first_of_step(has_settled)
    count_dying = min(first_settled, len(depths) - _first_of_step(is_dying[::-1]))

    shows_death = count_dying > 0
    is_lost = not shows_death or is_gone[count_dying - 1].any()
    beyond_look = depths[0] - np.ptp(depths)
    dying = depths[count_dying - 1] if shows_death else beyond_look
    if first_settled < len(depths):
        alive = depths[first_settled]
        lowest_share = late[first_settled].mean()
    else:  # so the scan's word for the mixture has to do
        alive = max(depths[-1], fading.side * fading.safe_value)
        dying = min(dying, fading.depth_of_scan)
        lowest_share = 0.0

    fitted = np.flatnonzero(has_settled & (depths >= alive))
    shows_life = len(fitted) >= FEWEST_FITTED
    if shows_life:
        zero, zero_error = _extrapolate(depths[fitted], clusters_behind(late[fitted]), furthest=beyond_look)
    else:  # chance may have killed the minority early, so we allow for as much again
        zero = dying - (alive - dying)
        zero_error = 0.0
    return Interval(alive, dying, min(zero, alive), zero_error, lowest_share, shows_life, is_lost, shows_death)


def _shares(look: pd.DataFrame, axis: str, names: frozenset[str], moment: Moment) -> np.ndarray:
    """Return the share that these strategies hold together, over (value, seed)."""
    tables = [look.pivot(index=axis, columns="seed", values=share_column(name, moment)) for name in sorted(names)]
    return np.sum(tables, axis=0, dtype=float)


def _first_of_step(flags: np.ndarray) -> int:
    """Return the index from which on the flags are true, with the fewest exceptions; the later one at a tie."""
    exceptions = [flags[:first].sum() + (~flags[first:]).sum() for first in range(len(flags) + 1)]
    return len(flags) - int(np.argmin(exceptions[::-1]))


def _extrapolate(depths: np.ndarray, shares: np.ndarray, furthest: float) -> tuple[float, float]:
    """Return where the lowest settled shares point to zero, and the error of that. `shares` are over (value, seed)."""
    means = shares.mean(axis=1)
    beyond_rise = np.flatnonzero(means > RISE * means[0])
    count = max(FEWEST_FITTED, beyond_rise[0] if beyond_rise.size else len(means))

    def zero_of(some_means: np.ndarray) -> float:
        slope, intercept = np.polyfit(depths[:count], some_means[:count], 1)
        return max(furthest, -intercept / slope) if slope > 0 else furthest

    seeds = shares.shape[1]
    without_one = [zero_of(np.delete(shares, seed, axis=1).mean(axis=1)) for seed in range(seeds)]
    return zero_of(means), float(np.sqrt((seeds - 1) * np.var(without_one)))
