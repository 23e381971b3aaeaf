"""What 0.4.0 stored still opens: runs on an ensemble and with payoffs, blocks of seeds, and settled mixtures.

released/0.4.0.tar.xz holds the files as that release wrote them, and 0.4.0.json what it read from them. Neither is ever
made again.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pytest
import xarray as xr
from conftest import carry_out

from spatialpgg import open_study
from spatialpgg.cli import main
from spatialpgg.study.reading import as_typed

pytestmark = pytest.mark.workflow

RELEASED = Path(__file__).with_name("released")
EXPECTED = json.loads((RELEASED / "0.4.0.json").read_text())
STUDY = Path("results/newer")


@pytest.fixture(autouse=True)
def unpacked(tmp_path, monkeypatch):
    with tarfile.open(RELEASED / "0.4.0.tar.xz") as packed:
        packed.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("name", "expected"), EXPECTED["runs"].items())
def test_a_run_opens_whole_and_replays(name, expected, capsys):
    assert main(["verify", name]) == main(["show", name]) == main(["replay", name]) == 0
    assert f"digest {expected['digest'][:12]}" in capsys.readouterr().out
    assert xr.load_dataset(name).final_state.sum() == expected["sum_of_final_state"]


@pytest.mark.parametrize(("name", "expected"), EXPECTED["checkpoints"].items())
def test_a_checkpoint_is_resumed(name, expected, caplog):
    out = name.removesuffix(".checkpoint")
    assert main(["simulate", *expected["flags"].split(), "--out", out]) == 0
    assert f"from its checkpoint, at round {expected['round']} of" in caplog.text
    assert xr.load_dataset(out).digest == expected["digest"]


def test_the_study_verifies_and_opens():
    assert main(["verify", str(STUDY)]) == 0
    tables = open_study(STUDY)
    for name, columns in EXPECTED["tables"].items():
        assert {column: tables[name][column].to_numpy().tolist() for column in columns} == columns


def test_every_run_of_the_study_replays():
    assert [main(["replay", str(run)]) for run in STUDY.glob("runs/*/*/*.nc")] == [0] * 8


def stored():
    return {path: path.read_bytes() for path in Path("results/runs").rglob("*.nc")}


def test_the_run_store_spares_a_new_study_all_simulation():
    before = stored()
    shutil.rmtree(STUDY)
    carry_out(as_typed([Path("study.yaml")]), STUDY, "simulate")
    assert len(list(STUDY.glob("runs/*/*/*.nc"))) == len(before)
    assert stored() == before
