"""Which code is running: its commit, whether it was edited since, and the libraries under it."""

import base64
import hashlib
import json
import platform
import subprocess
from functools import cache
from importlib import metadata
from typing import Literal

from spatialpgg.provenance.code_digest import PACKAGE

LIBRARIES = (
    "llvmlite",
    "matplotlib",
    "netCDF4",
    "networkx",
    "numba",
    "numpy",
    "pandas",
    "scipy",
    "snakemake",
    "xarray",
)
CODE = ("src", "workflow", "Snakefile", "pyproject.toml", "uv.lock")  # a config is recorded as parameters
STAMP = PACKAGE / "built_from.json"  # hatch_build.py puts it into a wheel

Modified = Literal["yes", "no", "unknown"]


@cache
def commit_and_modified() -> tuple[str, Modified]:
    """Return the commit of the running code, or "unknown", and whether the code has been edited since."""
    if STAMP.exists():
        built = json.loads(STAMP.read_text())
        if built["modified"]:
            return built["commit"], "yes"
        return built["commit"], _edited_since_installed()
    commit = _commit_of_checkout()
    if commit:
        return commit, _edited_since_committed()
    return "unknown", "unknown"


def config_is_modified() -> bool:
    """Whether a shipped study has uncommitted changes. Files that git does not know are a user's own studies."""
    return bool(_git("status", "--porcelain", "--untracked-files=no", "--", "../../config"))


@cache
def library_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            continue  # a job's own environment need not hold Snakemake
    return versions


def _commit_of_checkout() -> str | None:
    """Return None unless git tracks the package. An installed copy may lie inside a stranger's repository."""
    if not _git("ls-files", "--error-unmatch", "__init__.py"):
        return None
    return _git("rev-parse", "HEAD")


def _edited_since_committed() -> Modified:
    paths = [f"../../{name}" for name in CODE]
    changes = _git("status", "--porcelain", "--", *paths)
    if changes is None:
        return "unknown"
    return "yes" if changes else "no"


def _edited_since_installed() -> Modified:
    """Compare the code with the digests that the installer has listed."""
    distributions = list(metadata.distributions(name="spatialpgg", path=[str(PACKAGE.parent)]))
    files = distributions[0].files if distributions else None
    if not files:
        return "unknown"
    for file in files:
        is_code = file.suffix in (".py", ".smk") or file.name == "Snakefile"
        if is_code and file.hash:
            digest = hashlib.new(file.hash.mode, file.read_binary()).digest()
            as_listed = base64.urlsafe_b64encode(digest).decode().rstrip("=")
            if as_listed != file.hash.value:
                return "yes"
    return "no"


def _git(*arguments: str) -> str | None:
    """Return what git prints when run in the package's folder, or None if it fails or is missing."""
    try:
        done = subprocess.run(["git", "--no-optional-locks", *arguments], cwd=PACKAGE, capture_output=True, text=True)
    except OSError:
        return None
    return done.stdout.strip() if done.returncode == 0 else None
