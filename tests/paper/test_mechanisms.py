"""Known answers, on made-up tables, of the claims about mechanisms, cheap punishment and the mixed phase at α = 2."""

import pandas as pd
import pytest

from spatialpgg.paper.claims.table import verdicts

FIGURE2 = {"r": 2.8, "alpha": 1, "delta": 7.4}
FIGURE3 = {"r": 1.7, "alpha": 0.5, "delta": 5}
FIGURE4 = {"r": 4.5, "alpha": 2, "delta": 1.8}


def judged(claim, **tables):
    tables = {name: table.assign(noise=0.5) for name, table in tables.items()}
    return verdicts(tables, dict.fromkeys(tables, "claims")).set_index("claim").loc[claim]


def table(columns, *rows, **fixed):
    return pd.DataFrame(rows, columns=columns.split()).assign(**fixed)


def endings(point, adaptive, steady):
    """Each model's seeds, counted by their survivors. Those at another r must be ignored."""
    rows = [("adaptive", *end) for end in adaptive.items()] + [("steady", *end) for end in steady.items()]
    wanted = table("punishment survivors count", *rows, rounds=900, **point)
    return pd.concat([wanted, wanted.assign(r=9, survivors="P")])


@pytest.mark.parametrize(
    ("changes", "verdict", "parts", "text"),
    [
        ({}, "agrees", 5, "Adaptive: roughness goes from 3.000 ± 0.030 (round 0) to 2.840 ± 0.040 (rounds 450 to 500)"),
        ({}, "agrees", 5, "π per site goes from 0.500 ± 0.030 (rounds 1 to 10) to 0.340 ± 0.040 (rounds 450 to 500)."),
        ({}, "agrees", 5, "Steady: roughness goes from 3.000 ± 0.030 (round 0) to 3.160 ± 0.040 (round 20)."),
        ({"smooth": 2.86}, "undecided", 4, "2.860 ± 0.040 (rounds 450 to 500): undecided."),
        ({"smooth": 3.16}, "differs", 4, "3.160 ± 0.040 (rounds 450 to 500): differs."),
        ({"faded": 0.66}, "differs", 4, "0.660 ± 0.040 (rounds 450 to 500): differs."),
        ({"rough": 2.84}, "differs", 4, "2.840 ± 0.040 (round 20): differs."),
        ({"end": "P"}, "differs", 4, "Steady: D at round 900 in 0 of 20 seeds (0% to 16%): differs."),
    ],
)
def test_an_interface_smooths_or_roughens_by_three_errors(changes, verdict, parts, text):
    """Each change has the error 0.05, from 0.03 and 0.04. The samples of 99 lie just outside the windows."""
    at = {"smooth": 2.84, "faded": 0.34, "rough": 3.16, "end": "D"} | changes
    series = {
        ("adaptive", "roughness"): {0: 3, 1: 99, 449: 99, 450: at["smooth"] + 1, 500: at["smooth"] - 1, 501: 99},
        ("adaptive", "mean_activity"): {0: 99, 1: 0.4, 10: 0.6, 11: 99, 449: 99, 475: at["faded"], 501: 99},
        ("steady", "roughness"): {0: 3, 1: 99, 19: 99, 20: at["rough"], 21: 99},
    }
    rows = [(*key, t, mean, 0.03 if t <= 10 else 0.04) for key, means in series.items() for t, mean in means.items()]
    curves = table("punishment observable time mean error", *rows, **FIGURE2)
    found = judged("interface", interface=curves, endings=endings(FIGURE2, {"C": 20}, {at["end"]: 20}))
    assert (found["verdict"], found["measured"]) == (verdict, f"{parts} of 5 parts agree")
    assert text in found["detail"]


