"""The conda environment stays in step with pyproject.toml, and with what the jobs import."""

import ast
import sys
import tomllib

import yaml
from conftest import ROOT
from packaging.requirements import Requirement

from spatialpgg.provenance.code_digest import PACKAGE, modules_used
from spatialpgg.workflow.job_files import FUNCTIONS

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
ENVIRONMENT = yaml.safe_load((ROOT / "workflow/envs/spatialpgg.yaml").read_text())
PINS = dict(line.split("==") for line in ENVIRONMENT["dependencies"])
VERSIONS = {name.removesuffix("-base"): version for name, version in PINS.items()}  # -base is without a GUI
OUTSIDE_JOBS = ("snakemake", "pygments")


def test_every_library_of_a_job_is_pinned_to_a_version_that_the_project_allows():
    wanted = map(Requirement, [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]])
    allowed = {each.name: each.specifier for each in wanted if not each.name.startswith(OUTSIDE_JOBS)}
    assert set(VERSIONS) == set(allowed)
    assert [name for name, version in VERSIONS.items() if version not in allowed[name]] == []
    assert ENVIRONMENT["channels"] == ["conda-forge", "nodefaults"]


def packages_imported_by(module):
    path = PACKAGE.parent / module.replace(".", "/")
    source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    names = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            names.append(node.module)
        if isinstance(node, ast.Import):
            names += [each.name for each in node.names]
    return {name.partition(".")[0] for name in names}


def test_the_jobs_import_nothing_else():
    first_modules = {function.partition(":")[0] for function in FUNCTIONS.values()}
    modules = set().union(*map(modules_used, [*first_modules, "spatialpgg.workflow.jobs.__main__"]))
    imported = set().union(*map(packages_imported_by, modules)) - sys.stdlib_module_names
    distributions = {name.lower().replace("pil", "pillow").replace("yaml", "pyyaml") for name in imported}
    assert distributions - set(VERSIONS) == {"spatialpgg", "llvmlite"}


def test_the_solved_list_holds_the_pinned_versions_and_only_conda_forge():
    lines = (ROOT / "workflow/envs/spatialpgg.linux-64.pin.txt").read_text().splitlines()
    addresses = lines[lines.index("@EXPLICIT") + 1 :]
    assert all(address.startswith("https://conda.anaconda.org/conda-forge/") for address in addresses)
    solved = dict(address.rpartition("/")[2].rsplit("-", 2)[:2] for address in addresses)
    assert {name: solved.get(name) for name in PINS} == PINS
