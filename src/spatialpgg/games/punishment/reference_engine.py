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
        self._rules = rules
        self._seed = seed
        self._lattices = state.lattices.astype(np.int64, order="C")
        self._extinct = state.extinct.copy()

        # The reference always sets both marks, though a state holds only the one that its reading needs.
        raised = state.marks.get("raised", np.zeros(state.lattices.shape, bool))
        spread = state.marks.get("spread", np.zeros(len(points), bool))
        self._raised = raised.copy()
        self._spread = spread[:, None].copy()  # an array for each lane, which the reference can change
        self._note_extinctions()

    def advance(self, until: int) -> None:
        while self.round < until:
            self.round += 1
            lanes = zip(self._lattices, self._raised, self._spread, self._prices, strict=True)
            for lattice, raised, spread, prices in lanes:
                play_round(lattice, raised, spread, prices, self._rules, self._seed, self.round)
            self._note_extinctions()

    def census(self) -> np.ndarray:
        return np.array([census(lattice) for lattice in self._lattices])

    def state(self) -> State:
        all_marks = {"spread": self._spread[:, 0], "raised": self._raised}
        needed = self._rules.mark_shapes(self._lattices.shape[1:])
        marks = {name: all_marks[name].copy() for name in needed}
        return State(self.round, self._lattices.copy(), self._extinct.copy(), marks)

    def _note_extinctions(self) -> None:
        note_uncompiled = note_extinctions.py_func  # type: ignore[attr-defined]
        for lattice, extinct in zip(self._lattices, self._extinct, strict=True):
            has_defectors = (lattice == DEFECTOR).any()
            has_plain = (lattice == 0).any()
            has_punishers = (lattice > 0).any()
            note_uncompiled(extinct, (has_defectors, has_plain, has_punishers), self._rules.adaptive, self.round)
