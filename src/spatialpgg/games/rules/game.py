"""A game whose rules are a Python file, as a `Game`. It holds what the file declares, and never its code."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from spatialpgg.engine.probes import CORRECTED_ROUNDING
from spatialpgg.games.own import description
from spatialpgg.games.own.game import VERSION, OwnGame
from spatialpgg.games.own.updating import OWN_UPDATE
from spatialpgg.games.rules.definition import TINY_NOISE, RulesDefinition, RulesFile
from spatialpgg.games.rules.engines import COMPILED, ENGINES
from spatialpgg.games.rules.used_parameters import read_from_world
from spatialpgg.model.game import EarningsCensus, Points
from spatialpgg.model.run import Run

RULES_IN_PYTHON = ("fermi", "death_birth")


@dataclass(frozen=True, eq=False, kw_only=True)
class RulesGame(OwnGame):
    definition: RulesDefinition

    @classmethod
    def of(cls, definition: RulesDefinition, lattice: str, rule: str, update: str) -> Self:
        names = definition.strategies
        rules = RULES_IN_PYTHON if definition.imitates else (OWN_UPDATE,)
        payoffs = description.payoffs(names, definition.parameters, definition.traits) if definition.imitates else {}
        return cls(
            definition=definition,
            engines=ENGINES,
            **description.naming(definition.text, names, lattice, rule, update),
            **description.settings(definition.parameters, rules, lattice),
            **description.players(names, definition.traits),
            **description.measurements(names, definition.traits, payoffs),
        )

    @property
    def rules_digest(self) -> str:
        return self.definition.digest

    def unused_parameters(self, rules: RulesFile | None) -> dict[str, str]:
        """Without the file, none is known."""
        if rules is None:
            return {}
        used = read_from_world(rules)
        unused = [name for name in self.definition.parameters if name not in used]
        return {name: f"no function that a run calls reads world.{name}" for name in unused}

    def earnings_census(self, run: Run, points: Points, seed: int) -> EarningsCensus:
        from spatialpgg.games.rules.engine.earnings import earnings
        from spatialpgg.games.rules.engine.lane import RulesLane

        assert run.rules, "an engine has been built from them"
        compiles = run.engine == COMPILED.name
        copy_at = partial(RulesLane, run.rules, run.groups, run.choices["rule"], at_once=False, seed=seed)
        return partial(earnings, [copy_at(point=point, compiles=compiles) for point in points])

    def dynamics_of_rounds(self, run: Run) -> str:
        """The rules are not probed: their digest is among a run's settings, and a stored run must start no code."""
        return hashlib.sha256(VERSION.encode()).hexdigest()

    def corrections(self, run: Run, rules_text: str | None = None) -> list[str]:
        from spatialpgg.games.rules.engine.faults_of_0_3_0 import doubts_about

        found = []
        if self.definition.imitates and any(noise < TINY_NOISE for *_, noise, _ in run.points):
            found.append(CORRECTED_ROUNDING)
        source = run.rules.source if run.rules else rules_text
        is_compiled = run.engine == COMPILED.name
        return found + doubts_about(source or "", self.definition, is_compiled)

    def neutral_pairs(self, lattice: str, point: Sequence[float]) -> set[frozenset[str]]:
        """None is known, since the payoffs are code."""
        return set()

    def moves_in_step(self, options: Mapping[Any, Any]) -> bool:
        return True
