"""An edit to a start gives the runs from it other dynamics, so that the store does not hand out the old ones."""

import numpy as np
import pytest

from spatialpgg.engine import start_probe
from spatialpgg.games.registry import new_run
from spatialpgg.model import mixtures
from spatialpgg.model.run import dynamics_of
from spatialpgg.runs.request import checked_run

STEADY = {"punishment": "steady", "r": 3.0, "alpha": 0.5, "delta": 1.0, "size": 8, "rounds": 1, "seed": 1}
OWN = {"game": "reward", "size": 8, "rounds": 1, "seed": 1, "snapshots": []}


@pytest.fixture(autouse=True)
def forget_the_probe():
    yield
    start_probe.probe_starts.cache_clear()


def test_the_starts_are_those_of_the_released_dynamics():
    assert start_probe.probe_starts().startswith(start_probe.USUAL)
    assert start_probe.probe_grown().startswith(start_probe.USUAL_OF_GROWN)


def test_an_edit_concerns_the_runs_from_such_starts_and_no_others(monkeypatch):
    concerned = [
        new_run(**STEADY, start="patches C D"),
        new_run(**STEADY, start="contest C D 10"),
        checked_run(**OWN, start="random"),
    ]
    others = [new_run(**STEADY, start="random"), checked_run(**OWN, start=np.zeros((8, 8), int))]
    before = [dynamics_of(run) for run in concerned + others]

    monkeypatch.setattr(mixtures, "PATCHES", 4)
    start_probe.probe_starts.cache_clear()
    changed = [dynamics_of(run) != old for run, old in zip(concerned + others, before, strict=True)]
    assert changed == [True, True, True, False, False]
