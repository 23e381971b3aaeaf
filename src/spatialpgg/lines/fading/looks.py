"""Which runs place the lines of a finished scan: one look at each, and more where its error is still too large."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spatialpgg.lines.batches import Batch, Steps, short_decimal
from spatialpgg.lines.fading.interval import Interval, interval_of
from spatialpgg.lines.fading.minority import Fading
from spatialpgg.lines.order.mixture import mixture_start
from spatialpgg.lines.scan_plan import ScanPlan
from spatialpgg.model.contest_names import alone
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import enlarged, shape_of
from spatialpgg.model.settled_names import SettledStart

# A look has 16 values, which lie closest at its middle. These are shares of how far it reaches to each side.
INWARDS = (np.arange(0.5, 10) / 9.5) ** 1.7
OUTWARDS = (np.arange(0.5, 6) / 5.5) ** 1.7
SETTLING = 8  # the mixture first settles for the scan's rounds over this
USEFUL = 0.01  # of the range: an error above this is worth a larger lattice
MOST_SITES = 256**2  # of a lattice that is enlarged a second time; beyond that, it would cost more than all other runs
MOST_LOOKS = 4  # at one line, but for those that only go on for longer


def follow_minorities(game: Game, lattice: str, plan: ScanPlan, fadings: Iterable[Fading]) -> Steps[list[Batch]]:
    """Play looks at each of these lines, and return them. It has to be sent `outcomes_with_shares`."""
    if not plan.follows_minorities(game):
        return []
    followers = [_Follower(game, lattice, plan, fading) for fading in fadings]

    # The looks at several lines are asked for together, so that they can share an engine's lanes.
    wanted = {follower: follower.first_look() for follower in followers}
    while wanted:
        outcomes = yield list(wanted.values())
        next_wanted = {}
        for follower, batch in wanted.items():
            follower.take(batch, outcomes[outcomes["start"] == batch.start])
            if next_look := follower.next_look():
                next_wanted[follower] = next_look
        wanted = next_wanted
    return [batch for follower in followers for batch in follower.looks]


@dataclass(eq=False)
class _Follower:
    """The looks at one line. Depths are as in `interval`."""

    game: Game
    lattice: str
    plan: ScanPlan
    fading: Fading
    looks: dict[Batch, pd.DataFrame] = field(default_factory=dict)  # those that count, in their order
    played: set[Batch] = field(default_factory=set)  # all

    def first_look(self) -> Batch:
        stage = self.plan.stages[-1]
        line = self.fading.line
        start = SettledStart(stage.rounds // SETTLING, self.plan.axis, self.fading.safe_value, self._first_start())
        inwards = abs(self.fading.safe_value - line.position)
        outwards = max(inwards / 2, 3 * line.error)
        return Batch(stage, self._values(self.fading.depth_of_scan, inwards, outwards), start.name)

    def take(self, batch: Batch, outcomes: pd.DataFrame) -> None:
        """Keep a look's outcomes. They replace those of the same runs with fewer rounds."""
        for earlier in list(self.looks):
            if (earlier.values, earlier.stage.size) == (batch.values, batch.stage.size):
                del self.looks[earlier]
        self.looks[batch] = outcomes
        self.played.add(batch)

    def next_look(self) -> Batch | None:
        """Return the first look that could help. One that was played would only say the same again."""
        return next((look for look in self._helpful_looks() if look not in self.played), None)

    def _helpful_looks(self) -> Iterator[Batch]:
        *_, last = self.looks
        stage = last.stage
        numbered = [outcomes.assign(stage=-number) for number, outcomes in enumerate(self.looks.values(), start=1)]
        interval = interval_of(self.fading, pd.concat(numbered), self.plan.axis)
        may_look_again = len(self.looks) < MOST_LOOKS
        deepest = max(self.fading.side * value for look in self.looks for value in look.values)
        reach = deepest - self.fading.depth_of_scan
        if may_look_again and not interval.shows_life and 1.5 * reach < self.fading.room:
            yield last._replace(values=self._values_further_in(reach))

        useful_error = USEFUL * np.ptp(self.plan.ends)
        if interval.shows_death and interval.error <= min(useful_error, self.plan.wanted_error):
            return

        size = enlarged(self.lattice, stage.size, times=4)
        is_first_size = stage.size == self.plan.stages[-1].size
        is_second_size = len({look.stage.size for look in self.looks}) == 2
        may_enlarge = is_first_size or (is_second_size and math.prod(shape_of(self.lattice, size)) <= MOST_SITES)
        closer = last._replace(values=self._values_around(interval))
        if may_look_again and not interval.shows_death:
            yield closer
        if may_look_again and may_enlarge and interval.is_cut_short and interval.error > useful_error:
            yield closer._replace(stage=stage._replace(size=size, seeds=max(2, stage.seeds // 2)))
        if may_look_again and np.ptp(closer.values) < np.ptp(last.values) / 3:  # the grid was too coarse
            yield closer
        may_lengthen = stage.rounds < self.plan.most_rounds
        if may_lengthen and interval.error > self.plan.wanted_error and not interval.is_cut_short:
            yield last._replace(stage=stage._replace(rounds=min(2 * stage.rounds, self.plan.most_rounds)))

    def _first_start(self) -> str:
        if self.game.needs_contests:
            return alone(tuple(name for name in self.game.strategies if name in self.fading.mixture))
        return mixture_start(self.game, are_defectors_vanishing=self.game.sides.defectors in self.fading.minority)

    def _values_around(self, interval: Interval) -> tuple[float, ...]:
        width = interval.alive - interval.outer
        to_safe_value = self.fading.side * self.fading.safe_value - interval.middle
        inwards = np.clip(to_safe_value, width, 3 * width)
        return self._values(interval.middle, inwards, outwards=width)

    def _values_further_in(self, reach: float) -> tuple[float, ...]:
        """In a narrow range, the scan's line may be off by more than the safe value's distance from it."""
        inwards = min(4 * reach, self.fading.room)
        return self._values(self.fading.depth_of_scan, inwards, outwards=reach)

    def _values(self, middle: float, inwards: float, outwards: float) -> tuple[float, ...]:
        """Return values around a depth. They are rounded, so that a last bit cannot ask for other runs."""
        depths = np.concatenate([middle + inwards * INWARDS, middle - outwards * OUTWARDS])
        step = self.plan.stages[-1].step / 100
        values = {short_decimal(round(self.fading.side * depth / step) * step) for depth in depths}
        low, high = self.plan.ends  # beyond which the game may make no sense
        return tuple(sorted(value for value in values if low <= value <= high))
