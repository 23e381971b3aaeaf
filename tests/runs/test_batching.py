"""Runs that share an engine's lanes come out as each would alone."""

import numpy as np
import pytest

from spatialpgg.games.registry import new_run
from spatialpgg.runs.batching import group_into_batches
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.resuming import OutOfTime, Schedule, fetch
from spatialpgg.runs.simulation import compute
from spatialpgg.runs.threads import plan_threads
from spatialpgg.store.run_store import RunStore

SHARED = {"alpha": 0.5, "delta": 0.4, "size": 12, "rounds": 9, "seed": (1, 2), "snapshots": (0, 7)}
PAPER = [
    new_run(**SHARED, r=(3.6, 4.2), start="slab"),
    new_run(**SHARED | {"delta": 3.0}, r=(2.0,), start="random"),
    new_run(**SHARED, r=(3.6,), start=np.arange(144, dtype=np.int32).reshape(12, 12) % 3 * 150 - 1),  # beyond a byte
]


def digests(datasets):
    return [dataset.attrs["digest"] for dataset in datasets]


def test_only_points_and_starts_may_differ():
    others = [{"seed": (1, 3)}, {"size": 13}, {"rounds": 8}, {"punishment": "steady"}, {"r": tuple(range(1, 63))}]
    runs = [*PAPER, *(new_run(**{"r": (4.0,)} | SHARED | changes) for changes in others)]
    assert list(map(len, group_into_batches(runs))) == [3, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(("features", "lanes"), [("+avx2,+avx512bw", 64), ("+avx2,-avx512bw", 32), ("", 32)])
def test_only_avx512_plays_over_32_lanes_at_once(monkeypatch, features, lanes):
    monkeypatch.setattr("numba.config.CPU_FEATURES", features)
    runs = [new_run(**SHARED, r=tuple(range(first, first + 16))) for first in range(1, 129, 16)]
    assert {16 * len(batch) for batch in group_into_batches(runs)} == {lanes}
    assert plan_threads(new_run(**SHARED, r=tuple(range(1, 129))), cores=1).width == lanes


@pytest.mark.parametrize("changes", [{"size": 300}, {"engine": "events"}])
def test_a_run_that_gains_nothing_stays_alone(changes):
    assert len(group_into_batches([new_run(**SHARED | changes, r=(r,)) for r in (3.0, 4.0)])) == 2


def test_a_batch_that_is_stopped_after_every_round_gives_the_runs_alone(tmp_path):
    store, stops = RunStore(tmp_path), 0
    fetch(store, [new_run(**SHARED | {"rounds": 7}, r=(3.6, 4.2), start="slab")], Schedule())  # one has a head start
    assert len(group_into_batches(PAPER)) == 1
    while not store.path(PAPER[0]).exists():
        try:
            fetch(store, PAPER, Schedule(deadline=0))
        except OutOfTime:
            stops += 1
    assert stops > 9
    assert digests(map(store.read, PAPER)) == digests(map(compute, PAPER))
    assert not list(tmp_path.rglob("*.checkpoint"))


def test_so_do_the_runs_of_a_game_of_formulas(tmp_path):
    keys = {"game": "reward", "size": 12, "rounds": 20, "seed": [1, 2], "snapshots": ()}
    runs = [checked_run(**keys, r=r, start=start) for r, start in (([3, 4], "random"), ([4, 5], "stripes D C"))]
    assert len(group_into_batches(runs)) == 1
    assert digests(fetch(RunStore(tmp_path), runs, Schedule())) == digests(map(compute, runs))
