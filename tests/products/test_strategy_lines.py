"""The line of one strategy among three, from series that are planted in tiny runs."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from spatialpgg import Refusal, simulate
from spatialpgg.games.registry import game_of
from spatialpgg.products.stored_jobs import read_threshold_job
from spatialpgg.products.thresholds import positions
from spatialpgg.products.thresholds.figure import thresholds_chart
from spatialpgg.study.reading import study_of

ROUNDS = 80
SIZE = 8
NEAR = np.linspace(3.2, 3.7, 6).round(1)
SEEDS = range(4)
LONERS_FADE = {2: "L", 3: "D+C+L", 4: "D+C", 5: "C"}  # the phase up to each r
LONERS_JUMP = {3: "D+L", 5: "D+C"}


def planted(loners, seed, start):
    """Runs in which `loners(r, time)` is the share of L. That of D never changes, so only L tells where the line is."""
    run = simulate(r=NEAR, game="volunteering", size=SIZE, rounds=0, seed=seed, engine="reference")
    run = run.isel(time=[0] * (ROUNDS + 1)).assign_coords(time=np.arange(ROUNDS + 1)).assign_attrs(start=start)
    share = xr.zeros_like(run["bonds"]) + loners(run["r"], run["time"])
    run["density"] = xr.concat([0 * share + 0.2, 0.8 - share, share], "species").transpose("r", "time", "species")
    return run


def verdicts(phases):
    """What contests have found at r = 1 to 5."""
    rows = []
    for r in np.arange(1, 5.01, 0.25):
        phase = next(name for last, name in phases.items() if r <= last)
        members = phase.split("+")
        shares = {f"rho_{name}": (name in members) / len(members) for name in "DCL"}
        row = {"r": r, "phase": phase, "winner": phase, "nature": "mixed", "doubt": "", "richer": "", "evidence": ""}
        row |= shares | {"rho_not_D": 1 - shares["rho_D"], "size": SIZE, "rounds": ROUNDS, "stage": 1}
        row |= {f"share_{name}_late": shares[f"rho_{name}"] for name in "DCL"}
        rows += [row | {"seed": seed, "survivors": phase, "verdict": "stationary"} for seed in SEEDS]
    return pd.DataFrame(rows).assign(start="random")


def tables(line, method, phases, loners=None, start="random"):
    near = [planted(loners, seed, start) for seed in SEEDS] if loners else []
    identity = {"game": simulate(game="volunteering", size=3, rounds=0, engine="reference").attrs["game"]}
    settings = identity | game_of(identity).choices
    settings |= {"fixed": {"sigma": 1, "noise": 0.5, "mutation": 0}, "engine": "lanes", "first_seed": 0}
    settings |= {"scan": {"axis": "r", "range": [1, 5], "stages": [], "error": 0.02, "most_rounds": 0}}
    settings |= {"line": line, "method": method, "reach": None, "points": len(NEAR), "snapshots": []}
    settings |= {"start": "slab" if method == "front" else start, "size": SIZE, "rounds": ROUNDS, "seeds": len(SEEDS)}
    job = read_threshold_job(settings)
    lines, points = positions.thresholds([positions.Measured(job, verdicts(phases), near)])
    thresholds_chart(job.game, lines, points, "r", method)
    return lines.iloc[-1], points


@pytest.mark.parametrize(
    ("line", "below", "above", "position"),
    [("L", "D+C+L", "D+C", 3.125), ("C", "L", "D+C+L", 2.125), ("dominance", "L", "D+C+L", 2.125)],
)
def test_the_scan_gives_the_lowest_line_at_which_a_strategy_comes_or_goes(line, below, above, position):
    found, _ = tables(line, "scan", LONERS_FADE)
    assert list(found[["below", "above", "position"]]) == [below, above, approx(position)]


def test_the_points_of_a_scan_are_that_strategy_s_share():
    _, points = tables("L", "scan", LONERS_FADE)
    assert set(points["observable"]) == {"rho_L"}
    assert list(points.set_index("value").loc[[2, 3, 4], "mean"]) == approx([1, 1 / 3, 0])


def test_an_onset_follows_the_strategy():
    found, points = tables("L", "onset", LONERS_FADE, lambda r, _: 0.7 * (3.75 - r) ** 0.6)
    assert list(found[["position", "exponent", "amplitude"]]) == approx([3.75, 0.6, 0.7], abs=1e-5)
    assert set(points["observable"]) == {"rho_L"}


def test_a_decay_follows_the_strategy():
    def loners(r, time):
        return 0.4 * 2 ** (-0.4505 * np.ceil(np.log2(time.clip(5) / 5))) - 0.1 * (r - 3.43)

    found, _ = tables("L", "decay", LONERS_FADE, loners)
    assert list(found[["method", "position"]]) == ["decay", approx(3.43)]


def test_a_front_between_mixed_phases_has_the_velocity_of_the_strategy_s_territory():
    """Loners hold a fifth of their phase, whose two fronts advance by 0.02 (3.43 - r) sites a round."""

    def loners(r, time):
        return 0.2 * (0.5 + 2 / SIZE * 0.02 * (3.43 - r) * time)

    found, points = tables("L", "front", LONERS_JUMP, loners, start="contest D+C D+L 20")
    assert list(found[["method", "position"]]) == ["front", approx(3.43)]
    assert list(points["mean"]) == approx(0.02 * (3.43 - NEAR))


@pytest.mark.parametrize(
    ("line", "method", "phases", "why"),
    [
        ("D", "scan", LONERS_JUMP, "D survives at every r from 1 to 5"),
        ("L", "scan", {5: "D+C"}, "L dies out at every r from 1 to 5"),
        ("L", "onset", LONERS_JUMP, "set method to front"),
        ("L", "front", LONERS_FADE, "set method to onset or decay"),
    ],
)
def test_a_line_that_is_not_placed_as_asked_says_why(line, method, phases, why):
    found, _ = tables(line, method, phases)
    assert why in found["why"]


def product(**keys):
    return study_of({"name": "mine", "products": [{"name": "line", "kind": "thresholds", **keys}]}).products[0]


def test_a_line_is_named_by_a_strategy_of_the_game_that_is_played():
    assert product(game="volunteering", line="l").line == "L"
    assert product(punishment="steady", alpha=1, delta=1, line="P").line == "P"
    with pytest.raises(Refusal, match="line: P is no strategy of adaptive punishment"):
        product(alpha=1, delta=1, line="P")
    with pytest.raises(Refusal, match=r"line: should be .*'L'"):
        product(game="volunteering", line="P")
