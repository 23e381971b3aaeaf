"""Puts the workflow into a wheel, and into a wheel or sdist the commit that it is built from."""

import json
import subprocess
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PIPELINE = ("Snakefile", "workflow", "config", "profiles", "examples")  # see src/spatialpgg/package/shipped_files.py
CODE = ("src", "workflow", "Snakefile", "pyproject.toml", "uv.lock")  # as in src/spatialpgg/provenance/origin.py
STAMP = "spatialpgg/built_from.json"


class Hook(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":  # that reads the checkout itself
            return
        root, wheel = Path(self.root), self.target_name == "wheel"
        if wheel:
            present = [name for name in PIPELINE if (root / name).exists()]
            build_data["force_include"] |= {str(root / name): f"spatialpgg/pipeline/{name}" for name in present}
        if self.git("ls-files", "--error-unmatch", "hatch_build.py"):  # an unpacked sdist has its stamp, and no git
            self.scratch = tempfile.TemporaryDirectory()
            stamp = Path(self.scratch.name) / "stamp.json"
            modified = self.git("status", "--porcelain", "--", *CODE) != ""
            stamp.write_text(json.dumps({"commit": self.git("rev-parse", "HEAD") or "unknown", "modified": modified}))
            build_data["force_include"][str(stamp)] = STAMP if wheel else f"src/{STAMP}"

    def git(self, *arguments):
        try:
            return subprocess.check_output(
                ["git", "--no-optional-locks", *arguments], cwd=self.root, text=True, stderr=subprocess.DEVNULL
            ).strip()
        except (OSError, subprocess.CalledProcessError):
            return None
