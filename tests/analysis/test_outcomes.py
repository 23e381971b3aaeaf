"""Real runs, far from any line, whose ends are beyond doubt."""

import numpy as np
import pandas as pd

from spatialpgg import simulate
from spatialpgg.analysis.outcomes import meanings, outcomes
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.products.phase_diagram.densities import column_density
from spatialpgg.products.shown_run import chosen_run


def test_without_punishment_a_slab_dies_mixes_or_takes_over():
    batch = simulate([2, 4.5, 8], 0.5, 0, 48, 10_000, start="slab")
    runs = outcomes(batch)
    assert list(runs) == list(meanings(GAME))
    assert list(runs["phase"]) == list(runs["survivors"]) == ["D", "C+D", "C"]
    assert list(runs["verdict"]) == ["absorbed", "stationary", "absorbed"]
    assert runs["burn_in"][2] == batch["extinct_defectors"][2]
    late = batch["rho_c"].sel(r=4.5, time=slice(2000, None))
    assert abs(runs["rho_c"][1] - late.mean()) < 3 * runs["rho_c_error"][1] < late.std()


def test_a_slow_front_is_no_mixed_phase_and_has_no_mean():
    runs = outcomes(simulate([1.6, 1.9], 0.5, 4, 96, 600, start="slab"))
    assert list(runs["survivors"]) == ["C+D", "C+D"]
    assert list(runs["phase"]) == ["D", "C"]
    assert list(np.sign(runs["front_velocity"])) == [-1, 1]
    assert set(runs["verdict"]) == {"drifting"}
    assert runs["rho_c"].isna().all()


def test_a_slab_that_stands_still_is_not_stationary():
    batch = simulate(2, 0.5, 4, 16, 200, start="slab")
    for name in ("rho_c", "columns_c", "columns_d", "rho_bonds"):
        batch[name][:] = batch[name][0]
    assert outcomes(batch)["verdict"].item() == "drifting"


def test_steady_punishers_are_a_strategy_of_their_own():
    start = np.ones((8, 8))
    start[0, 0] = -1
    assert outcomes(simulate(3, 0.1, 50, rounds=50, start=start, punishment="steady"))["survivors"].item() == "P"


def test_without_defectors_the_phase_is_the_majority_that_they_left_behind_whoever_wins_by_chance():
    start = np.zeros((8, 8))
    start[:5] = 1
    runs = outcomes(simulate(3, 1, 1, rounds=3000, seed=range(12), start=start, punishment="steady"))
    assert (set(runs["survivors"]), set(runs["phase"])) == ({"C", "P"}, {"P"})


def test_the_run_shown_is_the_first_that_is_still_mixed_in_the_most_panels():
    runs = pd.DataFrame({"seed": [4, 1, 3, 2, 5], "survivors": list("CDCDD"), "burn_in": [900, 5, 101, 100, 7]})
    chosen, counts = chosen_run(runs.assign(verdict="absorbed"), [0, 10, 100])
    assert (chosen["seed"], list(counts.items())) == (3, [("C", 2), ("D", 3)])
    assert chosen_run(runs.assign(verdict="stationary"), [0, 10, 100])[0]["seed"] == 1


def test_where_most_runs_drift_the_density_map_guesses_and_says_so():
    """At r = 1 an earlier stage has settled, at 2 a mixture drifts, and at 3 and 4 a front. No close look counts."""
    rows = [(1, 1, "C+D", 0.2), (1, 1, "C+D", 0.4), (1, 2, "C+D", np.nan), (2, 2, "C+D", np.nan), (2, -1, "C+D", 0.9)]
    rows += [(3, 2, "D", np.nan), (4, 2, "C", np.nan)]
    runs = pd.DataFrame(rows, columns=["r", "stage", "phase", "rho_c"]).assign(rho_c_late=0.6, size=9, rounds=9, seed=1)
    found = column_density(GAME, runs, "r")
    np.testing.assert_allclose(found["rho_c"], [0.3, 0.6, 0, 1])
    assert list(found["settled"]) == [True, False, False, False]
    assert np.isnan(column_density(GAME, runs.drop(columns="rho_c_late"), "r")["rho_c"][2])  # as 0.2.0 stored it
