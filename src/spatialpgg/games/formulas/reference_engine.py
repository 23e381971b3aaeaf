"""The literal statement of a game of formulas as an engine: one population after another, with no short cuts."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.population import note_absence, plain_census
from spatialpgg.engine.state import State
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.reference import Population, PrecisePopulation
from spatialpgg.games.formulas.ties import needs_double
from spatialpgg.model.lattices import Groups


class FormulaReference:
    def __init__(
        self,
        game: FormulaDefinition,
        groups: Groups,
        rule: str,
        points: Sequence[tuple[float, ...]],
        seed: int,
        state: State,
    ) -> None:
        self.round, self._seed, self._shape = state.round, seed, state.lattices.shape
        self._groups, self._strategies, self._extinct = groups, len(game.strategies), state.extinct.copy()
        self._lanes: list[Population] = []
        precise = needs_double(game, rule, groups.size, points)
        for point, lattice, is_precise in zip(points, state.lattices, precise, strict=True):
            population = PrecisePopulation if is_precise else Population
            self._lanes.append(population(game, groups, rule, point, lattice))
        self._note_extinctions()

    def advance(self, until: int) -> None:
        while self.round < until:
            self.round += 1
            for population in self._lanes:
                population.play_round(self._seed, self.round)
            self._note_extinctions()

    def census(self) -> np.ndarray:
        return np.array([plain_census(np.array(each.strategy), self._groups, self._strategies) for each in self._lanes])

    def state(self) -> State:
        lattices = np.array([each.strategy for each in self._lanes], np.int8).reshape(self._shape)
        return State(self.round, lattices, self._extinct.copy())

    def _note_extinctions(self) -> None:
        note = note_absence.py_func  # type: ignore[attr-defined]
        for population, extinct in zip(self._lanes, self._extinct, strict=True):
            present = set(population.strategy)
            for strategy in range(self._strategies):
                note(extinct, strategy, strategy not in present, self.round)
            note(extinct, self._strategies, len(present) == 1 and not population.mutation, self.round)
