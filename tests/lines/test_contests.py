"""Phases of three strategies or more, in games whose answer is known."""

from pathlib import Path

import pandas as pd
import pytest
from conftest import carry_out

from spatialpgg.cli import main
from spatialpgg.lines.contest.positions import find_contest_lines
from spatialpgg.lines.contest.regions import regions_of
from spatialpgg.lines.contest.shares import MOMENTS, share_column
from spatialpgg.lines.contest.tournament import RunKey, Tournament
from spatialpgg.store.netcdf import read_record

GOODS = {"D": "r * C / G", "C": "r * (C + 1) / G - 1"}


def diagram(folder, game, axis, ends, size=32, rounds=1200, more=(), **keys):
    """Its lines, and its phases."""
    stage = {"size": size, "rounds": rounds, "seeds": 4}
    stages = [stage | {"step": (ends[1] - ends[0]) / parts} for parts in (14, 200)]
    scan = {"axis": axis, "range": ends, "stages": stages}
    product = {"name": "map", "kind": "phase_diagram", "scan": scan, "panels": {"noise": [0.5]}} | keys
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        carry_out({"name": "known", "products": [product | ({"game": game} if game else {}), *more]}, Path("known"))
    return pd.read_csv(folder / "known/boundaries.csv"), pd.read_csv(folder / "known/data/map_phases.csv")


def verdicts(*phases, doubt=""):
    """Each text holds the phases of four seeds at one value, or one for all."""
    rows = [
        {"r": value / 2, "seed": seed, "phase": phase, "winner": phase, "nature": "pure", "doubt": doubt, "richer": ""}
        for value, text in enumerate(phases)
        for seed, phase in enumerate((text.split() * 4)[:4])
    ]
    return pd.DataFrame(rows)


def test_a_narrow_disagreement_is_the_error_of_a_line():
    lowest, (line,) = find_contest_lines(verdicts(*"A" * 20, "A A A B", "A B B B", *"B" * 20), "r")
    assert (lowest, line.above, line.position) == ("A", "B", 10.25)
    assert line.seed_error == pytest.approx(0.204, abs=0.001)


def test_a_wide_disagreement_is_unresolved_and_no_line():
    regions = regions_of(verdicts(*"A" * 10, *["A B"] * 3, "B", *["A B"] * 3, *"B" * 10), "r")
    assert [each.phase for each in regions] == ["A", "unresolved", "B"]
    assert regions[1].why.endswith("raise size.")


def test_a_mixture_that_one_wide_lattice_keeps_widens_the_error_of_its_line():
    table = verdicts(*"A" * 30, *["A+B"] * 30)
    table.loc[table["r"].between(13.5, 14.5) & (table["seed"] == 0), "richer"] = "A+B"
    (line,) = find_contest_lines(table, "r").lines
    assert (line.position, line.unresolved) == (14, 0.75)


def test_a_strategy_that_fades_out_of_a_cycle_makes_a_line_however_wide_the_doubt():
    table = verdicts(*["A+B+C"] * 10, *["A+B+C A+B"] * 8, *["A+B"] * 10)
    table.loc[table["phase"] == "A+B+C", "nature"] = "cycle"
    assert [each.phase for each in regions_of(table, "r")] == ["A+B+C", "A+B"]


def test_one_stray_seed_makes_no_region():
    assert [each.phase for each in regions_of(verdicts(*"A" * 15, "A A A B", *"A" * 15), "r")] == ["A"]


@pytest.mark.parametrize("doubt", ["size", "rounds"])
def test_seeds_that_agree_but_are_all_in_doubt_settle_nothing(doubt):
    (region,) = regions_of(verdicts(*"A" * 10, doubt=doubt), "r")
    assert (region.phase, region.why.endswith(f"raise {doubt}.")) == ("unresolved", True)


def test_cooperators_that_outlive_their_defectors_take_no_ground_from_punishers():
    """C and P earn the same once D is gone, so which of them drifts ahead says nothing about the phase."""
    names = ("D", "C", "P")
    shares = {
        "patches D": {"D": 1},
        "patches C": {"C": 1},
        "patches P": {"P": 1},
        "patches D C": {"D": 0.3, "C": 0.7},
        "patches D P": {"P": 1},
        "patches D C P": {"C": 0.4, "P": 0.6},
        "contest D P 100": {"P": 1},
        "contest D+C P 100": {"C": 0.6, "P": 0.4},
    }
    runs = {}
    for start, ends_with in shares.items():
        outcome = {share_column(name, moment): ends_with.get(name, 0) for name in names for moment in MOMENTS}
        outcome |= {share_column(name, "first"): 0.15 for name in names}
        runs[RunKey(start, 16 if start == "patches D C P" else 8)] = outcome | {"survivors": "+".join(ends_with)}
    verdict = Tournament(names, {frozenset("CP")}, runs, size=8, wide_size=16, rounds=400, is_on_graph=False).verdict()
    assert (verdict.members, verdict.doubt) == (("C", "P"), "")


