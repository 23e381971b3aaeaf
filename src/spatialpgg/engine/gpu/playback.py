"""The means over all rounds, from censuses that the card has already taken. The CPU's own code adds them up."""

import numpy as np

from spatialpgg.engine.averaging import AveragingEngine
from spatialpgg.engine.state import NEVER, State


class _Playback:
    """An engine that plays nothing. It repeats a census for each round, and the last one ever after."""

    def __init__(self, first_round: int, census: np.ndarray, extinct: np.ndarray) -> None:
        self.round = first_round
        self._first_round = first_round
        self._census = census
        self._extinct = extinct

    def advance(self, until: int) -> None:
        self.round = until

    def census(self) -> np.ndarray:
        return self._census[..., min(self.round - self._first_round, self._census.shape[-1] - 1)]

    def state(self) -> State:
        """It has no lattices, and tells only what has died out by now."""
        so_far = np.where(self._extinct <= self.round, self._extinct, NEVER)
        return State(self.round, np.empty(0), so_far)


def average_counted_rounds(
    averages: np.ndarray, times: np.ndarray, rounds: range, census: np.ndarray, extinct: np.ndarray
) -> None:
    """Bring the averages from the first of these rounds to the last. `census` is over (lane, field, round)."""
    engine = AveragingEngine(_Playback(rounds[0], census, extinct), times, averages)
    samples_between = times[(times > rounds[0]) & (times < rounds[-1])]
    for stop in [*samples_between.tolist(), rounds[-1]]:
        engine.advance(stop)
