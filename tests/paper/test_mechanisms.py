"""Known answers, on made-up tables, of the claims about mechanisms, cheap punishment and the mixed phase at α = 2."""

import pandas as pd
import pytest

from spatialpgg.paper.claims.judging import judge_claims

FIGURE2 = {"r": 2.8, "alpha": 1, "delta": 7.4}
FIGURE3 = {"r": 1.7, "alpha": 0.5, "delta": 5}
FIGURE4 = {"r": 4.5, "alpha": 2, "delta": 1.8}


def judged(claim, **tables):
    tables = {name: table.assign(noise=0.5) for name, table in tables.items()}
    rows = judge_claims(tables, dict.fromkeys(tables, "claims"))
    return next(row for row in rows if row.claim == claim)


def table(columns, *rows, **fixed):
    return pd.DataFrame(rows, columns=columns.split()).assign(**fixed)


def endings(point, adaptive, steady):
    """Each model's seeds, counted by their survivors. Those at another r must be ignored."""
    rows = [("adaptive", *end) for end in adaptive.items()] + [("steady", *end) for end in steady.items()]
    wanted = table("punishment survivors count", *rows, rounds=900, size=60, start="layers", **point)
    return pd.concat([wanted, wanted.assign(r=9, survivors="P")])


@pytest.mark.parametrize(
    ("changes", "starts_changed", "verdict", "text"),
    [
        ({}, 0, "agrees", "rougher than the adaptive one holds for 6 of 6 choices."),
        ({"smooth": 2.86}, 3, "undecided", "smoother by round 500 is open for 6 of 6 choices: undecided."),
        ({"smooth": 3.16}, 3, "differs", "smoother by round 500 fails for 6 of 6 choices: differs."),
        ({"faded": 0.66}, 3, "differs", "faded by then fails for 3 of 3 choices: differs."),
        ({"rough": 2.84}, 3, "differs", "rougher by round 20 fails for 6 of 6 choices: differs."),
        ({"rough": 2.84}, 2, "undecided", "rougher by round 20 holds for 2 and fails for 4 of 6 choices: undecided."),
        ({"late": 1.42}, 3, "differs", "a steady front is 1.42 and an adaptive one 2.84 times as long"),
        ({"end": "P"}, 0, "differs", "Steady: D by round 900 at L = 60 in 0 of 20 seeds (0% to 16%): differs."),
    ],
)
def test_a_part_of_the_interface_differs_only_if_it_fails_from_every_start(changes, starts_changed, verdict, text):
    """Each change has the error 0.05, from 0.03 and 0.04. The samples of 99 lie just outside the windows."""
    rows = []
    for start in range(3):
        at = {"smooth": 2.84, "faded": 0.34, "rough": 3.16, "late": 5} | (changes if start < starts_changed else {})
        series = {("adaptive", "mean_activity"): {0: 99, 1: 0.4, 10: 0.6, 11: 99, 449: 99, 475: at["faded"], 501: 99}}
        for measure in ("roughness", "front_width"):
            series["adaptive", measure] = {0: 3, 1: 99, 449: 99, 450: at["smooth"] + 1, 500: at["smooth"] - 1, 501: 99}
            series["steady", measure] = {0: 3, 1: 99, 19: 99, 20: at["rough"], 21: 99, 475: at["late"]}
        rows += [
            (str(start), *key, t, y, 0.03 if t <= 10 else 0.04) for key, ys in series.items() for t, y in ys.items()
        ]
    curves = table("start punishment observable time mean error", *rows, **FIGURE2)
    ends = endings(FIGURE2, {"C": 20}, {changes.get("end", "D"): 20})
    found = judged("interface", interface_starts=curves, endings=ends)
    assert found.verdict == verdict
    assert text in found.detail


@pytest.mark.parametrize(
    ("rate", "steady", "verdict", "parts", "text"),
    [
        (61e-6, "C+P+D", "agrees", 5, "million sites: P→D at 500 ± 20. D→C at 300 ± 20. C→P at 61 ± 20. Adaptive: C"),
        (59e-6, "C+P+D", "undecided", 4, "C→P at 59 ± 20: undecided."),
        (-61e-6, "C+P+D", "differs", 4, "C→P at -61 ± 20: differs."),
        (61e-6, "C+D", "differs", 4, "Steady: C+P+D by round 900 at L = 60 in 0 of 20 seeds (0% to 16%): differs."),
    ],
)
def test_a_cycle_needs_three_positive_rates_and_all_three_strategies(rate, steady, verdict, parts, text):
    cycle = table(
        "conversion rate", ("P→D", 500e-6), ("D→C", 300e-6), ("C→P", rate), error=20e-6, start="layers", **FIGURE3
    )
    found = judged("cyclic", cycle=cycle, endings=endings(FIGURE3, {"C": 20}, {steady: 20}))
    assert (found.verdict, found.measured) == (verdict, f"{parts} of 5 parts agree")
    assert text in found.detail


