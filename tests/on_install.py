"""The package as users install it. .ci/installed runs this file; pytest alone does not collect it."""

import json
import os
import shutil
import subprocess
import sys

import pytest
import yaml
from conftest import ROOT, Checkout, tiny_study

from spatialpgg.cli import main

CLEAN = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "VIRTUAL_ENV"))}
CURVES = {"kind": "curves", "rounds": 10, "seeds": 2}
OWN_GAMES = {
    "name": "own",
    "products": [
        CURVES | {"name": "ensemble", "game": "reward.yaml", "lattice": "barabasi_albert n=30 m=2"},
        CURVES | {"name": "rules", "game": "q_learning.py", "size": 8},
    ],
}


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=CLEAN, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_a_study_anywhere_with_the_checkout_s_bits(route, tmp_path):
    source = Checkout(tmp_path / "source")
    for name in ("pyproject.toml", "hatch_build.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source.folder)
    for arguments in (["init"], ["add", "."], ["commit", "-m", "all"]):
        source.git(*arguments)
    commit, package = call("git", "rev-parse", "HEAD", cwd=source.folder).strip(), f"git+{source.folder.as_uri()}"
    if route == "wheel":
        call("uv", "build", "--out-dir", tmp_path / "dist", source.folder)
        (package,) = (tmp_path / "dist").glob("*.whl")
    environment, work = tmp_path / "an environment", tmp_path / "mes études (1)"
    call("uv", "venv", "--python", os.environ.get(f"PYTHON_FOR_{route.upper()}", sys.executable), environment)
    call("uv", "pip", "install", "--python", environment / "bin/python", package, cwd=tmp_path)
    shutil.rmtree(source.folder)

    work.mkdir()
    (work / "my study.yaml").write_text(yaml.safe_dump(tiny_study(products=tiny_study()["products"][1:])))
    (work / "random.py").write_text("raise SystemExit('a job has imported a file of the user')")
    program = environment / "bin/spatialpgg"
    assert "workflow: 100% after" in call(program, "workflow", "my study.yaml", "--cores", 2, cwd=work)
    assert call(program, "verify", "results/tiny", cwd=work).startswith("OK")
    assert [main(["replay", str(run)]) for run in work.glob("results/tiny/runs/*/*/*.nc")] == [0, 0]
    index = json.loads((work / "results/tiny/digests.json").read_text())
    assert (index["commit"], index["modified"], "series.png" in index["inputs"]) == (commit, "no", True)
    assert "results/paper/claims.csv" in call(program, "workflow", "--cores", 2, "--dry-run", cwd=work)

    for game in ("reward", "q_learning"):
        call(program, "copy", game, cwd=work)
        (file,) = work.glob(f"{game}.*")
        call(program, "simulate", "--game", file.name, "--size", 8, "--rounds", 5, "--out", f"of {game}.nc", cwd=work)
        rules = ["--game", str(file), "--engine", "python"] if file.suffix == ".py" else ["--engine", "reference"]
        assert main(["replay", str(work / f"of {game}.nc"), *rules]) == 0

    (work / "own.yaml").write_text(yaml.safe_dump(OWN_GAMES))
    call(program, "workflow", "own.yaml", "--cores", 2, cwd=work)
    assert call(program, "verify", "results/own", cwd=work).startswith("OK")
    runs = work / "results/own/runs"
    assert [main(["replay", str(run)]) for run in runs.glob("ensemble/*/*.nc")] == [0, 0]
    rules = ["--game", str(work / "q_learning.py"), "--engine", "python"]
    assert [main(["replay", str(run), *rules]) for run in runs.glob("rules/*/*.nc")] == [0, 0]
