"""Known answers of the table of thresholds, from series that are planted in tiny runs."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from pytest import approx

from spatialpgg import simulate
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.games.registry import DEFAULT_GAME, game_of
from spatialpgg.products.stored_jobs import read_threshold_job
from spatialpgg.products.thresholds import positions
from spatialpgg.products.thresholds.figure import draw_panel, thresholds_chart
from spatialpgg.products.thresholds.product import Thresholds

ROUNDS = 80
NEAR = np.linspace(3.2, 3.7, 6).round(1)
OFFSETS = (-0.03, -0.01, 0.01, 0.03)  # of each seed's line
SEM = np.sqrt(0.002 / 3 / 4)  # their standard error
D, MIXED, C = 0.0, 0.5, 1.0
PARTS = ["seed_error", "window_shift", "time_shift", "size_shift"]


def planted(values, seed, rho_c, size=8):
    """A batch over r, in which `rho_c(r, time)` is the share of cooperators and no column is pure."""
    run = simulate(values, 0.5, 0, size, ROUNDS, seed, start="slab")
    assert list(run["time"]) == list(range(ROUNDS + 1))
    run["rho_c"] = (xr.zeros_like(run["rho_c"], dtype=float) + rho_c(run["r"], run["time"])).transpose("r", "time")
    for name in ("columns_c", "columns_d", "extinct_defectors"):
        run[name] = xr.zeros_like(run[name])
    return run


def scan(below, above, lines=(3.5,) * 4):
    """Over r = 1 to 20, with a line for each seed."""
    return [
        planted(range(1, 21), seed, lambda r, _, line=line: xr.where(r < line, below, above))
        for seed, line in enumerate(lines)
    ]


def closer(rho_c, offsets=OFFSETS, size=8):
    return [
        planted(NEAR, seed, lambda r, time, offset=offset: rho_c(r - offset, time), size)
        for seed, offset in enumerate(offsets)
    ]


def job(method, start="slab", size=8, line="survival", delta=0):
    """The settings of a simulation, as its manifest has them."""
    return {
        "punishment": "adaptive",
        "reading": "once/second_round",
        "fixed": {"alpha": 0.5, "delta": delta, "noise": 0.5},
        "engine": "lanes",
        "first_seed": 0,
        "scan": {"axis": "r", "range": [1, 20], "stages": [], "error": 0.02, "most_rounds": 0},
        "line": line,
        "method": method,
        "reach": None,
        "points": len(NEAR),
        "start": start,
        "size": size,
        "rounds": ROUNDS,
        "seeds": len(OFFSETS),
        "snapshots": [],
    }


def thresholds(conditions):
    """Both tables, from each condition's settings, the batches of its scan, and its closer runs."""
    measured = []
    for settings, scanned, near in conditions:
        deciding_runs = pd.concat(map(outcomes, scanned), ignore_index=True).assign(stage=1, start="slab")
        measured.append(positions.Measured(read_threshold_job(settings), deciding_runs, near))
    return positions.thresholds(measured)


def fronts(line, size=8, late=0.0):
    """Two fronts that move by 0.02 (r - line) (r - 2.5) sites a round. After round 40, the line is higher by `late`."""

    def rho_c(r, time, offset):
        return 0.5 + 2 / size * 0.02 * (r - 2.5) * ((r - line - offset) * time - late * (time - 40).clip(0))

    return [planted(NEAR, seed, partial(rho_c, offset=offset), size) for seed, offset in enumerate(OFFSETS)]


@pytest.mark.parametrize(("start", "speed"), [("slab", 0.02), ("diagonal", 0.02 / np.sqrt(2))])
def test_a_front_stands_still_at_the_planted_line(start, speed):
    table, points = thresholds([(job("front", start), scan(D, C), fronts(3.43))])
    assert list(table["rounds"]) == [20, 40, 80]
    assert (
        table[["below", "above", "method", "start", "seeds"]].to_numpy().tolist() == [["D", "C", "front", start, 4]] * 3
    )
    assert list(table["position"]) == approx([3.43] * 3)
    assert list(table["seed_error"]) == approx([SEM] * 3)
    assert table[["exponent", "exponent_error", "size_shift"]].isna().all(axis=None)
    assert points[["observable", "rounds", "seeds"]].to_numpy().tolist() == [["front_velocity", 80, 4]] * 6
    assert list(points["value"]) == list(NEAR)
    assert list(points["mean"]) == approx(speed * (NEAR - 3.43) * (NEAR - 2.5))
    assert list(points["error"]) == approx(speed * SEM * (NEAR - 2.5))


