"""The name of the dynamics of the paper's game. See `spatialpgg.engine.probes`."""

import hashlib
from functools import cache

from spatialpgg.engine.driver import advance
from spatialpgg.engine.partial_run import PartialRun
from spatialpgg.engine.probes import as_bytes, begin_digest, width_of
from spatialpgg.games.punishment.description import STARTS
from spatialpgg.model.game import Game
from spatialpgg.model.run import Run

# Change this whenever a pin in tests/engine/test_pins.py changes. Releases 0.1.0 and 0.2.0 knew these dynamics by the
# digest of their code, which is this text.
VERSION = "2348b27c75b713208e0ebc6cc0e4547cf6ef900d81b395fdfb1d509e09acc4e6"
USUAL_PROBES = {  # the twelve readings and the steady model; then the two models on the events engine
    *("3025876d", "07ce07d4", "8f228785", "d4f9b1e5", "5186c5c0", "5437b968", "dba15b13", "e4bc5fd1", "1456acb3"),
    *("4234db45", "eba1d7ed", "d97cb763", "6aa7ea51", "13cbfa0a", "3f8279b6"),
}


def dynamics_of(run: Run) -> str:
    """Return VERSION as long as the probes give the bits that they always gave."""
    choices = run.game.in_effect(run.choices)
    found = probe(run.game, run.engine, width_of(run), **choices)
    if found[:8] in USUAL_PROBES:
        return VERSION
    return hashlib.sha256((VERSION + found).encode()).hexdigest()


@cache
def probe(game: Game, engine: str, width: int, **choices: str) -> str:
    """Digest the choices, and two runs from each start. The result does not depend on the width."""
    digest = begin_digest(sorted(choices.items()))
    synergies = (3.9, 2.8) * max(1, width // 2)
    for name, shape in STARTS.items():
        start = f"{name} {shape.shares[0]}=0.3" if shape.one_share else name
        run = Run.of(
            game, r=synergies, alpha=0.5, delta=0.7, size=13, rounds=16, seed=1, start=start, engine=engine, **choices
        )
        partial = PartialRun.blank(run)
        advance(run, partial, width)
        for array in (partial.series, partial.lattices, partial.extinct):
            digest.update(as_bytes(array[:2]))
    return digest.hexdigest()
