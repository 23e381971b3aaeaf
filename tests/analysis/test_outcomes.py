"""Real runs, far from any line, whose ends are beyond doubt."""

import numpy as np
import pandas as pd

from spatialpgg import simulate
from spatialpgg.analysis.outcomes import meanings, outcomes
from spatialpgg.analysis.shown_run import chosen_run
from spatialpgg.games import DEFAULT_GAME as GAME
from spatialpgg.plot.density import settled_density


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


def test_the_density_map_leaves_out_values_where_most_runs_drift():
    runs = pd.DataFrame({"r": [1, 1, 1, 2, 2, 2], "stage": 1, "rho_c": [0.2, 0.4, np.nan, 0.9, np.nan, np.nan]})
    np.testing.assert_allclose(settled_density(GAME, runs, "r"), [0.3, np.nan])
