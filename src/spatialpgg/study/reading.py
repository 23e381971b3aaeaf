"""From config files and --config to a checked study, the same for the workflow and for `spatialpgg estimate`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.inputs.yaml_file import KeyPath, parse_yaml, read_keys
from spatialpgg.package.shipped_files import DEFAULT_STUDY
from spatialpgg.study.config import Study, checked_study
from spatialpgg.study.named_files import resolve_paths, with_files_read

ALREADY_READ = "study as typed"  # the one key of a config that holds what `as_typed` gave

# Where [0,5] can only be two numbers. Any other key may be a game's parameter, and there it may as well be 0.5.
WHOLE_KEYS = ("size", "rounds", "seed", "seeds", "snapshots", "start")
PAIR_KEYS = (("scan", "range"), ("x_axis", "limits"), ("y_axis", "limits"))


def as_typed(files: Iterable[Path], overrides: Iterable[str] = ()) -> dict[str, Any]:
    """Return the keys of the files and overrides, with values as text. A later key replaces an earlier one whole.

    `overrides` are KEY=VALUE. They are read here since Snakemake would make 1.1 of 1.10.
    """
    config: dict[str, Any] = {}
    for path in map(Path, files):
        config |= resolve_paths(read_keys(path, _may_hold_fractions), path.parent)
    config |= _read_overrides(overrides)
    return resolve_paths(config, Path())


def _read_overrides(overrides: Iterable[str]) -> dict[str, Any]:
    keys = {}
    for override in overrides:
        key, _, text = override.partition("=")
        if key in keys:
            raise Refusal(f"--config {key}: is given twice; keep one")
        try:
            keys[key] = _read_override(text)
        except Refusal as refusal:
            raise Refusal(f"--config {key}: {str(refusal).removeprefix('line 1: ')}") from None
    return keys


def _read_override(text: str) -> Any:
    text = text.strip().strip("'\"")
    if text.startswith(("[", "{", "- ")):
        return parse_yaml(text, _may_hold_fractions)
    return text or None


def _may_hold_fractions(path: KeyPath, length: int) -> bool:
    if path[-2:] in PAIR_KEYS:
        return length > 2
    return not path or path[-1] not in WHOLE_KEYS


def study_of(config: Mapping[str, Any]) -> Study:
    """Read the files that a config names, and check it. Only one with no products takes keys from the paper's."""
    if "game" in config and "products" not in config:
        raise Refusal("products: is missing; the paper's are not for a game of your own")
    if "payoff" in config:
        raise Refusal("payoff: this is a game, and no study; a study names it, as in `game: FILE`")
    if "products" not in config:
        config = as_typed([DEFAULT_STUDY]) | dict(config)
    return checked_study(with_files_read(config))
