"""Lists and ranges of values, as they are typed after a flag. The values themselves are checked in `settings`."""

import re
from typing import Any

from spatialpgg import Refusal

WHOLE = ("seed", "snapshots")  # here a comma can be no decimal mark, and the step may be left out
FORMS = "a sweep is FIRST:LAST:COUNT, as in 3:4:11, or FIRST:LAST:step=STEP, as in 3:4:step=0.1"


def sweep(name: str, texts: list[str]) -> Any:
    """One value stays a scalar. 3.8,3.9 is a list, but 3,8 may be a decimal comma, and is left to be refused."""
    values: list[Any] = []
    for text in texts:
        if ":" in text:
            values += _range(name, text)
        else:
            values += [text] if name not in WHOLE and re.fullmatch(r"\d+,\d+", text) else text.split(",")
    return values[0] if len(values) == 1 and values == texts else values


def _range(name: str, text: str) -> list[Any]:
    from spatialpgg.inputs.parsing import MOST_IN_LIST, listed

    parts = text.split(":")
    parts += ["step=1"] if len(parts) == 2 and name in WHOLE else []
    if len(parts) == 3 and parts[2].startswith("step="):
        try:
            return listed({"from": parts[0], "to": parts[1], "step": parts[2].removeprefix("step=")})
        except ValueError as error:
            raise Refusal(f"{name}: in the sweep {text}, {error}") from None
    try:
        first, last, count = map(float, parts)
    except ValueError:
        raise Refusal(f"{name}: {FORMS} (got {text})") from None
    if not (2 <= count <= MOST_IN_LIST and count.is_integer()):
        raise Refusal(f"{name}: {FORMS}; COUNT is a whole number from 2 to {MOST_IN_LIST} (got {text})")
    return [float(f"{first + (last - first) * index / (count - 1):.15g}") for index in range(int(count))]
