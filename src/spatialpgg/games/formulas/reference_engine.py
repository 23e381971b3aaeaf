"""The literal statement of a game of formulas as an engine: one population after another, with no short cuts."""

from collections.abc import Sequence

import numpy as np

from spatialpgg.engine.population import note_absence, plain_census
from spatialpgg.engine.state import State
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.precision import needs_double
from spatialpgg.games.formulas.reference import Population, PrecisePopulation
from spatialpgg.model.lattices import Groups


class FormulaReference:
    def __init__(
        self,
        definition: FormulaDefinition,
        groups: Groups,
        rule: str,
        at_once: bool,
        points: Sequence[tuple[float, ...]],
        seed: int,
        state: State,
    ) -> None:
        self.round = state.round
        self._seed = seed
        self._at_once = at_once
        self._shape = state.lattices.shape
        self._groups = groups
        self._strategies = len(definition.strategies)
        self._extinct = state.extinct.copy()

        self._populations: list[Population] = []
        precise = needs_double(definition, rule, groups.size, points)
        for point, lattice, is_precise in zip(points, state.lattices, precise, strict=True):
            population_class = PrecisePopulation if is_precise else Population
            self._populations.append(population_class(definition, groups, rule, point, lattice))
        self._note_extinctions()

    def advance(self, until: int) -> None:
        while self.round < until:
            self.round += 1
            for population in self._populations:
                population.play_round(self._seed, self.round, self._at_once)
            self._note_extinctions()

    def census(self) -> np.ndarray:
        rows = []
        for population in self._populations:
            rows.append(plain_census(np.array(population.strategy), self._groups, self._strategies))
        return np.array(rows)

    def state(self) -> State:
        lattices = np.array([population.strategy for population in self._populations], np.int8)
        return State(self.round, lattices.reshape(self._shape), self._extinct.copy())

    def _note_extinctions(self) -> None:
        note_uncompiled = note_absence.py_func  # type: ignore[attr-defined]
        for population, extinct in zip(self._populations, self._extinct, strict=True):
            present = set(population.strategy)
            for strategy in range(self._strategies):
                note_uncompiled(extinct, strategy, strategy not in present, self.round)
            is_absorbed = len(present) == 1 and not population.mutation
            note_uncompiled(extinct, self._strategies, is_absorbed, self.round)
