"""The examples of the README and the manual are executed, page by page, and their links lead somewhere.

The pages' own code and studies run as they stand. The shipped studies would take hours, so miniatures stand in.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from conftest import ROOT, Checkout, tiny_study

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh|console|yaml)\n(.*?)^```", re.DOTALL | re.MULTILINE)
ELSEWHERE = ("pip ", "./run pytest")  # .ci/installed and .ci/run do these
CEILINGS = {"size": 12, "rounds": 40, "seeds": 4, "frames": 2, "average_from": 20}


def shrunk(value, key=None):
    if isinstance(value, dict):
        return {name: shrunk(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [shrunk(item, key) for item in (value[:1] if key in ("delta", "noise", "snapshots") else value)]
    return min(value, CEILINGS[key]) if key in CEILINGS else value


def small_paper():
    diagram, series = tiny_study()["products"]
    targets = ("large", "effectiveness", "precision", "readings")
    further = [series | {"name": name, "target": name} for name in targets]
    cycle = {"r": 1.7, "alpha": 0.5, "delta": 5, "punishment": "steady", "size": [8, 12], "rounds": 20, "seeds": 2}
    further.append({"name": "nucleation", "kind": "outcomes", "target": "nucleation", "against": "size", **cycle})
    return {
        "name": "paper",
        "products": [diagram | {"name": "figure1"}, {"name": "claims", "kind": "claims"}, *further],
    }


def shell(script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(folder / "src"), "MPLBACKEND": "agg"}
    done = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{script}\n{done.stdout}\n{done.stderr}"


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """As a reader has it who has run the paper."""
    checkout = Checkout(tmp_path_factory.mktemp("clone"))
    (checkout.folder / "config/config.yaml").write_text(yaml.safe_dump(small_paper()))
    for path in (checkout.folder / "examples").glob("*.yaml"):
        scan = {"stages": [{"size": 12, "rounds": 40, "seeds": 4, "step": 0.5}]}
        study = shrunk(yaml.safe_load(path.read_text(encoding="utf-8")))
        for product in (each for each in study["products"] if each["kind"] == "phase_diagram"):
            product["scan"] = product.get("scan", {}) | scan
        path.write_text(yaml.safe_dump(study))
    for arguments in (["init"], ["add", "."], ["commit", "-m", "all"]):
        checkout.git(*arguments)
    shell("snakemake --cores 2 all nucleation && spatialpgg publish", checkout.folder)
    shell("rm -r results/paper && snakemake --cores 2", checkout.folder)  # only the publication has that target
    return checkout.folder


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))], ids=name_of
)
def test_a_page_s_examples_run(page, clone, tmp_path):
    folder = shutil.copytree(clone, tmp_path / "clone")
    steps = ["import subprocess"]
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "yaml" or re.match(r"# \S+\.py\n", text):
            (folder / re.match(r"# (\S+)", text)[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            steps.append(text)
        else:
            lines = re.findall(r"^\$ (.*)", text, re.MULTILINE) if language == "console" else text.splitlines()
            script = "\n".join(line.removeprefix("./run ") for line in lines if not line.startswith(ELSEWHERE))
            steps.append(f"subprocess.run(['bash', '-ec', {script!r}], check=True)")
    (folder / "page.py").write_text("\n".join(steps), encoding="utf-8")
    shell("python page.py", folder)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_page_s_links_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], link
