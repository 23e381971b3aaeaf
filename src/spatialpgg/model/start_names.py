"""The name of a start: a shape, and numbers that vary it, as in `rough rows=2 reach=6`. This needs no numba."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from spatialpgg.inputs.parsing import MOST_SIZE
from spatialpgg.inputs.validation_errors import likely


class Shape(NamedTuple):
    """The numbers that a start may be given."""

    lengths: tuple[str, ...] = ()  # in sites
    shares: tuple[str, ...] = ()  # of the sites
    one_share: bool = False  # it needs one of its shares, and takes no second


def parts_of(name: str) -> tuple[str, dict[str, float]]:
    """Of a name as `spelled` gives it."""
    shape, *numbers = name.split()
    return shape, {key: float(value) for key, value in (each.split("=") for each in numbers if "=" in each)}


def spelled(typed: str, shapes: Mapping[str, Shape]) -> str:
    """The one spelling of a start, by which its runs are stored. Raises a ValueError that says what is wrong."""
    shape, *words = re.sub(r"\s*=\s*", "=", typed).lower().split() or [""]
    if shape not in shapes:
        meant = likely(shape, shapes)
        hint = "; a list has brackets, as in [one, other]" if "," in typed else f"; did you mean {meant}?" * bool(meant)
        raise ValueError(f"should be one of {', '.join(shapes)}{hint}")
    lengths, shares, one_share = shapes[shape]
    keys, given = {key.lower(): key for key in (*lengths, *shares)}, dict[str, float]()
    for word in words:
        if word.endswith(","):
            raise ValueError("should have spaces between its numbers, and no commas")
        key, _, value = word.partition("=")
        if key not in keys or keys[key] in given:
            takes = f"{', '.join(f'{key}=NUMBER' for key in keys.values())}, each at most once" if keys else "no number"
            raise ValueError(f"{shape} takes {takes}")
        given[keys[key]] = _number(keys[key], value, is_share=keys[key] in shares)
    if one_share and len(given.keys() & set(shares)) != 1:
        raise ValueError(f"{shape} needs {' or '.join(f'{key}=SHARE' for key in shares)}")
    if sum(given.get(key, 0) for key in shares) > 1 + 1e-9:
        raise ValueError(f"the shares of {shape} add up to more than 1")
    return " ".join([shape, *(f"{key}={given[key]:g}" for key in keys.values() if key in given)])


def _number(key: str, text: str, is_share: bool) -> float:
    value = float(text) if re.fullmatch(r"(\d+\.?\d*|\.\d+)(e-?\d+)?", text) else -1.0
    if is_share and not (0 <= value <= 1 and value == round(value, 4)):
        raise ValueError(f"{key} should be a share from 0 to 1, with a point and at most four decimals")
    if not is_share and not (1 <= value <= MOST_SIZE and value.is_integer()):
        raise ValueError(f"{key} should be a whole number of sites, from 1 to {MOST_SIZE}")
    return value
