"""The smoke study under --sdm conda. .ci/conda runs this file; pytest alone does not collect it."""

import json

import yaml
from conftest import ROOT, Checkout
from gated import digests
from test_environments import VERSIONS


def test_conda_gives_the_simulation_digests_of_the_locked_environment(tmp_path):
    smoke = yaml.safe_load((ROOT / "config/smoke.yaml").read_text())
    locked, conda = Checkout(tmp_path / "locked"), Checkout(tmp_path / "conda")
    conda.snakemake(smoke, "--sdm", "conda")
    manifests = [path.relative_to(conda.folder) for path in conda.folder.glob("results/smoke/runs/*/*/manifest.json")]
    locked.snakemake(smoke, *manifests)

    assert len(manifests) > 1 and "figure1.png" in digests(conda, "smoke")
    for manifest in manifests:
        ours, theirs = (json.loads((each.folder / manifest).read_text()) for each in (conda, locked))
        assert ours["inputs"] == theirs["inputs"]
        assert "snakemake" not in ours["libraries"]
        assert all(ours["libraries"][name] == VERSIONS[name] for name in ("python", "numba", "numpy", "xarray"))
