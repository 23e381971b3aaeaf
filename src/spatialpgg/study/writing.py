"""A checked study as a YAML file that runs again as it is."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import yaml

from spatialpgg.games import attachments
from spatialpgg.inputs.parsing import listed

HEAD = "# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2\n"
LONG = 30  # values, from which a list is written as the grid that it came from; a file could not hold the longest


def as_yaml(settings: Mapping[str, Any]) -> bytes:
    text = yaml.safe_dump(_short(settings), allow_unicode=True, sort_keys=False, default_flow_style=None, width=120)
    return (HEAD + text).encode()


def _short(value: Any, key: str = "") -> Any:
    """A job's settings are sorted by key. Here the name and the kind come first, and what is long comes last."""
    if name := attachments.name_in(key, value):
        return attachments.file_of(name)
    if key == "game":
        return json.loads(value)
    if isinstance(value, Mapping):
        keys = sorted(value, key=lambda key: (key != "name", key != "kind", isinstance(value[key], list | Mapping)))
        return {key: _short(value[key], key) for key in keys}
    if isinstance(value, list) and len(value) >= LONG and isinstance(value[0], int | float):
        step = value[1] - value[0]
        grid = {"from": value[0], "to": value[-1], "step": step if isinstance(step, int) else float(f"{step:.9g}")}
        with suppress(ValueError):
            return grid if listed(grid) == value else value
    return [_short(each, key) for each in value] if isinstance(value, list) else value
