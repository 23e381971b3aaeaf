import numpy as np
import pytest
import xarray as xr

from spatialpgg import simulate
from spatialpgg.cli import main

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
        ("--r 3,8", "run.nc", "r: should be a number with no comma"),
        ("--r 3:4", "run.nc", "r: a sweep is FIRST:LAST:COUNT"),
        ("--r 4 --noise 0", "run.nc", "noise: should be greater than 0"),
        ("--r 4 --start none.npy", "run.nc", "start: none.npy cannot be read"),
        ("--r 4", ".", "is a folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_no_file(tmp_path, capsys, flags, out, cause):
    assert command(f"{RUN} {flags}", tmp_path / out) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
