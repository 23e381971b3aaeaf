"""The workflow, studies and profiles of the package: inside it when installed, and beside src/ in a checkout."""

from pathlib import Path

from spatialpgg.provenance.code_digest import PACKAGE

INSTALLED = (PACKAGE / "pipeline").is_dir()  # hatch_build.py puts it into a wheel
ROOT = PACKAGE / "pipeline" if INSTALLED else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
DEFAULT_STUDY = ROOT / "config/config.yaml"
DEFAULT_PROFILE = ROOT / "profiles/default"


def studies() -> dict[str, Path]:
    files = [*sorted((ROOT / "config").glob("*.yaml")), *sorted((ROOT / "examples").glob("*.yaml"))]
    return {"paper" if path == DEFAULT_STUDY else path.stem: path for path in files}


def shipped_games() -> dict[str, Path]:
    return {path.stem: path for path in sorted((PACKAGE / "games/formulas/shipped").glob("*.yaml"))}


def example_rules() -> dict[str, Path]:
    return {path.stem: path for path in sorted((ROOT / "examples").glob("*.py"))}


def profiles() -> dict[str, Path]:
    """Those for clusters."""
    folders = (path.parent for path in sorted((ROOT / "profiles").glob("*/config.yaml")))
    return {folder.name: folder for folder in folders if folder != DEFAULT_PROFILE}


def find_study(given: str | Path) -> Path:
    """A user's file, or else the shipped study that is meant by `smoke` or `config/smoke.yaml`."""
    return Path(given) if Path(given).is_file() else _meant(given, studies())


def find_profile(given: str | Path) -> Path:
    """The shipped profile that is meant by `slurm` or `profiles/slurm`."""
    return _meant(given, profiles())


def _meant(given: str | Path, shipped: dict[str, Path]) -> Path:
    for name, path in shipped.items():
        if Path(given) in (Path(name), path.relative_to(ROOT)):
            return path
    return Path(given)
