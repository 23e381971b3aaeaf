"""What earlier releases stored still opens, with the same values. Only the public interface is used here.

released/VERSION.tar.xz holds files as that release wrote them, and VERSION.json what that release read from them.
Neither is ever made again: if a test fails, users' files are affected too.
"""

import copy
import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
import xarray as xr

from spatialpgg import open_study, simulate
from spatialpgg.cli import main

RELEASED = Path(__file__).with_name("released")
EXPECTED = {version: json.loads((RELEASED / f"{version}.json").read_text()) for version in ("0.1.0", "0.2.0")}
RUNS = [(version, name) for version, expected in EXPECTED.items() for name in expected["runs"]]
each_release = pytest.mark.parametrize("version", EXPECTED)


@pytest.fixture
def folder(version, tmp_path):
    with tarfile.open(RELEASED / f"{version}.tar.xz") as packed:
        packed.extractall(tmp_path / version, filter="data")
    return tmp_path / version


@pytest.fixture
def printed(capsys):
    """The output of a command that must succeed."""

    def run(*words):
        status, output = main(list(map(str, words))), capsys.readouterr()
        assert status == 0, output
        return output.out

    return run


def assert_tables(study, expected, tolerance=0):
    """The JSON has some rows of each table, by their number, and null for NaN."""
    tables = open_study(study)
    assert set(tables.children) == set(expected)
    for name, wanted in expected.items():
        assert list(tables[name].sizes.values()) == [wanted["length"]], name
        for number, row in wanted["rows"].items():
            found = {column: tables[name][column].to_numpy()[int(number)] for column in row}
            row = {column: float("nan") if value is None else value for column, value in row.items()}
            assert found == pytest.approx(row, abs=tolerance, nan_ok=True), (name, number)


@each_release
def test_a_study_verifies_and_opens(version, folder, printed):
    expected = EXPECTED[version]
    assert f"OK: {expected['files']} files" in printed("verify", folder / expected["study"])
    assert_tables(folder / expected["study"], expected["tables"])


@each_release
def test_a_figure_is_traced_to_its_runs(version, folder, printed):
    expected = EXPECTED[version]
    study = folder / expected["study"]
    for figure in expected["figures"]:
        runs = {name: run for name, run in expected["runs"].items() if f"/runs/{Path(figure).stem}/" in name}
        traced = printed("trace", study / figure, "--json")
        assert {name for name, run in expected["runs"].items() if run["digest"] in traced} == set(runs) != set()
    assert expected["line"] in printed("trace", study / "diagram.png")


@pytest.mark.parametrize(("version", "name"), RUNS)
def test_a_run_loads_shows_and_replays(version, name, folder, printed):
    expected, run = EXPECTED[version]["runs"][name], xr.load_dataset(folder / name)
    assert printed("verify", folder / name).startswith("OK: 1 file")
    assert f"identical: {len(expected['last_rho_c'])} run" in printed("replay", folder / name)
    shown = printed("show", folder / name)
    assert f"made by spatialpgg {version}," in shown and f"digest {expected['digest'][:12]}" in shown
    assert all(f" {value:.6g} " in shown for value in expected["last_rho_c"])

    parameters = json.loads(run.attrs["parameters"])
    if "initial_state" in run:
        parameters["start"] = run["initial_state"].to_numpy()
    for each in (run, simulate(**parameters)):
        assert each.attrs["digest"] == expected["digest"]
        assert each["rho_c"][..., -1].to_numpy().ravel().tolist() == expected["last_rho_c"]
        for series, value in expected["at_round_10"].items():
            assert each[series].sel(time=10).to_numpy().ravel()[-1] == value


@pytest.mark.parametrize(("version", "name"), [("0.2.0", name) for name in EXPECTED["0.2.0"]["checkpoints"]])
def test_a_checkpoint_is_resumed(version, name, folder, printed, caplog):
    expected, out = EXPECTED[version]["checkpoints"][name], folder / name.removesuffix(".checkpoint")
    printed("simulate", *out.with_suffix(".flags").read_text().split(), "--out", out)
    assert f"resuming {out.name} from its checkpoint, at round {expected['round']} of" in caplog.text
    assert "set aside" not in caplog.text and not list(out.parent.glob(f"{out.name}.*"))
    assert xr.load_dataset(out).attrs["digest"] == expected["digest"]


@pytest.mark.workflow
@pytest.mark.parametrize("version", ["0.2.0"])
def test_the_run_store_spares_a_new_study_all_simulation(version, folder, tmp_path, capsys):
    expected, fresh = EXPECTED[version], tmp_path / "fresh"
    store = shutil.copytree(folder / "results/runs", fresh / "results/runs")
    shutil.copy(folder / "study.yaml", fresh)

    def stored():
        return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in store.rglob("*") if path.is_file()}

    before = stored()
    command = [sys.executable, "-m", "spatialpgg", "workflow", "study.yaml", "--cores", "2"]
    done = subprocess.run(command, cwd=fresh, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert stored() == before
    study = fresh / expected["study"]
    # A run that was simulated again, wherever it was stored, would bear another date.
    assert {path.read_bytes() for path in study.glob("runs/*/*/*.nc")} == {content for _, content in before.values()}

    # Only the line's error differs, which now allows for how few four seeds are: 0.119678 has become 0.197878.
    main(["verify", str(study), "--against", str(folder / expected["study"])])
    _, difference, summary = capsys.readouterr().out.splitlines()
    assert difference == "boundaries.csv: line 2: r_error is 0.262875, against 0.210406"
    assert f"{len(before)} run files by digest" in summary
    tables = copy.deepcopy(expected["tables"])
    tables["boundaries"]["rows"]["0"] |= {"r_error": 0.262875, "seed_error": 0.197878}
    assert_tables(study, tables, tolerance=1e-9)
