"""Names the dynamics that the engines really play. The run store and checkpoints are keyed by that name.

It is VERSION as long as a few tiny probe runs give the bits that they always gave. So a new release, a rename or a
faster kernel keeps all stored runs, while an edit to the physics gets runs of its own.
"""

import hashlib
from collections.abc import Mapping
from functools import cache
from typing import Any

from spatialpgg.engine.limits import width_for
from spatialpgg.engine.partial_run import PartialRun, advance
from spatialpgg.games import game_of, new_run
from spatialpgg.model.run import Run, sample_times

# Change this whenever a pin in tests/engine/test_pins.py changes. Releases 0.1.0 and 0.2.0 knew these dynamics by the
# digest of their code, which is this text.
VERSION = "2348b27c75b713208e0ebc6cc0e4547cf6ef900d81b395fdfb1d509e09acc4e6"
USUAL_PROBES = {  # the twelve readings and the steady model; then the two models on the events engine
    *("3025876d", "07ce07d4", "8f228785", "d4f9b1e5", "5186c5c0", "5437b968", "dba15b13", "e4bc5fd1", "1456acb3"),
    *("4234db45", "eba1d7ed", "d97cb763", "6aa7ea51", "13cbfa0a", "3f8279b6"),
}


def dynamics_of(run: Run) -> str:
    """The probes use the run's engine, rules and number of lanes, so they compile nothing that it does not need."""
    choices = run.game.in_effect(run.choices)
    found = probe(run.engine, width_for(len(run.points)) if run.engine == "lanes" else 1, **choices)
    return VERSION if found[:8] in USUAL_PROBES else hashlib.sha256((VERSION + found).encode()).hexdigest()


def dynamics_in(record: Mapping[str, Any]) -> str:
    """Of a run file or checkpoint, also one of 0.1.0 or 0.2.0."""
    return record.get("dynamics") or record["code_digest"]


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
