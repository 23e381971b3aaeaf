"""A study is held against its own recorded plan, whatever the defaults are today."""

import shutil
from dataclasses import replace

import pytest
from conftest import carry_out

from spatialpgg.cli import main
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.runs.jobs import ReplicatesJob
from spatialpgg.store import sidecar

pytestmark = pytest.mark.workflow

ENDS = {"name": "ends", "kind": "outcomes", "r": 3, "alpha": 1, "delta": 0, "size": 8, "rounds": 2}
STUDY = {"name": "old", "products": [ENDS | {"cases": [{"r": 3}, {"r": 4, "seeds": 2, "start": "slab"}]}]}
OTHER_DEFAULTS = {"seeds": 2, "start": ["diagonal"], "noise": [0.25], "reading": ["once/every_round"]}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("finished"))
        carry_out(STUDY, folder / "results/old")
    return folder / "results/old"


@pytest.fixture
def old_study(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "old")


@pytest.fixture
def later_release(monkeypatch):
    monkeypatch.setattr("spatialpgg.provenance.record.SOURCE", "spatialpgg 99.0.0")


@pytest.fixture
def other_defaults(monkeypatch):
    defaults = Outcomes.defaults
    monkeypatch.setattr(Outcomes, "defaults", lambda product: defaults(product) | OTHER_DEFAULTS)


def forge_product(study, change):
    """Alter the product's keys in the index, and recompute its digests."""
    index = sidecar.read_listing(study / "digests.json")
    change(index["parameters"]["products"][0])
    sidecar.write_listing(index, study / "digests.json")


def test_an_old_study_verifies_after_defaults_have_changed(old_study, other_defaults, later_release):
    assert main(["verify", str(old_study)]) == 0


def test_a_study_of_this_very_commit_is_held_to_today_s_defaults(old_study, other_defaults, capsys):
    assert main(["verify", str(old_study)]) == 1
    assert "does not match its runs" in capsys.readouterr().out


def test_an_old_study_verifies_after_jobs_have_gained_a_key_and_other_names(old_study, later_release, monkeypatch):
    as_json = ReplicatesJob.as_json
    simulations = Outcomes.simulations
    monkeypatch.setattr(ReplicatesJob, "as_json", lambda job: as_json(job) | {"novelty": "usual"})
    monkeypatch.setattr(
        Outcomes, "simulations", lambda *given: {f"{part}_new": job for part, job in simulations(*given).items()}
    )
    assert main(["verify", str(old_study)]) == 0


def test_an_old_study_whose_seeds_are_not_its_own_does_not_verify(old_study, later_release, monkeypatch, capsys):
    simulations = Outcomes.simulations
    monkeypatch.setattr(
        Outcomes,
        "simulations",
        lambda *given: {part: replace(job, first_seed=7) for part, job in simulations(*given).items()},
    )
    assert main(["verify", str(old_study)]) == 1
    assert "it says first_seed = 7" in capsys.readouterr().out


@pytest.mark.parametrize(
    "change",
    [
        lambda product: product.update(size=[9]),
        lambda product: product.update(seeds=19),
        lambda product: product["cases"][0].update(noise=[0.25]),
        lambda product: product["cases"][1].update(seeds=3),
        lambda product: product["cases"].pop(),
        lambda product: product["cases"].append({"r": [5.0]}),
    ],
)
def test_every_key_that_an_old_study_gives_is_still_checked(old_study, other_defaults, later_release, change, capsys):
    forge_product(old_study, change)
    assert main(["verify", str(old_study)]) == 1
    output = capsys.readouterr().out
    assert "digests.json: does not match its runs" in output
    assert "FAILED: 1 of" in output
