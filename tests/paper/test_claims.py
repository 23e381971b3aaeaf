"""The rules of the verdicts, and the claims on real and on made-up tables."""

import numpy as np
import pandas as pd
import pytest

from spatialpgg import simulate
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.games.registry import DEFAULT_GAME as GAME
from spatialpgg.paper.claims import markdown
from spatialpgg.paper.claims.criteria.nucleation import fit_size_needed
from spatialpgg.paper.claims.judging import judge_claims
from spatialpgg.paper.claims.verdicts import (
    SeedCount,
    judge_choices,
    judge_number,
    judge_outcome,
    judge_parts,
    judge_sign,
)
from spatialpgg.products.phase_diagram.boundaries import boundaries


def judged(claim, **tables):
    tables = {name: table if "noise" in table else table.assign(noise=0.5) for name, table in tables.items()}
    rows = judge_claims(tables, dict.fromkeys(tables, "claims"))
    return next(row for row in rows if row.claim == claim)


def lines(*rows):
    table = pd.DataFrame(rows, columns=["alpha", "delta", "below", "above", "r", "order"])
    return table.assign(r_error=0.002, size=80, seed_error=0.002, grid_error=0.0, time_shift=0.0, unresolved=0.0)


def fronts(positions, offset=0.0, **fixed):
    """The diagonal front lies `offset` above the straight one, or is missing."""
    rows = pd.DataFrame({"delta": list(positions), "position": list(positions.values())}).assign(start="slab")
    rows = pd.concat(
        [rows] + [rows.assign(start="diagonal", position=rows["position"] + (offset or 0))] * (offset is not None)
    )
    return rows.assign(**{"error": 0.002, "size": 128, "rounds": 1000, "above": "C", "method": "front"} | fixed)


@pytest.mark.parametrize(
    ("number", "measured", "error", "verdict"),
    [
        ("3.74", 3.7449, 0, "agrees"),
        ("3.74", 3.7451, 0, "differs"),
        ("3.74", 3.764, 0.01, "agrees"),
        ("3.74", 3.77, 0.01, "undecided"),
        ("3.74", 3.70, 0.01, "differs"),
        ("3.74", 3.74, 0.05, "undecided"),
        ("3.74", 5, 0.3, "differs"),
        ("2.7", 2.74, 0.001, "agrees"),
        ("2.70", 2.74, 0.001, "differs"),
        ("3.74", np.nan, np.nan, "undecided"),
    ],
)
def test_a_number_is_judged_by_the_paper_s_rounding_and_our_error(number, measured, error, verdict):
    assert judge_number(number, measured, error) == verdict


def test_signs_outcomes_and_parts():
    assert [judge_sign(value, 1) for value in (3.1, 2.9, -2.9, -3.1)] == ["agrees", "undecided", "undecided", "differs"]
    outcomes_of_20 = [judge_outcome(SeedCount(count, 20)) for count in (15, 14, 6, 5)]
    assert outcomes_of_20 == ["agrees", "undecided", "undecided", "differs"]
    assert judge_outcome(SeedCount(19, 19)) == judge_parts([]) == judge_parts(["agrees", "undecided"]) == "undecided"
    assert judge_parts(["agrees", "undecided", "differs"]) == "differs"
    assert [judge_choices([verdict] * 3) for verdict in ("agrees", "differs")] == ["agrees", "differs"]
    for verdicts in (["agrees", "differs"], ["undecided", "differs"], []):
        assert judge_choices(verdicts) == "undecided"


@pytest.mark.parametrize(("noise", "verdict"), [(0.5, "agrees"), (1.5, "differs")])
def test_a_wrong_model_differs_where_the_right_one_agrees(noise, verdict):
    """The wrong model imitates with three times the noise that it reports."""
    batch = simulate(np.arange(3.6, 4.38, 0.05).round(2), 0.5, 0, 64, 8000, range(4), noise=noise, start="slab")
    table = boundaries(GAME, [outcomes(batch).assign(stage=1)], "r").assign(noise=0.5)
    assert judged("baseline_survival", figure1=table).verdict == verdict


def test_a_claim_without_its_evidence_is_undecided_and_names_the_target():
    claims = {row.claim: row for row in judge_claims({}, {"nucleation": "nucleation"})}
    assert {row.verdict for row in claims.values()} == {"undecided"}
    assert "needs the target nucleation" in claims["cyclic_size"].detail
    other_noise = lines((0.5, 0, "D", "C+D", 3.74, "continuous")).assign(noise=1)
    assert judged("baseline_survival", figure1=other_noise).verdict == "undecided"


