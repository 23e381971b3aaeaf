"""Records as earlier releases wrote them. tests/test_released.py has whole files of theirs."""

from dataclasses import replace
from pathlib import Path

import pytest
from conftest import carry_out

from spatialpgg.audit.verify import verify
from spatialpgg.products.thresholds.product import Thresholds
from spatialpgg.study.config import checked_study
from spatialpgg.study.consistency import mismatches
from spatialpgg.study.plan import Plan
from spatialpgg.workflow.outdated import present_targets

SCAN = {"range": [1, 6], "stages": [{"size": 12, "rounds": 60, "seeds": 4, "step": 0.5}]}
LINE = {"name": "line", "kind": "thresholds", "target": "extra", "alpha": 0.5, "delta": 2, "line": "survival"}
STUDY = {"name": "old", "products": [LINE | {"scan": SCAN}]}
FOLDER = Path("results/old")


def store_with_reach(reach):
    """The jobs record a reach that the study does not give."""
    simulations = Thresholds.simulations

    def with_reach(product, seed):
        return {part: replace(job, reach=reach) for part, job in simulations(product, seed).items()}

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Thresholds, "simulations", with_reach)
        carry_out(STUDY, FOLDER, "simulate", "thresholds_table", "thresholds_figure")


@pytest.mark.parametrize(("reach", "is_of_0_3_0"), [(0.05, True), (0.06, False)])
def test_only_the_unused_reach_of_0_3_0_counts_as_none(reach, is_of_0_3_0, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store_with_reach(reach)
    found = mismatches(verify(FOLDER / "line.png").records)
    assert (found == {}) == is_of_0_3_0
    assert ("extra" in present_targets(Plan(checked_study(STUDY)), asked=[])) == is_of_0_3_0
