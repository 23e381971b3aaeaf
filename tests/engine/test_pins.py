"""The digests of a few small runs. If one fails, the physics, the random numbers or the file's contents have changed,
and no stored run replays any more. That needs a new format version, not a new digest here."""

import numpy as np
import pytest

from spatialpgg import simulate
from spatialpgg.games.punishment.probes import VERSION
from spatialpgg.games.registry import DEFAULT_GAME, new_run
from spatialpgg.model.run import dynamics_of

ENGINES = DEFAULT_GAME.engines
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


READINGS = {
    "once/second_round": "a4a034e5f022d4d4",
    "once/every_round": "5936607da2d94b2e",
    "once/unless_raised": "40fd4a9999fa467b",
    "once/unless_spread": "6c692f1978f101c2",
    "per_group/second_round": "0e446b2e9d1329f0",
    "per_group/every_round": "f1510ff88218582f",
    "per_group/unless_raised": "58822e4202bc6cfe",
    "per_group/unless_spread": "2d62d5b4dd20c73e",
    "neighbours/second_round": "6050cf0bdae3869a",
    "neighbours/every_round": "b2b580c8175322db",
    "neighbours/unless_raised": "2ffed35398d13547",
    "neighbours/unless_spread": "4d7014e0683ea618",
}


def test_each_reading_keeps_its_digest_and_ends_in_its_own_lattice():
    """A digest covers the parameters too, so twelve digests would differ even if the reading were ignored."""
    runs = {reading: simulate(**BASE | {"delta": 0.2, "rounds": 40}, reading=reading) for reading in READINGS}
    cooperators = np.array([run["final_state"].to_numpy().ravel() >= 0 for run in runs.values()])
    assert cooperators.any(axis=1).all() and not cooperators.all(axis=1).any()
    assert len(np.unique(cooperators, axis=0)) == 12
    assert {reading: run.attrs["digest"][:16] for reading, run in runs.items()} == READINGS


@pytest.mark.parametrize(
    "changes",
    [
        *({"reading": reading} for reading in READINGS),
        *({"engine": engine, "punishment": model} for engine in ENGINES for model in ("adaptive", "steady")),
        {"r": tuple(range(32))},
        {"punishment": "steady", "reading": "neighbours/unless_raised"},
    ],
    ids=str,
)
def test_the_probes_find_the_released_dynamics(changes):
    assert dynamics_of(new_run(**BASE | changes)) == VERSION
