"""The faults of release 0.3.0 that can have changed a run's bits.

A run that any of them concerns has other dynamics now, so what that release stored for it is kept and not used again.
"""

from spatialpgg.games.formulas.definition import FormulaGame
from spatialpgg.games.formulas.ties import needs_double
from spatialpgg.games.rules.definition import TINY_NOISE, PythonGame
from spatialpgg.games.rules.engine.doubts import doubts_about
from spatialpgg.games.rules.engine.spec import COMPILED
from spatialpgg.model.lattices import LATTICES
from spatialpgg.model.run import Run

ROUNDING = "rounding could decide between payoffs that are equal as typed"


def corrections_of(run: Run, rules_text: str | None = None) -> list[str]:
    """Return what that release may have done wrong in this run. A run file gives the `rules_text` that it holds."""
    definition = run.game.definition
    if isinstance(definition, FormulaGame):
        size = LATTICES[run.lattice].group_size if run.lattice in LATTICES else 0
        return [ROUNDING] if needs_double(definition, run.choices["rule"], size, run.points).any() else []
    if not isinstance(definition, PythonGame):
        return []
    found = []
    if definition.imitates and any(noise < TINY_NOISE for *_, noise, _ in run.points):
        found.append(ROUNDING)
    source = run.rules.source if run.rules else rules_text
    return found + doubts_about(source or "", definition, run.engine == COMPILED.name)
