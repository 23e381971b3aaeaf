"""One engine made of two, for a batch in which only some points need double precision."""

import numpy as np

from spatialpgg.engine.state import Engine, State


class TwoPrecisions:
    """`is_precise` tells for each lane which of the two engines plays it. Each has its lanes in their order."""

    def __init__(self, rough: Engine, precise: Engine, is_precise: np.ndarray) -> None:
        self.round = rough.round
        self._rough = rough
        self._precise = precise
        rough_lanes_first = is_precise.argsort(kind="stable")
        self._place_of_lane = rough_lanes_first.argsort()

    def advance(self, until: int) -> None:
        self._rough.advance(until)
        self._precise.advance(until)
        self.round = self._rough.round

    def census(self) -> np.ndarray:
        return self._join(self._rough.census(), self._precise.census())

    def state(self) -> State:
        rough = self._rough.state()
        precise = self._precise.state()
        lattices = self._join(rough.lattices, precise.lattices)
        extinct = self._join(rough.extinct, precise.extinct)
        return State(self.round, lattices, extinct)

    def _join(self, of_rough: np.ndarray, of_precise: np.ndarray) -> np.ndarray:
        return np.concatenate([of_rough, of_precise])[self._place_of_lane]
