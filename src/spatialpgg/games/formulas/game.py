"""A game of formulas as a `Game`. Its rules are in `reference.py`."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from spatialpgg.engine.probes import CORRECTED_ROUNDING
from spatialpgg.engine.spec import Footprint
from spatialpgg.games.formulas import neutrality
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.engines import ENGINES
from spatialpgg.games.formulas.precision import needs_double
from spatialpgg.games.own import description
from spatialpgg.games.own.game import OwnGame
from spatialpgg.games.own.updating import moves_at_once
from spatialpgg.model.game import EarningsCensus, Points, Values
from spatialpgg.model.graph_ensembles import ensemble_named
from spatialpgg.model.lattices import LATTICES, Graph
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.games.rules.definition import RulesFile

TREE_BYTES = 74  # for each site, under birth_death


@dataclass(frozen=True, eq=False, kw_only=True)
class FormulaGame(OwnGame):
    definition: FormulaDefinition

    @classmethod
    def of(cls, definition: FormulaDefinition, lattice: str, rule: str, update: str) -> Self:
        names = definition.strategies
        payoffs = description.payoffs(names, definition.parameters, traits=())
        return cls(
            definition=definition,
            engines=ENGINES,
            **description.naming(definition.text, names, lattice, rule, update),
            **description.settings(definition.parameters, definition.rules, lattice),
            **description.players(names, traits={}),
            **description.measurements(names, traits={}, payoffs=payoffs),
        )

    def check_fit(self, choices: Mapping[str, Any], values: Values, size: int, start: str, graph: Graph | None) -> None:
        """Also check that every payoff is finite. On a graph that needs its degrees."""
        super().check_fit(choices, values, size, start, graph)
        if choices["rule"] == "birth_death" and moves_at_once(choices):
            raise ValueError("update: under birth_death one birth follows another, so it cannot be synchronous")
        lattice = self.lattice_in(choices)
        ensemble = ensemble_named(lattice)
        if graph:
            group_sizes = np.unique(graph.degrees[graph.degrees > 0] + 1).tolist()
        elif ensemble and ensemble.IS_REGULAR:
            group_sizes = [int(ensemble.mean_degree) + 1]
        elif lattice in LATTICES:
            group_sizes = [LATTICES[lattice].group_size]
        else:
            return
        points = itertools.product(*(values[name] for name in self.definition.parameters))
        self.definition.check_finite(list(points), group_sizes)
        self._check_chance(values, degree=max(group_sizes, default=2) - 1)

    def _check_chance(self, values: Values, degree: int) -> None:
        """Refuse a formula of imitation that fails whatever the payoffs. A run finds any other fault of it."""
        if not self.definition.chance:
            return
        names = [*self.definition.parameters, "noise"]
        points = np.array(list(itertools.product(*(values[name] for name in names))), float)
        faulty = points[self.definition.chance.is_never_finite(points, degree)]
        if len(faulty):
            where = ", ".join(f"{name} = {value:g}" for name, value in zip(names, faulty[0], strict=True))
            raise ValueError(f"game: imitation: the chance is not finite at {where}")

    def why_no_noise(self, rule: str) -> str:
        if not self.definition.chance:
            return super().why_no_noise(rule)
        return "" if self.definition.chance.has_noise else "the game's imitation does not use it"

    def footprint(self, choices: Mapping[str, Any]) -> Footprint:
        rule_bytes = TREE_BYTES if choices.get("rule") == "birth_death" else 0
        return super().footprint(choices)._replace(rule_bytes=rule_bytes)

    def unused_parameters(self, rules: "RulesFile | None") -> dict[str, str]:
        used = self.definition.used_parameters
        return {name: "no formula uses it" for name in self.definition.parameters if name not in used}

    def earnings_census(self, run: Run, points: Points, seed: int) -> EarningsCensus:
        from spatialpgg.games.formulas.earnings import Earnings

        return Earnings(self.definition, run.groups, points)

    def dynamics_of_rounds(self, run: Run) -> str:
        from spatialpgg.games.formulas.probes import dynamics_of

        return dynamics_of(run)

    def corrections(self, run: Run, rules_text: str | None = None) -> list[str]:
        group_size = LATTICES[run.lattice].group_size if run.lattice in LATTICES else 0
        may_tie = needs_double(self.definition, run.choices["rule"], group_size, run.points)
        return [CORRECTED_ROUNDING] if may_tie.any() else []

    def neutral_pairs(self, lattice: str, point: Sequence[float]) -> set[frozenset[str]]:
        return neutrality.neutral_pairs(self.definition, lattice, point)

    def twins(self, lattice: str, points: Sequence[Sequence[float]]) -> dict[str, str]:
        return neutrality.twins(self.definition, lattice, points)

    def moves_in_step(self, options: Mapping[Any, Any]) -> bool:
        return moves_at_once(options)
