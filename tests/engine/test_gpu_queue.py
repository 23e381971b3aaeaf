"""The queue fills each PartialRun as the CPU's driver does, whatever else is on the card."""

import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from conftest import ROOT
from gpu_runs import assert_as_on_cpu, assert_same, blank, on_cpu, play_all, run_of, unchecked_queue

from spatialpgg.engine.driver import advance
from spatialpgg.engine.gpu import design, launcher
from spatialpgg.engine.gpu.card import Card, open_card
from spatialpgg.engine.partial_run import NOT_BEGUN
from spatialpgg.errors import Refusal
from spatialpgg.games.gpu import gpu_queue
from spatialpgg.provenance.code_digest import modules_used

PAPER = {"r": (3.2, 4.4), "alpha": 0.4, "delta": 0.3, "size": 7}
MARKED = PAPER | {"reading": "once/unless_raised"}
STEADY = PAPER | {"punishment": "steady"}
AT_ONCE = {"game": "rock_paper_scissors", "update": "synchronous", "size": 4, "mean_of_all_rounds": True}


@pytest.fixture
def one_round_at_a_time(monkeypatch):
    monkeypatch.setattr(launcher, "MOST_ROUNDS", 1)


def test_runs_of_any_kind_share_the_card_and_join_at_any_time(any_card):
    first = [
        run_of(**MARKED, rounds=9, seed=(1, 2), snapshots=(3, 9)),
        run_of(**MARKED, rounds=14, start="slab"),  # it shares the schedules of a seed
        run_of(**MARKED, rounds=0, snapshots=(0,)),
        run_of(**STEADY, rounds=6, seed=(1, 2), payoffs=True, snapshots=(4,)),
    ]
    later = [run_of(**MARKED, rounds=7, start="one C", seed=range(4)), run_of(**STEADY, rounds=5)]
    queue = unchecked_queue()
    for run in first:
        queue.add(blank(run))
    finished = queue.advance() + queue.advance()
    for run in later:
        queue.add(blank(run))
    finished += play_all(queue)

    assert {run for run, _ in finished} == {*first, *later}
    for run, partial in finished:
        assert_same(partial, on_cpu(run))


@pytest.mark.parametrize("start", ["contest C+D P+D 3", "settled 4 r=4.0 patches C D"])
def test_a_start_settles_on_the_card(any_card, start):
    assert_as_on_cpu(replace(run_of(**STEADY, rounds=4, seed=(1, 2)), start=start))


def test_a_long_run_is_sampled_as_on_the_cpu(any_card):
    run = run_of(**STEADY | {"r": (1, 4.2), "noise": 0.05}, rounds=397, seed=(1, 2), snapshots=(386,))
    partial = assert_as_on_cpu(run)
    has_frozen = (partial.extinct >= 0).sum(axis=-1) == 2
    assert has_frozen.any() and not has_frozen.all()


def test_frozen_lattices_are_not_played_on(any_card):
    run = run_of(**MARKED | {"r": 1}, rounds=10**8, snapshots=(0, 10**7))
    queue = unchecked_queue()
    queue.add(under_way := blank(run))
    assert any(queue.advance() for _ in range(30))

    long = under_way.partial
    short = on_cpu(replace(run, rounds=40, snapshots=(0, 40)))
    assert (long.series[..., 41:] == short.series[..., 40:]).all()
    assert_same(replace(long, series=long.series[..., :41]), replace(short, reached=long.reached))


@pytest.mark.parametrize("keys", [{"mutation": (0, 0.1)}, {"mutation": (0, 0.1), "payoffs": True}, {}], ids=str)
def test_the_averages_over_all_rounds_are_the_cpu_s(any_card, keys):
    assert assert_as_on_cpu(run_of(**AT_ONCE, **keys, rounds=392)).averages.any()


@pytest.mark.parametrize(
    "keys", [MARKED | {"rounds": 8}, AT_ONCE | {"mutation": 0.1, "rounds": 390}], ids=("π", "mean")
)
def test_a_run_goes_from_one_device_to_the_other(any_card, keys, one_round_at_a_time):
    run = run_of(**keys, seed=(1, 2), snapshots=(2, 7))
    under_way = blank(run)
    literal = replace(run, engine="reference")
    answers = iter([False, False, True, True])
    advance(literal, under_way.partial, width=1, pause=lambda: next(answers))
    assert len(np.unique(under_way.partial.reached)) > 1

    queue = unchecked_queue()
    queue.add(under_way)
    while queue.reached(under_way).max() < run.rounds - 3:
        queue.advance()
    assert under_way.partial.reached.min() == NOT_BEGUN
    queue.save()
    np.testing.assert_array_equal(under_way.partial.reached, queue.reached(under_way))
    assert 0 < under_way.partial.reached.min() < run.rounds

    advance(literal, under_way.partial, width=2)
    assert_same(under_way.partial, on_cpu(run))


