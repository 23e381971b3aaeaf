"""What an editor makes of a study, by the schema that the study links to."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest
import yaml
from conftest import ROOT
from jsonschema import Draft7Validator

from spatialpgg.cli import main
from spatialpgg.package import shipped_files

STUDIES_IN_MANUAL = re.compile(r"^```yaml\n(# \S+\nname: .*?)^```", re.DOTALL | re.MULTILINE)


@pytest.fixture(scope="module")
def validator():
    schema = yaml.load(shipped_files.SCHEMA.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def faults(validator, text):
    errors = list(validator.iter_errors(yaml.safe_load(text)))
    for error in errors:  # the list grows by the faults within each
        errors += error.context
    return [f"{error.json_path}: {error.message[:100]}" for error in errors]


def linked_schema(study):
    (link,) = re.findall(r"^# yaml-language-server: \$schema=(\S+)$", study.read_text(encoding="utf-8"), re.MULTILINE)
    return (study.parent / unquote(link.removeprefix("file://"))).resolve()


@pytest.mark.parametrize("name", shipped_files.studies())
def test_a_shipped_study_links_to_the_schema_and_fits_it(name, validator):
    study = shipped_files.studies()[name]
    assert linked_schema(study) == shipped_files.SCHEMA.resolve()
    assert faults(validator, study.read_text(encoding="utf-8")) == []


def test_the_manual_s_studies_fit_it(validator):
    pages = [ROOT / "README.md", ROOT / "config/README.md", *(ROOT / "docs").glob("*.md")]
    studies = [text for page in pages for text in STUDIES_IN_MANUAL.findall(page.read_text(encoding="utf-8"))]
    assert len(studies) > 3
    assert [fault for text in studies for fault in faults(validator, text)] == []


@pytest.mark.parametrize("folder", ["plain", "with a space and ü"])
def test_a_copy_links_to_it_from_anywhere(folder, tmp_path, monkeypatch):
    schema = tmp_path / folder / "config.schema.yaml"
    monkeypatch.setattr(shipped_files, "SCHEMA", schema)
    copy = tmp_path / "elsewhere/mine.yaml"
    assert main(["copy", "noise", str(copy)]) == 0
    assert linked_schema(copy) == schema.resolve()
    assert yaml.safe_load(copy.read_bytes()) == yaml.safe_load(Path(shipped_files.studies()["noise"]).read_bytes())


@pytest.mark.parametrize(
    ("keys", "is_good"),
    [
        ("kind: curves, r: -1, benefit: {from: 0, to: 1, step: 0.5}, against: benefit, rounds: 1e4", True),
        ("kind: curves, game: {payoff: {D: C, C: 1}}, lattice: [kagome, my graph.csv], engine: compiled", True),
        ("kind: curve", False),
        ("kind: curves, scale: lg", False),
        ("kind: curves, rounds: many", False),
        ("kind: curves, rule: fermy", False),
        ("kind: curves, agianst: r", False),
        ("kind: curves, r: {from: 1, to: 2}", False),
        ("kind: curves, game: {payof: {D: C, C: 1}}", False),
        ("kind: thresholds", False),
    ],
)
def test_it_takes_any_game_s_parameters_and_marks_mistakes(keys, is_good, validator):
    found = faults(validator, f"{{name: mine, game: reward, products: [{{name: one, {keys}}}]}}")
    assert (found == []) == is_good
