"""What import-linter cannot see of the package's layout."""

import re

from spatialpgg.provenance.code_digest import PACKAGE, modules_used
from spatialpgg.study.kinds import KINDS

GENERAL = ("analysis", "audit", "inputs", "package", "plot", "products", "runs", "store", "study", "workflow")
GENERAL += ("lines", "provenance")
OF_THE_PAPER = re.compile(
    r"""(?<!"marker": )(?<!order=)"(alpha|delta|punishment|adaptive|steady|rho_\w+|[CDP])"|π|ρ|Δ"""
)


def test_the_pipeline_names_nothing_of_the_paper_s_game():
    files = [path for folder in GENERAL for path in (PACKAGE / folder).rglob("*.py")]
    assert len(files) > 50
    assert [f"{path.name}: {found[0]}" for path in files if (found := OF_THE_PAPER.search(path.read_text()))] == []


def test_only_the_api_and_the_errors_lie_loose():
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "api", "errors"}


def test_the_rules_touch_snakemake_s_internals_only_through_the_adapter():
    rules = sorted((PACKAGE.parents[1] / "workflow/rules").glob("*.smk"))
    assert len(rules) > 5
    uses = re.compile(r"(?<![\w.])workflow\.\w+")
    assert [f"{path.name}: {found[0]}" for path in rules if (found := uses.search(path.read_text()))] == []


def test_no_table_or_figure_depends_on_the_code_that_plays_runs():
    """Else an edit to checkpoints or threads would give every picture another record."""
    modules = [kind.module("figure") for kind in KINDS.values() if kind.FIGURES]
    modules += [kind.module("table") for kind in KINDS.values() if kind.TABLES]
    assert len(modules) > 20
    assert [module for module in modules if "spatialpgg.runs.resuming" in modules_used(module)] == []