def test_saving_changes_no_bit_also_where_cells_then_overflow(any_card, one_round_at_a_time):
    start = np.random.default_rng(2).choice([-1, 122], (21, 21))
    run = run_of(r=4.2, alpha=0, delta=0, noise=2, size=21, rounds=6, start=start)
    queue = unchecked_queue()
    queue.add(under_way := blank(run))
    saved_types = set()
    while not queue.advance():
        queue.save()
        saved_types.add(under_way.partial.lattices.dtype.name)
    assert saved_types == {"int8", "int32"}
    assert_same(under_way.partial, on_cpu(run))


def test_a_finished_run_is_only_handed_back(stand_in):
    run = run_of(**STEADY, rounds=3)
    finished = blank(run)._replace(partial=on_cpu(run))
    queue = unchecked_queue()
    queue.add(finished)
    assert queue.advance()[0] is finished
    assert not queue


def test_batches_are_cut_to_the_card_s_memory(stand_in):
    stand_in.total_bytes = 40_000
    run = run_of(**STEADY | {"r": np.linspace(3, 5, 30)}, rounds=3, seed=range(10))
    queue = unchecked_queue()
    queue.add(under_way := blank(run))
    queue.advance()
    assert (queue.reached(under_way) == NOT_BEGUN).mean() > 0.5
    play_all(queue)
    assert_same(under_way.partial, on_cpu(run))


def test_a_lattice_beyond_the_card_s_memory_is_refused(stand_in):
    with pytest.raises(Refusal, match=r"size: one lattice needs 0\.8 GB on the GPU, and 0\.27 GB are free"):
        unchecked_queue().check_fits(run_of(**PAPER | {"size": 20_000}, rounds=1))


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        (PAPER | {"engine": "events"}, "only the engine lanes"),
        ({"game": "reward", "size": 5, "rule": "best"}, "only the rule fermi"),
        ({"game": "reward", "lattice": nx.cycle_graph(5)}, "only on lattices"),
        ({"game": "reward", "lattice": "complete n=5"}, "only on lattices"),
        ({"game": ROOT / "examples/q_learning.py", "size": 5}, "no rules in Python"),
    ],
)
def test_what_a_gpu_does_not_play_is_refused(stand_in, keys, why):
    with pytest.raises(Refusal, match=why):
        unchecked_queue().add(blank(run_of(**keys, rounds=1)))


def test_a_sound_card_passes_its_check(any_card):
    assert gpu_queue().card is open_card()


def test_a_card_that_plays_otherwise_is_refused(stand_in, monkeypatch):
    compile_rightly = Card.compile

    def compile_wrongly(card, source):
        return compile_rightly(card, source.replace("0.6931471805599453", "0.6"))

    monkeypatch.setattr(Card, "compile", compile_wrongly)
    with pytest.raises(Refusal, match="the GPU stand-in on the CPU does not give the CPU's bits"):
        gpu_queue()


def test_without_cupy_the_refusal_says_what_to_install(stand_in, monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    with pytest.raises(Refusal, match=r"a GPU is missing, since CuPy is not installed.*spatialpgg\[gpu\]"):
        gpu_queue()


@pytest.mark.parametrize(
    ("part", "call", "words"),
    [("runtime", "getDevice", r"a GPU is missing \(the cause\)"), ("nvrtc", "getVersion", "NVRTC is missing")],
)
def test_without_a_card_or_its_compiler_the_refusal_says_so(stand_in, part, call, words):
    def fail():
        raise RuntimeError("the cause")

    setattr(getattr(stand_in.cuda, part), call, fail)
    with pytest.raises(Refusal, match=words + r".*spatialpgg\[gpu\]"):
        gpu_queue()


@pytest.mark.parametrize("game", ["punishment", "formulas", "rules"])
def test_no_game_s_digest_depends_on_the_gpu_s_code(game):
    assert [name for name in modules_used(f"spatialpgg.games.{game}.game") if "gpu" in name] == []
    assert design.__name__ in modules_used("spatialpgg.games.gpu")
