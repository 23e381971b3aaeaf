"""Plots draw what they are handed, and say what they drew."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from spatialpgg import Game, Refusal, plot, simulate
from spatialpgg.analysis.observable_means import final_means, means_in_time
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.games.punishment.game import ADAPTIVE, STEADY
from spatialpgg.games.registry import game_of
from spatialpgg.plot.style import DEFECTOR_RED
from spatialpgg.products.animation.figure import Film
from spatialpgg.products.curves.figure import curves_chart, draw_curves
from spatialpgg.products.diagnostics.evidence import gather_evidence
from spatialpgg.products.phase_diagram.densities import column_density
from spatialpgg.products.phase_diagram.layout import frame
from spatialpgg.products.phase_diagram.phase_names import label_phases
from spatialpgg.products.phase_diagram.plane import Plane


def new():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def runs():
    return simulate([3, 5], 0.5, [0.5, 1], 12, 20, [1, 2], snapshots=[0, 5, 10])


@pytest.mark.parametrize(
    ("select", "snapshot", "label"),
    [
        (lambda run: run, None, "round 20"),
        (lambda run: run.sel(snapshot=0), 0, "round 0"),
        (lambda run: run.sel(snapshot=[5, 0]), 5, "round 5"),
        (lambda run: run.sel(snapshot=slice(0, 7)).transpose(), 5, "round 5"),
        (lambda run: run.isel(snapshot=1, drop=True), 5, "a snapshot, round unknown"),
        (lambda run: run.sel(time=5), 5, "round 5"),
        (lambda run: run.sel(time=slice(0, 7)).transpose(), None, "round 20"),
        (lambda run: run[["strategy", "activity"]], 10, "round 10"),
        (lambda run: run["final_state"], None, "last round"),
        (lambda run: run.expand_dims("seed"), None, "round 20"),
    ],
)
def test_a_lattice_is_the_one_selected(runs, select, snapshot, label):
    run = runs.sel(r=3, delta=1, seed=1)
    ax = plot.lattice(select(run), ax=new())
    defects = run["final_state"] < 0 if snapshot is None else run["strategy"].sel(snapshot=snapshot) == 0
    np.testing.assert_array_equal(ax.images[0].get_array()[..., 0] == int(DEFECTOR_RED[1:3], 16), defects)
    assert ax.get_xlabel() == label


@pytest.mark.parametrize(
    "select",
    [
        lambda runs: runs.transpose(),
        lambda runs: runs.sel(time=5),
        lambda runs: runs.sel(time=slice(5, 15), snapshot=0),
        lambda runs: runs.sel(time=[9, 2, 4], r=[5], seed=2, drop=True),
        lambda runs: runs.isel(time=-1, delta=0, drop=True),
        lambda runs: runs[["rho_c"]],
    ],
)
def test_a_time_series_is_the_one_selected(runs, select):
    ax, wanted = plot.time_series(select(runs), "rho_d", ax=new()), 1 - select(runs)["rho_c"]
    wanted = wanted.sortby("time") if "time" in wanted.dims else wanted.expand_dims("time")
    wanted = wanted.transpose("r", "delta", "seed", "time", missing_dims="ignore")
    np.testing.assert_allclose(np.ravel([line.get_ydata() for line in ax.lines]), wanted.data.ravel())
    assert list(ax.lines[0].get_xdata()) == list(wanted["time"])
    assert ax.get_xlabel() == ("round" if "time" in wanted.coords else "round unknown")


def test_one_variable_or_stacked_points_are_named(runs):
    ax = plot.time_series(runs["rho_bonds"].stack(point=["r", "delta"]), ax=new())
    assert "bonds" in ax.get_ylabel()
    assert ax.get_legend().texts[1].get_text() == r"$r$ = 3, $\Delta$ = 1"


def test_a_selection_that_does_not_suffice_is_refused(runs):
    run = runs.sel(r=3, delta=1, seed=1)
    for call, message in (
        (lambda: plot.lattice(run[["rho_c"]]), "holds no lattice"),
        (lambda: plot.lattice(run[["strategy"]]), "activity"),
        (lambda: plot.lattice(run.sel(snapshot=0), 5), "should be one of 0 "),
        (lambda: plot.time_series(run[["rho_c"]], "rho_plain"), "rho_punishers"),
        (lambda: plot.time_series(run.sel(time=slice(50, 60))), "holds no time"),
    ):
        with pytest.raises(Refusal, match=message):
            call()


@pytest.mark.parametrize(
    ("limits", "seen"),
    [({"xlim": (1.8, 2.5)}, "D"), ({"xlim": (4, 2.5)}, "CD"), ({"xlim": (2, 20)}, "CD"), ({"ylim": (5, 9)}, "")],
)
def test_the_names_of_phases_stay_in_them(limits, seen):
    column = pd.DataFrame({"r": [1, 2, 4, 6], "seed": 1, "stage": 1, "verdict": "absorbed", "phase": list("DDCC")})
    lines = pd.DataFrame({"delta": [1, 2], "r": 3.0, "below": "D", "above": "C", "order": "continuous"})
    panel = Plane(ADAPTIVE, "r", "delta", {}, lines, dict.fromkeys([1, 2], column))
    frame(ax := new(), panel)
    label_phases(ax, panel.strips, {})
    ax.set(**limits)
    shown = {text.get_text(): text.get_window_extent() for text in ax.texts if text.get_visible()}
    assert "".join(sorted(shown)) == seen
    for name, box in shown.items():
        r = ax.transData.inverted().transform(box.get_points().mean(axis=0))[0]
        assert (1 < r < 3) if name == "D" else (3 < r < 6)


def test_a_sawtooth_is_drawn_as_its_mean_and_says_so():
    run = simulate(3, 0.5, 1, 8, 1300, snapshots=[0, 7, 1300])
    run["rho_c"][:], run["rho_punishers"][:] = 0.9, 0.2 + 0.2 * (run["time"] % 2)
    draw_curves(ADAPTIVE, chart := new(), means_in_time(ADAPTIVE, [run], ["rho_punishers"]), "time")
    film = Film(run)
    for ax in (plot.time_series(run, "rho_punishers", ax=new()), chart, film.figure.axes[1]):
        np.testing.assert_allclose(ax.lines[2 if len(ax.lines) > 1 else 0].get_ydata()[1:], 0.3)
        assert "averaged" in ax.get_xlabel()
    film.show(7)
    assert film.figure.axes[0].get_xlabel().startswith("odd")
    smooth = run.assign_attrs(punishment="steady"), run.assign_attrs(reading="once/every_round")
    for other in (*smooth, run.isel(time=slice(1, None, 2)), run.sel(time=[1, 10, 101])):
        ax = plot.time_series(other, "rho_punishers", ax=new())
        np.testing.assert_array_equal(ax.lines[0].get_ydata(), other["rho_punishers"])
        assert ax.get_xlabel() == "round"


def test_without_defectors_the_share_of_cooperators_is_settled():
    batch = simulate([8, 9], 0.1, 2, 24, 60, [1, 2], punishment="steady")
    runs = outcomes(batch).assign(stage=1, file="file", start="random")
    assert set(runs["survivors"] + " " + runs["verdict"]) == {"C+P drifting"}
    assert list(column_density(STEADY, runs, "r")["rho_c"]) == [1, 1]
    means = gather_evidence(STEADY, {"r": 8.5}, runs, {"file": batch}, "r").means
    assert list(means["rho_c"]) == [1, 1]
    assert means["rho_p"].isna().all()
    table = final_means(STEADY, [batch], ["rho_c", "rho_bonds", "rho_punishers"])
    assert list(table["drifting"]) == [0, 0, 2] * 2


def test_the_dashed_variants_are_named_in_one_order():
    game = game_of({"game": Game({"D": "r * C", "C": "r * C - 1"}, {"r": 1}).text})
    usual, *others = game.variant.choices
    assert len(others) > 1
    rows = pd.DataFrame(product(game.variant.choices, range(5)), columns=[game.variant.name, "r"])
    table = rows.assign(observable="rho_C", time=1, mean=0.5, error=0.1, size=8, rounds=1, seeds=2)
    note = curves_chart(game, table, "time", "linear").legends[0].get_title().get_text().replace("\n", " ")
    assert f"Solid: {usual}. Dashed: {' or '.join(sorted(others))}." in note