def test_the_precise_value_replaces_the_scan_s():
    scan = lines((0.5, 0, "D", "C+D", 3.74, "continuous"))
    precise = fronts({0: 3.9}, None, alpha=0.5, method="onset", exponent=0.5, exponent_error=0.1)
    precise = precise.assign(extrapolated=3.8, extrapolated_error=0.004)
    found = judged("baseline_survival", figure1=scan, precision_survival=precise)
    assert [found.measured, found.error, found.difference, found.verdict, found.evidence] == [
        "3.8",
        "0.004",
        "0.06",
        "differs",
        "precision_survival.png",
    ]
    assert "extrapolated from L ≤ 128." in found.detail
    assert "β = 0.50 ± 0.10 at Δ = 0; directed percolation" in found.detail


@pytest.mark.parametrize(
    ("positions", "verdict"),
    [
        ({50: 2.48, 100: 2.48}, "agrees"),
        ({50: 2.52, 100: 2.48}, "undecided"),
        ({50: 2.70, 100: 2.60}, "undecided"),
        ({50: 2.60, 100: 2.60}, "differs"),
        ({50: 2.48, 100: 2.40}, "differs"),
        ({35: 2.48, 50: 2.48, 100: np.nan}, "undecided"),
        ({20: 2.40, 50: 2.48, 100: 2.48}, "differs"),
    ],
)
def test_a_limit_is_the_lowest_point_and_needs_a_plateau(positions, verdict):
    scan = lines((1, 2, "D", "C", 3.2, "discontinuous"))
    assert judged("limit_alpha1", figure1=scan, limit_alpha1=fronts(positions, alpha=1)).verdict == verdict


@pytest.mark.parametrize(
    ("offset", "verdict", "shown"),
    [
        (
            0.015,
            "agrees",
            "r = 2.460 to 2.475 (error 0.002). At Δ = 20, where our Figure 1 ends, the line is at r = 2.480 to 2.495.",
        ),
        (
            -0.01,
            "differs",
            "r = 2.450 to 2.460 (error 0.002), which is 0.81% below the paper's 2.48. "
            "At Δ = 20, where our Figure 1 ends, the line is at r = 2.470 to 2.480. "
            "The paper's number fits there, but its claim is about every fine.",
        ),
        (
            None,
            "undecided",
            "This needs a straight and a diagonal front that come to rest between the values tried, "
            "at two values of Δ or more.",
        ),
    ],
)
def test_a_limit_is_the_band_between_two_fronts_and_the_diagram_s_last_fine_decides_nothing(offset, verdict, shown):
    scan, plateau = lines((1, 20, "D", "C", 2.48, "discontinuous")), {20: 2.48, 50: 2.46, 100: 2.46}
    found = judged("limit_alpha1", figure1=scan, limit_alpha1=fronts(plateau, offset, alpha=1))
    assert (found.verdict, found.ours()) == (verdict, shown)


@pytest.mark.parametrize(("position", "needs", "verdict"), [(3.74, "", "agrees"), (3.8, "precision", "differs")])
def test_a_row_is_marked_if_a_longer_target_changes_its_verdict(position, needs, verdict):
    tables = {
        "figure1": lines((0.5, 0, "D", "C+D", 3.74, "continuous")),
        "precision_survival": fronts({0: position}, None),
    }
    targets = {"figure1": "figures", "precision_survival": "precision"}
    rows = judge_claims({name: table.assign(noise=0.5) for name, table in tables.items()}, targets)
    found = next(row for row in rows if row.claim == "baseline_survival")
    assert [found.verdict, found.needs, found.default_verdict] == [verdict, needs, "agrees"]
    assert found.caveat() == ("from the longer target precision; without it: agrees" if needs else "")


def test_a_jump_on_a_larger_lattice_refutes_continuity_but_the_counts_are_figure_1_s():
    small, large = (lines((0.1, 1, "D", "C+D", 3, order)) for order in ("continuous", "discontinuous"))
    found = judged("cheap_all_continuous", figure1=small, figure1_large=large)
    assert (found.verdict, found.measured) == ("differs", "1 continuous, 0 discontinuous, 0 undecided")


def test_a_limit_at_a_mixed_phase_needs_no_diagonal_front():
    scan, plateau = (
        lines((1, 2, "D", "C+D", 3.5, "continuous")),
        fronts({50: 3.4, 100: 3.4}, None, alpha=1, above="C+D"),
    )
    assert judged("limit_alpha1", figure1=scan, limit_alpha1=plateau).verdict == "differs"


