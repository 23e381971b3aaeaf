"""Play runs on a GPU, and hold all that they leave against the CPU."""

from dataclasses import replace

import numpy as np

from spatialpgg.engine.driver import advance
from spatialpgg.engine.gpu.card import open_card
from spatialpgg.engine.gpu.run_queue import GpuQueue
from spatialpgg.engine.partial_run import PartialRun, RunUnderWay
from spatialpgg.games.gpu import USUAL, spec_of
from spatialpgg.runs.request import checked_run


def run_of(**keywords):
    """The keywords are those of `simulate`."""
    return checked_run(**{"seed": 1, "start": "random", "snapshots": ()} | keywords)


def blank(run):
    return RunUnderWay(run, PartialRun.blank(run))


def unchecked_queue(tuning=USUAL):
    """Without the card's own check, which has its own tests."""
    return GpuQueue(open_card(), spec_of, tuning)


def play_all(queue):
    """Return the runs in the order in which they finish."""
    finished = []
    while queue:
        finished += queue.advance()
    return finished


def on_gpu(run, tuning=USUAL):
    queue = unchecked_queue(tuning)
    queue.add(blank(run))
    (finished,) = play_all(queue)
    return finished.partial


def on_cpu(run, engine="reference"):
    partial = PartialRun.blank(run)
    advance(replace(run, engine=engine), partial, width=32)
    return partial


def assert_same(partial, wanted):
    assert partial.arrays.keys() == wanted.arrays.keys()
    for name, array in wanted.arrays.items():
        np.testing.assert_array_equal(partial.arrays[name], array, err_msg=name, strict=True)


def assert_as_on_cpu(run, tuning=USUAL, engine="reference"):
    partial = on_gpu(run, tuning)
    assert_same(partial, on_cpu(run, engine))
    return partial
