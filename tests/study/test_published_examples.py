"""The published studies in the repository can be run from their own folders."""

import pytest
from conftest import ROOT

from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import as_typed, study_of

STUDY_FILES = [ROOT / "results/published/study.yaml", *sorted(ROOT.glob("docs/examples/*/study.yaml"))]


@pytest.mark.parametrize("path", STUDY_FILES, ids=lambda path: path.parent.name)
def test_a_published_study_file_finds_its_inputs_and_can_be_planned(path):
    plan = Plan(study_of(as_typed([path])))
    assert any(plan.simulations.values())