def test_a_limit_differs_where_cooperators_win_at_every_r():
    everywhere = fronts({50: np.nan, 100: np.nan}, alpha=1).assign(below="C", above="")
    scan = lines((1, 2, "D", "C", 3.2, "discontinuous"))
    assert judged("limit_alpha1", figure1=scan, limit_alpha1=everywhere).verdict == "differs"


@pytest.mark.parametrize(("diagonal", "verdict"), [(6.6, "agrees"), (6.35, "differs"), (np.nan, "undecided")])
def test_the_fine_lies_between_two_fronts_and_needs_both(diagonal, verdict):
    table = fronts({1: 6.3, 2: diagonal}, None, r=1, alpha=0.5).drop(columns="delta").assign(start=["slab", "diagonal"])
    assert judged("fine_at_r1", fine=table).verdict == verdict


@pytest.mark.parametrize(("end", "verdict"), [(2.7, "agrees"), (3.0, "differs")])
def test_the_mixed_phase_ends_between_its_last_column_and_the_first_jump(end, verdict):
    wedge = [(0.5, 1, "D", "C+D", end + 0.01, "undecided"), (0.5, 1, "C+D", "C", end + 0.03, "continuous")]
    diagram = lines(*wedge, (0.5, 1.1, "D", "C", end - 0.02, "discontinuous"))
    found = judged("mixed_phase_end", figure1=diagram, fronts=fronts({1.1: end}, -0.01, alpha=0.5))
    assert [float(found.low), float(found.high)] == pytest.approx([end - 0.03, end + 0.02])
    assert found.verdict == verdict
    assert judged("mixed_phase_end", figure1=lines(*wedge)).verdict == "undecided"


@pytest.mark.parametrize(
    ("order", "continuous", "both"),
    [("continuous", "agrees", "differs"), ("undecided",) * 3, ("discontinuous", "differs", "agrees")],
)
def test_claims_about_orders_follow_the_lines(order, continuous, both):
    rows = [(alpha, 1, "D", "C", 3, each) for alpha in (0.1, 1, 2) for each in ("continuous", order)]
    assert judged("cheap_all_continuous", figure1=lines(*rows)).verdict == continuous
    assert judged("costly_both_orders", figure1=lines(*rows)).verdict == both


@pytest.mark.parametrize(("shift", "verdict"), [(0.1, "agrees"), (0.04, "undecided"), (-0.1, "differs")])
def test_a_higher_cost_must_move_the_lines_up_by_more_than_a_front_s_direction_could(shift, verdict):
    rows = [(alpha, 2, "D", "C", 3 + alpha * shift, "discontinuous") for alpha in (1, 2)]
    assert judged("cost_shifts_lines", figure1=lines(*rows), fronts=fronts({3: 3}, 0.02, alpha=1)).verdict == verdict


@pytest.mark.parametrize(("true", "verdict"), [(7000, "agrees"), (700, "differs")])
def test_the_size_for_the_cycle_comes_from_the_trend(true, verdict):
    sizes = 125 * 2 ** np.arange(8)
    alive = np.round(20 * (1 - 0.1 ** ((sizes / true) ** 2))).astype(int)
    counts = {size: SeedCount(some, 20) for size, some in zip(sizes, alive, strict=True)}
    best, low, high = fit_size_needed(counts)
    assert low < true < high < 2 * best
    ends = [
        (size, *end) for size, some in zip(sizes, alive, strict=True) for end in (("C+P+D", some), ("D", 20 - some))
    ]
    table = pd.DataFrame(ends, columns=["size", "survivors", "count"])
    table = table.assign(punishment="steady", start="random", rounds=5000, r=1.7, alpha=0.5, delta=5)
    assert judged("cyclic_size", nucleation=table).verdict == verdict
    other_shares = table.assign(start="random D=0.5", size=table["size"] * (10 if true == 700 else 0.1) // 1)
    assert judged("cyclic_size", nucleation=pd.concat([table, other_shares])).verdict == "undecided"


def test_the_summary_replaces_only_its_own_part_of_a_readme():
    claims = judge_claims({}, {})
    once = markdown.replace_summary(f"before\n{markdown.BEGIN}\nold\n{markdown.END}\nafter\n", claims, "here")
    assert once.startswith("before\n") and once.endswith("\nafter\n") and "\nold\n" not in once
    assert "Numbers that the paper states** | | 5 undecided |" in once  # of six rows, since one repeats another
    assert "test nothing** | | 2 undecided |" in once
    assert markdown.replace_summary(once, claims, "here") == once