@pytest.mark.parametrize(
    ("rate", "steady", "verdict", "parts", "text"),
    [
        (61e-6, "C+P+D", "agrees", 5, "million sites: P→D at 500 ± 20. D→C at 300 ± 20. C→P at 61 ± 20. Adaptive: C"),
        (59e-6, "C+P+D", "undecided", 4, "C→P at 59 ± 20: undecided."),
        (-61e-6, "C+P+D", "differs", 4, "C→P at -61 ± 20: differs."),
        (61e-6, "C+D", "differs", 4, "Steady: C+P+D at round 900 in 0 of 20 seeds (0% to 16%): differs."),
    ],
)
def test_a_cycle_needs_three_positive_rates_and_all_three_strategies(rate, steady, verdict, parts, text):
    cycle = table("conversion rate", ("P→D", 500e-6), ("D→C", 300e-6), ("C→P", rate), error=20e-6, **FIGURE3)
    found = judged("cyclic", cycle=cycle, endings=endings(FIGURE3, {"C": 20}, {steady: 20}))
    assert (found["verdict"], found["measured"]) == (verdict, f"{parts} of 5 parts agree")
    assert text in found["detail"]


@pytest.mark.parametrize(
    ("adaptive", "steady", "verdict", "parts", "text"),
    [
        ({"C": 20}, {"C+D": 15, "C": 5}, "agrees", 2, "Steady: C+D at round 900 in 15 of 20 seeds (53% to 89%)."),
        ({"C": 20}, {"C+D": 10, "C+P+D": 10}, "undecided", 1, "10 of 20 seeds (30% to 70%): undecided."),
        ({"C": 19}, {"C+D": 19}, "undecided", 0, "Adaptive: C at round 900 in 19 of 19 seeds"),
        ({"C": 5, "C+D": 15}, {"C+D": 20}, "differs", 1, "C at round 900 in 5 of 20 seeds (11% to 47%): differs."),
    ],
)
def test_the_competition_needs_a_clear_majority_of_twenty_seeds(adaptive, steady, verdict, parts, text):
    found = judged("competition", endings=endings(FIGURE4, adaptive, steady))
    assert (found["verdict"], found["measured"]) == (verdict, f"{parts} of 2 parts agree")
    assert text in found["detail"]


def borders(*rows):
    columns = "punishment distance r cooperators_beyond activity_beyond"
    return table(columns, *rows, activity_beyond_error=0.002, alpha=0.5, delta=2, size=64)


@pytest.mark.parametrize(
    ("percent", "verdict"), [(4.3, "agrees"), (4.5, "undecided"), (5.5, "undecided"), (5.7, "differs")]
)
def test_punishers_live_at_the_border_if_under_a_twentieth_of_their_activity_is_beyond(percent, verdict):
    ignored = [("steady", 5, 3, 0.9, 0.9), ("adaptive", 4, 3, 0.9, 0.9), ("adaptive", 5, 4, 0.24, 0.9)]
    rows = borders(("adaptive", 5, 2, 0.8, 0.01), ("adaptive", 5, 3, 0.25, percent / 100), *ignored)
    found = judged("border_punishers", borders=rows)
    assert (found["verdict"], found["measured"]) == (
        verdict,
        f"at most {percent}% of π is over 5 steps from a defector",
    )
    assert f"{percent}0 ± 0.20% of π and 25% of the cooperators at r = 3, α = 0.5, Δ = 2, L = 64." in found["detail"]


def test_domains_without_an_interior_decide_nothing():
    found = judged("border_punishers", borders=borders(("adaptive", 5, 3, 0.24, 0)))
    assert (found["verdict"], found["measured"]) == ("undecided", "")
    assert "have an interior" in found["detail"]


@pytest.mark.parametrize(
    ("percent", "verdict", "below"), [(0.93, "agrees", 2), (0.95, "undecided", 1), (1.1, "differs", 1)]
)
def test_a_cost_is_negligible_below_a_hundredth_of_the_payoff(percent, verdict, below):
    adaptive = [("adaptive", 2, 0.002, 0.0002), ("adaptive", 3, percent / 100, 0.0002)]
    steady = [("steady", 3, 0.3, 0.02), ("steady", 2, 0.2, 0.02)]
    costs = table("punishment r cost_share error", *adaptive, *steady, alpha=0.5, delta=2, size=64)
    found = judged("negligible_cost", costs=costs)
    assert found["verdict"] == verdict
    assert found["measured"] == f"0.2% to {percent}% of the payoff; below 1% at {below} of 2 points"
    assert "0.200 ± 0.020% against 20.0 ± 2.0% at r = 2," in found["detail"]
    assert f"{percent:.3f} ± 0.020% against 30.0 ± 2.0% at r = 3," in found["detail"]


