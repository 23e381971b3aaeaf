"""Adaptive against steady punishment: the fate of a run, the interval of a threshold, the pairs, and the claim."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from spatialpgg import Refusal, simulate
from spatialpgg.paper.advantage.brackets import brackets
from spatialpgg.paper.advantage.fates import fates
from spatialpgg.paper.advantage.figure import advantage_map, thresholds_chart
from spatialpgg.paper.advantage.pairs import compare_models
from spatialpgg.paper.claims.judging import judge_claims
from spatialpgg.study.config import checked_study

RANDOM = "random D=0.5"
FOOTHOLD = "layers D=0.5 P=0.5"
R = np.round(np.arange(1, 5.01, 0.1), 1)
SHARED = {"reading": "once/second_round", "noise": 0.5, "rounds": 400}


def one_run(start, size=100, punishment="adaptive", **series):
    """Its samples are those of the rounds 0, 100 and 400."""
    names = ("rho_c", "columns_d", "rho_bonds", "rho_punishers", "punishment_cost")
    variables = {name: (("r", "time"), [series.get(name, [0.5] * 3)]) for name in names}
    coordinates = {"r": [3.0], "time": [0, 100, 400], "alpha": 1.0, "delta": 1.0, "noise": 0.5, "seed": 1}
    attributes = SHARED | {"start": start, "size": size, "punishment": punishment}
    return fates(xr.Dataset(variables, coordinates, attributes)).iloc[0]


def fate(run):
    return {(True, False): "lost", (False, True): "held", (False, False): "open"}[run["lost"], run["held"]]


def sweep(punishment, threshold, cost=1.0, open_for=0.0, start=RANDOM, size=64, alpha=1.0, delta=1.0, scatter=0.0):
    """Four seeds that lose below the threshold, and hold from `open_for` above it."""
    labels = SHARED | {"punishment": punishment, "start": start, "size": size, "alpha": alpha, "delta": delta}
    seeds = []
    for seed, own in enumerate(threshold + scatter * np.array([-1, -1, 1, 1])):
        seeds.append(pd.DataFrame({"r": R, "lost": own > R, "held": own + open_for < R, "seed": seed}))
    return pd.concat(seeds).assign(cost=cost, unpunished=False, **labels)


def compared(*sweeps):
    return compare_models(brackets(pd.concat(sweeps))).set_index("equal")


@pytest.mark.parametrize(
    ("columns_d", "expected"), [(1, "lost"), (0.625, "lost"), (0.6, "open"), (0.4, "open"), (0.375, "held")]
)
def test_a_foothold_must_gain_or_lose_ground(columns_d, expected):
    assert fate(one_run(FOOTHOLD, columns_d=[0.5, 0.5, columns_d], rho_c=[0.5, 0.2, 0.2])) == expected


@pytest.mark.parametrize(
    ("early", "last", "expected"),
    [
        (0.1, 0, "lost"),
        (0.3, 0.3, "held"),
        (0.3, 0.2, "open"),  # dwindling
        (0.02, 0.02, "open"),  # lingering
        (0.005, 0.02, "held"),  # a growing cluster
        (0.001, 0.005, "open"),  # too small to tell
    ],
)
def test_after_a_random_start_lingering_is_not_holding(early, last, expected):
    assert fate(one_run(RANDOM, rho_c=[0.5, early, last])) == expected


@pytest.mark.parametrize(
    ("punishment", "cooperators", "punishers", "expected"),
    [
        ("steady", 0.4, 0, True),
        ("steady", 0.4, 0.1, False),
        ("steady", 1, 0, False),  # they drifted out after they had won
        ("steady", 0, 0, False),
        ("adaptive", 0.4, 0, False),  # their activity comes back
    ],
)
def test_cooperators_may_outlive_their_steady_punishers(punishment, cooperators, punishers, expected):
    series = {"rho_c": [0.5, 0.5, cooperators], "rho_punishers": [0.2, 0.2, punishers]}
    assert one_run(RANDOM, punishment=punishment, **series)["unpunished"] == expected


def test_rounds_without_a_border_or_without_steady_punishers_do_not_dilute_the_cost():
    spent = {"punishment_cost": [9, 0.6, 0], "rho_punishers": [0.5, 0.5, 0]}
    assert one_run(RANDOM, rho_bonds=[0.5, 0.1, 0], **spent)["cost"] == pytest.approx(3)
    assert one_run(RANDOM, punishment="steady", rho_bonds=[0.5, 0.1, 0.1], **spent)["cost"] == pytest.approx(3)
    assert one_run(RANDOM, rho_bonds=[0.5, 0.1, 0.1], **spent)["cost"] == pytest.approx(0.75)


def test_a_straight_front_of_steady_punishers_costs_eight_sanctions_a_bond():
    """A bond has a group around each end, with four pairs of a punisher and a defector."""
    batch = simulate([2.2, 2.3], 1, 40, 16, 1, 1, punishment="steady", start=FOOTHOLD)
    still = batch.isel(time=[0, 0]).assign_coords(time=[0, 1])  # the start stands in for round 1
    assert list(fates(still)["cost"]) == pytest.approx([8 * 40 / 4] * 2)


def test_the_interval_of_a_real_foothold_holds_the_line_of_figure_1():
    """That line is at r = 2.385. To miss it, a front would have to move six sites the wrong way in most seeds."""
    r = np.round(np.arange(1.6, 3.2, 0.1), 1)
    runs = [fates(simulate(r, 0.5, 2, size, 2000, range(4), start=FOOTHOLD)) for size in (24, 48)]
    found = brackets(pd.concat(runs)).iloc[-1]
    assert 2.1 < found["low"] < 2.385 < found["high"] < 2.7
    assert found["size_shift"] < 0.15


def test_the_interval_spans_the_unfinished_runs_and_a_stray_win_moves_it_by_one_step():
    runs = sweep("steady", 2.55, open_for=0.3, cost=np.tile(R, 4))
    found = brackets(runs).iloc[0]
    assert list(found[["low", "high", "error", "cost"]]) == pytest.approx([2.5, 2.9, 0, 2.6])
    runs.loc[runs["r"] == 1.2, ["lost", "held"]] = [False, True]
    assert list(brackets(runs).iloc[0][["low", "high"]]) == pytest.approx([2.4, 2.8])


@pytest.mark.parametrize(
    ("adaptive", "steady", "doubt", "better"),
    [
        (2.05, 2.55, {}, "adaptive"),
        (2.55, 2.05, {}, "steady"),
        (2.05, 2.15, {}, "unclear"),  # the intervals touch
        (2.05, 2.55, {"open_for": 0.5}, "unclear"),
        (2.05, 2.55, {"scatter": 0.3}, "unclear"),
        (0.5, 0.7, {}, "both"),
        (0.5, 1.55, {}, "adaptive"),
        (6, 7, {}, "neither"),
    ],
)
def test_a_model_is_better_only_beyond_all_doubt(adaptive, steady, doubt, better):
    assert compared(sweep("adaptive", adaptive, **doubt), sweep("steady", steady))["better"]["fine"] == better


@pytest.mark.parametrize(("start", "better"), [(FOOTHOLD, "unclear"), (RANDOM, "adaptive")])
def test_a_shift_with_the_lattice_counts_against_a_foothold_only(start, better):
    small = [sweep(model, 2.55, start=start, size=32) for model in ("adaptive", "steady")]
    pair = compared(*small, sweep("adaptive", 2.05, start=start), sweep("steady", 2.55, start=start)).loc["fine"]
    assert (pair["better"], pair["size"]) == (better, 64)


@pytest.mark.parametrize(("cost", "better"), [(1.5, "adaptive"), (3.8, "steady"), (5, "unmatched")])
def test_equal_cost_can_turn_the_result_of_equal_fine(cost, better):
    steady = [sweep("steady", 4.05 - 0.5 * fine, cost=fine, delta=fine) for fine in (1.0, 2.0, 4.0)]
    pairs = compared(sweep("adaptive", 2.75, cost=cost, delta=2.0), *steady)
    assert list(pairs["better"]) == ["adaptive", better]
    if cost == 1.5:
        found = pairs.loc["cost", ["steady_delta", "steady_r", "margin"]]
        assert list(found) == pytest.approx([1.5, 3.3, 0.1 + 0.5 / 4])


def test_of_two_steady_fines_with_the_same_cost_the_better_one_counts():
    rising = [sweep("steady", 3.55, cost=1.0, delta=1.0), sweep("steady", 2.55, cost=3.0, delta=2.0)]
    falling = sweep("steady", 2.55, cost=1.0, delta=4.0)
    adaptive = sweep("adaptive", 2.55, cost=2.0)
    assert compared(adaptive, *rising)["better"]["cost"] == "adaptive"
    pair = compared(adaptive, *rising, falling).loc["cost"]
    assert (pair["better"], pair["steady_delta"]) == ("unclear", 3)


def table_of(random_fine, random_cost, foothold="ssssss"):
    """A letter for each point: α = 0.5 and then 2, each with Δ = 1, 2 and 4."""
    words = {"a": "adaptive", "s": "steady", "?": "unclear", "=": "both", "-": "unmatched"}
    points = pd.DataFrame({"alpha": [0.5] * 3 + [2.0] * 3, "delta": [1.0, 2.0, 4.0] * 2})
    ways = [(RANDOM, "fine", random_fine), (RANDOM, "cost", random_cost)]
    ways += [(FOOTHOLD, equal, foothold) for equal in ("fine", "cost")]
    tables = [points.assign(start=start, equal=equal, better=[words[x] for x in won]) for start, equal, won in ways]
    return pd.concat(tables).assign(advantage=0.5, is_unpunished=False, size=64, seeds=8, **SHARED)


def judged(**tables):
    rows = judge_claims(tables, {"advantage": "claims", "advantage_large": "effectiveness"})
    return next(row for row in rows if row.claim == "adaptive_beats_steady")


@pytest.mark.parametrize(
    ("fine", "cost", "verdict"),
    [
        ("aaaa??", "aaaaa-", "agrees"),
        ("===aa?", "===aa?", "agrees"),
        ("aaa???", "aaaaaa", "undecided"),
        ("aaaaas", "aaaaaa", "undecided"),
        ("aaaass", "aaaass", "undecided"),
        ("s?????", "s?????", "undecided"),
        ("======", "======", "undecided"),
        ("aaaaaa", "ssssss", "undecided"),
        ("aass??", "ssssss", "differs"),
    ],
)
@pytest.mark.parametrize("foothold", ["ssssss", "aaaaaa"])
def test_the_random_start_decides_the_claim_in_both_ways_of_comparing(fine, cost, foothold, verdict):
    assert judged(advantage=table_of(fine, cost, foothold)).verdict == verdict


def test_a_mixed_answer_says_where_each_model_is_better():
    answer = judged(advantage=table_of("aa?s?s", "?????s")).ours()
    assert answer.startswith("We find that each model is the better one somewhere.")
    assert "a lower r for α = 0.5 (Δ = 1 to 2). The steady model does so for α = 2 (Δ = 1 and 4)." in answer
    assert "Given a foothold, adaptive is better nowhere, and steady for α = 0.5 and 2 (Δ = 1 to 4)." in answer


def test_the_answer_says_where_the_steady_model_wins_without_punishers_and_how_few_costs_match():
    pairs = table_of("???sss", "a?----")
    answer = judged(advantage=pairs.assign(is_unpunished=pairs["alpha"] == 2)).ours()
    assert answer.startswith("From a random start")
    assert "for α = 2 (Δ = 1 to 4), but there its punishers die out" in answer
    assert "adaptive is better at 1 of the 2 points that can be compared, and steady at none." in answer
    assert "but at 1 of these points" in judged(advantage=pairs.assign(is_unpunished=pairs["delta"] == 4)).ours()


def test_the_larger_lattice_replaces_the_smaller_and_a_foothold_alone_decides_nothing():
    found = judged(advantage=table_of("ssssss", "ssssss"), advantage_large=table_of("aaaaaa", "aaaaaa"))
    assert (found.verdict, found.default_verdict, found.needs) == ("agrees", "differs", "effectiveness")
    footholds = table_of("aaaaaa", "aaaaaa", "aaaaaa").query("start == @FOOTHOLD")
    assert judged(advantage=footholds).verdict == "undecided"


def test_the_charts_show_each_pair_and_each_threshold():
    thresholds = brackets(pd.concat([sweep("adaptive", 2.05), sweep("steady", 2.55)]))
    equal_fine, equal_cost = advantage_map(compare_models(thresholds)).axes
    assert [text.get_text() for text in (*equal_fine.texts, *equal_cost.texts)] == ["+0.50\n±0.10", "no equal\ncost"]
    curves = thresholds_chart(thresholds).axes[0].containers
    assert [curve.lines[0].get_ydata()[0] for curve in curves] == pytest.approx([2.05, 2.55])


@pytest.mark.parametrize(
    ("adaptive", "steady", "unpunished", "text"),
    [(0.5, 2.55, False, "≥+1.55\n±0.05"), (6, 2.55, False, "≤−2.45\n±0.05"), (3.05, 2.55, True, "−0.50\n±0.10†")],
)
def test_the_map_marks_a_bound_and_a_win_without_punishers(adaptive, steady, unpunished, text):
    runs = [sweep("adaptive", adaptive), sweep("steady", steady).assign(unpunished=unpunished)]
    equal_fine, _ = advantage_map(compare_models(brackets(pd.concat(runs)))).axes
    assert equal_fine.texts[0].get_text() == text


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"r": 3}, "r: should list"),
        ({"seeds": 2}, "seeds: an error needs"),
        ({"start": "rough"}, "start: should be random, or a foothold"),
        ({"start": "slab"}, "size: a foothold needs two sizes"),
        ({"punishment": "steady"}, "no case has adaptive"),
        ({"cases": [{}, {"punishment": "adaptive", "delta": 3}]}, "no case has steady .* delta 3"),
        ({"cases": [{}, {"r": [1, 4], "alpha": 2}]}, "r: should be the same"),
        ({"cases": [{}, {"rounds": 20, "alpha": 2}]}, "rounds: should be the same"),
        ({"noise": [0.1, 0.5]}, "noise: should be one value"),
        ({"x_axis": {"scale": "log"}}, "x_axis: the map has a cell"),
    ],
)
def test_a_comparison_that_would_not_be_one_is_refused(keys, cause):
    product = {"name": "a", "kind": "advantage", "r": [2, 3], "alpha": 1, "delta": 1, "size": 16, "rounds": 10}
    checked_study({"name": "study", "products": [product]})
    with pytest.raises(Refusal, match=cause):
        checked_study({"name": "study", "products": [product | keys]})
