"""One engine made of several, for a batch whose points cannot share their vectors."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import Engine, State


class JoinedEngines:
    """`lanes` has for each engine the places in the batch of the lanes that it plays."""

    def __init__(self, engines: Sequence[Engine], lanes: Sequence[np.ndarray]) -> None:
        self.round = engines[0].round
        self._engines = engines
        self._place_of_lane = np.concatenate(lanes).argsort()

    def advance(self, until: int) -> None:
        for engine in self._engines:
            engine.advance(until)
        self.round = self._engines[0].round

    def census(self) -> np.ndarray:
        return self._join([engine.census() for engine in self._engines])

    def state(self) -> State:
        states = [engine.state() for engine in self._engines]
        lattices = self._join([state.lattices for state in states])
        extinct = self._join([state.extinct for state in states])
        return State(self.round, lattices, extinct)

    def _join(self, of_each: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate(of_each)[self._place_of_lane]