@pytest.mark.parametrize(
    ("line", "phases", "position", "observable"),
    [
        ("survival", (D, MIXED), 3.15, "rho_c"),
        ("dominance", (MIXED, C), 3.75, "rho_d"),
        ("C", (D, MIXED), 3.15, "rho_c"),
        ("D", (MIXED, C), 3.75, "rho_d"),
    ],
)
def test_an_onset_gives_the_planted_power_law(line, phases, position, observable):
    def rho_c(r, _):
        minority = 0.7 * abs(r - position) ** 0.6
        return minority if observable == "rho_c" else 1 - minority

    table, points = thresholds([(job("onset", "random", line=line), scan(*phases), closer(rho_c, [0] * 4))])
    found = table.iloc[-1]
    assert found["method"] == "onset"
    assert list(found[["position", "exponent", "amplitude"]]) == approx([position, 0.6, 0.7], abs=1e-5)
    assert list(found[["error", "exponent_error"]]) == approx([0, 0], abs=1e-5)
    assert set(points["observable"]) == {observable}
    assert list(points["mean"]) == approx(0.7 * abs(NEAR - position) ** 0.6)


def test_an_exponent_has_an_error_from_the_same_parts():
    """The exponent is 0.5 on the small lattice. On the large one it is 0.51, and 0.54 after round 40."""
    small = closer(lambda r, _: 0.7 * (r - 3.15) ** 0.5, [0] * 4)
    large = closer(lambda r, t: 0.7 * (r - 3.15) ** xr.where(t > 40, 0.54, 0.51), [0] * 4, size=16)
    scanned = scan(D, MIXED)
    table, _ = thresholds([(job("onset", "random"), scanned, small), (job("onset", "random", 16), scanned, large)])
    assert list(table.iloc[-1][["exponent", "exponent_error"]]) == approx([0.54, 0.03], abs=1e-5)


@pytest.mark.parametrize(("line", "phases", "side"), [("survival", (D, MIXED), 1), ("dominance", (MIXED, C), -1)])
def test_the_decay_is_critical_at_the_planted_line(line, phases, side):
    """At r = 3.43 the minority falls as t^-0.4505, in a step at each doubling of the time."""

    def rho_c(r, time):
        minority = 0.4 * 2 ** (-0.4505 * np.ceil(np.log2(time.clip(5) / 5))) + 0.1 * side * (r - 3.43)
        return minority if side == 1 else 1 - minority

    table, points = thresholds([(job("decay", "random", line=line), scan(*phases), closer(rho_c))])
    assert list(table["method"]) == ["decay"] * 3
    assert list(table["position"]) == approx([3.43] * 3)
    assert list(table["error"]) == approx([SEM] * 3)
    assert set(points["observable"]) == {"excess_density"}
    assert list(points["mean"]) == approx(0.1 * side * (NEAR - 3.43) * (1 - 2**-0.4505))


def on_cubic(values, seed, rho_c):
    """As `planted`, for the public goods game on the cubic lattice."""
    keys = {"game": "public_goods", "lattice": "cubic", "size": 3, "engine": "reference"}
    run = simulate(r=values, **keys, rounds=0, seed=seed).isel(time=[0] * (ROUNDS + 1))
    run = run.assign_coords(time=np.arange(ROUNDS + 1))
    share = xr.zeros_like(run["bonds"]) + rho_c(run["r"], run["time"])
    run["density"] = xr.concat([1 - share, share], "species").transpose("r", "time", "species")
    return run


def cubic_thresholds(method, start, phases, rho_c):
    def line(r, _):
        return xr.where(r < 3.5, *phases)

    scanned = [on_cubic(range(1, 9), seed, line) for seed in range(4)]
    near = [on_cubic(NEAR, seed, partial(rho_c, offset=offset)) for seed, offset in enumerate(OFFSETS)]
    own = {"game": near[0].attrs["game"], "lattice": "cubic", "rule": "fermi", "fixed": {"noise": 0.5, "mutation": 0}}
    game = game_of(own)
    return game, *thresholds([(job(method, start, 3) | game.choices | own, scanned, near)])


