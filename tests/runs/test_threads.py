"""Several cores, and the pauses in which they report their progress, change no result."""

import numpy as np
import pytest
import xarray as xr

from spatialpgg import simulate
from spatialpgg.runs import progress, threads

SWEEP = {"r": np.linspace(2, 6, 11), "alpha": 0.5, "delta": 1, "size": 16, "rounds": 60, "snapshots": [0, 31]}


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"seed": [1, 2, 3]},
        {"engine": "events"},
        {"reading": "once/unless_raised"},
        {"start": np.tile([-1, -1, 127, 127], (16, 4)), "delta": 0.001},
    ],
)
def test_threads_and_reports_change_no_bit(more, monkeypatch):
    alone = simulate(**SWEEP | more)
    monkeypatch.setattr(threads, "usable_cores", lambda: 3)
    monkeypatch.setattr(threads, "WORK_PER_REPORT", 0)
    monkeypatch.setattr(progress.Lines, "report_seconds", 0)
    xr.testing.assert_identical(simulate(**SWEEP | more, cores=3), alone)


def test_an_error_in_a_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(threads, "usable_cores", lambda: 2)
    monkeypatch.setattr(threads, "advance", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        simulate(**SWEEP, cores=2)
