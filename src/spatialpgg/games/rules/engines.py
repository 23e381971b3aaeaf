"""The engines of rules in Python. The first is the default."""

from typing import TYPE_CHECKING

from spatialpgg.engine.spec import EngineSpec, Points, by_name
from spatialpgg.errors import Refusal
from spatialpgg.games.own.updating import moves_at_once
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State


def _build(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.rules.engine.engine import RulesEngine

    if run.rules is None:
        raise Refusal("game: its rules are a Python file, and a stored one is never run; give the file")
    compiles = run.engine == COMPILED.name
    at_once = moves_at_once(run.choices)
    return RulesEngine(run.rules, run.groups, run.choices["rule"], at_once, points, seed, state, compiles)


COMPILED = EngineSpec("compiled", _build, site_bytes=lambda site: 64 + 4 * site.state_bytes, attempt_nanoseconds=40.0)
PYTHON = EngineSpec("python", _build, site_bytes=lambda site: 160 + 4 * site.state_bytes, attempt_nanoseconds=6e5)
ENGINES = by_name(COMPILED, PYTHON)
