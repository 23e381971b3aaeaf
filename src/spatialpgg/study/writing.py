"""A checked study as a YAML file that runs again as it is."""

import json
from collections.abc import Mapping
from typing import Any

import yaml

from spatialpgg.games import attachments
from spatialpgg.inputs.parsing import listed

HEAD = "# The study as it was run. To run it again: spatialpgg workflow study.yaml --cores 2\n"
LONG_LIST = 30  # values, from which a list is written as the grid that it came from; a file could not hold the longest


def as_yaml(settings: Mapping[str, Any]) -> bytes:
    text = yaml.safe_dump(
        _as_written(settings), allow_unicode=True, sort_keys=False, default_flow_style=None, width=120
    )
    return (HEAD + text).encode()


def _as_written(value: Any, key: str = "") -> Any:
    """Return the value of a key as a user would write it, with files in place of the names of attachments."""
    attachment = attachments.name_in(key, value)
    if attachment:
        return attachments.file_of(attachment)
    if key == "game":
        return json.loads(value)
    if isinstance(value, Mapping):
        return {inner: _as_written(value[inner], inner) for inner in _in_reading_order(value)}
    if not isinstance(value, list):
        return value
    if len(value) >= LONG_LIST and isinstance(value[0], int | float):
        return _as_grid(value) or value
    return [_as_written(each, key) for each in value]


def _in_reading_order(keys: Mapping[str, Any]) -> list[str]:
    """Put the name and the kind first, and what is long last. A job's settings come sorted by the alphabet."""
    first = [key for key in ("name", "kind") if key in keys]
    others = [key for key in keys if key not in first]
    long = [key for key in others if isinstance(keys[key], list | Mapping)]
    short = [key for key in others if key not in long]
    return first + short + long


def _as_grid(values: list[float]) -> dict[str, float] | None:
    """Return the grid that gives exactly these values, if there is one."""
    step = values[1] - values[0]
    if not isinstance(step, int):
        step = float(f"{step:.9g}")
    grid = {"from": values[0], "to": values[-1], "step": step}
    try:
        return grid if listed(grid) == values else None
    except ValueError:
        return None
