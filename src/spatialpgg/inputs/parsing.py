"""Numbers, words, names and lists as people type them. A ValueError says what to write instead."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

MOST_SIZE = 50_000  # the side of a lattice
MOST_IN_LIST = 100_000
MOST_IN_GRID = 1000
MOST_DIGITS = 400  # of a whole number; far beyond every limit, and still quick to compute with
MOST_GRID_DIGITS = 20
MOST_NAME_LETTERS = 60
MOST_NAME_BYTES = 180  # a file's name has 255 bytes, with its suffixes
GRID = "{from: 3, to: 5, step: 0.1}"

HEXADECIMAL = re.compile(r"0x[0-9a-fA-F]{1,32}")  # a way to write a seed
POINT_MAY_MARK_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # 10.000
COMMA_MAY_BE_DECIMAL = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?")  # 0,5
COMMAS_MAY_MARK_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")  # 1,500
ZERO_AFTER_COMMA = re.compile(r"\d+,0\d+")  # 1,05, where nobody would begin a new number
NAME = re.compile(r"\w([\w .+-]*[\w+-])?")


# Numbers


def number(value: Any) -> Any:
    """Return a value that pydantic reads as the number that is meant. What is no text or number is left to pydantic."""
    if np.ma.is_masked(value):
        raise ValueError("should be a number, and is masked")
    if isinstance(value, np.generic) or getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, int) and abs(value) > 10**MOST_DIGITS:
        raise ValueError("is far too large")
    if isinstance(value, str):
        return _number_in_text(value)
    return value


def _number_in_text(text: str) -> str | int:
    text = text.strip().replace("−", "-")
    if HEXADECIMAL.fullmatch(text):
        return int(text, 16)
    if _decimal(text) is not None:
        return text
    if "," in text:
        raise ValueError("should be a number with no comma; the decimal mark is a point, and a list has brackets")
    raise ValueError("should be a number, such as 0.5 or 1e7")


def whole(value: Any) -> Any:
    """Return a whole number, also for 200.0 or 1e7. Decimal keeps every digit of a long seed, which float would not."""
    value = number(value)
    if not isinstance(value, str | float):
        return value
    if isinstance(value, str) and POINT_MAY_MARK_THOUSANDS.fullmatch(value):
        raise ValueError(f"should be a whole number; if the point marks thousands, write {value.replace('.', '')}")
    exact = _decimal(value)
    if exact is None or not exact.is_finite():
        return value
    if exact.adjusted() > MOST_DIGITS:
        raise ValueError("is far too large")
    if exact != int(exact):
        raise ValueError("should be a whole number")
    return int(exact)


def _decimal(value: str | float) -> Decimal | None:
    try:
        return Decimal(value)
    except InvalidOperation:
        return None


def comma_advice(typed: str, decimals: bool, alone: bool) -> str | None:
    """Return what to write for values with only commas between them, if they may as well be one number.

    `decimals` says that a fraction could stand there, and `alone` that they are the whole list.
    """
    if decimals and COMMA_MAY_BE_DECIMAL.fullmatch(typed):
        return _one_or_several(typed, as_one=typed.replace(",", "."))
    if not alone and COMMAS_MAY_MARK_THOUSANDS.fullmatch(typed):
        return _one_or_several(typed, as_one=typed.replace(",", ""))
    with_zero = ZERO_AFTER_COMMA.search(typed)
    if with_zero:
        mark = "." if decimals else ""
        return _one_or_several(with_zero[0], as_one=with_zero[0].replace(",", mark))
    return None


def _one_or_several(typed: str, as_one: str) -> str:
    as_several = typed.replace(",", ", ")
    return f"{typed} may be one number or several; write {as_one} for one, or {as_several} with a space"


# Words and names


def word(value: Any) -> Any:
    """Return text in small letters, without the spaces around it."""
    return value.strip().lower() if isinstance(value, str) else value


def plain_letters(value: Any) -> Any:
    """Return a name as Python's parser spells it. The µ of a keyboard becomes the Greek letter, and ℓ becomes l."""
    return unicodedata.normalize("NFKC", value) if isinstance(value, str) else value