def test_the_decay_on_the_cubic_lattice_has_the_exponent_of_three_dimensions():
    def rho_c(r, time, offset):
        return 0.4 * 2 ** (-0.73 * np.ceil(np.log2(time.clip(5) / 5))) + 0.1 * (r - offset - 3.43)

    _, table, _ = cubic_thresholds("decay", "random", (D, MIXED), rho_c)
    assert list(table["position"]) == approx([3.43] * 3)


def test_a_droplet_on_the_cubic_lattice_is_a_ball():
    def rho_c(r, time, offset):
        radius = 1.25 + 0.002 * (r - offset - 3.43) * time
        return 4 / 3 * np.pi * (radius / 3) ** 3

    _, _, points = cubic_thresholds("front", "droplet C=0.3 D", (D, C), rho_c)
    assert list(points["mean"]) == approx(0.002 * (NEAR - 3.43))


def test_an_onset_is_drawn_beside_the_exponent_of_its_dimension():
    def rho_c(r, time, offset):
        return 0.5 * (r - offset - 3.1) ** 0.8

    game, table, points = cubic_thresholds("onset", "random", (D, MIXED), rho_c)
    for lattice, shown in (("cubic", ["0.81"]), ("moore", ["0.583"]), ("graph-9-0123456789abcdef", [])):
        figure = thresholds_chart(game, table.assign(lattice=lattice), points.assign(lattice=lattice), "r", "onset")
        labels = [line.get_label() for ax in figure.axes for line in ax.lines]
        assert [label.split()[-1] for label in labels if "percolation" in label] == shown


def test_the_shift_with_time_joins_the_error_and_that_with_size_is_extrapolated():
    """A velocity is taken from round 8 to 80, so a line that rises by 0.018 at round 40 is seen to rise by 0.01."""
    scanned = scan(D, C)
    conditions = [
        (job("front", size=16), scanned, fronts(3.45, 16, late=0.018)),
        (job("front"), scanned, fronts(3.43)),
        (job("front", size=12, delta=1), scanned, fronts(3.3, 12)),  # another case, and so no smaller lattice
    ]
    table = thresholds(conditions)[0].set_index(["size", "rounds"])
    wanted = {
        (8, 20): [3.43, SEM, 0, np.nan, np.nan, SEM],
        (8, 80): [3.43, SEM, 0, 0, np.nan, SEM],
        (12, 80): [3.3, SEM, 0, 0, np.nan, SEM],
        (16, 20): [3.45, SEM, 0, np.nan, 0.02, SEM],
        (16, 80): [3.46, SEM, 0, 0.01, 0.03, np.hypot(SEM, 0.01)],
    }
    for row, numbers in wanted.items():
        assert list(table.loc[row, ["position", *PARTS, "error"]]) == approx(numbers, abs=1e-9, nan_ok=True), row
    limits = table.loc[[(8, 20), (16, 20), (8, 80), (16, 80), (12, 80)], "extrapolated"]
    assert list(limits) == approx([3.47, 3.47, 3.49, 3.49, np.nan], nan_ok=True)


def test_the_window_shift_is_what_the_farthest_values_add():
    """They are 3.2 and 3.7. The bend is 1 at both, and its best parabola is (r - 3.45)² 125 / 7 - 3 / 16."""

    def rho_c(r, time):
        return 0.5 + 0.005 * time * ((r - 3.45) * (r - 2.45) + 0.1 * (abs(r - 3.45) > 0.2))

    found = thresholds([(job("front"), scan(D, C), closer(rho_c, [0] * 4))])[0].iloc[-1]
    shift = np.roots([1 + 0.1 * 125 / 7, 1, -0.1 * 3 / 16]).max()
    assert list(found[["position", "window_shift", "error"]]) == approx([3.45 + shift, shift, shift])