def resolution(wins):
    """Of 20 seeds, all end in C at r = 3, and at r = 1 as many as `wins` gives for each Δ at α = 0.5."""
    cases = {(0.1, 1): 14, (0.1, 2): 15, (0.1, 5): 20} | {(0.5, delta): count for delta, count in wins.items()}
    ends = [(*case, r, won) for case, count in cases.items() for r, won in ((1, count), (3, 20))]
    rows = [(*case, *end) for *case, won in ends for end in (("C", won), ("D", 20 - won))]
    return table("alpha delta r survivors count", *rows, punishment="adaptive")


@pytest.mark.parametrize(
    ("wins", "verdict", "measured", "best"),
    [
        ({4: 0, 7: 16, 15: 20}, "agrees", "Δ = 7", "Δ = 7: pure C in at least 16 of 20"),
        ({4: 0, 7: 14, 15: 3}, "undecided", "none", "Δ = 7: pure C in at least 14 of 20"),
        ({4: 0, 7: 2, 15: 5}, "differs", "none", "Δ = 15: pure C in at least 5 of 20"),
    ],
)
def test_the_smallest_fine_counts_that_is_enough_at_the_worst_r(wins, verdict, measured, best):
    found = judged("cheap_always_resolves", resolution=resolution(wins))
    assert (found["verdict"], found["measured"]) == (verdict, f"Δ = 2 at α = 0.1, {measured} at α = 0.5")
    assert f"α = 0.5, {best}" in found["detail"]
    assert "at each of 2 values of r from 1 to 3." in found["detail"]


def test_cheap_punishment_is_not_judged_without_runs_at_r_1():
    found = judged("cheap_always_resolves", resolution=resolution({7: 20}).query("r > 1"))
    assert (found["verdict"], found["detail"]) == ("undecided", "This needs runs at r = 1.")


@pytest.mark.parametrize(
    ("baseline", "small", "large", "verdict", "lowest"),
    [
        (3.74, 3.731, 3.9, "agrees", "3.7310 ± 0.0040 (Δ = 0.1)"),
        (3.74, 3.728, 3.9, "undecided", "3.7280 ± 0.0040 (Δ = 0.1)"),
        (3.74, 3.724, 3.9, "differs", "3.7240 ± 0.0040 (Δ = 0.1)"),
        (3.74, 3.75, 3.724, "differs", "3.7240 ± 0.0040 (Δ = 1)"),
        (3.753, 3.8, 3.9, "undecided", "3.8000 ± 0.0040 (Δ = 0.1)"),
        (3.755, 3.8, 3.9, "differs", "3.8000 ± 0.0040 (Δ = 0.1)"),
    ],
)
def test_the_mixed_phase_starts_at_the_baseline_unless_a_fine_lowers_it(baseline, small, large, verdict, lowest):
    """The baseline has the error 0.003 and each line 0.004, so their distance has 0.005."""
    rows = (0, baseline, 0.003), (1, large, 0.004)
    scan = table("delta r r_error", *rows, alpha=2, below="D", size=80, seed_error=0.003)
    scan = scan.assign(grid_error=0.0, time_shift=0.0, unresolved=0.0)
    fits = table("size rounds position", (64, 800, small), (64, 400, 3), (32, 900, 3), alpha=2, delta=0.1, error=0.004)
    found = judged("mixed_alpha2", figure1=scan, mixed_alpha2=fits)
    assert list(found[["verdict", "measured", "error"]]) == [verdict, str(baseline), "0.003"]
    assert f"For 2 values of Δ > 0, cooperators survive only above r = {lowest}" in found["detail"]
