"""The census of a run that records payoffs. They follow from the lattices alone, so no engine knows of them."""

import numpy as np

from spatialpgg.engine.state import Engine, State
from spatialpgg.model.game import EarningsCensus


class EarningEngine:
    """An engine whose census ends with what each kind of player earns, per site."""

    def __init__(self, engine: Engine, earnings: EarningsCensus) -> None:
        self.round = engine.round
        self._engine = engine
        self._earnings = earnings

    def advance(self, until: int) -> None:
        self._engine.advance(until)
        self.round = self._engine.round

    def census(self) -> np.ndarray:
        earnings = self._earnings(self._engine.state())
        return np.concatenate([self._engine.census(), earnings], axis=1)

    def state(self) -> State:
        return self._engine.state()
