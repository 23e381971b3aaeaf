"""The engine for rules in Python, compiled or not. It plays one population after another."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.state import State
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.rules.engine.lane import RulesLane
from spatialpgg.games.rules.engine.traits import to_words
from spatialpgg.model.lattices import Groups


class RulesEngine:
    def __init__(
        self,
        rules: RulesFile,
        groups: Groups,
        rule: str,
        at_once: bool,
        points: Sequence[tuple[float, ...]],
        seed: int,
        state: State,
        compiles: bool,
    ) -> None:
        self.round = state.round
        self._shape = state.lattices.shape
        self._initial_traits = rules.definition.traits
        self._lanes = [RulesLane(rules, groups, rule, at_once, point, seed, compiles) for point in points]
        for index, lane in enumerate(self._lanes):
            words = None if state.traits is None else state.traits[index]
            lane.take_up(state.round, state.lattices[index], words, state.extinct[index])
            if words is None and not state.is_resumed:
                lane.start()

    def advance(self, until: int) -> None:
        for lane in self._lanes:
            lane.advance(until)
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        return np.array([lane.census() for lane in self._lanes])

    def state(self) -> State:
        lattices = np.array([lane.strategy for lane in self._lanes], np.int8)
        extinct = np.array([lane.extinct for lane in self._lanes])
        return State(self.round, lattices.reshape(self._shape), extinct, traits=self._trait_words())

    def _trait_words(self) -> np.ndarray | None:
        if not self._initial_traits:
            return None
        words = [to_words(lane.traits, self._initial_traits) for lane in self._lanes]
        return np.array(words).reshape(*self._shape, -1)