@pytest.mark.workflow
def test_constant_payoffs_exchange_stability_where_they_are_equal(tmp_path, capsys):
    game = {"parameters": {"a": 0}, "groups": "own", "payoff": {"A": "a", "B": "0.5", "L": "-3", "A2": "a"}}
    lines, phases = diagram(tmp_path, game, "a", [-1, 2], size=12, rounds=300)
    assert phases[["phase", "nature"]].to_numpy().tolist() == [["B", "pure"], ["A+A2", "neutral"]]
    assert lines["order"].item() == "discontinuous"
    assert abs(lines["a"].item() - 0.5) < 3 * lines["a_error"].item() < 0.2
    assert main(["trace", str(tmp_path / "known/map.png")]) == 0
    assert "contest A B 75" in capsys.readouterr().out
    contest = pd.read_json(next(tmp_path.glob("known/runs/map/*/manifest.json")), typ="series")["parameters"]
    assert main(["replay", str(next(tmp_path.glob(f"known/runs/map/*/{contest['files_by_stage'][0][-1]}")))]) == 0


@pytest.mark.slow
def test_on_a_graph_with_hubs_the_line_is_where_the_payoffs_are_equal(tmp_path):
    game = {"parameters": {"a": 0}, "groups": "own", "payoff": {"A": "a", "B": "0.5", "L": "-3"}}
    hubs = "barabasi_albert n=100 m=2"
    lines, _ = diagram(tmp_path, game, "a", [-0.5, 1.5], size=100, rounds=300, lattice=hubs)
    assert abs(lines["a"].item() - 0.5) < 2 * lines["a_error"].item() < 0.1
    contests = [path for path in tmp_path.glob("known/runs/map/*/*.nc") if " grown" in read_record(path)["start"]]
    assert main(["replay", str(contests[0])]) == 0


@pytest.mark.slow
def test_rock_paper_scissors_is_a_cycle(tmp_path):
    lines, phases = diagram(tmp_path, "rock_paper_scissors", "win", [0.5, 1.5], rounds=600)
    assert (len(lines), phases[["phase", "nature"]].to_numpy().tolist()) == (0, [["R+P+S", "cycle"]])


@pytest.mark.slow
def test_a_cycle_on_a_tiny_lattice_is_unresolved(tmp_path):
    _, phases = diagram(tmp_path, "rock_paper_scissors", "win", [0.5, 1.5], size=4, rounds=600)
    assert phases["phase"].tolist() == ["unresolved"]
    assert phases["why"].item().endswith("raise size.")


@pytest.fixture(scope="module")
def two_strategies(tmp_path_factory):
    return diagram(tmp_path_factory.mktemp("two"), {"parameters": {"r": 1}, "payoff": GOODS}, "r", [3, 6.5])[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("payoff", "expected"),
    [
        ({name: GOODS[name[0]].replace("C", "(C + C2)") for name in ("D", "C", "C2")}, ["D", "D+C+C2", "C+C2"]),
        (GOODS | {"X": "r * C / G - 2"}, ["D", "D+C", "C"]),
        ({"X": "r * A / G - 2", "A": "r * (A + 1) / G - 1", "Z": "r * A / G"}, ["Z", "A+Z", "A"]),
        (GOODS | {"X": "r * C / G - 2", "Y": "r * C / G - 3", "Z": "r * C / G - 4"}, ["D", "D+C", "C"]),
    ],
    ids=["duplicated", "dominated", "renamed and reordered", "five strategies"],
)
def test_a_further_strategy_that_cannot_matter_moves_no_line(payoff, expected, two_strategies, tmp_path):
    lines, phases = diagram(tmp_path, {"parameters": {"r": 1}, "payoff": payoff}, "r", [3, 6.5])
    assert phases["phase"].tolist() == expected
    assert (phases["nature"].iloc[-1] == "neutral") == ("C2" in payoff)
    assert (
        abs(lines["r"] - two_strategies["r"]) < 3 * (lines["r_error"] ** 2 + two_strategies["r_error"] ** 2) ** 0.5
    ).all()


@pytest.mark.slow
def test_the_steady_model_has_no_line_between_its_two_cooperators(tmp_path):
    steady = {"punishment": "steady", "r": 3.8, "alpha": 0.5}
    scan = {"axis": "delta", "range": [0, 1], "stages": {"size": 32, "rounds": 1200, "seeds": 4, "step": 0.04}}
    more = [{"name": "evidence", "kind": "diagnostics", "of": "map"}]
    more.append({"name": "line", "kind": "thresholds", "line": "dominance", "method": "onset", "scan": scan, **steady})
    keys = {"punishment": "steady", "stepped": "alpha", "panels": {"r": 3.8, "alpha": [0.5]}}
    lines, phases = diagram(tmp_path, None, "delta", [0, 1], more=more, **keys)
    assert phases["phase"].tolist() == ["unresolved", "P+D", "C+P"]
    assert phases["nature"].iloc[-1] == "neutral"
    line = pd.read_csv(tmp_path / "known/line.csv").iloc[-1]
    assert (line["above"], line["position"]) == ("C+P", pytest.approx(lines["delta"].iloc[-1], abs=2 * line["error"]))
    assert line["error"] < 0.15  # an onset is poor at so small a size
