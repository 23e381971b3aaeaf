"""From config files and --config to a checked study, the same for the workflow and for `spatialpgg estimate`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.games.own.description import OF_THE_UPDATE
from spatialpgg.games.own.names import TAKEN
from spatialpgg.inputs.yaml_file import parsed, read_keys
from spatialpgg.package.data import DEFAULT_STUDY
from spatialpgg.study.config import Study, checked_study
from spatialpgg.study.named_files import resolve_paths, with_files_read

ALREADY_READ = "study as typed"  # the one key of a config that holds what `as_typed` gave


class _Fractional:
    """The keys whose numbers need not be whole. Any name that is not our own may be a game's parameter."""

    def __contains__(self, key: object) -> bool:
        return key not in TAKEN or key in OF_THE_UPDATE


FRACTIONAL = _Fractional()


def as_typed(files: Iterable[Path], overrides: Iterable[str] = ()) -> dict[str, Any]:
    """A later key replaces an earlier one whole. `overrides` are KEY=VALUE; Snakemake would make 1.1 of 1.10."""
    config, given = dict[str, Any](), set()
    for path in files:
        config |= resolve_paths(read_keys(Path(path), FRACTIONAL), Path(path).parent)
    for key, _, text in (entry.partition("=") for entry in overrides):
        if key in given:
            raise Refusal(f"--config {key}: is given twice; keep one")
        given.add(key)
        text = text.strip().strip("'\"")
        try:
            config[key] = parsed(text, FRACTIONAL) if text.startswith(("[", "{", "- ")) else text or None
        except Refusal as refusal:
            raise Refusal(f"--config {key}: {str(refusal).removeprefix('line 1: ')}") from None
    return resolve_paths(config, Path())


def study_of(config: Mapping[str, Any]) -> Study:
    """Only a config with no products of its own takes keys from the paper's."""
    if "game" in config and "products" not in config:
        raise Refusal("products: is missing; the paper's are not for a game of your own")
    if "payoff" in config:
        raise Refusal("payoff: this is a game, and no study; a study names it, as in `game: FILE`")
    return checked_study(with_files_read(config if "products" in config else as_typed([DEFAULT_STUDY]) | dict(config)))