@pytest.mark.parametrize("case", ["asked for", "no closer runs", "no standstill"])
def test_the_scan_places_a_line_that_nothing_else_does(case):
    """The seeds cross at 9.5, 9.5, 9.5 and 10.5, on a grid of step 1. Both sizes fall back on the one scan."""
    scanned, method = scan(D, C, (9.5, 9.5, 9.5, 10.5)), "scan" if case == "asked for" else "front"
    table, points = thresholds(
        (job(method, size=size), scanned, fronts(3, size) if case == "no standstill" else []) for size in (12, 16)
    )
    (found,) = table.to_dict("records")
    assert [found[key] for key in ("method", "below", "above", "size", "rounds", "seeds")] == [
        "scan",
        "D",
        "C",
        8,
        80,
        4,
    ]
    seed_error = 0.25 * 1.653411  # Student's factor for four seeds
    wanted = [9.75, seed_error, 12**-0.5, 0, np.nan, np.sqrt(seed_error**2 + 1 / 12)]
    assert [found[key] for key in ("position", *PARTS, "error")] == approx(wanted, nan_ok=True)
    assert set(points["observable"]) == {"rho_c"}
    assert list(points["value"]) == list(range(4, 17))
    assert list(points["mean"]) == [0] * 6 + [0.75] + [1] * 6


def test_the_scan_does_not_stand_in_for_a_diagonal_front():
    table, _ = thresholds([(job("front", "diagonal"), scan(D, C), fronts(3))])
    assert list(table["method"]) == ["front"] * 3
    assert table[["position", "error"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("phases", "line", "lowest"), [((D, D), "survival", "D"), ((C, C), "survival", "C"), ((D, MIXED), "dominance", "D")]
)
def test_without_the_line_a_row_names_the_lowest_phase_and_no_position(phases, line, lowest):
    table, points = thresholds([(job("front", line=line), scan(*phases), [])])
    assert table[["method", "below", "above"]].to_numpy().tolist() == [["scan", lowest, ""]]
    assert table[["position", "error", *PARTS]].isna().all(axis=None)
    assert list(points["mean"]) == [phases[0]] * 3 + [phases[1]] * 17


@pytest.mark.parametrize(
    ("method", "phases", "rho_c", "why"),
    [
        ("scan", (D, D), None, "cooperators die out at every r from 1 to 20.*raise the upper end of scan.range"),
        ("onset", (C, C), None, "cooperators survive.*lower the lower end of scan.range"),
        ("onset", (D, C), None, "set method to front"),
        ("front", (D, MIXED), None, "set method to onset or decay"),
        ("front", (D, C), lambda r, t: 0.5 + 1e-4 * r * t, "same way.*only a rough one; raise reach above 1.2"),
        ("onset", (D, MIXED), lambda r, _: (r - 3.55).clip(0), "died out.*raise size"),
        ("onset", (D, MIXED), lambda r, t: r / (5 + t), "still drifts.*raise rounds"),
        ("onset", (D, MIXED), lambda r, _: np.exp(r - 4), "no power law"),
        ("decay", (D, MIXED), lambda r, _: r / 10, "slower than critically.*raise reach"),
        ("decay", (D, MIXED), lambda r, _: 0 * r, "died out in every run"),
    ],
)
def test_a_line_that_is_not_measured_says_why_in_its_chart_and_what_to_change_in_its_table(method, phases, rho_c, why):
    start, scanned = "slab" if method == "front" else "random", scan(*phases)
    sizes = ((job(method, start, size), scanned, closer(rho_c, size=size) if rho_c else []) for size in (8, 16))
    table, points = thresholds(sizes)
    assert table["why"].str.contains(why).all()
    footer = thresholds_chart(DEFAULT_GAME, table, points, "r", method).legends[0].get_title().get_text()
    cause, _, advice = table["why"].iloc[0].partition("; ")
    assert cause in footer.replace("\n", " ")
    assert advice not in footer.replace("\n", " ")
    assert not re.search("raise|reach|method|scan", footer)


def test_a_measured_line_has_no_why():
    for method, near in (("front", fronts(3.43)), ("scan", [])):
        assert set(thresholds([(job(method), scan(D, C), near)])[0]["why"]) == {""}


def test_the_panel_of_one_case_shows_every_size():
    sizes = [(job("front", size=size), scan(D, C), fronts(3.43)) for size in (8, 16)]
    ax = Figure().subplots()
    product = Thresholds.from_settings(
        {"name": "line", "kind": "thresholds", "line": "survival", "scan": {"axis": "r"}}
    )
    draw_panel(ax, product, thresholds(sizes)[0])
    assert [label.get_text() for label in ax.get_xticklabels()] == ["8", "16"]
