"""Plans, starts and the names of runs are as 0.3.0 had them. If one changes, users' stored runs are not found again.

Two differences name no run: the `reach` that 0.3.0 noted for the method `scan`, and the `error` of Figure 1.
"""

from functools import cache

import pytest

from spatialpgg.package.shipped_files import studies
from spatialpgg.products.stored_jobs import read_job
from spatialpgg.provenance.record import digest_of
from spatialpgg.runs.request import checked_run
from spatialpgg.store.run_store import RunStore
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of

PLANS = {
    "paper": "ba3dfe7b7ba3",
    "full": "d5e036f78713",
    "smoke": "5c1cbc972a50",
    "adaptive_or_steady": "33f94bc7be0b",
    "cycle": "e9d969db2e65",
    "known_numbers": "cf492e7f610a",
    "noise": "2d6ae44da117",
    "own_rules": "7c53d6686775",
    "peer_punishment_phases": "2feec541e8cd",
    "reward_phases": "a5f418a8d9bb",
}
# Products that 0.3.0 did not have. The first two also hold the grids that were fixed before their runs.
LATER_PRODUCTS = {
    ("paper", "advantage"): "167d76911bf3",
    ("paper", "advantage_large"): "e670ef249fbb",
    ("full", "advantage"): "b0e51a71cdba",
    ("smoke", "advantage"): "40cddbd711e2",
}
PAPER = {"r": 4, "alpha": 0.5, "delta": 1}
RUNS = [
    (PAPER, "random", "7c650dfa5ee748d9-20.nc"),
    (
        {"r": [3, 4.5], "alpha": 0.5, "delta": 1, "seed": [1, 2], "snapshots": [0, 5]},
        "random",
        "133a2de2c41ed483-20.nc",
    ),
    (PAPER | {"punishment": "steady", "start": "Layers P=0.25 D=.5"}, "layers D=0.5 P=0.25", "c767a2fdd2fc987d-20.nc"),
    (PAPER | {"engine": "events", "start": "droplet C=0.10"}, "droplet C=0.1", "6d9200ddfba3ac82-20.nc"),
    (PAPER | {"start": "comb reach=2 rows=4", "noise": 0.1}, "comb rows=4 reach=2", "bfaff6a0fc3d36bf-20.nc"),
    ({"game": "reward", "start": "random R=0.10 D"}, "random D R=0.1", "25a9560bb9f81a2c-20.nc"),
    (
        {"game": "reward", "lattice": "kagome", "rule": "death_birth", "start": "stripes R C", "mutation": 0.01},
        "stripes R C",
        "82a60aeab4838999-20.nc",
    ),
    ({"game": "two_player", "rule": "best", "start": {"C": 0.9}}, "random C=0.9", "c360095abfd813de-20.nc"),
    ({"game": "q_learning", "b": [1, 1.5], "start": "patches"}, "patches", "29202ea4be3f65ac-20.nc"),
]


@cache
def simulations_of(name):
    return Plan(study_of(as_typed([studies()[name]]))).simulations


def digest_of_plan(name, products):
    """Of every simulation job of these products, with its folder and its seeds."""
    jobs = {}
    for product in products:
        for part, job in simulations_of(name)[product].items():
            jobs[f"{product}/{part}"] = job.as_json()
            read_back = read_job(job.as_json())
            assert (type(read_back), read_back.as_json()) == (type(job), job.as_json())
    return digest_of(jobs)[:12]


def start_and_name(keys, monkeypatch):
    monkeypatch.setattr("spatialpgg.store.run_store.dynamics_of", lambda run: "")
    run = checked_run(**{"size": 16, "rounds": 20, "seed": 1, "start": "random", "snapshots": ()} | keys)
    return run.start, RunStore().path(run).name


@pytest.mark.parametrize(("name", "digest"), PLANS.items())
def test_a_shipped_study_keeps_its_simulation_jobs(name, digest):
    products = [product for product in simulations_of(name) if (name, product) not in LATER_PRODUCTS]
    assert digest_of_plan(name, products) == digest


@pytest.mark.parametrize(("name", "product"), LATER_PRODUCTS)
def test_a_later_product_keeps_its_simulation_jobs(name, product):
    assert digest_of_plan(name, [product]) == LATER_PRODUCTS[name, product]


@pytest.mark.parametrize(("keys", "start", "name"), RUNS)
def test_a_run_keeps_its_start_and_its_name(keys, start, name, monkeypatch):
    assert start_and_name(keys, monkeypatch) == (start, name)