def named(value: Any, names: Collection[str]) -> Any:
    """Return the one of these names that is meant. Letter case counts only where two of them differ in nothing else."""
    if not isinstance(value, str):
        return value
    text = plain_letters(value.strip())
    alike = [each for each in names if each.lower() == text.lower()]
    return alike[0] if len(alike) == 1 else text


def is_meant(typed: str | float, held: Any) -> bool:
    """Whether a typed word or number is this value of a table."""
    if isinstance(held, str):
        return plain_letters(str(typed)).strip().lower() == held.lower()
    exact = _decimal(typed)
    return exact is not None and float(exact) == held


def name(text: str) -> str:
    """Return the name of a file or folder. An accent may be typed as one character or two; both give the same name."""
    text = unicodedata.normalize("NFC", text.strip())
    if "/" in text or "\\" in text or text == "..":
        raise ValueError("should be a plain name with no / or .., since every file stays in results/")
    letters = _without_marks(text)
    if len(letters) > MOST_NAME_LETTERS or not NAME.fullmatch(letters):
        raise ValueError(
            f"should be at most {MOST_NAME_LETTERS} letters, digits, spaces and _ . + -, "
            "begin with a letter or digit, and not end in a point"
        )
    if len(text.encode()) > MOST_NAME_BYTES:
        raise ValueError(f"should be at most {MOST_NAME_BYTES} bytes long")
    return text


def _without_marks(text: str) -> str:
    """Leave out the accents and vowel signs that belong to the letter before them."""
    later_letters = [sign for sign in text[1:] if not unicodedata.category(sign).startswith("M")]
    return text[:1] + "".join(later_letters)


# Lists and grids


def is_sequence(value: Any) -> bool:
    """Whether it is an iterable of values. A table is none: a DataFrame would give the labels of its columns."""
    if isinstance(value, str | bytes | bytearray | memoryview | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) == 1


def listed(value: Any) -> list:
    """Return one value, a grid or any iterable as a list. An endless one is not read to its end."""
    if isinstance(value, Mapping):
        return _grid(value)
    if getattr(value, "ndim", 1) > 1:
        raise ValueError(f"should be a value or a list, not a table of shape {value.shape}; give one of its columns")
    if not is_sequence(value):
        return [value]
    items = list(itertools.islice(value, MOST_IN_LIST + 1))
    if len(items) > MOST_IN_LIST:
        raise ValueError(f"should have at most {MOST_IN_LIST:,} values")
    return items


def whole_grid(value: Any) -> Any:
    """Return a grid with its ends and its step read as whole numbers, and anything else as it is."""
    if isinstance(value, Mapping):
        return {key: whole(item) for key, item in value.items()}
    return value


def _grid(given: Mapping) -> list[int | float]:
    """Return the values of a grid. The steps are decimal, so each value is the one that typing it out would give."""
    if set(given) != {"from", "to", "step"}:
        got = ", ".join(map(str, given))[:60] or "no keys"
        raise ValueError(f"should be a value, a list, or a grid such as {GRID} (got {got})")
    first = _grid_value(given, "from")
    last = _grid_value(given, "to")
    step = _grid_value(given, "step")
    if step <= 0:
        raise ValueError(f"step: should be greater than 0 (got {step})")
    if last < first:
        raise ValueError(f"to: should not be below from, {first} (got {last})")
    if last - first >= step * MOST_IN_GRID:
        raise ValueError(f"step: makes more than {MOST_IN_GRID} values (got {step})")
    count = int((last - first) // step) + 1
    exact_values = [first + step * index for index in range(count)]
    return [int(exact) if exact == int(exact) else float(exact) for exact in exact_values]


def _grid_value(grid: Mapping, key: str) -> Decimal:
    value = grid[key]
    got = f" (got {value[:60]})" if isinstance(value, str) else ""
    try:
        exact = _decimal(str(number(value)))
    except ValueError as error:
        raise ValueError(f"{key}: {error}{got}") from None
    if exact is None or not exact.is_finite() or abs(exact.adjusted()) > MOST_GRID_DIGITS:
        raise ValueError(f"{key}: should be a number of at most {MOST_GRID_DIGITS} digits{got}")
    return exact
