"""From config files and --config to a checked study, the same for the workflow and for `spatialpgg estimate`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spatialpgg import limits
from spatialpgg.config_file import parsed, read_config
from spatialpgg.refusal import Refusal
from spatialpgg.study import Study, checked_study


def read_study(files: Iterable[Path], overrides: Iterable[str] = (), default: Path | str | None = None) -> Study:
    """A later key replaces an earlier one whole. Only a study with no products of its own takes keys from `default`."""
    config: dict[str, Any] = {}
    for path in files:
        config |= read_config(path)
    config |= _overrides(overrides)
    if "products" not in config and default is not None:
        config = read_config(Path(default)) | config
    study = checked_study(config)
    limits.check_study(study)
    return study


def _overrides(entries: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE as typed. Snakemake's own reading would make 1.1 of the name 1.10."""
    found: dict[str, Any] = {}
    for entry in entries:
        key, _, text = entry.partition("=")
        if key in found:
            raise Refusal(f"--config {key}: is given twice; keep one")
        text = text.strip().strip("'\"")
        try:
            found[key] = parsed(text) if text.startswith(("[", "{", "- ")) else text or None
        except Refusal as refusal:
            raise Refusal(f"--config {key}: {str(refusal).removeprefix('line 1: ')}") from None
    return found
