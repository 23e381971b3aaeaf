"""The literal model as an engine: one lattice after another, every round, with no short cuts."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.punishment.census import census, note_extinctions
from spatialpgg.games.punishment.parameters import DEFECTOR, Point, PunishmentRules
from spatialpgg.games.punishment.reference import play_round


class ReferenceEngine:
    def __init__(self, points: Sequence[Point], rules: PunishmentRules, seed: int, state: State) -> None:
        self.round = state.round
        self._prices = [point.prices() for point in points]
        self._rules, self._seed = rules, seed
        self._lattices = state.lattices.astype(np.int64, order="C")
        self._raised = state.marks.get("raised", np.zeros(state.lattices.shape, bool)).copy()
        self._spread = state.marks.get("spread", np.zeros(len(points), bool))[:, None].copy()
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
        flags = {"spread": self._spread[:, 0], "raised": self._raised}
        marks = {name: flags[name].copy() for name in self._rules.mark_shapes(self._lattices.shape[1:])}
        return State(self.round, self._lattices.copy(), self._extinct.copy(), marks)

    def _note_extinctions(self) -> None:
        note = note_extinctions.py_func  # type: ignore[attr-defined]
        for lattice, extinct in zip(self._lattices, self._extinct, strict=True):
            present = (lattice == DEFECTOR).any(), (lattice == 0).any(), (lattice > 0).any()
            note(extinct, present, self._rules.adaptive, self.round)