def test_a_cycle_that_depends_on_the_widths_of_the_layers_is_undecided():
    cycle = table("conversion rate", ("P→D", 1), ("D→C", 1), ("C→P", 1), error=0.1, start="layers", **FIGURE3)
    ends, other = (endings(FIGURE3, {"C": 20}, {steady: 20}) for steady in ("C+P+D", "D"))
    found = judged("cyclic", cycle=cycle, endings=pd.concat([ends, other.assign(start="layers D=0.5")]))
    assert found.verdict == "undecided"
    assert "in 0 of 20 seeds (0% to 16%), from the worst of 2 starts" in found.detail


@pytest.mark.parametrize(
    ("adaptive", "steady", "verdict", "text"),
    [
        (
            {"C": 20},
            {"C+D": 15, "C": 5},
            "agrees",
            "Steady: C+D by round 900 at L = 60 in 15 of 20 seeds (53% to 89%).",
        ),
        ({"C": 20}, {"C+D": 10, "C+P+D": 10}, "undecided", "10 of 20 seeds (30% to 70%): undecided."),
        ({"C": 19}, {"C+D": 20}, "undecided", "Adaptive: C by round 900 at L = 60 in 19 of 19 seeds"),
        ({"C": 5, "C+D": 15}, {"C+D": 20}, "differs", "in 5 of 20 seeds (11% to 47%): differs."),
    ],
)
def test_the_competition_needs_a_clear_majority_of_twenty_seeds_on_the_largest_lattice(adaptive, steady, verdict, text):
    ends, small = endings(FIGURE4, adaptive, steady), endings(FIGURE4, {"D": 20}, {}).assign(size=30)
    found = judged("competition", endings=ends, competition=pd.concat([ends, small]))
    assert found.verdict == verdict
    assert found.measured.startswith(f"C in 0 of 20 seeds at L = 30, {adaptive['C']} of ")
    assert text in found.detail


def borders(*rows):
    columns = "punishment distance r cooperators_beyond activity_beyond"
    return table(columns, *rows, activity_beyond_error=0.002, alpha=0.5, delta=2, size=64)


@pytest.mark.parametrize(
    ("percent", "verdict"), [(0.3, "agrees"), (0.5, "undecided"), (10.5, "undecided"), (10.7, "differs")]
)
def test_punishers_live_at_the_border_if_every_bound_says_so(percent, verdict):
    ignored = [("steady", 5, 3, 0.9, 0.9), ("adaptive", 2, 3, 0.9, 0.9), ("adaptive", 5, 4, 0.24, 0.9)]
    rows = borders(("adaptive", 3, 2, 0.8, 0.001), *[("adaptive", d, 3, 0.25, percent / 100) for d in (3, 8)], *ignored)
    found = judged("border_punishers", borders=rows)
    assert found.verdict == verdict
    assert found.measured == f"at most {percent:.2g}% of π is over 3 steps from a defector"


def test_domains_without_an_interior_decide_nothing():
    found = judged("border_punishers", borders=borders(("adaptive", 5, 3, 0.24, 0)))
    assert (found.verdict, found.measured) == ("undecided", "")
    assert "have an interior" in found.detail


@pytest.mark.parametrize(
    ("percent", "verdict", "remark"),
    [
        (0.93, "agrees", ""),
        (3.0, "undecided", "That is negligible by any bound from 5% up, but the paper names no bound."),
        (11, "differs", ""),
    ],
)
def test_a_cost_is_judged_after_all_rounds_on_the_largest_lattice_by_every_bound(percent, verdict, remark):
    ignored = [(3, 64, 10, 0.9), (3, 32, 999, 0.9)]
    rows = table("r size time cost_share", (2, 64, 99, 0.002), (3, 64, 99, percent / 100), *ignored, error=0.0002)
    found = judged("negligible_cost", costs_growth=rows.assign(punishment="adaptive", alpha=0.5, delta=2))
    assert [found.verdict, found.measured, found.remark] == [
        verdict,
        f"0.20% to {percent}% of the payoff, at 2 points",
        remark,
    ]


def resolution(wins):
    """Of 20 seeds, all end in C at r = 3, and at r = 1 as many as `wins` gives for each Δ at α = 0.1."""
    cases = {(0.5, 1): 14, (0.5, 2): 15, (0.5, 5): 20} | {(0.1, delta): count for delta, count in wins.items()}
    ends = [(*case, r, won) for case, count in cases.items() for r, won in ((1, count), (3, 20))]
    rows = [(*case, *end) for *case, won in ends for end in (("C", won), ("D", 20 - won))]
    return table("alpha delta r survivors count", *rows, punishment="adaptive", start="slab")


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
    assert (found.verdict, found.measured) == (verdict, f"{measured} at α = 0.1")
    assert found.remark.startswith("At α = 0.5, Δ = 2 gives pure C at every r that we tried. We do not count α = 0.5")
    assert f"α = 0.1, {best}" in found.detail
    assert "at each of 2 values of r from 1 to 3," in found.detail


def test_cheap_punishment_is_not_judged_without_runs_at_r_1():
    found = judged("cheap_always_resolves", resolution=resolution({7: 20}).query("r > 1"))
    assert (found.verdict, found.detail) == ("undecided", "This needs runs at r = 1.")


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
    assert [found.verdict, found.measured, found.error] == [verdict, str(baseline), "0.003"]
    assert f"For 2 values of Δ > 0, cooperators survive only above r = {lowest}" in found.detail
