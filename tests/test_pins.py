"""The digests of a few small runs. If one fails, the physics, the random numbers or the file's contents have changed,
and no stored run replays any more. That needs a new format version, not a new digest here."""

import numpy as np
import pytest

from spatialpgg import simulate

BASE = {"r": 3.9, "alpha": 0.5, "delta": 0.3, "size": 21, "rounds": 400, "seed": 7}
PINS = {
    "adaptive": ({"snapshots": [0, 33]}, "e249ad957405e9fb"),
    "batch": ({"r": [3.6, 4.2, 5.0], "seed": [0, 2**63 - 1], "start": "slab"}, "13840ac2ec575d8f"),
    "steady": ({"punishment": "steady", "start": "diagonal", "noise": 1.5}, "56dbb77e58a35746"),
    "reading": ({"reading": "per_group/unless_raised", "start": "rough", "rounds": 31}, "677867c9ad3700e8"),
    "given start": ({"start": np.tri(21, dtype=int) * 127 - 1, "rounds": 40}, "169f75d4f5c70226"),
    "events": ({"engine": "events"}, "65888d72277f0cb5"),
    "steady events": (
        {"engine": "events", "punishment": "steady", "start": "layers", "rounds": 60},
        "efb3e91a99bc9981",
    ),
}


@pytest.mark.parametrize("name", PINS)
def test_a_run_keeps_its_digest(name):
    changes, digest = PINS[name]
    run = simulate(**BASE | changes)
    assert len(np.unique(run["rho_c"])) > 5  # a run that is absorbed at once would pin little
    assert run.attrs["digest"][:16] == digest
