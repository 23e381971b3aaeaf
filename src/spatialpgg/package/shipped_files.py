"""The workflow, studies and profiles of the package: inside it when installed, and beside src/ in a checkout."""

from pathlib import Path

from spatialpgg.provenance.code_digest import PACKAGE

INSTALLED = (PACKAGE / "pipeline").is_dir()  # hatch_build.py puts it into a wheel
ROOT = PACKAGE / "pipeline" if INSTALLED else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
DEFAULT_STUDY = ROOT / "config/config.yaml"
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
DEFAULT_PROFILE = ROOT / "profiles/default"


def studies() -> dict[str, Path]:
    """Return the shipped studies by name. The default one is called `paper`."""
    found = {}
    for folder in ("config", "examples"):
        for path in sorted((ROOT / folder).glob("*.yaml")):
            name = "paper" if path == DEFAULT_STUDY else path.stem
            found[name] = path
    return found


def shipped_games() -> dict[str, Path]:
    """Return the shipped games of formulas by name."""
    return {path.stem: path for path in sorted((PACKAGE / "games/formulas/shipped").glob("*.yaml"))}


def example_rules() -> dict[str, Path]:
    """Return the shipped games in Python by name."""
    return {path.stem: path for path in sorted((ROOT / "examples").glob("*.py"))}


def profiles() -> dict[str, Path]:
    """Return the folders of the Snakemake profiles for clusters by name."""
    folders = [path.parent for path in sorted((ROOT / "profiles").glob("*/config.yaml"))]
    return {folder.name: folder for folder in folders if folder != DEFAULT_PROFILE}


def find_study(given: str | Path) -> Path:
    """Return a user's file, or else the shipped study that is meant by `smoke` or `config/smoke.yaml`."""
    if Path(given).is_file():
        return Path(given)
    return _find_among(studies(), Path(given))


def find_profile(given: str | Path) -> Path:
    """Return the shipped profile that is meant by `slurm` or `profiles/slurm`."""
    return _find_among(profiles(), Path(given))


def _find_among(shipped: dict[str, Path], given: Path) -> Path:
    """Return the shipped file with this name or relative path, or else the path as it was given."""
    for name, path in shipped.items():
        if given in (Path(name), path.relative_to(ROOT)):
            return path
    return given
