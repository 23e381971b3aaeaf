"""What 0.3.0 stored for games of one's own still opens, and is used again unless a correction concerns it.

released/0.3.0.tar.xz holds the files as that release wrote them, and 0.3.0.json what it read from them. Neither is ever
made again.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
from conftest import carry_out

from spatialpgg import open_study
from spatialpgg.cli import main
from spatialpgg.study.reading import as_typed

pytestmark = pytest.mark.workflow

RELEASED = Path(__file__).with_name("released")
EXPECTED = json.loads((RELEASED / "0.3.0.json").read_text())


@pytest.fixture(autouse=True)
def unpacked(tmp_path, monkeypatch):
    with tarfile.open(RELEASED / "0.3.0.tar.xz") as packed:
        packed.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


def replayed(name, flags):
    game = flags.split()[1]
    return main(["replay", name, *(["--game", game] if game.endswith(".py") else [])])


@pytest.mark.parametrize(("name", "expected"), (EXPECTED["runs"] | EXPECTED["faulty"]).items())
def test_a_run_opens_whole(name, expected, capsys):
    assert main(["verify", name]) == main(["show", name]) == 0
    assert f"digest {expected['digest'][:12]}" in capsys.readouterr().out
    assert xr.load_dataset(name).density.isel(time=-1).to_numpy().tolist() == expected["last_density"]


@pytest.mark.parametrize(("name", "expected"), EXPECTED["runs"].items())
def test_a_run_replays(name, expected):
    assert replayed(name, expected["flags"]) == 0


@pytest.mark.parametrize(("name", "expected"), EXPECTED["checkpoints"].items())
def test_a_checkpoint_is_resumed(name, expected, caplog):
    out = name.removesuffix(".checkpoint")
    assert main(["simulate", *expected["flags"].split(), "--out", out]) == 0
    assert f"from its checkpoint, at round {expected['round']} of" in caplog.text
    assert xr.load_dataset(out).digest == expected["digest"]


@pytest.mark.parametrize("study", EXPECTED["means"])
def test_a_study_verifies_and_opens(study):
    assert main(["verify", f"results/{study}"]) == 0
    tables = open_study(f"results/{study}").children
    assert {name: table["mean"].to_numpy().tolist() for name, table in tables.items()} == EXPECTED["means"][study]


def stored():
    return {path: path.read_bytes() for path in Path("results/runs").rglob("*.nc")}


def means_of_new_study(file, name):
    """From the run store alone."""
    shutil.rmtree(f"results/{name}")
    carry_out(as_typed([Path(file)]), Path(f"results/{name}"), "simulate", "curves_table")
    return {path.stem: pd.read_csv(path)["mean"].tolist() for path in Path(f"results/{name}").glob("*.csv")}


def test_the_run_store_spares_a_new_study_all_simulation():
    before = stored()
    assert means_of_new_study("study.yaml", "own") == EXPECTED["means"]["own"]
    assert stored() == before


def test_runs_with_a_fault_are_kept_and_not_used_again():
    before = stored()
    means = means_of_new_study("faulty.yaml", "faulty")
    assert means.keys() == {"tie", "power"}
    assert all(means[name] != EXPECTED["means"]["faulty"][name] for name in means)
    after = stored()
    assert len(after) == len(before) + 4
    assert before.items() <= after.items()


@pytest.mark.parametrize(
    ("name", "status", "reason"),
    [
        ("tie", 1, "since release 0.3.0. There, rounding could decide between payoffs that are equal as typed"),
        pytest.param("cold", 1, "rounding could decide", marks=pytest.mark.slow),
        ("power", 1, "an integer to a negative power was 0"),
        ("fraction", 1, "a fraction that was stored among integers was dropped"),
        ("unseeded", 2, "these random numbers do not follow the run's seed"),
    ],
)
def test_replay_says_why_a_run_with_a_fault_differs(name, status, reason, capsys):
    assert replayed(f"faulty/{name}.nc", EXPECTED["faulty"][f"faulty/{name}.nc"]["flags"]) == status
    assert reason in "".join(capsys.readouterr())
