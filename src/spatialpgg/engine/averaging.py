"""The mean of the census over all rounds between two samples. A sample alone may always meet one phase of a cycle."""

import numpy as np

from spatialpgg.engine.state import NEVER, Engine, State


class AveragingEngine:
    """An engine of a game of one's own that takes a census after every round.

    `averages` is over (lane, field, sample), and is filled in as the rounds go by. Each entry is a running mean of the
    rounds since the sample before. So it can be saved after any round, and that of a constant is exact.
    """

    def __init__(self, engine: Engine, times: np.ndarray, averages: np.ndarray) -> None:
        self.round = engine.round
        self._engine = engine
        self._times = times
        self._averages = averages
        self._census = engine.census()
        self._is_absorbed = False
        if self.round == 0:
            averages[..., 0] = self._census

    def advance(self, until: int) -> None:
        """`until` must not lie beyond the next sample."""
        if until <= self.round:
            return
        sample = np.searchsorted(self._times, until)
        sample_before = int(self._times[sample - 1])
        mean = self._averages[..., sample]
        if self.round == sample_before and self._is_absorbed:
            mean[:] = self._census
        if self._is_absorbed:
            self._engine.advance(until)
        else:
            self._average_into(mean, sample_before, until)
            self._is_absorbed = np.array_equal(mean, self._census) and self._nothing_can_change()
        self.round = until

    def census(self) -> np.ndarray:
        return self._census

    def state(self) -> State:
        return self._engine.state()

    def _average_into(self, mean: np.ndarray, sample_before: int, until: int) -> None:
        for round_ in range(self.round + 1, until + 1):
            self._engine.advance(round_)
            self._census = self._engine.census()
            mean += (self._census - mean) / (round_ - sample_before)

    def _nothing_can_change(self) -> bool:
        return bool((self.state().extinct[:, -1] != NEVER).all())
