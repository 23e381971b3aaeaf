import shutil
import stat

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from spatialpgg import simulate
from spatialpgg.cli import main
from spatialpgg.package import shipped_files

RUN = "--alpha 0.5 --delta 0.3 --size 12 --rounds 20 --seed 1"


def command(flags, out):
    return main(["simulate", *flags.split(), "--out", str(out)])


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--r 3.8", {"r": 3.8}),
        ("--r 3.8 3.9 --r 4", {"r": [3.8, 3.9, 4]}),
        ("--r 3.8,3.9 --seed 2", {"r": [3.8, 3.9], "seed": [1, 2]}),
        ("--r 3.8:4.4:4 --snapshots 0,5 20", {"r": [3.8, 4, 4.2, 4.4], "snapshots": [0, 5, 20]}),
        ("--r 3.8:4.4:step=0.3 --seed 2:3 --cores all", {"r": [3.8, 4.1, 4.4], "seed": [1, 2, 3]}),
        ("--r 4 --size 12.0 --rounds 2e1 --punishment Adaptive", {"r": 4}),
        (
            "--r 4 --noise 2 --punishment steady --start layers",
            {"r": 4, "noise": 2, "punishment": "steady", "start": "layers"},
        ),
        (
            "--r 4 --engine reference --reading once/every_round",
            {"r": 4, "engine": "reference", "reading": "once/every_round"},
        ),
    ],
)
def test_the_flags_mirror_the_keywords(tmp_path, flags, keywords):
    out = tmp_path / "new folder" / "été $HOME.nc"
    assert command(f"{RUN} {flags}", out) == 0
    expected = simulate(**{"alpha": 0.5, "delta": 0.3, "size": 12, "rounds": 20, "seed": 1} | keywords)
    xr.testing.assert_equal(xr.load_dataset(out), expected)
    assert xr.load_dataset(out).attrs["digest"] == expected.attrs["digest"]
    assert list(out.parent.iterdir()) == [out]


def test_a_start_comes_from_a_npy_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("start.npy", np.eye(12) - 1)
    assert command(f"{RUN} --r 4 --start start.npy", "run.nc") == 0
    np.testing.assert_array_equal(xr.load_dataset("run.nc")["initial_state"], np.eye(12) - 1)


def test_another_result_is_not_overwritten_unasked(tmp_path, capsys):
    out = tmp_path / "run.nc"
    assert command(f"{RUN} --r 4", out) == 0
    before = out.read_bytes()
    assert command(f"{RUN} --r 4", out) == 0
    assert command(f"{RUN} --r 5", out) == 2
    assert "exists" in capsys.readouterr().err
    assert out.read_bytes() == before
    assert command(f"{RUN} --r 5 --overwrite", out) == 0
    assert xr.load_dataset(out)["r"] == 5


@pytest.mark.parametrize(
    ("flags", "out", "cause"),
    [
        ("--r 3,8", "run.nc", "r: 3,8 may be one number or several; write 3.8 for one"),
        ("--r 3:4", "run.nc", "r: in the sweep 3:4, write FIRST:LAST:COUNT"),
        ("--r 3:4:0.1", "run.nc", "as in 3:4:step=0.1"),
        ("--r 4:3:step=1", "run.nc", "r: in the sweep 4:3:step=1, to: should not be below"),
        ("--r nan", "run.nc", "r: should be"),
        ("--r 4 --size -3", "run.nc", "size: should be greater than or equal to 3"),
        ("--r 4 --snapshots 21", "run.nc", "snapshots: round 21 comes after"),
        ("--r 4 --cores 0", "run.nc", "cores: should be"),
        ("--r 1:5:100 --size 50000", "run.nc", "GB of memory"),
        ("--r 4 --noise -1", "run.nc", "noise: should be greater than or equal to 0"),
        ("--r 4 --start none.npy", "run.nc", "start: none.npy cannot be read"),
        ("--r 4", ".", "is a folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_no_file(tmp_path, capsys, flags, out, cause):
    assert command(f"{RUN} {flags}", tmp_path / out) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_show_gives_a_file_s_runs_as_text_csv_and_picture_and_overwrites_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command(f"{RUN} --r 1 9 --snapshots 5", "run.nc")
    assert main(["show", "run.nc", "--plot", "all.pdf"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if " 0.3 " in line]
    assert [(row[0], row[5]) for row in rows] == [("1", "D"), ("9", "C")]
    one = ["show", "run.nc", "--r", "9", "--csv", "one.csv", "--plot", "one.png"]
    assert (main(one), main(one), main([*one, "--overwrite"])) == (0, 2, 0)
    np.testing.assert_allclose(pd.read_csv("one.csv")["rho_c"], xr.load_dataset("run.nc")["rho_c"].sel(r=9))
    assert (tmp_path / "one.png").read_bytes().startswith(b"\x89PNG")
    assert main(["show", "run.nc", "--csv", "run.nc", "--overwrite"]) == 2


@pytest.mark.parametrize("name", ["simulate", "show", "estimate", "copy", "trace", "verify", "replay", "publish"])
def test_each_command_s_help_has_an_example(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    assert f"examples:\n  spatialpgg {name}" in capsys.readouterr().out


def test_copies_from_a_read_only_installation_can_be_edited_and_their_scripts_run(tmp_path, monkeypatch):
    installed = tmp_path / "installed"
    for name in ("profiles", "examples"):
        shutil.copytree(shipped_files.ROOT / name, installed / name)
    for path in installed.rglob("*"):
        path.chmod(path.stat().st_mode & ~0o222)
    monkeypatch.setattr(shipped_files, "ROOT", installed)
    copies = tmp_path / "copies"
    for name in ("slurm", "sge", "noise", "q_learning"):
        assert main(["copy", name, str(copies / name)]) == 0
    modes = {str(path.relative_to(copies)): path.stat().st_mode for path in copies.rglob("*")}
    assert all(mode & stat.S_IWUSR for mode in modes.values())
    scripts = {name for name, mode in modes.items() if stat.S_ISREG(mode) and mode & stat.S_IXUSR}
    assert scripts == {"slurm/submit.py", "slurm/status", "slurm/cancel", "sge/status", "sge/cancel"}
