"""What earlier releases stored still opens. Each archive in released/ is the tiny study, as that release wrote it."""

import tarfile
from pathlib import Path

import pytest

from spatialpgg import open_study
from spatialpgg.cli import main


@pytest.mark.parametrize("archive", sorted(Path(__file__).with_name("released").iterdir()), ids=lambda path: path.name)
def test_a_released_study_verifies_traces_replays_and_opens(archive, tmp_path):
    with tarfile.open(archive) as packed:
        packed.extractall(tmp_path, filter="data")
    study = tmp_path / "tiny"
    assert main(["verify", str(study), "--against", str(study)]) == 0
    assert main(["trace", str(study / "diagram.png")]) == 0
    assert {main([command, str(run)]) for run in study.glob("runs/*/*/*.nc") for command in ("replay", "show")} == {0}
    assert open_study(study)["boundaries"].sel(delta=2)["r"].item() == pytest.approx(2.4375)
