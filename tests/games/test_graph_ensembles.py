"""Ensembles of graphs: each seed has a graph of its own, and what has been stored never asks networkx again."""

from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import xarray as xr

import spatialpgg
from spatialpgg import Game, Refusal
from spatialpgg.audit.replay import replay
from spatialpgg.cli import main
from spatialpgg.engine.driver import advance
from spatialpgg.games.reading import ensembles_in, read_lattice
from spatialpgg.runs import checkpoint
from spatialpgg.runs.cpu_backend import CpuBackend
from spatialpgg.runs.request import checked_run
from spatialpgg.runs.resuming import Schedule, compute_into
from spatialpgg.runs.simulation import compute, starting_point
from spatialpgg.store.run_store import RunStore

REGULAR = "random_regular n=20 degree=3"
SPARSE = "erdos_renyi n=30 degree=1.5"
QUICK = {"game": "weak_dilemma", "lattice": REGULAR, "rounds": 4, "engine": "reference"}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def change_networkx(monkeypatch):
    """Once called, the same seed gives another graph."""
    generator = nx.random_regular_graph

    def change():
        before = spatialpgg.simulate(**QUICK)
        monkeypatch.setattr(nx, "random_regular_graph", lambda degree, n, seed: generator(degree, n, seed + 1000))
        assert not spatialpgg.simulate(**QUICK).edges.equals(before.edges)

    return change


def run_of(**keys):
    return checked_run(**QUICK | {"seed": [1, 2], "start": "random", "snapshots": ()} | keys)


def edges_in(pairs):
    return {frozenset(edge) for edge in np.asarray(list(pairs)).tolist()}


@pytest.mark.parametrize(
    ("lattice", "generator"),
    [
        (REGULAR, lambda seed: nx.random_regular_graph(3, 20, seed)),
        ("barabasi_albert n=20 m=2", lambda seed: nx.barabasi_albert_graph(20, 2, seed)),
        (SPARSE, lambda seed: nx.gnm_random_graph(30, 22, seed)),
        ("watts_strogatz n=20 degree=4 p=0.3", lambda seed: nx.watts_strogatz_graph(20, 4, 0.3, seed)),
        ("complete n=6", lambda seed: nx.complete_graph(6)),
    ],
)
def test_each_seed_plays_as_it_would_alone_and_on_that_graph_of_networkx(lattice, generator):
    runs = spatialpgg.simulate(**QUICK | {"lattice": lattice}, seed=[7, 2**62], b=[1.1, 1.6])
    for seed in (7, 2**62):
        graph = generator(seed)
        run = runs.sel(seed=seed)
        assert edges_in(run.edges.to_numpy()) == edges_in(graph.edges)
        for other in (lattice, graph):
            xr.testing.assert_equal(run, spatialpgg.simulate(**QUICK | {"lattice": other}, seed=seed, b=[1.1, 1.6]))


@pytest.mark.parametrize("degree", [30, 38, 39])
def test_a_dense_regular_graph_is_drawn_too(degree):
    run = spatialpgg.simulate(**QUICK | {"lattice": f"random_regular n=40 degree={degree}", "rounds": 0})
    assert run.degree.to_numpy().tolist() == [degree] * 40


@pytest.mark.parametrize(
    ("keys", "literal"),
    [({"game": "reward", "mutation": [0, 0.1]}, "reference"), ({"game": "q_learning"}, "python")],
)
def test_the_fast_engines_equal_the_literal_ones(keys, literal):
    keys = keys | {"lattice": SPARSE, "rounds": 6, "seed": [1, 2, 3]}
    fast = spatialpgg.simulate(**keys, cores=2)
    assert (fast.degree == 0).any("site").all()
    xr.testing.assert_equal(fast, spatialpgg.simulate(**keys, engine=literal))


def test_a_start_may_name_the_sites():
    start = {site: "C" if site < 5 else "D" for site in reversed(range(20))}
    run = spatialpgg.simulate(**QUICK, start=start, seed=[1, 2])
    assert run.initial_state.to_numpy().tolist() == [1] * 5 + [0] * 15


# What is stored


@pytest.mark.parametrize("lattice", [REGULAR, "complete n=5"])
def test_a_replay_uses_the_stored_edges(lattice, change_networkx):
    spatialpgg.save(spatialpgg.simulate(**QUICK | {"lattice": lattice}, seed=[1, 2]), "run.nc")
    change_networkx()
    assert replay(Path("run.nc")).difference is None
    assert replay(Path("run.nc"), where={"seed": 2}).difference is None


def test_a_longer_run_goes_on_with_the_stored_edges(change_networkx):
    expected = spatialpgg.simulate(**QUICK, seed=[1, 2])
    command = ["simulate", "--game", "weak_dilemma", "--lattice", REGULAR, "--engine", "reference", "--seed", "1:2"]
    assert main([*command, "--rounds", "2", "--out", "run.nc"]) == 0
    change_networkx()
    assert main([*command, "--rounds", "4", "--out", "run.nc"]) == 0
    assert xr.load_dataset("run.nc").attrs["digest"] == expected.attrs["digest"]


