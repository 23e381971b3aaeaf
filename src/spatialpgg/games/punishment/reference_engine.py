"""The literal model as an engine: one lattice after another, every round, with no short cuts."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.punishment.census import census, note_extinctions
from spatialpgg.games.punishment.parameters import DEFECTOR, UNLESS_RAISED, UNLESS_SPREAD, Point, Rules
from spatialpgg.games.punishment.reference import play_round


class ReferenceEngine:
    def __init__(self, points: Sequence[Point], rules: Rules, seed: int, state: State) -> None:
        self.round = state.round
        self._prices = [point.prices() for point in points]
        self._rules, self._seed = rules, seed
        self._lattices = state.lattices.astype(np.int64, order="C")
        self._raised = np.zeros(state.lattices.shape, bool) if state.raised is None else state.raised.copy()
        self._spread = state.spread[:, None].copy()
        self._extinct = state.extinct.copy()
        self._note_extinctions()

    def advance(self, until: int) -> None:
        while self.round < until:
            self.round += 1
            for lane in zip(self._lattices, self._raised, self._spread, self._prices, strict=True):
                play_round(*lane, self._rules, self._seed, self.round)
            self._note_extinctions()

    def census(self) -> np.ndarray:
        return np.array([census(lattice) for lattice in self._lattices])

    def state(self) -> State:
        spread = self._spread[:, 0] & (self._rules.decay == UNLESS_SPREAD)
        raised = self._raised.copy() if self._rules.decay == UNLESS_RAISED else None
        return State(self.round, self._lattices.copy(), self._extinct.copy(), spread, raised)

    def _note_extinctions(self) -> None:
        note = note_extinctions.py_func  # type: ignore[attr-defined]
        for lattice, extinct in zip(self._lattices, self._extinct, strict=True):
            present = (lattice == DEFECTOR).any(), (lattice == 0).any(), (lattice > 0).any()
            note(extinct, present, self._rules.adaptive, self.round)
