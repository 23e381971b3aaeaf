"""Which code is running: its commit, whether it was edited since, and the libraries under it."""

import base64
import hashlib
import json
import platform
import subprocess
from functools import cache
from importlib import metadata

from spatialpgg.provenance.code_digest import PACKAGE

LIBRARIES = ("llvmlite", "matplotlib", "netCDF4", "numba", "numpy", "pandas", "scipy", "snakemake", "xarray")
CODE = ("src", "workflow", "Snakefile", "pyproject.toml", "uv.lock")  # a config is recorded as parameters
STAMP = PACKAGE / "built_from.json"  # hatch_build.py puts it into a wheel


@cache
def commit_and_modified() -> tuple[str, str]:
    """The second is yes, no or unknown. An installed copy may lie inside a stranger's repository, which is ignored."""
    if STAMP.exists():
        built = json.loads(STAMP.read_text())
        return built["commit"], "yes" if built["modified"] else _edited_since_installed()
    if _git("ls-files", "--error-unmatch", "__init__.py") and (commit := _git("rev-parse", "HEAD")):
        changes = _git("status", "--porcelain", "--", *(f"../../{name}" for name in CODE))
        return commit, "unknown" if changes is None else "yes" if changes else "no"
    return "unknown", "unknown"


def config_is_modified() -> bool:
    """Files that git does not know are a user's own studies."""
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


def _edited_since_installed() -> str:
    """By the digests that the installer has listed."""
    installed = next(iter(metadata.distributions(name="spatialpgg", path=[str(PACKAGE.parent)])), None)
    if installed is None or not installed.files:
        return "unknown"
    for file in installed.files:
        if file.hash and (file.suffix in (".py", ".smk") or file.name == "Snakefile"):
            digest = hashlib.new(file.hash.mode, file.read_binary()).digest()
            if base64.urlsafe_b64encode(digest).decode().rstrip("=") != file.hash.value:
                return "yes"
    return "no"


def _git(*arguments: str) -> str | None:
    try:
        done = subprocess.run(["git", "--no-optional-locks", *arguments], cwd=PACKAGE, capture_output=True, text=True)
    except OSError:
        return None
    return done.stdout.strip() if done.returncode == 0 else None
