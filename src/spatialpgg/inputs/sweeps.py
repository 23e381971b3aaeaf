"""Lists and ranges of values, as they are typed after a flag or in an ensemble of graphs. The caller checks them."""

from decimal import Decimal
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.inputs import parsing

WHOLE_NUMBERS = ("seed", "snapshots")  # here a comma can be no decimal mark, and the step may be left out
FORMS = "write FIRST:LAST:COUNT, as in 3:4:11, or FIRST:LAST:step=STEP, as in 3:4:step=0.1"


def sweep(name: str, words: list[str]) -> Any:
    """Return the list of values that the words after a flag stand for. One value that is typed plainly is no list."""
    values = []
    for word in words:
        try:
            values += values_in(word, are_whole=name in WHOLE_NUMBERS)
        except ValueError as error:
            where = f"in the sweep {word}, " if ":" in word else ""
            raise Refusal(f"{name}: {where}{error}") from None
    if len(values) == 1 and values == words:
        return values[0]
    return values


def values_in(word: str, are_whole: bool) -> list[Any]:
    """3.8,3.9 is a list, but 3,8 may have a decimal comma and 1,000 be a thousand."""
    advice = parsing.comma_advice(word, decimals=not are_whole, alone=False)
    if advice:
        raise ValueError(advice)
    if ":" in word:
        return _range(word, are_whole)
    return word.removesuffix(",").split(",")


def _range(word: str, are_whole: bool) -> list[Any]:
    parts = word.split(":")
    if len(parts) == 2 and are_whole:
        parts.append("step=1")
    if len(parts) != 3:
        raise ValueError(FORMS)

    read = parsing.whole if are_whole else parsing.number
    first = read(parts[0])
    last = read(parts[1])
    if parts[2].startswith("step="):
        step = read(parts[2].removeprefix("step="))
        return parsing.listed({"from": first, "to": last, "step": step})

    count = float(parsing.number(parts[2]))
    if not (2 <= count <= parsing.MOST_IN_LIST and count.is_integer()):
        raise ValueError(f"COUNT should be a whole number from 2 to {parsing.MOST_IN_LIST}; {FORMS}")
    if isinstance(first, int) and isinstance(last, int):
        return _evenly_spaced_exactly(first, last, int(count))
    return _evenly_spaced(float(first), float(last), int(count))


def _evenly_spaced(first: float, last: float, count: int) -> list[float]:
    """Round to 15 digits, so that each value is the one that a user would type."""
    values = [first + (last - first) * index / (count - 1) for index in range(count)]
    return [float(f"{value:.15g}") for value in values]


def _evenly_spaced_exactly(first: int, last: int, count: int) -> list[str]:
    """Return the values as text, since a float would round a long seed."""
    values = [first + Decimal((last - first) * index) / (count - 1) for index in range(count)]
    return [str(value) for value in values]
