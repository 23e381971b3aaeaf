"""From config files and --config to a checked study, the same for the workflow and for `spatialpgg estimate`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.games import DEFAULT_GAME
from spatialpgg.inputs.yaml_file import parsed, read_keys
from spatialpgg.package.data import DEFAULT_STUDY
from spatialpgg.study.config import Study, checked_study

ALREADY_READ = "study as typed"  # the one key of a config that holds what `as_typed` gave


def as_typed(files: Iterable[Path], overrides: Iterable[str] = ()) -> dict[str, Any]:
    """A later key replaces an earlier one whole. `overrides` are KEY=VALUE; Snakemake would make 1.1 of 1.10."""
    config, given = dict[str, Any](), set()
    for path in files:
        config |= read_keys(Path(path), DEFAULT_GAME.axes)
    for key, _, text in (entry.partition("=") for entry in overrides):
        if key in given:
            raise Refusal(f"--config {key}: is given twice; keep one")
        given.add(key)
        text = text.strip().strip("'\"")
        try:
            config[key] = parsed(text, DEFAULT_GAME.axes) if text.startswith(("[", "{", "- ")) else text or None
        except Refusal as refusal:
            raise Refusal(f"--config {key}: {str(refusal).removeprefix('line 1: ')}") from None
    return config


def study_of(config: Mapping[str, Any]) -> Study:
    """Only a config with no products of its own takes keys from the paper's."""
    return checked_study(config if "products" in config else as_typed([DEFAULT_STUDY]) | dict(config))
