"""`publish --keep`: a target's counts stay published, and all that follows from them is as if it had been built."""

import shutil

import pytest
from conftest import carry_out

from spatialpgg import cli
from spatialpgg.paper.claims.rows import read_claims
from spatialpgg.store.files import read_record
from spatialpgg.store.sidecar import read_listing, write_listing

pytestmark = pytest.mark.workflow

CYCLE = {"kind": "outcomes", "r": 1.7, "alpha": 0.5, "delta": 5, "punishment": "steady", "rounds": 10, "seeds": 3}
NUCLEATION = CYCLE | {"name": "nucleation", "target": "long", "size": [8, 16], "against": "size"}
COSTS = CYCLE | {"name": "spent", "kind": "costs", "target": "other", "size": 8}


def study(nucleation=NUCLEATION, first_size=6):
    first = CYCLE | {"name": "first", "size": first_size}
    return {"name": "mine", "products": [first, nucleation, COSTS, {"name": "claims", "kind": "claims"}]}


def publish(folder, to, *options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("spatialpgg.audit.publish.commit_and_modified", lambda: ("commit", "no"))
        patch.setattr("spatialpgg.audit.publish.config_is_modified", lambda: False)
        return cli.main(["publish", str(folder), "--to", str(to), *options])


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The study with its long target, the publication of that, and the study without it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("kept"))
        carry_out(study(), folder / "whole", targets=["figures", "claims", "long"])
        carry_out(study(), folder / "short", targets=["figures", "claims"])
    assert publish(folder / "whole", folder / "published") == 0
    return folder


@pytest.fixture
def published(made, tmp_path):
    return shutil.copytree(made / "published", tmp_path / "published")


def test_the_claims_are_those_of_a_study_that_has_built_the_target(made, published, capsys):
    before = files_in(published)
    assert read_claims(made / "short/claims.csv") != read_claims(published / "claims.csv")
    for _ in range(2):  # what was kept can be kept again
        assert publish(made / "short", published, "--keep", "long") == 0

    after = files_in(published)
    assert after.keys() == before.keys()
    for name in ("claims.csv", "claims.md", "nucleation.csv", "nucleation.csv.json"):
        assert after[name] == before[name]
    assert list(read_record(published / "nucleation.png")["inputs"]) == ["nucleation.csv"]
    assert after["index.html"].count(b"Its runs were not repeated for this copy") == 1
    assert b"not repeated" not in before["index.html"]

    assert cli.main(["verify", str(made / "short")]) == 0
    assert cli.main(["trace", str(published / "claims.csv")]) == 0
    capsys.readouterr()
    assert cli.main(["verify", str(made / "whole"), "--against", str(published)]) == 0
    assert "Left out" not in capsys.readouterr().out


def test_without_it_the_target_drops_out(made, published):
    assert publish(made / "short", published) == 0
    assert not (published / "nucleation.csv").exists()
    assert publish(made / "short", published, "--keep", "long") == 2


def assert_is_refused(folder, published, target, cause, capsys):
    before = files_in(published)
    assert publish(folder, published, "--keep", target) == 2
    assert cause in capsys.readouterr().err
    assert files_in(published) == before


@pytest.mark.parametrize(
    ("target", "cause"),
    [("lung", "should be a target"), ("figures", "has built figures itself"), ("other", "spent is of the kind costs")],
)
def test_only_a_target_of_counts_that_is_not_built_can_be_kept(made, published, target, cause, capsys):
    assert_is_refused(made / "short", published, target, cause, capsys)


@pytest.mark.parametrize(
    ("changed", "cause"),
    [(study(NUCLEATION | {"seeds": 4}), "counts other runs"), (study(first_size=7), "shares no run")],
)
def test_counts_of_another_study_are_not_kept(published, changed, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    carry_out(changed, tmp_path / "changed", targets=["figures"])
    assert_is_refused(tmp_path / "changed", published, "long", cause, capsys)


def test_counts_of_other_physics_are_not_kept(made, published, capsys):
    index = read_listing(published / "digests.json")
    left_out = index["parameters"]["left_out"]
    run = min(name for name in left_out if name.startswith("runs/first/") and name.endswith(".nc"))
    left_out[run] = "0"
    write_listing(index, published / "digests.json")
    assert_is_refused(made / "short", published, "long", "the physics has changed", capsys)


def test_edited_counts_are_not_kept(made, published, capsys):
    with (published / "nucleation.csv").open("a") as table:
        table.write("one more row\n")
    assert_is_refused(made / "short", published, "long", "does not verify", capsys)
