"""The name of a start: a shape, and numbers that vary it, as in `rough rows=2 reach=6`. This needs no numba.

A run is stored by the one spelling of its start. What is typed wrongly raises a ValueError that says what to write.
"""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from spatialpgg.inputs.parsing import MOST_SIZE
from spatialpgg.inputs.validation_errors import likely

PLAIN_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e-?\d+)?")


class StartShape(NamedTuple):
    """The numbers that a start may be given."""

    lengths: tuple[str, ...] = ()  # in sites
    shares: tuple[str, ...] = ()  # of the sites
    one_share: bool = False  # it needs one of its shares, and takes no second

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.lengths, *self.shares)


def split_words(typed: str) -> tuple[str, list[str]]:
    """Return the shape in small letters, and the words after it. Spaces around = do not end a word."""
    words = re.sub(r"\s*=\s*", "=", typed).split()
    if not words:
        return "", []
    return words[0].lower(), words[1:]


def read_share(text: str, decimals: int) -> float | None:
    """Return None unless it is a number from 0 to 1 with at most so many decimals."""
    if not PLAIN_NUMBER.fullmatch(text):
        return None
    share = float(text)
    return share if share <= 1 and share == round(share, decimals) else None


def parts_of(name: str) -> tuple[str, dict[str, float]]:
    """Return the shape and the numbers in a name as `spelled` gives it."""
    shape, *words = name.split()
    pairs = [word.split("=") for word in words if "=" in word]
    return shape, {key: float(value) for key, value in pairs}


def spelled(typed: str, shapes: Mapping[str, StartShape]) -> str:
    """Return the one spelling of a start."""
    name, words = split_words(typed.lower())
    if name not in shapes:
        raise ValueError(f"should be one of {', '.join(shapes)}{_hint(typed, name, shapes)}")
    shape = shapes[name]
    numbers = _read_numbers(name, shape, words)
    shares = [numbers[key] for key in shape.shares if key in numbers]
    if shape.one_share and len(shares) != 1:
        raise ValueError(f"{name} needs {' or '.join(f'{key}=SHARE' for key in shape.shares)}")
    if sum(shares) > 1 + 1e-9:
        raise ValueError(f"the shares of {name} add up to more than 1")
    return " ".join([name, *(f"{key}={numbers[key]:g}" for key in shape.keys if key in numbers)])


def _hint(typed: str, name: str, shapes: Collection[str]) -> str:
    if "," in typed:
        return "; a list has brackets, as in [one, other]"
    meant = likely(name, shapes)
    return f"; did you mean {meant}?" if meant else ""


def _read_numbers(name: str, shape: StartShape, words: list[str]) -> dict[str, float]:
    keys = {key.lower(): key for key in shape.keys}
    numbers: dict[str, float] = {}
    for word in words:
        if word.endswith(","):
            raise ValueError("should have spaces between its numbers, and no commas")
        typed_key, _, text = word.partition("=")
        key = keys.get(typed_key)
        if key is None or key in numbers:
            raise ValueError(f"{name} takes {_what_it_takes(shape)}")
        numbers[key] = _share(key, text) if key in shape.shares else _length(key, text)
    return numbers


def _what_it_takes(shape: StartShape) -> str:
    if not shape.keys:
        return "no number"
    return ", ".join(f"{key}=NUMBER" for key in shape.keys) + ", each at most once"


def _share(key: str, text: str) -> float:
    share = read_share(text, decimals=4)
    if share is None:
        raise ValueError(f"{key} should be a share from 0 to 1, with a point and at most four decimals")
    return share


def _length(key: str, text: str) -> float:
    length = float(text) if PLAIN_NUMBER.fullmatch(text) else 0.0
    if not (1 <= length <= MOST_SIZE and length.is_integer()):
        raise ValueError(f"{key} should be a whole number of sites, from 1 to {MOST_SIZE}")
    return length
