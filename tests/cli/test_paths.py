"""The paths that users give either work or are refused before the work."""

import errno
import io
import os
import tempfile
from pathlib import Path

import numpy as np
import pytest

import spatialpgg
from spatialpgg.cli import main
from spatialpgg.runs import resuming

SIMULATE = ["simulate", "--r=4", "--alpha=1", "--delta=1", "--size=8", "--rounds=5"]
LATIN = os.fsdecode(b"\xe9t\xe9")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("home", "here"):
        (tmp_path / name).mkdir()
    spatialpgg.simulate(4, 1, 1, 8, 5)  # finds the compiled code while HOME is the real one
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "here")
    return tmp_path / "home"


def test_a_tilde_is_the_home_folder(home):
    spatialpgg.save(spatialpgg.simulate(4, 1, 1, 8, 5), "~/saved.nc")
    np.save(home / "start.npy", np.eye(8) - 1)
    for words in (
        [*SIMULATE, "--start=~/start.npy", "--out=~/run.nc"],
        ["show", "~/run.nc", "--csv=~/run.csv"],
        *([command, "~/saved.nc"] for command in ("verify", "trace", "replay")),
        ["copy", "smoke", "~/mine.yaml"],
        ["estimate", "~/mine.yaml"],
    ):
        assert main(words) == 0, words
    assert {path.name for path in home.iterdir()} == {"saved.nc", "start.npy", "run.nc", "run.csv", "mine.yaml"}
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "name",
    [
        f"{LATIN}/{LATIN}.nc",
        "file:/a/run.nc",
        "a\\b/c\\d.nc",
        "[x]/r#mode=zarr",
        " a/~b.nc",
        "~nobody here.nc",
        "/".join(["deep" * 50] * 8),
    ],
    ids=lambda name: ascii(name[:20]),
)
def test_an_odd_name_is_written_read_and_printed(name):
    assert main([*SIMULATE, "--out", name]) == 0
    assert Path(name).is_file()
    for words in ["verify", "."], ["trace", name], ["show", name, "--csv", f"{name}.csv"], [*SIMULATE, "--out", name]:
        assert main(words) == 0, words
    with pytest.raises(spatialpgg.Refusal, match="exists") as refused:
        spatialpgg.save(spatialpgg.simulate(4, 1, 1, 8, 5), name)
    str(refused.value).encode()


def test_a_symbolic_link_is_written_through(home):
    Path("link.nc").symlink_to(home / "run.nc")
    for more in [], ["--rounds=9"], ["--seed=2", "--overwrite"]:
        assert main([*SIMULATE, "--out=link.nc", *more]) == 0
        assert Path("link.nc").is_symlink() and [path.name for path in home.iterdir()] == ["run.nc"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("n" * 240, "at most"),
        (f"new/{'n' * 300}/run.nc", "at most"),
        ("loop", "symbolic links"),
        ("loop/run.nc", "symbolic links"),
        ("file/run.nc", "is not a folder"),
        ("pipe", "not an ordinary file"),
        ("run.nc", "Read-only"),
    ],
    ids=lambda text: text[:16],
)
def test_a_bad_destination_is_refused_before_the_work(monkeypatch, capsys, name, cause):
    def read_only(**options):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    Path("loop").symlink_to("loop")
    Path("file").touch()
    os.mkfifo("pipe")
    monkeypatch.setattr(resuming, "compute_into", None)
    monkeypatch.setattr(tempfile, "TemporaryFile", read_only)
    assert main([*SIMULATE, "--out", name]) == 2
    assert cause in capsys.readouterr().err
    assert len(list(Path().iterdir())) == 3


@pytest.mark.parametrize("path", [None, 3, "a\0b", "\ud800"], ids=ascii)
def test_what_is_no_path_is_refused(path):
    with pytest.raises(spatialpgg.Refusal, match="is no path"):
        spatialpgg.save(spatialpgg.simulate(4, 1, 1, 8, 5), path)


def saved(save, array):
    save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [b"0 1\n1 0\n", b"", saved(np.savez, np.eye(8)), saved(np.save, np.array([None])), saved(np.save, np.eye(8))[:-9]],
    ids=["text", "empty", "npz", "objects", "cut"],
)
def test_a_start_that_is_no_array_is_explained_without_unsafe_advice(capsys, content):
    Path("start.npy").write_bytes(content)
    assert main([*SIMULATE, "--start=start.npy", "--out=run.nc"]) == 2
    message = capsys.readouterr().err
    assert "numpy.save" in message and "pickle" not in message
