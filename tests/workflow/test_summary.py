"""The last lines of a workflow."""

from pathlib import Path

import pytest
from conftest import carry_out

from spatialpgg.paper.claims.answer import answer
from spatialpgg.paper.claims.rows import MEANINGS, ClaimRow
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of
from spatialpgg.workflow.summary import summary

CURVE = {"name": "share", "kind": "curves", "against": "r", "r": [1, 2], "alpha": 0.5, "delta": 0}
CURVE |= {"size": 8, "rounds": 200, "seeds": 2}
NUMBERS = [{"of": "share", "at": {"r": r}, "value": r - 1, "tolerance": 0.01, "source": "a guess"} for r in (1, 2)]
COMPARISON = {"name": "known", "kind": "comparison", "numbers": NUMBERS}
STUDY = {"name": "mine", "products": [CURVE, COMPARISON, CURVE | {"name": "unbuilt", "target": "later"}]}


def claim(topic, verdict, **cells):
    return ClaimRow(**dict.fromkeys(MEANINGS, "") | {"topic": topic, "verdict": verdict, "measured": "1"} | cells)


def test_the_paper_s_answer_in_short_names_what_does_not_hold():
    rows = [
        claim("the effect", "undecided", central="yes", says="It helps", answer="It does at r = 2.5. Not elsewhere."),
        claim("one line", "agrees"),
        claim("a front", "differs"),
        claim("a cycle", "differs"),
        claim("the cost", "undecided"),
    ]
    assert [paragraph.in_short for paragraph in answer(rows)] == [
        "The paper's main claim is neither confirmed nor refuted. The paper says: it helps. It does at r = 2.5.",
        "Of the paper's 4 other claims, 1 holds.",
        "2 claims do not hold: a front; a cycle.",
        "1 claim stays open: the cost.",
    ]


@pytest.mark.workflow
def test_a_study_ends_with_its_findings_unless_their_table_was_edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "40")
    folder = Path("mine")
    carry_out(STUDY, folder, targets=["figures"])
    plan = Plan(study_of(STUDY))
    jobs = plan.jobs(["figures"])
    assert summary(plan, jobs, folder).splitlines() == [
        "Our results agree with 1 of 2 known",
        "  numbers.",
        "They differ from 1. For share, r = 2 we",
        "  find 0, against 1 (a guess).",
        "",
        "Figures in mine: share.png, known.png",
        "Tables: share.csv, known.csv",
        f"The results are on the page {tmp_path}/mine/index.html",
    ]

    table = folder / "known.csv"
    table.write_text(table.read_text().replace(",", ";"))
    said = summary(plan, jobs, folder)
    assert "mine/known.csv: changed" in said
    assert "agree" not in said