@pytest.mark.parametrize("lattice", [REGULAR, "complete n=5"])
def test_a_checkpoint_holds_the_edges(lattice, change_networkx):
    run = run_of(lattice=lattice)
    expected = compute(run)
    begun, partial = starting_point(run, None)
    advance(replace(begun, rounds=2), partial, 1)
    checkpoint.save(begun, partial, Path("run.nc.checkpoint"))
    change_networkx()
    assert compute_into(Path("run.nc"), run, lambda: None, Schedule()).attrs["digest"] == expected.attrs["digest"]


def test_in_one_batch_of_the_store_old_runs_keep_their_edges_and_new_ones_get_their_own(change_networkx):
    stored, continued, new = (run_of(b=b, engine="lanes") for b in (1.1, 1.2, 1.3))
    backend = CpuBackend(RunStore(), Schedule())
    expected = [compute(stored), compute(continued)]
    backend.add([stored, replace(continued, rounds=2)])
    list(backend.play())
    change_networkx()
    expected.append(compute(new))
    backend.add([stored, continued, new])
    found = dict(backend.play())
    assert [found[run].attrs["digest"] for run in (stored, continued, new)] == [run.digest for run in expected]


# What is typed


@pytest.mark.parametrize(
    "typed",
    [
        "watts_strogatz n=1000 degree=4 p=0.1",
        " Watts–Strogatz  p = .10, degree=4.0, N=1e3 ",
        "watts_strogatz_graph(n=1000, degree=[4], p=0.1)",
    ],
)
def test_an_ensemble_has_one_spelling(typed):
    assert read_lattice(typed) == "watts_strogatz n=1000 degree=4 p=0.1"


def test_the_command_line_needs_no_quotes():
    flags = f"--game weak_dilemma --lattice {REGULAR} --start random C=0.1 --engine reference --rounds 4 --out run.nc"
    assert main(["simulate", *flags.split()]) == 0
    expected = spatialpgg.simulate(**QUICK, start="random C=0.1")
    assert xr.load_dataset("run.nc").attrs["digest"] == expected.attrs["digest"]


@pytest.mark.parametrize("degrees", ["[2, 4, 6]", "2,4,6", "2 4 6", "2:6:step=2", "2:6:3"])
def test_a_number_may_be_a_list_or_a_range(degrees):
    assert ensembles_in(f"watts_strogatz degree={degrees} n=10 p=[0, 1]") == [
        f"watts_strogatz n=10 degree={degree} p={p}" for degree in (2, 4, 6) for p in (0, 1)
    ]


@pytest.mark.parametrize("name", ["complete", "complete graph.txt", "n=3.txt"])
def test_a_file_comes_before_an_ensemble(name):
    Path(name).write_text("a b\nb c\nc a\n")
    assert len(read_lattice(name).sites) == 3


@pytest.mark.parametrize(
    ("lattice", "message"),
    [
        ("random_regular n=5 degree=3", "n or degree should be even"),
        ("random_regular n=4 degree=4", "less than n"),
        ("random_regular n=1e7 degree=4", "20,000,000 edges"),
        ("random_regular n=1e9 degree=4", "n should be from 2"),
        ("random_regular n=10 degree=2.5", "degree: should be a whole number"),
        ("random_regular n=10", "degree is missing; write it as random_regular n=400 degree=4"),
        ("random_regular", "n is missing"),
        ("random_regular 400 4", "did you mean random_regular n=400 degree=4"),
        ("random_regular n=10 k=4", "did you mean degree"),
        ("random_regular n=10 n=12 degree=4", "n is given twice"),
        ("random_regular n=10 degree=", "degree has no value"),
        ("random_regular n=10 degree=[2, 4]", "one ensemble, and this makes 2"),
        ("barabasi_albert n=10 m=0", "m should be at least 1"),
        ("scale_free n=10 m=2", "did you mean barabasi_albert"),
        ("small_world", "did you mean watts_strogatz"),
        ("erdos_renyi n=10 degree=9.5", "at most n - 1"),
        ("erdos_renyi n=10 degree=0.05", "no edge"),
        ("erdos_renyi n=10 degree=nan", "finite"),
        ("erdos_renyi n=10 degree=2,5", "one number or several"),
        ("watts_strogatz n=10 degree=3 p=0.1", "degree should be even"),
        ("watts_strogatz n=10 degree=4 p=2", "p should be from 0 to 1"),
        ("complete n=5000", "12,497,500 edges"),
    ],
)
def test_bad_numbers_are_refused(lattice, message):
    with pytest.raises(Refusal, match=f"^lattice: .*{message}"):
        spatialpgg.simulate(**QUICK | {"lattice": lattice})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"size": 30}, "^size: a graph has its own, here 20"),
        ({"start": "slab"}, "^start: slab needs a lattice"),
        ({"game": Game({"D": "1 / (G - 2)", "C": 0}), "lattice": "barabasi_albert n=20 m=1"}, "not finite at .* G = 2"),
        ({"lattice": "random_regular n=1e6 degree=20", "seed": range(10_000)}, "GB of memory"),
    ],
)
def test_what_does_not_fit_an_ensemble_is_refused(keys, message):
    with pytest.raises(Refusal, match=message):
        spatialpgg.simulate(**QUICK | keys)
