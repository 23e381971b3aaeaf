"""Names the dynamics that the engines really play. The run store and checkpoints are keyed by that name.

It is VERSION as long as a few tiny probe runs give the bits that they always gave. So a new release, a rename or a
faster kernel keeps all stored runs, while an edit to the physics gets runs of its own.
"""

import hashlib
from contextlib import suppress
from functools import cache, lru_cache

from spatialpgg.engine.partial_run import PartialRun, advance
from spatialpgg.engine.registry import spec_of
from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.definition import FormulaGame
from spatialpgg.games.registry import game_of, new_run
from spatialpgg.model.lattices import Graph
from spatialpgg.model.run import Run, sample_times

# Change this whenever a pin in tests/engine/test_pins.py changes. Releases 0.1.0 and 0.2.0 knew these dynamics by the
# digest of their code, which is this text.
VERSION = "2348b27c75b713208e0ebc6cc0e4547cf6ef900d81b395fdfb1d509e09acc4e6"
OWN_VERSION = "own games 1"  # likewise, for the pins in test_formula_engine.py and test_python_rules.py
USUAL_PROBES = {  # the twelve readings and the steady model; then the two models on the events engine
    *("3025876d", "07ce07d4", "8f228785", "d4f9b1e5", "5186c5c0", "5437b968", "dba15b13", "e4bc5fd1", "1456acb3"),
    *("4234db45", "eba1d7ed", "d97cb763", "6aa7ea51", "13cbfa0a", "3f8279b6"),
}


def dynamics_of(run: Run, rules_text: str | None = None) -> str:
    """The probes use the run's engine, rules and number of lanes, so they compile nothing that it does not need.

    A stored run of rules in Python comes without them, and gives the `rules_text` that its file holds.
    """
    if run.game.definition:
        from spatialpgg.engine.corrections import corrections_of  # the paper's jobs need not load it

        name = _of_own_game(run)
        return hashlib.sha256(f"{name} corrected".encode()).hexdigest() if corrections_of(run, rules_text) else name
    choices = run.game.in_effect(run.choices)
    found = probe(run.engine, spec_of(run).width_for(len(run.points)), **choices)
    return VERSION if found[:8] in USUAL_PROBES else hashlib.sha256((VERSION + found).encode()).hexdigest()


def _of_own_game(run: Run) -> str:
    """Rules in Python are not probed: their digest is among a run's settings, and a stored run must start no code."""
    if not isinstance(run.game.definition, FormulaGame):
        return hashlib.sha256(OWN_VERSION.encode()).hexdigest()
    width = spec_of(run).width_for(len(run.points))
    lattice, mutates = "" if run.game.is_on_graph else run.lattice, any(point[-1] for point in run.points)
    return _own_probe(run.game.definition.text, lattice, run.choices["rule"], run.engine, width, mutates)


@lru_cache(maxsize=256)
def _own_probe(game: str, lattice: str, rule: str, engine: str, width: int, mutates: bool) -> str:
    """A digest of a tiny run of the game itself, on a small graph if there is no lattice."""
    graph = None if lattice else Graph.of(range(30), [(site, site // each) for site in range(1, 30) for each in (2, 3)])
    where = {"lattice": lattice or graph.name, "size": 4 if lattice else 30, "graph": graph}  # type: ignore[union-attr]
    run = new_run(game=game, rule=rule, engine=engine, mutation=(0.1 * mutates,) * width, rounds=6, seed=1, **where)
    partial = PartialRun.blank(run)
    with suppress(Refusal):  # its payoffs need not be finite at the defaults, or on that graph
        advance(run, partial, width)
    arrays = b"".join(array[0].astype("<f8").tobytes() for array in (partial.series, partial.lattices))
    return hashlib.sha256(repr((OWN_VERSION, sample_times(10**6).tolist())).encode() + arrays).hexdigest()


@cache
def probe(engine: str, width: int, **choices: str) -> str:
    """A digest of the rules, the sampled rounds, and two runs from each start. It does not depend on the width."""
    digest = hashlib.sha256(repr((sorted(choices.items()), sample_times(10**6).tolist())).encode())
    for shape, numbers in game_of(choices).starts.items():
        start = " ".join([shape, *(f"{key}=0.3" for key in numbers.shares[: numbers.one_share])])
        r = (3.9, 2.8) * max(1, width // 2)
        run = new_run(r=r, alpha=0.5, delta=0.7, size=13, rounds=16, seed=1, start=start, engine=engine, **choices)
        advance(run, partial := PartialRun.blank(run), width)
        for array in (partial.series, partial.lattices, partial.extinct):
            digest.update(array[:2].astype("<f8").tobytes())
    return digest.hexdigest()
